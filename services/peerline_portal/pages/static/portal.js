// Explanations in a dialog, and menus that close. Without scripts, the same links lead to whole pages.
import { keepLive } from "./live.js";
import { fetchMain, local, morph } from "./morph.js";
import { confirmWith } from "./sending.js";
import { markWatched } from "./watchlist.js";

const dialog = document.getElementById("dialog");
const body = document.getElementById("dialog-body");
let explained = null;

// While it is open, the address bar has the explanation's own address, and Back closes it.
async function explain(address) {
  explained = address;
  try {
    const page = await fetchMain(local(address));
    if (explained !== address) return;
    body.replaceChildren(page.firstElementChild);
    if (history.state?.explained !== address) history.pushState({ explained: address }, "", address);
    if (!dialog.open) dialog.showModal();
    dialog.scrollTop = 0;
  } catch {
    location.assign(address);
  }
}

async function refreshExplanation() {
  if (!dialog?.open) return;
  const address = explained;
  const page = await fetchMain(local(address));
  if (explained === address) morph(body.firstElementChild, page.firstElementChild);
}

// A reload turns an explanation into a whole page, which the entries around it must then replace.
const loadedAt = location.pathname + location.search;
history.replaceState(null, "");

addEventListener("popstate", ({ state }) => {
  if (state?.explained) return explain(state.explained);
  if (location.pathname + location.search !== loadedAt) return location.reload();
  explained = null;
  dialog?.close();
});
dialog?.addEventListener("close", () => history.state?.explained && history.back());

const openMenus = () => document.querySelectorAll(".menu[open]");

document.addEventListener("click", (event) => {
  for (const menu of openMenus()) menu.open = menu.contains(event.target);
  if (event.target === dialog) dialog.close();
  if (event.target.matches("[data-print]")) print();
  const link = event.target.closest("a[data-explain]");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
  event.preventDefault();
  explain(link.getAttribute("href"));
});

document.addEventListener("keydown", (event) => {
  if (event.key !== "Escape") return;
  for (const menu of openMenus()) {
    menu.open = false;
    menu.querySelector("summary").focus();
  }
});

// After each refresh too, since a page that was busy at first has its form only then.
let confirming = null;
function equip() {
  markWatched();
  if (!confirming && (confirming = document.getElementById("confirm"))) confirmWith(confirming);
}

equip();
keepLive(() => {
  equip();
  return refreshExplanation();
});
