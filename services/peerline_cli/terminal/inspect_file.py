"""What `peerline inspect` prints: the statements line by line, each figure's place, and what was not understood."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from rich.console import Console
from rich.table import Column

from peerline.catalogue.wording import Language, amount, in_language
from peerline.filings.drafts import Draft, ShownStatement
from peerline.filings.entries import Document, Entry
from peerline.filings.intake import MemoryLog
from peerline.filings.receipts import Candidate, apply_defaults
from peerline.library.results import Results
from peerline.readers import read
from peerline.readers.base import UnreadableError
from peerline_cli.commands.options import CommandError
from peerline_cli.files import content
from peerline_cli.terminal.tables import numbers, table
from peerline_cli.terminal.text import console, plain

_IN_FULL = 3
_TICKS = {True: "✓", False: "✗", None: ""}
_MOST_LINES = 200
# A file need not say these, since a flag or the directory can. With stand-ins the rest of it can still be checked.
_STAND_INS = {"issuer": "UNNAMED", "group": "general", "sector": "SERVICE"}
_ABOUT_THE_GROUP = "this kind of issuer"


def inspect_file(
    path: Path, issuer: str | None, group: str | None, sector: str | None, language: Language = "en"
) -> bool:
    """True if no filing in the file would be refused."""
    try:
        drafts = read(content(path))
    except UnreadableError as error:
        raise CommandError(f"{path}: {error}") from None
    apply_defaults(drafts, issuer, group, sector)
    unsaid = [name for name in _STAND_INS if all(draft.fields.get(name) is None for draft in drafts)]
    candidates = _examined(drafts, unsaid)
    good = [(draft, candidate) for draft, candidate in zip(drafts, candidates, strict=True) if candidate.entry]
    out = console()
    for draft, candidate in good[:_IN_FULL]:
        if candidate.entry and candidate.entry.filing:
            for statement in draft.statements:
                _print_statement(out, draft.place, statement, language)
            _print_filing(out, candidate.receipt["place"], candidate.entry.filing, unsaid)
            if "group" not in unsaid:
                _print_lines(out, "Required ratios that this filing alone cannot give", _gaps(candidate.entry))
    if len(good) > _IN_FULL:
        out.print(f"{len(good) - _IN_FULL:,} more filings were read, and are not shown.\n")
    receipts = [candidate.receipt for candidate in candidates]
    warnings = [(one["place"], [in_language(text, language) for text in one["warnings"]]) for one in receipts]
    _print_lines(out, "Not used", _with_places((draft.place, draft.unread) for draft in drafts))
    _print_lines(out, "Warnings", _with_places(warnings))
    _print_lines(out, "Refused", [error for receipt in receipts for error in receipt["errors"]])
    if unsaid and good:
        flags = " ".join(f"--{name}" for name in unsaid)
        out.print(f"The file does not say its {', '.join(unsaid)}. With push and calc, give {flags}.")
    out.print(f"{len(good):,} can be filed, {len(candidates) - len(good):,} would be refused.")
    return len(good) == len(candidates)


def _examined(drafts: Sequence[Draft], unsaid: Sequence[str]) -> list[Candidate]:
    log, candidates = MemoryLog(), []
    for draft in drafts:
        draft.fields |= {name: _STAND_INS[name] for name in unsaid}
        candidate = log.take(draft)
        if "group" in unsaid:
            candidate.receipt["warnings"] = [w for w in candidate.receipt["warnings"] if _ABOUT_THE_GROUP not in w]
        candidates.append(candidate)
    return candidates


def _print_statement(out: Console, place: str, statement: ShownStatement, language: Language) -> None:
    """Its own period's column. A tick covers the comparatives too."""
    line_head, read_as = ("Line", "Read as") if language == "en" else ("รายการ", "อ่านเป็น")
    columns = Column(line_head, overflow="fold"), numbers(statement["columns"][0]), "", Column(read_as, overflow="fold")
    rows = table(f"{place}: {in_language(statement['title'], language)}", *columns)
    for line in statement["lines"]:
        value, meant = line["amounts"][0], ", ".join(line["items"]) or (line["meaning"] or "").replace("_", " ")
        cells = plain(line["label"][:160]), "" if value is None else amount(value), _TICKS[line["adds_up"]]
        rows.add_row(*cells, plain(meant, "" if line["items"] else "dim"), style="bold" * (line["adds_up"] is not None))
    out.print(rows)


def _print_filing(out: Console, place: str, filing: Document, unsaid: Sequence[str]) -> None:
    who = [filing[name] for name in ("issuer", "name", "group", "sector") if name in filing and name not in unsaid]
    out.print(plain(f"{place}: {', '.join(who)}" if who else place, "bold"))
    unit = f"{filing['currency']} × {amount(filing['scale'])}"
    out.print(f"{filing['basis']}, fiscal quarter {filing['quarter']}, amounts in {unit}\n")
    _print_figures(out, "", filing, place)
    for comparative in filing.get("comparatives", ()):
        _print_figures(out, "Comparative: ", comparative, place)
    parts = [f"{part}: {len(filing[part])}" for part in ("covenants", "adjustments") if part in filing]
    _print_lines(out, "Also stated", parts)


def _print_figures(out: Console, kind: str, body: Document, place: str) -> None:
    sources: Mapping[str, str] = body.get("sources", {})
    title = f"{kind}{body['months']} months to {body['period_end']}"
    rows = table(title, Column("Item", no_wrap=True), numbers("Amount"), Column("Read from", overflow="fold"))
    for name, value in (body.get("items", {}) | body.get("reported", {})).items():
        rows.add_row(name, amount(value), plain(sources.get(name, f"{place}, {name}")))
    out.print(rows)


def _gaps(entry: Entry) -> list[str]:
    ratios = Results([entry]).ratios(entry.issuer, "latest")["ratios"]
    return [
        f"{name} needs {', '.join(result['missing'])}"
        for name, result in ratios.items()
        if result["required"] and result["missing"] and "foreign_exempt" not in result["notes"]
    ]


def _with_places(remarks: Iterable[tuple[str, Sequence[str]]]) -> list[str]:
    """A remark that concerns many rows is said once."""
    places: dict[str, list[str]] = {}
    for place, lines in remarks:
        for line in lines:
            places.setdefault(line, []).append(place)
    return [
        f"{first}{f' and {len(others):,} more' if others else ''}: {line}" for line, (first, *others) in places.items()
    ]


def _print_lines(out: Console, title: str, lines: Sequence[str]) -> None:
    if not lines:
        return
    out.print(plain(title, "bold"))
    for line in lines[:_MOST_LINES]:
        out.print(plain(f"  {line}"), soft_wrap=True)
    out.print(f"  and {len(lines) - _MOST_LINES:,} more\n" if len(lines) > _MOST_LINES else "")
