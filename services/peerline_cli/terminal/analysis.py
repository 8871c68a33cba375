"""A summary, a screen, a what-if and a watchlist's news, on a terminal."""

from datetime import datetime

from rich.table import Column, Table
from rich.text import Text

from peerline.catalogue import RATIOS
from peerline.catalogue.periods import BANGKOK
from peerline.catalogue.wording import Language, day_label, period_label, rounded
from peerline.engine.phrases import phrase
from peerline.reports.export.extract import FIGURES
from peerline.reports.screen.screening import Cell, Screen, ScreenColumn
from peerline.reports.summary import SourceFiling, Summary
from peerline.reports.watch import Watch
from peerline.reports.what_if.report import WhatIf
from peerline_cli.terminal.tables import (
    MARKS,
    READINGS,
    Doubts,
    by_method,
    cohort_names,
    notes,
    numbers,
    print_covenants,
    print_damage,
    print_flags,
    print_heading,
    print_list,
    ratio_name,
    shown,
    standing,
    table,
)
from peerline_cli.terminal.text import console, plain
from peerline_cli.terminal.words import say

_ANY_WIDTH = 10_000  # a table of figures that is squeezed to fit cannot be read


def _source(source: SourceFiling, language: Language) -> str:
    said = [
        phrase("span", language, source["months"], day_label(source["period_end"], language)),
        say("supplement", language) if source["supplement"] else None,
        source["filed_at"] and say("filed", language, day_label(source["filed_at"][:10], language)),
        source["sender"],
        source["origin"],
        source["reason"],
    ]
    return f"{source['filing_id']}: {', '.join(filter(None, said))}"


def print_summary(summary: Summary, language: Language) -> None:
    out, doubts = console(), Doubts()
    print_heading(out, summary, language)
    print_flags(out, summary, language)
    if not summary["flags"]:
        out.print(say("no_flags", language), "\n")
    for method, ratios in by_method(summary["ratios"], language).items():
        rows = table(
            f"{method}: {say('key_ratios', language, summary['peers'])}",
            say("ratio", language),
            numbers(period_label(summary["period"], language)),
            numbers(say("previous", language)),
            say("change", language),
            numbers(say("median", language)),
            say("standing", language),
            Column(say("notes", language), style="dim", overflow="fold"),
        )
        for ratio in ratios:
            result, peers = summary["ratios"][ratio], summary["statistics"].get(ratio)
            change = result["change"] or ""
            rows.add_row(
                ratio_name(ratio, language, result["required"]),
                doubts.value(result),
                shown(result["previous"]),
                Text(change and say(f"change_{change}", language), READINGS.get(change, "")),
                shown(peers["p50"] if peers and summary["peers"] > 1 else None),
                standing(result, language),
                notes(result, language),
            )
        out.print(rows)
    out.print(say("legend", language), "\n")
    print_covenants(out, summary, doubts, language)
    doubts.print(out, language)
    print_list(out, say("sources", language), [_source(source, language) for source in summary["sources"]])
    print_damage(out, summary, language)


def _figure(value: float | None, column: ScreenColumn) -> str:
    return (
        rounded(value, 0) if value is not None and column["unit"] == "amount" and abs(value) >= 1000 else shown(value)
    )


def _cell(cell: Cell, column: ScreenColumn, currency: str, language: Language) -> str:
    if cell["value"] is None:
        return say(cell["status"], language)
    unit = f" {currency}" if column["unit"] == "amount" or cell["status"] == "other_currency" else ""
    return f"{MARKS.get(cell['status'], '')}{_figure(cell['value'], column)}{unit}"


def _column_name(column: ScreenColumn, language: Language) -> str:
    if column["id"] not in RATIOS:
        return column["label"]
    return f"{say(RATIOS[column['id']].method, language)}: {ratio_name(column['id'], language)}"


