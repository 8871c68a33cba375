"""One request's language and URL: how its page words things, and where its links lead."""

import tomllib
from collections.abc import Iterable, Mapping
from datetime import datetime
from pathlib import Path
from typing import Literal
from urllib.parse import quote, urlencode

from fastapi import Request

from peerline.catalogue import RATIOS
from peerline.catalogue.formula import Name, Sum, parse, write
from peerline.catalogue.periods import BANGKOK
from peerline.catalogue.sectors import ALL, GROUPS, SECTORS, Group
from peerline.catalogue.wording import Language, amount, day_label, in_language, period_label, rounded
from peerline.engine.phrases import formula_in_words, label, phrase, unit_name
from peerline.engine.result_types import CovenantResult, Part
from peerline.filings.filing import Listing
from peerline_portal.pages.forms import ADJUSTMENTS, IN_PERCENT

Method = Literal["sec", "tris", "textbook"]

# What the pages say: English, Thai and, where English needs one, the form for a count of 1.
# Read as one document, so that a key which stands in two files is an error.
WORDS: dict[str, list[str]] = tomllib.loads(
    "\n".join(path.read_text(encoding="utf-8") for path in sorted(Path(__file__).with_name("words").glob("*.toml")))
)

# These follow the reader from page to page.
_CARRIED = ("lang", "as_of", "known_at")
_DEFAULTS = {name: field.get("default") for name, field in ADJUSTMENTS.items()}
_FREE_TEXT = ("name", "bond", "reason")
_SCALES = {1: "units", 1e3: "thousands", 1e6: "millions", 1e9: "billions"}


def address(*segments: str, **query: object) -> str:
    """A list is a repeated parameter. Empty values are left out."""
    path = "/" + "/".join(quote(segment, safe=":") for segment in segments)
    pairs = [(name, each) for name, value in query.items() for each in (value if isinstance(value, list) else [value])]
    given = urlencode([(name, value) for name, value in pairs if value not in (None, "")], safe=":,")
    return f"{path}?{given}" if given else path


def number(value: float | None, places: int = 2) -> str:
    if value is None:
        return "–"
    return rounded(value, places) if abs(value) < 1e15 else f"{value:.2e}"


def _language(request: Request) -> Language:
    wanted = request.query_params.get("lang") or request.headers.get("accept-language", "")
    return "th" if wanted.lower().startswith("th") else "en"


