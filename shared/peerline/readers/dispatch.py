"""Sends a file to the reader for its format. Heavy readers are imported on first use, to keep start-up quick."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from peerline.filings.drafts import Draft
from peerline.readers.archives import Member, Unpacker, package_kind
from peerline.readers.base import MAX_BODY_BYTES, Sheet, TooLargeError, UnreadableError
from peerline.readers.formats import READABLE, NoFilingsError, refusal, sniff, unsupported
from peerline.readers.json_records import check_row_count, read_records
from peerline.readers.setsmart import is_setsmart, read_setsmart
from peerline.readers.tables.rows import holds_table, read_delimited, read_sheets

LIGHT_BYTES = 2 * 2**20


def is_light(data: bytes) -> bool:
    """Whether a file is small JSON or delimited text, which is read too quickly to be worth a worker process."""
    return len(data) <= LIGHT_BYTES and sniff(data) in ("json", "delimited")


def check_body(data: bytes) -> None:
    if len(data) > MAX_BODY_BYTES:
        raise TooLargeError(f"the file is larger than {MAX_BODY_BYTES // 2**20} MB; split it")
    if len(data) < 4096 and not data.strip(b" \t\r\n\0\xef\xbb\xbf\xff\xfe"):
        raise UnreadableError("the file is empty")


def read(data: bytes) -> list[Draft]:
    """The filings in a file of any format, at least one. Raises UnreadableError, or its subclass TooLargeError."""
    check_body(data)
    with _collector_paused():
        drafts = _read_file(data, Unpacker())
    if not drafts:
        raise UnreadableError("the file holds no filings")
    return drafts


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Reading makes many objects and no cycles. Searching them for cycles took two fifths of a large table's time."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()


def _read_file(data: bytes, unpacker: Unpacker) -> list[Draft]:
    match sniff(data):
        case "json":
            records = read_records(data)
            return read_setsmart(records) if is_setsmart(records) else records
        case "delimited":
            return read_delimited(data)
        case "markup" if _is_xbrl(data):
            return _read_xbrl([data])
        case "zip" if package_kind(data) == "archive":
            return _read_archive(unpacker.members(data), unpacker)
        case _:
            return _read_spreadsheet(data, unpacker)


def open_sheets(data: bytes, unpacker: Unpacker) -> list[Sheet]:
    """The sheets of a spreadsheet. Any other file is refused, by name where it has one."""
    kind = sniff(data)
    if kind == "zip":
        if package_kind(data) != "spreadsheet":
            raise unsupported("a Word or other office document")
        unpacker.measure(data)
    elif kind != "xls":
        raise refusal(data)
    from peerline.readers.spreadsheet import load_sheets

    return load_sheets(data)


def _read_spreadsheet(data: bytes, unpacker: Unpacker) -> list[Draft]:
    sheets = open_sheets(data, unpacker)
    if not holds_table(sheets):
        from peerline.readers.statements.workbook import is_statement_workbook, read_workbook

        if is_statement_workbook(sheets):
            return read_workbook(sheets)
    from peerline.readers.tables.xlsx_cells import mark_percentages, restore_failures

    restore_failures(data, sheets)
    doubts = mark_percentages(data, sheets)
    drafts = read_sheets(sheets)
    for draft in drafts:
        draft.warnings += doubts
    return drafts


def _is_xbrl(data: bytes) -> bool:
    from peerline.readers.statements.xbrl import is_xbrl

    return is_xbrl(data)


def _read_xbrl(documents: list[bytes]) -> list[Draft]:
    from peerline.readers.statements.xbrl import read_xbrl

    return read_xbrl(documents)


def _read_archive(members: list[Member], unpacker: Unpacker) -> list[Draft]:
    """Reads the members that hold filings, and passes over the rest, such as the auditor's report and the notes."""
    reports = [member.data for member in members if sniff(member.data) == "markup" and _is_xbrl(member.data)]
    read_from: list[tuple[str, list[Draft]]] = []
    passed_over: list[Member] = []
    for member in members:
        if member.data in reports:
            continue
        # A spreadsheet beside XBRL is a rendering of the same report.
        drafts = [] if reports and _is_spreadsheet(member) else _read_member(member, unpacker)
        if drafts:
            read_from.append((member.name[-200:], drafts))
        else:
            passed_over.append(member)
    if len(read_from) + bool(reports) > 1:
        _name_members(read_from)
    drafts = (_read_xbrl(reports) if reports else []) + [draft for _, found in read_from for draft in found]
    if not drafts:
        names = ", ".join(repr(member.name[-80:]) for member in members[:10]) or "nothing"
        raise UnreadableError(f"the archive holds no filings (it has {names}); {READABLE}")
    check_row_count(len(drafts))
    for member in passed_over:
        might_matter = member.name.lower().endswith((".csv", ".tsv", ".xls", ".xlsx", ".xlsm"))
        (drafts[0].warnings if might_matter else drafts[0].unread).append(f"{member.name[-200:]!r} was passed over")
    return drafts


def _is_spreadsheet(member: Member) -> bool:
    return sniff(member.data) in ("zip", "xls")


def _read_member(member: Member, unpacker: Unpacker) -> list[Draft]:
    """A damaged member refuses itself alone. One that is not filings at all gives nothing."""
    name = member.name.lower()
    if name.endswith((".doc", ".docx", ".pdf", ".css", ".js")):
        return []
    try:
        drafts = _read_file(member.data, unpacker)
    except TooLargeError:
        raise
    except NoFilingsError:
        return []
    except UnreadableError as error:
        return [] if name.endswith((".txt", ".md")) else [Draft({}, member.name[-200:], errors=[str(error)])]
    # Packages carry JSON manifests, which are not failed filings.
    is_filings = any(draft.errors or draft.fields.keys() & {"period_end", "items", "reported"} for draft in drafts)
    return drafts if is_filings else []


def _name_members(read_from: list[tuple[str, list[Draft]]]) -> None:
    for name, drafts in read_from:
        for draft in drafts:
            if draft.place != name:
                draft.place = f"{name}, {draft.place}"
            if isinstance(origin := draft.fields.get("origin"), str):
                draft.fields["origin"] = f"{name}, {origin}"[:500]