def _screened(found: Screen, doubts: Doubts, language: Language) -> Table:
    """The whole cohort's statistics follow the issuers. Where columns outnumber issuers, they become the rows."""
    columns, items = found["columns"], found["items"]
    names = [_column_name(column, language) for column in columns]
    ids = [f"{row['issuer']} {doubts.marks(row['doubts'])}".rstrip() for row in items]
    values = [[_cell(row["values"][c["id"]], c, row["currency"], language) for c in columns] for row in items]
    periods = [period_label(row["period"], language) for row in items]
    statistics = {"n": [f"{found['statistics'][c['id']]['n']:,}" for c in columns]}
    statistics |= {
        mark.upper(): [_figure(found["statistics"][c["id"]][mark], c) for c in columns] for mark in FIGURES[2:]
    }
    cohort = *cohort_names(found["group"], found["sector"], language), period_label(found["period"], language)
    title = say("listed", language, *cohort, found["total"])
    if len(items) < len(columns):
        rows = table(title, Column(say("ratio", language), max_width=48), *map(numbers, (*ids, *statistics)))
        rows.add_row(say("period", language), *periods, style="dim")
        for name, *cells in zip(names, *values, *statistics.values(), strict=True):
            rows.add_row(plain(name), *cells)
        return rows
    widths = (max(16, *map(len, cells)) for cells in zip(*values, *statistics.values(), strict=True))
    heads = (
        Column(plain(n), justify="right", overflow="fold", max_width=w) for n, w in zip(names, widths, strict=True)
    )
    name = Column(say("name", language), max_width=28, no_wrap=True)
    rows = table(title, say("issuer", language), name, say("period", language), *heads)
    for row, issuer, period, cells in zip(items, ids, periods, values, strict=True):
        rows.add_row(plain(issuer), plain(row["name"] or ""), period, *cells, end_section=row is items[-1])
    for at, (mark, cells) in enumerate(statistics.items()):
        rows.add_row(mark, "" if at else say("whole_cohort", language), "", *cells, style="dim")
    return rows


def print_screen(found: Screen, language: Language) -> None:
    out, doubts = console(), Doubts()
    console(_ANY_WIDTH).print(_screened(found, doubts, language))
    if undecided := found["undecided"]:
        out.print(plain(say("the_undecided", language, len(undecided), ", ".join(undecided)), "yellow"), "\n")
    if found["absent"]:
        out.print(plain(say("absent", language, ", ".join(found["absent"])), "yellow"), "\n")
    doubts.print(out, language)
    if any("other_currency" in each["excluded"] for each in found["statistics"].values()):
        out.print(say("in_currency", language, found["currency"]))
    if any(cell["status"] in MARKS for row in found["items"] for cell in row["values"].values()):
        out.print(say("marks", language))
    print_damage(out, found, language)


def print_what_if(found: WhatIf, language: Language) -> None:
    out, doubts, before, after = console(), Doubts(), found["before"], found["after"]
    then, later = say("before", language), say("after", language)
    print_heading(out, before, language)
    out.print(plain(found["capacity"]["text"], "bold"), "\n")
    print_flags(out, after, language, f"{say('flags', language)}: {later}")
    moved = [r for r, old in before["ratios"].items() if shown(old["value"]) != shown(after["ratios"][r]["value"])]
    for method, ratios in by_method(moved, language).items():
        places = (f"{say('standing', language)}: {when}" for when in (then, later))
        title = f"{method}: {say('changed', language)}"
        rows = table(title, say("ratio", language), numbers(then), numbers(later), *places)
        for ratio in ratios:
            pair = before["ratios"][ratio], after["ratios"][ratio]
            name = ratio_name(ratio, language, pair[0]["required"])
            rows.add_row(name, *map(doubts.value, pair), *(standing(result, language) for result in pair))
        out.print(rows)
    out.print(say("legend" if moved else "unchanged", language), "\n")
    for document, when in ((before, then), (after, later)) if before["covenants"] else ():
        print_covenants(out, document, doubts, language, f"{say('covenants', language)}: {when}")
    doubts.print(out, language)
    print_list(out, say("assumptions", language), found["assumptions"], "dim")
    print_damage(out, found, language)


def print_watch(found: Watch, language: Language) -> None:
    out = console()
    for each in found["items"]:
        at = datetime.fromisoformat(each["at"]).astimezone(BANGKOK)
        when = plain(f"{day_label(at.date().isoformat(), language)} {at:%H:%M}", "dim")
        out.print(when, plain(each["issuer"], "bold"), plain(each["text"], "red" if each["kind"] == "breach" else ""))
    if older := found["total"] - len(found["items"]):
        out.print(say("older", language, older))
    if found["unknown"]:
        out.print(plain(say("unknown", language, ", ".join(found["unknown"])), "yellow"))
    print_damage(out, found, language)
