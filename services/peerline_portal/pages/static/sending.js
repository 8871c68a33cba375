// Writes to ingestion with the reader's key, and the form that confirms a supplement or a withdrawal.
import { local } from "./morph.js";

// The reply's body with its `status`: 0 if there was no answer. A key that no header can carry is simply a wrong one.
export async function write(method, address, key, body) {
  const secret = key.trim();
  if (/[^ -~]/.test(secret)) return { status: 401 };
  const headers = { "Content-Type": "application/octet-stream", ...(secret && { Authorization: `Bearer ${secret}` }) };
  try {
    const reply = await fetch(local(address), { method, headers, body });
    return { ...(await reply.json()), status: reply.status };
  } catch {
    return { status: 0 };
  }
}

function notices(texts, kind) {
  return texts.map((text) => Object.assign(document.createElement("p"), { className: `notice ${kind}`, textContent: text }));
}

// As on the upload page: a dry run whenever the key changes, and the button only once that has passed.
export function confirmWith(form) {
  const { method, address, body, then, ...said } = form.dataset;
  const [key, button, state, remarks] = ["input", "button", "[role=status]", ".remarks"].map((each) => form.querySelector(each));
  let turn = 0;
  let typing;

  async function send(dryRun) {
    const mine = ++turn;
    clearTimeout(typing);
    button.disabled = true;
    state.className = "";
    state.textContent = said.working;
    const answer = await write(method, `${address}${address.includes("?") ? "&" : "?"}dry_run=${dryRun}`, key.value, body);
    if (mine !== turn) return;
    const { errors = [], warnings = [] } = answer.receipts?.[0] ?? {};
    const passed = answer.status >= 200 && answer.status < 300 && !errors.length;
    if (passed && !dryRun) return location.assign(then);
    remarks.replaceChildren(...notices(errors, "alarm"), ...notices(warnings, "warning"));
    const trouble = { 0: said.unanswered, 401: said.key }[answer.status] ?? `${said.refused} ${answer.detail ?? ""}`;
    state.textContent = passed ? said.ready : trouble;
    state.className = passed ? "" : "worse";
    button.disabled = !passed && answer.status !== 0 && answer.status !== 503;
  }

  key.addEventListener("input", () => {
    clearTimeout(typing);
    typing = setTimeout(() => send(true), 400);
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    send(false);
  });
  // What is saved must be what was shown.
  document.getElementById("entry")?.addEventListener("input", () => {
    turn += 1;
    clearTimeout(typing);
    button.disabled = key.disabled = true;
    state.textContent = said.changed;
  });
  send(true);
}
