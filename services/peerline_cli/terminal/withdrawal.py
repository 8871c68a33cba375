"""What `peerline withdraw` prints."""

from peerline.catalogue.wording import Language, Said, in_language, period_label
from peerline.engine.phrases import label
from peerline.reports.history import Change
from peerline.reports.withdrawal import ChangedPeriod, Withdrawal
from peerline_cli.terminal.tables import numbers, shown, table
from peerline_cli.terminal.text import console, plain

_WORDS = {
    "already": Said("{}: filing {} was withdrawn already.", "{}: งบ {} ถูกถอนไปแล้ว"),
    "done": Said("{}: filing {} is withdrawn. It stays readable.", "{}: ถอนงบ {} แล้ว และยังเปิดอ่านได้"),
    "dry": Said("{}: filing {} is not withdrawn, since this is a dry run.", "{}: ยังไม่ได้ถอนงบ {} เพราะเป็นการทดลอง"),
    "nothing": Said("Without it, no ratio or covenant changes.", "เมื่อไม่มีงบนี้ อัตราส่วนและข้อกำหนดไม่เปลี่ยนแปลง"),
    "instead": Said("Without it, these count instead: {}", "เมื่อไม่มีงบนี้ จะนับงบต่อไปนี้แทน: {}"),
    "empty": Said("{}: without it, no statement is left.", "{}: เมื่อไม่มีงบนี้ จะไม่เหลืองบของงวดนี้"),
    "from": Said("{}, from filing {}", "{} จากงบ {}"),
    "with": Said("With it", "เมื่อมีงบนี้"),
    "without": Said("Without it", "เมื่อไม่มีงบนี้"),
    "met": Said("met", "เป็นไปตามข้อกำหนด"),
    "breached": Said("breached", "ผิดข้อกำหนด"),
    "no verdict": Said("no verdict", "ยังสรุปไม่ได้"),
}


def _say(name: str, language: Language, *values: object) -> str:
    return in_language(_WORDS[name], language).format(*values)


def _cells(change: Change, language: Language) -> list[str]:
    sides = change["before"], change["after"]
    if change["kind"] == "covenant":
        return [change["name"], "", *(_say(side, language) if side else "–" for side in sides)]
    return [label(change["name"], language), change["name"], *map(shown, sides)]


def _print_period(changed: ChangedPeriod, language: Language) -> None:
    period = period_label(changed["period"], language)
    if not changed["after"]:
        console().print(plain(_say("empty", language, period)))
    elif changed["changes"]:
        title = _say("from", language, period, changed["after"])
        rows = table(title, "", "", numbers(_say("with", language)), numbers(_say("without", language)))
        for change in changed["changes"]:
            rows.add_row(*map(plain, _cells(change, language)))
        console().print(rows)


def print_withdrawal(preview: Withdrawal, done: bool, language: Language) -> None:
    out, name = console(), (preview["issuer"], preview["filing_id"])
    if preview["status"] == "withdrawn":
        out.print(plain(_say("already", language, *name)))
        return
    for changed in preview["periods"]:
        _print_period(changed, language)
    if preview["instead"]:
        out.print(plain(_say("instead", language, ", ".join(preview["instead"]))))
    if not preview["periods"]:
        out.print(plain(_say("nothing", language)))
    out.print(plain(_say("done" if done else "dry", language, *name)))