class View:
    def __init__(self, request: Request) -> None:
        self.request = request
        self.lang = _language(request)
        self.query = dict(request.query_params)
        self.carried = {name: self.query[name] for name in _CARRIED if name in self.query}

    def link(self, *segments: str, **query: object) -> str:
        return address(*segments, **self.carried | query)

    def here(self, /, **changes: object) -> str:
        """This page, with some parameters changed, or dropped by None."""
        given = {name: self.request.query_params.getlist(name) for name in self.query}
        return address(*self.request.scope["path"].split("/")[1:], **given | changes)

    def say(self, key: str, *fills: object) -> str:
        """English has a third form where the first fill is 1."""
        english, thai, *singular = WORDS[key]
        text = thai if self.lang == "th" else singular[0] if singular and fills[0] == 1 else english
        return text.format(*(f"{fill:,}" if isinstance(fill, int) else fill for fill in fills))

    def label(self, name: str) -> str:
        return label(name, self.lang)

    def labels(self, names: Iterable[str]) -> str:
        return ", ".join(map(self.label, names))

    def measure(self, formula: str) -> str:
        """A ratio with its method and unit, or any other formula in words."""
        if formula in RATIOS:
            return f"{self.label(formula)} ({self.say(f'method_{RATIOS[formula].method}')}, {self.unit(formula)})"
        return write(parse(formula), lambda name: self.label(name.name))

    def said(self, text: str) -> str:
        return in_language(text, self.lang)

    def formula(self, ratio: str) -> str:
        return formula_in_words(ratio, self.lang)

    def worked_out(self, part: Part) -> str:
        """A derived amount's formula in words, without the adjustments that nobody made."""
        tree, listed = parse(part["expression"]), {inner["name"] for inner in part["parts"]}
        if isinstance(tree, Sum):
            terms = tuple(term for term in tree.terms if not isinstance(term[1], Name) or term[1].name in listed)
            tree = Sum(terms) if terms and terms[0][0] > 0 else tree
        return write(tree, lambda name: self.label(name.name))

    def field(self, name: str) -> str:
        """Of a filing, its adjustments or a covenant."""
        return next((self.say(key) for key in (f"form_{name}", f"field_{name}") if key in WORDS), self.label(name))

    def stated(self, value: object, name: str = "") -> str:
        """A part of a filing in the words of the forms."""
        match value:
            case dict():
                given = {key: each for key, each in value.items() if each not in (None, [], _DEFAULTS.get(key))}
                return ", ".join(f"{self.field(key)}: {self.stated(each, key)}" for key, each in given.items())
            case list():
                return "; ".join(self.stated(each, name) for each in value)
            case bool():
                return self.say("choice_yes" if value else "choice_no")
            case int() | float():
                return f"{amount(100 * value)}%" if name in IN_PERCENT else amount(value)
            case str() if name not in _FREE_TEXT and f"choice_{value}" in WORDS:
                return self.say(f"choice_{value}")
        return self.label(str(value)) if name == "figure" else str(value)

    def terms(self, covenant: CovenantResult) -> str:
        bond, until, waiver = covenant["bond"], covenant["until"], covenant["waived_until"]
        terms = (
            bond and self.say("of_bond", bond),
            self.say("matures", self.day(until)) if until else self.say("this_period_only"),
            self.say("tested_yearly") if covenant["tested"] == "yearly" else None,
            waiver and self.say("waived_until", self.day(waiver)),
        )
        return " · ".join(filter(None, terms))

    def phrase(self, key: str, *fills: object) -> str:
        return phrase(key, self.lang, *fills)

    def unit(self, ratio: str) -> str:
        return "%" if RATIOS[ratio].unit == "percent" else unit_name(ratio, self.lang)

    def direction(self, ratio: str) -> str:
        declared = RATIOS[ratio]
        return self.say(f"direction_{declared.direction or 'none'}", *map(amount, declared.good_range or ()))

    def group(self, group: Group) -> str:
        return GROUPS[group][self.lang == "th"]

    def sector(self, code: str) -> str:
        if known := SECTORS.get(code):
            return known.th if self.lang == "th" else known.en
        return self.say("all_sectors") if code == ALL else code

    def cohort(self, group: Group, sector: str) -> str:
        """Several financial groups share one sector, so there the group says more."""
        return self.sector(sector) if group == "general" else self.group(group)

    def name(self, issuer: str, filed: str | None, listings: Mapping[str, Listing]) -> str:
        listing = listings.get(issuer)
        english, thai = (listing.name, listing.name_th) if listing else (None, None)
        return (thai if self.lang == "th" else None) or english or filed or thai or issuer

    def period(self, period: str) -> str:
        return period_label(period, self.lang)

    def short_period(self, period: str) -> str:
        year, _, quarter = period.partition("Q")
        return f"Q{quarter}/{self.period(year)[-2:]}" if quarter else self.period(year)

    def day(self, day: str) -> str:
        return day_label(day, self.lang)

    def moment(self, moment: datetime, clock: str = "%H:%M") -> str:
        try:
            local = moment.astimezone(BANGKOK)
        except OverflowError:  # Bangkok's clock is past either end of the calendar
            return moment.isoformat(" ", "minutes")
        return f"{self.day(local.date().isoformat())} {local.strftime(clock)}"

    def money(self, currency: str, scale: float) -> str:
        name = self.say("baht") if currency == "THB" else currency
        return self.say(f"in_{_SCALES[scale]}", name) if scale in _SCALES else f"{name} × {scale:,g}"
