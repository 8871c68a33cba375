"""Sends a file to the reader for its format. Heavy readers are imported on first use, to keep start-up quick."""

import gc
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from peerline.filings.drafts import Draft
from peerline.readers.archives import NEVER_FILINGS, Member, Unpacker, package_kind
from peerline.readers.base import MAX_BODY_BYTES, Sheet, TooLargeError, UnreadableError
from peerline.readers.foreign_workbooks import foreign_statements, rendered_report
from peerline.readers.formats import READABLE, NoFilingsError, markup_name, refusal, sniff, unsupported
from peerline.readers.json_records import check_row_count, read_records
from peerline.readers.setsmart import is_setsmart, read_setsmart
from peerline.readers.tables.rows import holds_table, read_delimited, read_sheets
from peerline.readers.word_files import add_word_file, is_docx, is_word, refusal_of_docx

LIGHT_BYTES = 2 * 2**20


def is_light(data: bytes) -> bool:
    """Whether a file is small JSON or delimited text, which is read too quickly to be worth a worker process."""
    return len(data) <= LIGHT_BYTES and sniff(data) in ("json", "delimited")


def check_body(data: bytes) -> None:
    if len(data) > MAX_BODY_BYTES:
        raise TooLargeError(f"the file is larger than {MAX_BODY_BYTES // 2**20} MB; split it")
    _check_filled(data)


def _check_filled(data: bytes) -> None:
    if len(data) < 4096 and not data.strip(b" \t\r\n\0\xef\xbb\xbf\xff\xfe"):
        raise UnreadableError("the file is empty")


def opened(data: bytes) -> tuple[bytes, Unpacker]:
    """A file out of its gzip, if it is in one, and what counts all that is unpacked from it."""
    check_body(data)
    unpacker = Unpacker(len(data))
    data = unpacker.unwrapped(data)
    _check_filled(data)
    return data, unpacker


def read(data: bytes) -> list[Draft]:
    """The filings in a file of any format, at least one. Raises UnreadableError, or its subclass TooLargeError."""
    with _collector_paused():
        drafts = _read_file(*opened(data))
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
        case "zip" if is_docx(data):
            raise refusal_of_docx(data, unpacker)
        case _:
            return _read_spreadsheet(data, unpacker)


def open_sheets(data: bytes, unpacker: Unpacker) -> list[Sheet]:
    """The sheets of a spreadsheet, a web page or a Parquet table. Any other file is refused, by name if it has one."""
    data = unpacker.unwrapped(data)
    match sniff(data):
        case "parquet":
            from peerline.readers.parquet import parquet_sheet

            return [parquet_sheet(data, unpacker)]
        case "markup" if not markup_name(data):
            from peerline.readers.html_tables import html_sheet

            if sheet := html_sheet(data):
                return [sheet]
        case "zip" if package_kind(data) != "spreadsheet":
            raise unsupported("a Word or other office document")
        case "zip" | "xls" as kind:
            from peerline.readers.spreadsheet import load_sheets

            if kind == "zip":
                unpacker.measure(data)
            return load_sheets(data)
    raise refusal(data)


def _read_spreadsheet(data: bytes, unpacker: Unpacker) -> list[Draft]:
    sheets = open_sheets(data, unpacker)
    if what := rendered_report(sheets):
        raise unsupported(what)
    if not holds_table(sheets):
        from peerline.readers.statements.workbook import is_statement_workbook, read_workbook

        if is_statement_workbook(sheets):
            return read_workbook(sheets)
    try:
        return read_sheets(sheets)
    except NoFilingsError:
        if what := foreign_statements(sheets):
            raise unsupported(what) from None
        if sniff(data) != "markup":
            raise
        raise refusal(data) from None


def _is_xbrl(data: bytes) -> bool:
    from peerline.readers.statements.xbrl import is_xbrl

    return is_xbrl(data)


def _read_xbrl(documents: list[bytes], beside: Iterable[Member] = ()) -> list[Draft]:
    from peerline.readers.statements.xbrl import is_linkbase, read_xbrl

    return read_xbrl(documents, [one.data for one in beside if sniff(one.data) == "markup" and is_linkbase(one.data)])


def _read_archive(members: list[Member], unpacker: Unpacker) -> list[Draft]:
    """Reads the members that hold filings, and the notes to them. It passes over the rest."""
    reports = [member.data for member in members if sniff(member.data) == "markup" and _is_xbrl(member.data)]
    read_from: list[tuple[str, list[Draft]]] = []
    passed_over: list[Member] = []
    kinds: dict[str, str | None] = {}  # of the members that are known to be something else
    for member in members:
        if member.data in reports:
            continue
        try:
            # A spreadsheet or a page beside XBRL is a rendering of the same report.
            drafts = [] if reports and _is_rendering(member) else _read_member(member, unpacker)
        except NoFilingsError as error:
            drafts, kinds[member.name] = [], error.what
        if drafts:
            read_from.append((member.name[-200:], drafts))
        else:
            passed_over.append(member)
    passed_over = [one for one in passed_over if not (is_word(one) and add_word_file(one, read_from, unpacker))]
    if len(read_from) + bool(reports) > 1:
        _name_members(read_from)
    drafts = _read_xbrl(reports, passed_over) if reports else []
    drafts += [draft for _, found in read_from for draft in found]
    if not drafts:
        raise _no_filings(members, kinds, unpacker)
    check_row_count(len(drafts))
    for member in passed_over:
        might_matter = member.name.lower().endswith((".csv", ".tsv", ".xls", ".xlsx", ".xlsm", ".parquet", ".gz"))
        (drafts[0].warnings if might_matter else drafts[0].unread).append(f"{member.name[-200:]!r} was passed over")
    return drafts


def _no_filings(members: list[Member], kinds: dict[str, str | None], unpacker: Unpacker) -> UnreadableError:
    """Names the members, and says what each is where that is known."""
    named = []
    for member in members[:10]:
        what = kinds.get(member.name)
        if _is_never_filings(member):
            try:
                _read_file(member.data, unpacker)
            except UnreadableError as error:
                what = error.what if isinstance(error, NoFilingsError) else None
        named.append(repr(member.name[-80:]) + (f", which is {what}" if what else ""))
    return UnreadableError(f"the archive holds no filings (it has {'; '.join(named) or 'nothing'}); {READABLE}")


def _is_rendering(member: Member) -> bool:
    return sniff(member.data) in ("zip", "xls", "markup")


def _is_never_filings(member: Member) -> bool:
    return member.name.lower().endswith(NEVER_FILINGS) or is_word(member)


def _read_member(member: Member, unpacker: Unpacker) -> list[Draft]:
    """A damaged member refuses itself alone. One that is not filings at all gives nothing, or says what it is."""
    name = member.name.lower()
    if _is_never_filings(member):
        return []
    try:
        drafts = _read_file(member.data, unpacker)
    except (TooLargeError, NoFilingsError):
        raise
    except UnreadableError as error:
        is_prose = name.endswith((".txt", ".md", ".htm", ".html", ".xhtml", ".xml"))
        return [] if is_prose else [Draft({}, member.name[-200:], errors=[str(error)])]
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
