"""Tells a file's format from its content."""

import re
from typing import Literal

from peerline.readers.base import UnreadableError
from peerline.readers.text import marked_encoding

Format = Literal["json", "delimited", "markup", "zip", "gzip", "parquet", "xls", "other"]

READABLE = "send JSON, a table (CSV, Excel or Parquet), a statement workbook (XLSX or XLS), XBRL, or a ZIP of those"


class NoFilingsError(UnreadableError):
    """The file is something other than filings. Inside an archive, such a file is passed over."""

    def __init__(self, message: str, what: str | None = None) -> None:
        super().__init__(message)
        self.what = what  # its kind, where that is known


_COMPOUND_FILE = bytes.fromhex("d0cf11e0a1b11ae1")
_WORD_CLASS = bytes.fromhex("0609020000000000c000000000000046")
_SIGNATURES = {
    b"%PDF-": "a PDF",
    b"{\\rtf": "an RTF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"GIF8": "a picture",
    b"Rar!\x1a": "a RAR archive, which must be unpacked first",
    b"7z\xbc\xaf": "a 7z archive, which must be unpacked first",
    b"BZh91AY": "a bzip2 archive, which must be unpacked first",
    b"\xfd7zXZ": "an xz archive, which must be unpacked first",
    b"\x28\xb5\x2f\xfd": "a Zstandard archive, which must be unpacked first",
    b"ARROW1": "an Arrow or Feather table, which can be saved as Parquet",
    b"PARE\x15": "an encrypted Parquet table",
    b"SQLite format 3": "an SQLite database",
    b"<stata_dta>": "a Stata data set",
    b"MIME-Version:": "a web archive (MHTML); if Excel opens it, save it from there as XLSX",
    b"<SEC-DOCUMENT>": "a whole EDGAR submission, of which the report's own .htm or XBRL instance is needed",
    b"adsh\t": "one of the US SEC's financial statement data sets, in place of which the report's XBRL is needed",
}
_MARKUP = {
    "Excel 2003 XML, which Excel can save as XLSX": re.compile(
        r"<(?:\w+:)?Workbook\s[^>]*urn:schemas-microsoft-com:office:spreadsheet"
    ),
    "an XBRL schema or linkbase, which holds no facts without its instance": re.compile(
        r"<(?:\w+:)?(?:schema|linkbase)\s[^>]*xbrl\.org"
    ),
    "a report to the US SEC without XBRL facts, in place of which its XBRL instance is needed": re.compile(
        r"(?is)securities\s+and\s+exchange\s+commission.{0,2000}?washington"
    ),
}
# JSON that was pasted with a comment or a code fence is still JSON, and is refused as such.
_PREAMBLE = re.compile(r"(?:(?://|/\*|#|```).*\s*)*+")
# The last branch is NDJSON whose first line is damaged.
_JSON = re.compile(r"""\{|\[\s*(?:[\[\]{"'/]|(?:-?[0-9.]+|null|true|false|NaN)\s*(?:,|\]\s*$)|$)|.*\n\s*\{\s*\"""")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")


def sniff(data: bytes) -> Format:
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return "zip"
    if data.startswith(_COMPOUND_FILE):
        return "xls" if _is_xls(data) else "other"
    if data.startswith(b"\x1f\x8b"):
        return "gzip"
    if data.startswith(b"PAR1") and (data.endswith(b"PAR1") or data[4:5] == b"\x15"):
        return "parquet"
    if data.startswith(tuple(_SIGNATURES)) or _is_tar(data):
        return "other"
    head = data[:4096].decode(marked_encoding(data), "replace").lstrip("\ufeff \t\r\n")
    if head.startswith("<"):
        return "markup"
    if _JSON.match(_PREAMBLE.sub("", head, count=1) or head):
        return "json"
    return "other" if len(_CONTROL.findall(head)) * 20 > len(head) else "delimited"


def _is_tar(data: bytes) -> bool:
    return data[257:263] in (b"ustar\0", b"ustar ")


def is_old_word(data: bytes) -> bool:
    return data.startswith(_COMPOUND_FILE) and not _is_xls(data) and _has_stream(data, "WordDocument")


def markup_name(data: bytes) -> str | None:
    """What a markup file is, if it is of a known kind that is not read."""
    head = data[: 2**16].decode(marked_encoding(data), "replace")
    return next((what for what, pattern in _MARKUP.items() if pattern.search(head)), None)


def _has_stream(data: bytes, name: str) -> bool:
    return f"{name}\0".encode("utf-16-le") in data


def _is_xls(data: bytes) -> bool:
    # Notes written in Word often embed workbooks, so the class of the root entry decides first.
    sector_size = 1 << min(int.from_bytes(data[30:32], "little"), 12)
    root = (int.from_bytes(data[48:52], "little") + 1) * sector_size
    if data[root + 80 : root + 96] == _WORD_CLASS:
        return False
    return _has_stream(data, "Workbook") or _has_stream(data, "Book")


def refusal(data: bytes) -> UnreadableError:
    """Says what a file of no readable format is."""
    if data.startswith(_COMPOUND_FILE):
        if _has_stream(data, "EncryptedPackage"):
            return UnreadableError("the file is protected by a password; save a copy without one")
        if not _has_stream(data, "WordDocument"):
            return UnreadableError("the file is a damaged workbook, or an Office document of another kind")
        return unsupported("a Word document in the old binary form (DOC)")
    if sniff(data) == "markup":
        return unsupported(markup_name(data) or "HTML or XML without XBRL facts or a table of filings")
    if _is_tar(data):
        return unsupported("a tar archive, which must be unpacked first")
    return unsupported(next((what for start, what in _SIGNATURES.items() if data.startswith(start)), "binary data"))


def unsupported(what: str) -> NoFilingsError:
    return NoFilingsError(f"the file is {what}; {READABLE}", what)
