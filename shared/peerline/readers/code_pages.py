"""Tells the code page of text that is not Unicode. Almost any bytes decode in each, so only spelling can."""

import re
from contextlib import suppress

_SAMPLE_BYTES = 200_000
_NOT_ASCII = re.compile(rb"[\x80-\xff]")

# What a page declares is often its server's default, so only these, which nobody declares by accident, are believed.
_DECLARED = {
    **dict.fromkeys(("tis-620", "tis620", "windows-874", "iso-8859-11"), "cp874"),
    **dict.fromkeys(("gb2312", "gbk", "gb18030"), "gb18030"),
    **dict.fromkeys(("euc-kr", "ks_c_5601-1987"), "cp949"),
    "big5": "cp950",
    "shift_jis": "cp932",
    "euc-jp": "euc_jp",
    **{f"windows-{number}": f"cp{number}" for number in (1250, 1251, 1253, 1254, 1255, 1256, 1257, 1258)},
}

_ACCENTED = "À-ÖØ-öø-ÿŠšŒœŽžŸºª"
_WESTERN = re.compile(
    f"(?<=[A-Za-z])[{_ACCENTED}]{{1,2}}(?![{_ACCENTED}])"
    f"|(?<![^\0-\x7f‘’“«\xa0])[{_ACCENTED}]{{1,2}}(?=[A-Za-z])"
    "|(?<= )[àáèéÀ×](?= )"
    "|[‘’“”„–—…•€™\xa0]"
    "|(?<![^\0-\x7f\xa0])[£¥©®°±²³´·«»½§](?![^\0-\x7f\xa0])"
)

_THAI = re.compile("[ก-๛]")
_MISSPELT = re.compile(
    "(?<![ก-ฮัิ-ฺ็-๎])[ัิ-ฺ็-๎]"  # a vowel or tone mark with no consonant to sit on
    "|[เ-ไ](?![ก-ฮเ])"  # a leading vowel that leads nothing
    "|(?<![ก-๛])[ะาำๅ]"  # a following vowel that follows nothing
    "|[ฃฅฦ๏๚๛]"  # obsolete letters
    "|[A-Za-z][ก-ฮเ-๙]{1,2}(?![ก-๛.])"  # what an accent in a Latin word turns into
    "|(?<![ก-๛])[ก-ฮ๐-๙][a-z]"
)
# What Thai seldom or never has, and two-byte characters often turn into.
_UNLIKELY = re.compile("[ฆฌฎฏฑฒฤฬฮฯฺๅๆํ๎]|[ก-๎][๐-๙฿]|[๐-๙฿][ก-๎]|[ัิ-ู][ัิ-ูะาำ]|[ะาำ]{2}|ั(?![ก-ฮ่-๋])|[ก-ฮ]{6}")
_AGAINST_LATIN = re.compile("[ก-๛][@-{}~]")  # the second byte of Big5 or Shift JIS
_COMMON_WORD = re.compile(
    "บริษัท|จำกัด|มหาชน|ธนาคาร|ทรัพย์|หนี้|กำไร|รายได้|ล้าน|พันบาท|หน่วย|บริการ|อาหาร|พาณิชย์|ทั่วไป|ไทย"
    "|สมมติ|ทดสอบ|ตัวอย่าง|สยาม|กรุ๊ป|อินเตอร์|โรงพยาบาล|อุตสาหกรรม|พลังงาน|ประกัน|พัฒนา|ก่อสร้าง|ผลิต|งบการเงิน|เงินสด"
)
# The first bytes of everyday Chinese and Korean characters are never these, which are a third of Thai's letters.
_THAI_ONLY = re.compile("[กขคงจชซญุูเ-ไ็-์]")

_PAIR = rb"[\x81-\xfe][\x40-\xfe]"
_EVERYDAY = [
    re.compile(rb"[\xb0-\xd7][\xa1-\xfe]"),  # GB 2312, and the Hangul of EUC-KR
    re.compile(rb"[\xa4-\xc6][\x40-\x7e\xa1-\xfe]"),  # Big5
    re.compile(rb"[\x82\x83\x88-\x98][\x40-\xfc]"),  # Shift JIS
    re.compile(rb"[\xa4\xa5\xb0-\xcf][\xa1-\xfe]"),  # EUC-JP
]
_FEW_LETTERS = 24


def from_code_page(data: bytes, declared: str | None = None) -> str | None:
    """The text, if it is in the code page that it declares, or is Western or Thai."""
    first = _NOT_ASCII.search(data)
    start = max(0, first.start() - 1) if first else 0
    sample = data[start : start + _SAMPLE_BYTES]
    encoding = _DECLARED.get((declared or "").lower())
    with suppress(UnicodeDecodeError):
        if encoding:
            return data.decode(encoding)
        if _WESTERN.sub("", sample.decode("cp1252", "replace")).isascii():
            return None if _stands_apart(sample) and not _unusual_pairs(sample) else data.decode("cp1252")
        if _is_thai(sample):
            return data.decode("cp874")
    return None


def _is_thai(sample: bytes) -> bool:
    text = sample.decode("cp874")
    letters, misspelt = len(_THAI.findall(text)), len(_MISSPELT.findall(text))
    if misspelt * 50 > letters:
        return False
    if not _is_in_pairs(sample) or _COMMON_WORD.search(text):
        return True
    firsts = "".join(run[::2] for run in re.findall("[ก-๛]+", text))
    oddities = misspelt + len(_UNLIKELY.findall(text)) + len(_AGAINST_LATIN.findall(text))
    thai_only = len(_THAI_ONLY.findall(firsts))
    if letters < _FEW_LETTERS and _unusual_pairs(sample) <= 1:
        return False  # too short to tell
    return oddities <= letters // 20 and thai_only * 6 >= len(firsts)


def _unusual_pairs(sample: bytes) -> int:
    """The pairs of bytes that are not everyday characters, in the two-byte encoding that fits best."""
    pairs = re.findall(_PAIR, sample)
    return min(sum(not everyday.fullmatch(pair) for pair in pairs) for everyday in _EVERYDAY)


def _stands_apart(sample: bytes) -> bool:
    """Whether no pair is part of a Latin word, as an accented letter and the next would be."""
    return (
        not sample.isascii()
        and _is_in_pairs(sample)
        and not re.search(rb"[A-Za-z]\0|\0[A-Za-z]", re.sub(_PAIR, b"\0", sample))
    )


def _is_in_pairs(sample: bytes) -> bool:
    """Whether it could be Chinese, Japanese or Korean, in which each character takes two bytes."""
    whole = sample if len(sample) < _SAMPLE_BYTES else sample[: sample.rfind(b"\n") + 1]
    return re.sub(_PAIR, b"", whole).isascii()
