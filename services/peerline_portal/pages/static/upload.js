// Sends the chosen file to ingestion: as a dry run whenever something changes, and for good on Submit.
import { receiptList, say } from "./receipts.js";
import { write } from "./sending.js";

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

function post(dryRun) {
  const query = new URLSearchParams([...new FormData(form)].filter(([, value]) => value.trim()));
  query.set("lang", document.documentElement.lang);
  query.set("dry_run", dryRun);
  return write("POST", `/v1/filings?${query}`, key.value, file);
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
    tell(say({ 0: "upload_no_answer", 401: "upload_bad_key" }[answer.status] ?? "upload_failed", answer.detail), true);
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
