"""Bytes to text, in the encodings that Thai and Western computers save."""

import codecs

from peerline.readers.base import UnreadableError
from peerline.readers.code_pages import from_code_page

# UTF-32 goes first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def marked_encoding(data: bytes) -> str:
    """The Unicode encoding that a file's first bytes show, or else UTF-8."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:2048]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 16 and min(even, odd) * 8 < max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def decode(data: bytes, declared: str | None = None) -> str:
    """`declared` is the encoding that a file names for itself. It counts only where the bytes are not Unicode."""
    encoding = marked_encoding(data)
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        if encoding == "utf-8" and (text := from_code_page(data, declared)):
            return text
        line = error.object[: error.start].decode(encoding, "replace").count("\n") + 1
        raise UnreadableError(
            f"line {line}: byte 0x{error.object[error.start]:02X} is in an encoding other than UTF-8, UTF-16, Thai "
            "code page 874 or Western 1252; save the file as UTF-8 (in Excel, as CSV UTF-8)"
        ) from None
