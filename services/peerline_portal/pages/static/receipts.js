// Ingestion's receipts as elements. What a file says only ever becomes text.

const WORDS = JSON.parse(document.getElementById("words").textContent);
const LANGUAGE = document.documentElement.lang;
const AT_ONCE = 25;

export const say = (key, ...fills) => (WORDS[key] ?? key).replaceAll("{}", () => fills.shift());

function make(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children.filter(Boolean));
  return element;
}

const number = (value) => value?.toLocaleString("en", { maximumFractionDigits: 6 }) ?? "–";

function dayOf(date) {
  const [year, month, day] = date.split("-");
  return LANGUAGE === "th" ? `${day}/${month}/${Number(year) + 543}` : date;
}

const span = ({ months, period_end: end }) => say("upload_span", months, dayOf(end));

const columnHead = (text) =>
  text.replace(/^(\d{4}-\d\d-\d\d)(?:, (\d+) months)?$/, (_, end, months) => (months ? span({ months, period_end: end }) : dayOf(end)));

function figures(filing) {
  const columns = [filing, ...(filing.comparatives ?? [])];
  const amounts = columns.map((column) => ({ ...column.items, ...column.reported }));
  const head = columns.map((column) => make("th", "figure", span(column)));
  const rows = Object.keys(Object.assign({}, ...amounts)).map((name) =>
    make(
      "tr",
      "",
      make("th", "", say(name), filing.sources?.[name] && make("small", "", filing.sources[name])),
      ...amounts.map((column) => make("td", "figure", number(column[name]))),
    ),
  );
  const heading = make("tr", "", make("th", "", say("upload_item")), ...head);
  return make("div", "scroll", make("table", "series", make("thead", "", heading), make("tbody", "", ...rows)));
}

function printedLine({ label, place, amounts, meaning, items, adds_up: addsUp }) {
  const tick = addsUp !== null && make("b", addsUp ? "better" : "worse", say(addsUp ? "upload_adds_up" : "upload_does_not_add_up"));
  const readAs = items.length ? items.map((item) => say(item)).join(", ") : meaning && (WORDS[`meaning_${meaning}`] ?? say(meaning).replaceAll("_", " "));
  const name = make("th", "", label);
  name.title = place;
  const cells = amounts.map((amount) => make("td", "figure", amount === null ? "" : number(amount)));
  return make("tr", tick ? "total" : "", name, ...cells, make("td", "meaning", tick, tick && " ", readAs));
}

function printed({ title, columns, lines }) {
  const checked = lines.filter((line) => line.adds_up !== null);
  const sound = checked.filter((line) => line.adds_up).length;
  const tally = checked.length > 0 && make("span", `badge ${sound < checked.length ? "caution" : "better"}`, say("upload_subtotals", sound, checked.length));
  const head = [make("th", "", say("upload_line")), ...columns.map((text) => make("th", "figure", columnHead(text))), make("th", "", say("upload_meaning"))];
  const table = make("table", "series printed", make("thead", "", make("tr", "", ...head)), make("tbody", "", ...lines.map(printedLine)));
  return make("details", "statement", make("summary", "", say("upload_printed", title), " ", tally), make("div", "scroll", table));
}

function effectOf({ effect, replaces = [] }) {
  const replaced = replaces.length > 0 && ` ${say("effect_replaced", replaces.join(", "))}`;
  return effect && make("p", "notice effect", say(`effect_${effect}`), replaced);
}

function facts(filing) {
  const unit = `${filing.currency} × ${number(filing.scale)}`;
  const said = [filing.name, filing.group && say(filing.group), filing.sector, unit].filter(Boolean);
  return make("p", "facts", ...said.map((text) => make("span", "", text)));
}

function card(receipt, dryRun, open) {
  const { filing, status, issuer, errors, warnings, unread = [], statements = [], dropped = [] } = receipt;
  const state = say(dryRun && status === "accepted" ? "upload_ready" : `upload_${status}`);
  const badges = [
    warnings.length > 0 && make("span", "badge caution", say("upload_warnings", warnings.length)),
    make("span", `badge ${{ accepted: "better", rejected: "worse" }[status] ?? ""}`, state),
  ];
  const about = filing ? `${span(filing)} · ${say(filing.basis)}` : receipt.place;
  const title = make("span", "", make("b", "", issuer ?? "–"), " ", make("span", "muted", about));
  const link = !dryRun && status !== "rejected" && make("a", "", say("upload_open"));
  if (link) link.href = `/issuers/${encodeURIComponent(issuer)}?lang=${LANGUAGE}`;
  const unused = unread.map((line) => make("small", "", line));
  const inside = make(
    "div",
    "opened",
    filing && facts(filing),
    effectOf(receipt),
    dropped.length > 0 && make("p", "notice alarm dropped", say("effect_dropped", dropped.map((item) => say(item)).join(", "))),
    ...errors.map((text) => make("p", "notice alarm", text)),
    ...warnings.map((text) => make("p", "notice warning", text)),
    ...statements.map(printed),
    filing && figures(filing),
    unused.length > 0 && make("details", "", make("summary", "", say("upload_unread", unused.length)), ...unused),
    link,
  );
  const details = make("details", "row", make("summary", "spaced", title, make("span", "", ...badges)), inside);
  details.open = open || errors.length > 0 || dropped.length > 0;
  return details;
}

// Those that need attention come first.
export function receiptList(receipts, dryRun) {
  const urgency = (receipt) => (receipt.errors.length ? 2 : receipt.warnings.length ? 1 : 0);
  const waiting = receipts.toSorted((one, other) => urgency(other) - urgency(one));
  const more = make("button", "button");
  const list = make("div", "card receipts", more);
  const extend = () => {
    more.before(...waiting.splice(0, AT_ONCE).map((receipt) => card(receipt, dryRun, receipts.length <= 3)));
    more.textContent = say("upload_more", number(waiting.length));
    more.hidden = !waiting.length;
  };
  more.addEventListener("click", extend);
  extend();
  return list;
}
