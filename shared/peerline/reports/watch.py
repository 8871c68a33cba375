"""What changed for some issuers, found by going through their logs, so that nothing depends on who was listening."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC
from typing import Literal, NotRequired

from typing_extensions import TypedDict

from peerline.catalogue.periods import quarter_period
from peerline.catalogue.wording import Language, Said, in_language, period_label
from peerline.engine.outcome import Outcome, evaluate
from peerline.engine.result_types import CovenantResult
from peerline.filings.effects import Effects
from peerline.filings.entries import Entry
from peerline.filings.fields import harmless
from peerline.filings.filing import Listing
from peerline.filings.versions import Statement, by_period, history, in_force
from peerline.reports.covenant_words import limits_in_words, value_in_words
from peerline.reports.names import issuer_name

MAX_WATCHED = 200

Kind = Literal["filing", "correction", "supplement", "withdrawal", "flag", "flag_cleared", "breach", "cure", "lapse"]

_WORDS: dict[Kind, Said] = {
    "filing": Said("New filing for {period}.", "งบใหม่ของงวด {period}"),
    "correction": Said("Correction for {period}.", "แก้ไขงบของงวด {period}"),
    "supplement": Said("Supplement for {period}.", "ข้อมูลเพิ่มเติมของงวด {period}"),
    "withdrawal": Said("A filing for {period} was withdrawn.", "ถอนงบของงวด {period}"),
    "flag": Said("{period}: {}", "งวด {period}: {}"),
    "flag_cleared": Said("{period}: this flag is cleared: {}", "งวด {period}: พ้นจากข้อสังเกตนี้แล้ว: {}"),
    "breach": Said(
        "{period}: covenant {} is breached: it is {}, and must be {}.",
        "งวด {period}: ผิดข้อกำหนด {} มีค่า {} ขณะที่เกณฑ์คือ{}",
    ),
    "cure": Said(
        "{period}: the breach of covenant {} is cured: it is {}, and must be {}.",
        "งวด {period}: กลับมาเป็นไปตามข้อกำหนด {} มีค่า {} ขณะที่เกณฑ์คือ{}",
    ),
    "lapse": Said(
        "{period}: covenant {}, which was breached, is no longer stated.",
        "งวด {period}: ไม่มีการระบุข้อกำหนด {} ที่เคยผิดอีกต่อไป",
    ),
}
_WAIVED = Said("The breach is waived.", "ได้รับการผ่อนผันแล้ว")
_REMARKS: dict[str | None, Said] = {
    "superseded": Said("It does not count, since a later version does.", "งบนี้ไม่ถูกใช้ เพราะมีฉบับที่ใหม่กว่า"),
    "waiting": Said("It waits for its statement.", "ยังรองบของงวดนี้อยู่"),
}


class Happening(TypedDict):
    id: str
    """Never changes. Sorted as text, ids are in the order of time."""
    at: str
    """When the filing or the withdrawal was received."""
    issuer: str
    name: str | None
    period: str
    kind: Kind
    subject: str | None
    """The flag's code, or the covenant's name."""
    filing_id: str
    text: str


class Watch(TypedDict):
    items: list[Happening]
    total: int
    next: str | None
    unknown: list[str]
    """Those asked for of which nothing has been received."""
    damaged: NotRequired[list[str]]
    """Those left out because a server's log of them is damaged."""


_News = tuple[Kind, str | None, tuple[str, ...], str]  # its subject, what fills its sentence, and a further remark


@dataclass(slots=True)
class _Alarms:
    """What stands against an issuer in one period."""

    flags: dict[str, str] = field(default_factory=dict)
    breaches: set[str] = field(default_factory=set)
    end: int = 0  # of its statement

    def then(self, outcome: Outcome, language: Language) -> tuple["_Alarms", list[_News]]:
        """The alarms that follow these, and what is news in them."""
        # A breach has news of its own.
        flags = {str(f["code"]): f["text"] for f in outcome.flags(language) if f["code"] != "covenant_breached"}
        news: list[_News] = [("flag", code, (flags[code],), "") for code in flags if code not in self.flags]
        news += [("flag_cleared", code, (text,), "") for code, text in self.flags.items() if code not in flags]
        covenants = {covenant["name"]: covenant for covenant in outcome.covenants(language)}
        news += [("lapse", name, (name,), "") for name in sorted(self.breaches - covenants.keys())]
        breaches = self.breaches & covenants.keys()
        for name, covenant in covenants.items():
            # With no verdict, as between two yearly tests, a breach stands.
            if covenant["met"] is not None and covenant["met"] == (name in breaches):
                breaches ^= {name}
                news.append(_turned(covenant, language))
            elif covenant["met"] is False and outcome.statement.end > self.end:  # failed again, in a new period
                news.append(_turned(covenant, language))
        return _Alarms(flags, breaches, outcome.statement.end), news


