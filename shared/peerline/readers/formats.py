"""Tells a file's format from its content."""

import re
from typing import Literal

from peerline.readers.base import UnreadableError
from peerline.readers.text import marked_encoding

Format = Literal["json", "delimited", "markup", "zip", "xls", "other"]

READABLE = "send JSON, NDJSON, a CSV or Excel table, a statement workbook (XLSX or XLS), XBRL, or a ZIP of those"
WORD_DOCUMENT = "a Word document"


class NoFilingsError(UnreadableError):
    """The file is something other than filings. Inside an archive, such a file is passed over."""


_COMPOUND_FILE = bytes.fromhex("d0cf11e0a1b11ae1")
_WORD_CLASS = bytes.fromhex("0609020000000000c000000000000046")
_SIGNATURES = {
    b"%PDF-": "a PDF",
    b"{\\rtf": "an RTF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"GIF8": "a picture",
    b"\x1f\x8b": "a gzip archive, which must be unpacked first",
    b"Rar!\x1a": "a RAR archive, which must be unpacked first",
    b"7z\xbc\xaf": "a 7z archive, which must be unpacked first",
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
    if data.startswith(tuple(_SIGNATURES)):
        return "other"
    head = data[:4096].decode(marked_encoding(data), "replace").lstrip("\ufeff \t\r\n")
    if head.startswith("<"):
        return "markup"
    if _JSON.match(_PREAMBLE.sub("", head, count=1) or head):
        return "json"
    return "other" if len(_CONTROL.findall(head)) * 20 > len(head) else "delimited"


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
        return unsupported(WORD_DOCUMENT)
    if sniff(data) == "markup":
        return unsupported("HTML or XML without XBRL facts (if Excel opens it, save it from there as XLSX)")
    return unsupported(next((what for start, what in _SIGNATURES.items() if data.startswith(start)), "binary data"))


def unsupported(what: str) -> NoFilingsError:
    return NoFilingsError(f"the file is {what}; {READABLE}")
