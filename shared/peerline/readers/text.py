"""Bytes to text, in the encodings that Thai and Western computers save."""

import codecs
import re

from peerline.readers.base import UnreadableError

# UTF-32 goes first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

# Almost any bytes decode as code page 874, so only Thai spelling tells it from the other code pages.
_THAI = re.compile("[ก-๛]")
_MISSPELT = re.compile(
    "(?<![ก-ฮัิ-ฺ็-๎])[ัิ-ฺ็-๎]"  # a vowel or tone mark with no consonant to sit on
    "|[เ-ไ](?![ก-ฮเ])"  # a leading vowel that leads nothing
    "|(?<![ก-๛])[ะาำๅ]"  # a following vowel that follows nothing
    "|[ฃฅฦ๏๚๛]"  # obsolete letters
    "|[A-Za-z][ก-ฮเ-๙]{1,2}(?![ก-๛.])"  # what an accent in a Latin word turns into
    "|(?<![ก-๛])[ก-ฮ๐-๙][a-z]"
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


def decode(data: bytes) -> str:
    encoding = marked_encoding(data)
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        if encoding == "utf-8" and (thai := _as_thai(data)):
            return thai
        line = error.object[: error.start].decode(encoding, "replace").count("\n") + 1
        raise UnreadableError(
            f"line {line}: byte 0x{error.object[error.start]:02X} is in an encoding other than UTF-8, UTF-16 or Thai "
            "code page 874; save the file as UTF-8 (in Excel, as CSV UTF-8)"
        ) from None


def _as_thai(data: bytes) -> str | None:
    try:
        text = data.decode("cp874")
    except UnicodeDecodeError:
        return None
    first = _THAI.search(text)
    start = max(0, first.start() - 1) if first else 0
    sample = text[start : start + 200_000]
    return text if len(_MISSPELT.findall(sample)) * 50 <= len(_THAI.findall(sample)) else None
