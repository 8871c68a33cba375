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

function span({ months, period_end: end }) {
  const [year, month, day] = end.split("-");
  return say("upload_span", months, LANGUAGE === "th" ? `${day}/${month}/${Number(year) + 543}` : end);
}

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

function facts(filing) {
  const unit = `${filing.currency} × ${number(filing.scale)}`;
  const said = [filing.name, say(filing.group), filing.sector, unit].filter(Boolean);
  return make("p", "facts", ...said.map((text) => make("span", "", text)));
}

function card(receipt, dryRun, open) {
  const { filing, status, issuer, errors, warnings, unread = [] } = receipt;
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
    ...errors.map((text) => make("p", "notice alarm", text)),
    ...warnings.map((text) => make("p", "notice warning", text)),
    filing && figures(filing),
    unused.length > 0 && make("details", "", make("summary", "", say("upload_unread", unused.length)), ...unused),
    link,
  );
  const details = make("details", "row", make("summary", "spaced", title, make("span", "", ...badges)), inside);
  details.open = open || errors.length > 0;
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
