// The reader's own watchlist, kept in the browser. The watch page itself shows whatever list its address names.

const KEPT_AS = "peerline.watchlist";

function kept() {
  try {
    const ids = JSON.parse(localStorage.getItem(KEPT_AS));
    return Array.isArray(ids) ? ids.map(String) : [];
  } catch {
    return []; // a browser may forbid storage; the address still works
  }
}

function keep(ids) {
  try {
    localStorage.setItem(KEPT_AS, JSON.stringify([...new Set(ids)]));
  } catch {
    // as above
  }
}

function addressOf(ids) {
  const query = new URLSearchParams(location.search);
  for (const name of ["issuer", "cursor"]) query.delete(name);
  if (ids.length) query.set("issuer", ids.join(","));
  return `/watch?${query}`.replaceAll("%2C", ",").replaceAll("%3A", ":").replace(/\?$/, "");
}

const shown = () => JSON.parse(document.getElementById("holdings")?.dataset.issuers ?? "null");
const same = (one, other) => one.length === other.length && one.every((id) => other.includes(id));

// A list from somebody else's link replaces the reader's only when the reader says so.
let isOwn = true;

export function markWatched() {
  for (const button of document.querySelectorAll("[data-watches]")) {
    button.hidden = false;
    button.setAttribute("aria-pressed", kept().includes(button.dataset.watches));
  }
  document.getElementById("other-list")?.toggleAttribute("hidden", isOwn);
}

function open() {
  const ids = shown();
  if (!ids) return;
  if (!ids.length && kept().length) return location.replace(addressOf(kept()));
  isOwn = !kept().length || same(ids, kept()) || sessionStorage.getItem(KEPT_AS) === "edited";
  if (isOwn) keep(ids);
  sessionStorage.removeItem(KEPT_AS);
}

document.addEventListener("click", ({ target }) => {
  const { watches, unwatches, list } = target.closest("[data-watches], [data-unwatches], [data-list]")?.dataset ?? {};
  if (watches) keep(kept().includes(watches) ? kept().filter((id) => id !== watches) : [...kept(), watches]);
  if (unwatches && isOwn) keep(shown().filter((id) => id !== unwatches));
  if (list) {
    keep({ replace: shown(), join: [...kept(), ...shown()], own: kept() }[list]);
    location.assign(addressOf(kept()));
  }
  if (watches) markWatched();
});

// Only the server knows which issuers the typed ids or aliases stand for, so the next page keeps them.
document.addEventListener("submit", ({ target }) => {
  if (target.id === "add-holding" && isOwn) sessionStorage.setItem(KEPT_AS, "edited");
});

try {
  open();
} catch {
  // storage is forbidden
}
