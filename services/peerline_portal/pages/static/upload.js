// Sends the chosen file to ingestion: as a dry run whenever something changes, and for good on Submit.
import { local } from "./morph.js";
import { receiptList, say } from "./receipts.js";

const [form, picker, drop, chosen, key, verdict, submit, receipts] = "upload file drop chosen key verdict submit receipts"
  .split(" ")
  .map((id) => document.getElementById(id));

let file = null;
let turn = 0;
let typing;

function tell(text, trouble = false) {
  verdict.textContent = text;
  verdict.className = trouble ? "worse" : "";
}

// Receipts, or the `detail` of why there are none.
async function post(dryRun) {
  const query = new URLSearchParams([...new FormData(form)].filter(([, value]) => value.trim()));
  if (dryRun) query.set("dry_run", "true");
  const secret = key.value.trim();
  if (/[^ -~]/.test(secret)) return { detail: say("upload_bad_key") };
  const headers = { "Content-Type": "application/octet-stream", ...(secret && { Authorization: `Bearer ${secret}` }) };
  try {
    return await (await fetch(local(`/v1/filings?${query}`), { method: "POST", headers, body: file })).json();
  } catch {
    return { unanswered: true };
  }
}

async function send(dryRun) {
  clearTimeout(typing);
  if (!file) return;
  const mine = ++turn;
  submit.disabled = true;
  form.inert = !dryRun;
  tell(say(dryRun ? "upload_reading" : "upload_sending"));
  const answer = await post(dryRun);
  if (mine !== turn) return;
  form.inert = false;
  if (!answer.receipts) {
    tell(answer.unanswered ? say("upload_no_answer") : say("upload_failed", answer.detail), true);
    if (dryRun) receipts.replaceChildren();
    submit.disabled = dryRun;
    return;
  }
  const counts = [answer.accepted, answer.duplicates, answer.rejected].map((count) => count.toLocaleString("en"));
  tell(say(dryRun ? "upload_read" : "upload_sent", ...counts), answer.rejected > 0);
  receipts.replaceChildren(receiptList(answer.receipts, dryRun));
  submit.disabled = !dryRun || !answer.accepted;
}

function choose(given) {
  if (!given || form.inert) return;
  file = given;
  chosen.textContent = file.name;
  picker.value = ""; // so that the same file can be chosen again once it is mended
  send(true);
}

picker.addEventListener("change", () => choose(picker.files[0]));
form.addEventListener("input", (event) => {
  if (event.target === picker) return;
  // What is submitted must be what was shown.
  turn += 1;
  submit.disabled = true;
  clearTimeout(typing);
  typing = setTimeout(() => send(true), 400);
});
form.addEventListener("submit", (event) => event.preventDefault());
submit.addEventListener("click", () => send(false));
for (const name of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(name, (event) => {
    event.preventDefault();
    drop.classList.toggle("over", name === "dragover");
    if (name === "drop") choose(event.dataTransfer.files[0]);
  });
}
