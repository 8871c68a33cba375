// Changes a part of the page into a newer rendering of itself. Nodes that stay keep their focus, scroll and state.

function flash(node) {
  if (!node.matches?.("[data-watch]") || matchMedia("(prefers-reduced-motion: reduce)").matches) return;
  node.animate({ backgroundColor: ["#ffe9a8", "transparent"] }, { duration: 2000, easing: "ease-in" });
}

function copyAttributes(node, wanted) {
  for (const name of new Set([...node.getAttributeNames(), ...wanted.getAttributeNames()])) {
    const value = wanted.getAttribute(name);
    if (name === "open" || node.getAttribute(name) === value) continue; // the reader opens and closes things
    if (value === null) node.removeAttribute(name);
    else node.setAttribute(name, value);
  }
}

// An element with an id is matched by it; any other node by its kind, in order.
const keyOf = (node) => `${node.nodeName}#${node.id ?? ""}`;

function morphChildren(parent, wanted) {
  const spare = new Map();
  for (const child of parent.childNodes) {
    if (!spare.has(keyOf(child))) spare.set(keyOf(child), []);
    spare.get(keyOf(child)).push(child);
  }
  const pairs = [...wanted.childNodes].map((child) => [spare.get(keyOf(child))?.shift(), child]);
  for (const unused of spare.values()) unused.forEach((child) => child.remove());
  let next = parent.firstChild;
  for (const [held, child] of pairs) {
    // Moving an element resets its scroll, so text in the way steps aside instead.
    while (held?.nodeType === Node.ELEMENT_NODE && next.nodeType === Node.TEXT_NODE) {
      next = next.nextSibling;
      next.previousSibling.remove();
    }
    if (held && held === next) next = next.nextSibling;
    else parent.insertBefore(held ?? child, next);
    if (held) update(held, child);
    else flash(child);
  }
}

function update(node, wanted) {
  if (node.isEqualNode(wanted)) return;
  if (node.nodeType !== Node.ELEMENT_NODE) {
    node.nodeValue = wanted.nodeValue;
    return;
  }
  if (node.hasAttribute("data-watch") && node.textContent !== wanted.textContent) flash(node);
  copyAttributes(node, wanted);
  morphChildren(node, wanted);
}

export function morph(node, wanted) {
  const focused = document.activeElement;
  update(node, wanted);
  // A row that changes its place in a sorted list loses the focus.
  if (focused?.isConnected && focused !== document.activeElement) focused.focus({ preventScroll: true });
}

// The main part of the page at an address. Not found is an answer too: the page then says what is missing.
export async function fetchMain(address) {
  const reply = await fetch(address, { signal: AbortSignal.timeout(30_000) });
  if (!reply.ok && reply.status !== 404) throw new Error(`${reply.status} for ${address}`);
  const main = new DOMParser().parseFromString(await reply.text(), "text/html").querySelector("main");
  if (!main) throw new Error(`${address} is not a page`);
  return main;
}

// Without any credentials that the address bar holds, which fetch would refuse.
export const local = (path) => location.origin + path;