def _turned(covenant: CovenantResult, language: Language) -> _News:
    fills = covenant["name"], value_in_words(covenant), limits_in_words(covenant, language)
    remark = in_language(_WAIVED, language) if covenant["waived"] else ""
    return "cure" if covenant["met"] else "breach", covenant["name"], fills, remark


def _arrival(entry: Entry, effect: str | None, language: Language) -> _News:
    if entry.filing is None:
        return "withdrawal", None, (), ""
    remark = in_language(_REMARKS[effect], language) if effect in _REMARKS else harmless(entry.filing.get("reason", ""))
    if "supplement" in entry.filing:
        return "supplement", None, (), remark
    return "correction" if effect == "replaces" else "filing", None, (), remark


def happenings(entries: Sequence[Entry], language: Language) -> list[Happening]:
    """One issuer's, the oldest first. Each entry is judged by what it did to its own period and to the newest one."""
    ends = {entry.filing_id: entry.end for entry in entries if entry.filing}
    histories: list[list[Statement]] = []
    touched: list[list[str]] = []  # for each entry, its periods; the newest comes last
    for count, entry in enumerate(entries, 1):
        statements = in_force(entries[:count])
        chosen, own = by_period(statements), quarter_period(ends.get(entry.filing_id, 0))
        periods = [own, quarter_period(statements[0].end)] if statements else []
        touched.append([period for period in dict.fromkeys(periods) if period in chosen])
        histories += [history(chosen[period], statements) for period in touched[-1]]

    found, effects = list[Happening](), Effects()
    outcomes, alarms, newest, name = evaluate(histories), dict[str, _Alarms](), _Alarms(), None
    for position, (entry, periods) in enumerate(zip(entries, touched, strict=True)):
        own = quarter_period(ends.get(entry.filing_id, 0))
        effect = effects.of(entry, entry.filing, entry.end).effect if entry.filing else None
        effects.add(entry, entry.end)
        news = [(own, _arrival(entry, effect, language))]
        for period in periods:
            outcome = next(outcomes)
            before = newest if period == periods[-1] else alarms.get(period, _Alarms())
            alarms[period], changes = before.then(outcome, language)
            news += [(period, each) for each in changes]
            name = outcome.statement.name or name
        newest = alarms[periods[-1]] if periods else _Alarms()
        at = entry.received_at.astimezone(UTC)
        for number, (period, (kind, subject, fills, remark)) in enumerate(news):
            text = in_language(_WORDS[kind], language).format(*fills, period=period_label(period, language))
            found.append(
                {
                    "id": f"{at:%Y%m%dT%H%M%S.%f}-{position:06}-{number:03}-{entry.issuer}",
                    "at": at.isoformat(),
                    "issuer": entry.issuer,
                    "name": name,
                    "period": period,
                    "kind": kind,
                    "subject": subject,
                    "filing_id": entry.filing_id,
                    "text": f"{text} {remark}".rstrip(),
                }
            )
    return found


def watched(issuers: Iterable[str]) -> list[str]:
    if not 0 < len(found := list(dict.fromkeys(issuers))) <= MAX_WATCHED:
        raise ValueError(f"issuer: name from 1 to {MAX_WATCHED} issuers, separated by commas")
    return found


def _named(found: Iterable[Happening], listings: Mapping[str, Listing], language: Language) -> Iterator[Happening]:
    for each in found:
        yield {**each, "name": issuer_name(each["name"], listings.get(each["issuer"]), language)}


def watch(
    by_issuer: Mapping[str, Sequence[Happening]],
    listings: Mapping[str, Listing],
    language: Language,
    cursor: str | None = None,
    limit: int | None = None,
) -> Watch:
    """The newest first. The cursor is the last id seen, so news that arrives between pages repeats nothing."""
    ordered = sorted((each for found in by_issuer.values() for each in found), key=lambda each: each["id"])[::-1]
    rest = [each for each in ordered if not cursor or each["id"] < cursor]
    items = list(_named(rest[:limit], listings, language))
    return {
        "items": items,
        "total": len(ordered),
        "next": items[-1]["id"] if len(items) < len(rest) else None,
        "unknown": [issuer for issuer, found in by_issuer.items() if not found],
    }
