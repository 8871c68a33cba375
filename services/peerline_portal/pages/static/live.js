// Keeps a page up to date. Its main element's data-follow is an event stream's address, "poll", or empty.
import { fetchMain, local, morph } from "./morph.js";

const PAUSE = 1000; // the least time between two refreshes
const POLL = 3000;
const RECHECK = 60_000; // for what no event announces, such as a new name in the directory

const main = document.querySelector("main");
const own = local(location.pathname + location.search); // an open explanation changes the address bar
const light = document.getElementById("connection");
const warning = document.getElementById("stale");

let stream = null;
let followed = "";
let streamLost = false;
let pageLost = false;
let wanted = false;
let busy = false;
let timer;
let alsoRefresh;

function show() {
  const waiting = stream && stream.readyState !== EventSource.OPEN;
  const state = streamLost || pageLost ? "lost" : waiting ? "connecting" : "live";
  light.hidden = !main.dataset.follow;
  warning.hidden = state !== "lost";
  if (light.className === state) return;
  light.className = state;
  light.textContent = light.dataset[state];
}

function schedule() {
  clearTimeout(timer);
  if (followed) timer = setTimeout(refresh, followed === "poll" || streamLost || pageLost ? POLL : RECHECK);
}

function listen(address) {
  const source = new EventSource(local(address));
  for (const name of ["benchmark", "filing", "covenant", "reset"]) source.addEventListener(name, refresh);
  source.onopen = () => {
    streamLost = false;
    refresh(); // for whatever happened before the stream was open
  };
  source.onerror = () => {
    streamLost = true;
    show();
    if (!busy) refresh();
  };
  return source;
}

// A browser allows six connections to a host, so a hidden tab gives up its stream.
function follow() {
  const address = document.hidden ? "" : main.dataset.follow;
  if (address !== followed || stream?.readyState === EventSource.CLOSED) {
    stream?.close();
    followed = address;
    stream = address.startsWith("/") ? listen(address) : null;
    streamLost &&= Boolean(stream);
  }
  show();
  schedule();
}

async function refresh() {
  wanted = true;
  if (busy) return;
  busy = true;
  while (wanted && followed) {
    wanted = false;
    const started = performance.now();
    try {
      morph(main, await fetchMain(own));
      await alsoRefresh();
      pageLost = false;
    } catch {
      pageLost = true;
    }
    follow();
    // A page that is slow to make is asked for less often.
    const pause = Math.min(10 * PAUSE, Math.max(PAUSE, 3 * (performance.now() - started)));
    await new Promise((resume) => setTimeout(resume, pause));
  }
  busy = false;
}

export function keepLive(others) {
  alsoRefresh = others;
  document.addEventListener("visibilitychange", () => {
    follow();
    if (followed === "poll") refresh();
  });
  for (const name of ["online", "offline"]) addEventListener(name, refresh);
  follow();
}
