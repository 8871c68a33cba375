"""A summary, a screen, a what-if and a watchlist's news, on a terminal."""

from datetime import datetime

from rich.table import Column
from rich.text import Text

from peerline.catalogue import RATIOS
from peerline.catalogue.periods import BANGKOK
from peerline.catalogue.wording import Language, day_label, period_label
from peerline.engine.phrases import phrase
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
    statistics_table,
    table,
)
from peerline_cli.terminal.text import console, plain
from peerline_cli.terminal.words import say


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
                shown(peers["p50"] if peers else None),
                standing(result, language),
                notes(result, language),
            )
        out.print(rows)
    out.print(say("legend", language), "\n")
    print_covenants(out, summary, doubts, language)
    doubts.print(out, language)
    print_list(out, say("sources", language), [_source(source, language) for source in summary["sources"]])
    print_damage(out, summary, language)


def _cell(cell: Cell, column: ScreenColumn, currency: str, language: Language) -> str:
    if cell["value"] is None:
        return say(cell["status"], language)
    unit = f" {currency}" if column["unit"] == "amount" or cell["status"] == "other_currency" else ""
    return f"{MARKS.get(cell['status'], '')}{shown(cell['value'])}{unit}"


def _column_name(column: ScreenColumn, language: Language) -> Text:
    if column["id"] not in RATIOS:
        return plain(column["label"])
    return Text(f"{say(RATIOS[column['id']].method, language)}: ") + ratio_name(column["id"], language)


def print_screen(found: Screen, language: Language) -> None:
    out, doubts, columns = console(), Doubts(), found["columns"]
    cohort = *cohort_names(found["group"], found["sector"], language), period_label(found["period"], language)
    heads = [
        Column(plain(column["label"] if language == "th" else column["id"]), justify="right", overflow="fold")
        for column in columns
    ]
    named = [Column(say(key, language), overflow="fold") for key in ("issuer", "name", "period")]
    rows = table(say("listed", language, *cohort, found["total"]), *named, *heads)
    for at, column in enumerate(columns):  # so that only the headings wrap
        cells = (_cell(row["values"][column["id"]], column, row["currency"], language) for row in found["items"])
        heads[at].min_width = max(map(len, cells), default=0)
    for row in found["items"]:
        issuer = plain(f"{row['issuer']} {doubts.marks(row['doubts'])}".rstrip())
        values = (_cell(row["values"][column["id"]], column, row["currency"], language) for column in columns)
        rows.add_row(issuer, plain(row["name"] or ""), period_label(row["period"], language), *values)
    out.print(rows, crop=False)
    if undecided := found["undecided"]:
        out.print(plain(say("the_undecided", language, len(undecided), ", ".join(undecided)), "yellow"), "\n")
    if found["absent"]:
        out.print(plain(say("absent", language, ", ".join(found["absent"])), "yellow"), "\n")
    doubts.print(out, language)
    statistics = ((_column_name(column, language), found["statistics"][column["id"]]) for column in columns)
    out.print(statistics_table(say("whole_cohort", language), statistics, language))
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
