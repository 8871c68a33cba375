"""What the titles above a table, and its sheet's name, say of all its figures."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Literal

from peerline.catalogue.sectors import SECTORS, group_code, sector_code
from peerline.readers.base import Cell
from peerline.readers.tables.columns import FIELDS, FIGURES, filing_column
from peerline.readers.tables.units import Unit, parse_unit, title_units
from peerline.readers.tables.when import (
    DAY_AND_MONTH,
    SPAN,
    TO_DATE,
    TRAILING,
    When,
    is_month_end,
    span_months,
    when_of,
)
from peerline.readers.tables.words import fold, spellings
from peerline.readers.values import (
    MONTH_PATTERN,
    cell_text,
    common_era,
    make_date,
    month_number,
    parse_date,
    plain_text,
)

Section = Literal["position", "income", "cash_flow", "ratios", "relative"]

_SECTIONS: dict[Section, re.Pattern[str]] = {
    "position": re.compile(r"balance ?sheet|financial position|^(?:bs|sofp|assets|สินทรัพย์)$|ฐานะ(?:ทาง)?การเงิน|งบดุล"),
    "income": re.compile(
        r"income ?statement|statements? of (?:comprehensive )?(?:income|operations)|profit (?:and|&|or) loss|p&l"
        r"|^(?:is|pl|income)$|งบกำไรขาดทุน"
    ),
    "cash_flow": re.compile(r"cash ?flows?|(?:operating|investing|financing) activities|^cf$|กระแสเงินสด|^กิจกรรม"),
}
_RELATIVE = re.compile(
    r"\b(?:growth|segments?|margins?|per share|common[- ]size|yoy|qoq|y-y|per ?cent(?:age)?)\b"
    r"(?! (?:pcl|plc|co|ltd|fund|capital))"
    r"|%|ส่วนงาน|เติบโต|ต่อหุ้น|ร้อยละ|อัตราการเปลี่ยนแปลง"
)
_RATIOS = re.compile(r"\bratios?\b|อัตรา|สัดส่วน")
_FOOTNOTE = re.compile(r"[*#†]|(?:notes?|remarks?|sources?) ?[:.]|หมายเหตุ|ที่มา|แหล่งข้อมูล", re.IGNORECASE)
_ESTIMATED = re.compile(r"forecast|projected|projection|estimate|^budget\b(?! [a-z])|ประมาณการ(?!หนี้)|คาดการณ์")
_ALSO_ACTUAL = re.compile(r"actual|histor|=|source|\band\b|&|\b(?:pcl|plc|ltd|inc)\b|จริง|และ|ที่มา|จำกัด")
_YEAR = re.compile(r"(?<![0-9])(?:19[89]|20[0-9]|25[2-9])[0-9](?![0-9])")
_NAMED_PERIOD = re.compile(
    r"(?:(?<![a-z0-9])(?:fy|year|q[1-4]|[1-4]q|[12]h|h[12]|[369]m)|ไตรมาส(?:ที่)? ?[1-4](?: ปี)?|ปี)"
    r"[ /]*[0-9]{4}(?![0-9a-z])"
)
_OF_ALL_FIGURES = re.compile(
    r"^\W*(?:notes?\W*)?in\b|\b(?:units?|amounts|figures|values|(?-i:[A-Z]{3}) in)\b|หน่วย", re.IGNORECASE
)
_SCALE_WORD = re.compile(
    r"(?<![0-9] )(?<![0-9])(?:\b(?:thousand|[mb]illion|lakh|crore)s?\b|ล้าน|พัน(?=บาท|ดอล|เหรียญ))(?! ?(?:of )?shares|หุ้น)"
)
EVERY_YEAR = range(10_000)
_BASES = {
    "separate": re.compile(
        r"\bseparate(?= ?(?:$|[^ a-z]|fin|f/?s|stat|basis|acc|only|bal|inc|and|bs|pl|is\b|cf))"
        r"|\b(?:stand-?alone|unconsolidated|non-?consolidated|(?:company|parent)[- ]only)\b"
        r"|เฉพาะกิจการ|เฉพาะบริษัท|งบเดี่ยว"
    ),
    "consolidated": re.compile(r"(?<!non-)\b(?:consolidated|conso)\b|งบ(?:การเงิน)?รวม"),
    "equity_method": re.compile(r"equity[- ]method (?:financial )?statements|งบ\S*ตามวิธีส่วนได้เสีย"),
}
_ENDED = re.compile(r"\bend(?:ed|ing)\b|\bas (?:at|of)\b|สิ้นสุด|ณ วันที่|ณ [0-9]")
_WHOLE_YEARS = re.compile(r"\b(?:years? end(?:ed|ing)?|years? to(?! date)|annual|yearly)\b|สำหรับปี|รายปี")
_YEAR_ENDS = re.compile(
    rf"(?:year[- ]?end(?:s|ed|ing)?|year to|\bfye?(?: end(?:ed|ing)?)?|\bye|y/e|year is {MONTH_PATTERN} ?-"
    rf"|รอบบัญชี|ปีบัญชี|สำหรับปี)"
    rf"(?:[ :]|\bin\b|\bon\b|สิ้นสุด|วันที่|เดือน)*(?:[0-9]{{1,2}}(?:st|th)?[- ]?)?({MONTH_PATTERN})"
)
_TICKER = re.compile(r"(?=.*[A-Z])[A-Z0-9][A-Z0-9&.:-]{1,14}")
_TICKER_IN_TITLE = re.compile(
    r"(?:PCL|Limited|Ltd\.?|\(มหาชน\)) ?\((?:SET ?: ?)?([^()\s]+)(?: TB)?\)"
    r"|^(\S+) TB Equity$|^(\S+) ?[-:] .*(?:PCL|Limited|มหาชน)"
)
_STATED = ("issuer", "name", "group", "sector", "basis")


@dataclass
class Titles:
    units: list[tuple[str, Unit]] = field(default_factory=list)  # each with the title that states it
    bases: set[str] = field(default_factory=set)
    fields: dict[str, Cell] = field(default_factory=dict)  # from lines such as `Symbol: ACME`
    period: When = field(default_factory=When)
    year_end: int | None = None
    section: Section | None = None
    ticker: str | None = None  # a word that may be the issuer
    nickname: str | None = None  # a sheet's name that would be one if it were in capitals
    unclear_unit: str | None = None  # a title that speaks of millions in a way that is not understood
    figure: str | None = None  # the label of the one figure that a table of issuers and periods holds
    named: When | None = None  # a period within a longer title, for a table that has no other
    estimated: range = range(0)  # the years that are not actual
    is_actual: bool = False  # it ends what an earlier title said of estimates

    @property
    def issuer_word(self) -> str | None:
        return self.ticker or self.nickname

    def says_something(self) -> bool:
        return bool(self.units or self.bases or self.fields or self.section or self.ticker)

    def with_notes(self, notes: "Titles") -> "Titles":
        """Of what stands below a table, only a unit, a year end and the years that are estimates count."""
        estimated = self.estimated if notes.estimated in (EVERY_YEAR, range(0)) else notes.estimated
        units = self.units or [entry for entry in notes.units if _OF_ALL_FIGURES.search(entry[0])]
        unclear = next((text for text, unit in notes.units if unit.scale != 1), None)
        year_end = self.year_end or notes.year_end
        return replace(
            self, units=units, estimated=estimated, year_end=year_end, unclear_unit=self.unclear_unit or unclear
        )

    def over(self, labels: Iterable[Cell]) -> "Titles":
        """These titles over those periods. A title may date the table itself, or speak of some periods alone."""
        whens, title = [when for label in labels if (when := when_of(label))], self.period
        years = {when.year for when in whens if when.year}
        estimated = range(0) if any(when.unreal == "estimate" for when in whens) else self.estimated
        is_of_quarters = title.months == 3 and all(when.quarter or not when.year for when in whens)
        if title.months == 12 or is_of_quarters:
            return replace(self, estimated=estimated)
        has_part_years = any(when.year and (when.months or when.quarter) for when in whens)
        if has_part_years or (title.year and years and title.year not in years):
            title = When(to_date=title.to_date)
        elif title.year and len(years) > 2 and (months := title.months or 3 * (title.quarter or 0)):
            # The earlier years may be whole. Left with only a month, they are refused for having two readings.
            title = When(year=title.year, month=title.month or months)
        return replace(self, period=title, estimated=estimated)

    def under(self, earlier: "Titles") -> "Titles":
        """These titles, with what earlier ones said and these leave unsaid."""
        is_another_issuer = self.ticker or ("issuer" in self.fields and "issuer" in earlier.fields)
        kept = {
            name: value for name, value in vars(self).items() if value and name not in ("period", "fields", "is_actual")
        }
        return replace(
            replace(earlier, estimated=range(0)) if self.is_actual else earlier,
            **kept,
            fields=self.fields if is_another_issuer else earlier.fields | self.fields,
            period=self.period if self.period.said() else earlier.period,
        )


@lru_cache(maxsize=1024)
def section_of(text: str) -> Section | None:
    """What a heading begins. Under `ratios` or `relative`, an item's name stands for its growth or its share."""
    lowered = re.sub(r"(?:except|unless|ยกเว้น).*", "", plain_text(text[:500]).lower().replace("_", " "))
    found = [section for section, pattern in _SECTIONS.items() if pattern.search(lowered)]
    is_mixed = re.search(r"\band\b|&|และ", lowered)
    if _RATIOS.search(lowered) and not is_mixed and not _RELATIVE.search(re.sub("%|ร้อยละ", "", lowered)):
        return "ratios"
    if _RELATIVE.search(lowered) and not is_mixed and not any(unit.scale != 1 for unit in title_units(text)):
        return "relative"
    return found[0] if len(found) == 1 else None


def is_footnote(text: str) -> bool:
    return bool(_FOOTNOTE.match(text))


def is_ticker(cell: Cell) -> bool:
    return (
        isinstance(cell, str)
        and bool(_TICKER.fullmatch(text := cell.strip()))
        and not (filing_column(text) or section_of(text) or parse_unit(text) or when_of(text) or _is_generic(text))
    )


def _is_generic(text: str) -> bool:
    return fold(text).rstrip("0123456789") in spellings()["words"]["generic"]


def sheet_titles(name: str) -> Titles:
    """A sheet may be named for its issuer, its statement, its basis or its period."""
    words = re.split(r"[\s_]+|\s-\s", name)
    words = [part for word in words for part in (word.split("-") if any(map(section_of, word.split("-"))) else [word])]
    titles = read_titles([[name]])
    sections = {section_of(word) for word in words} - {None}
    tickers = [word for word in words if is_ticker(word) and not any(map(section_of, re.split("[-.0-9]", word)))]
    return replace(
        titles,
        section=titles.section or (sections.pop() if len(sections) == 1 else None),
        ticker=tickers[0] if len(tickers) == 1 else None,
        nickname=name.upper() if is_ticker(name.upper()) and name.isalpha() else None,
    )


def read_titles(rows: Iterable[list[Cell]]) -> Titles:
    titles = Titles()
    for row in rows:
        cells = [cell for cell in row if cell != ""]
        texts = [plain_text(cell_text(cell))[:500] for cell in cells]
        # A label and its value may stand in two cells.
        are_pairs = len(texts) % 2 == 0 and all(map(_is_label, texts[::2]))
        lines = list(map(": ".join, zip(texts[::2], texts[1::2], strict=True))) if are_pairs else texts
        for line in lines:
            _read_line(line, titles)
        if texts and is_ticker(texts[0]):
            titles.ticker = texts[0]
        elif (
            texts
            and (match := _TICKER_IN_TITLE.search(texts[0]))
            and is_ticker(word := match[1] or match[2] or match[3])
        ):
            titles.ticker = word
    return titles


def _is_label(text: str) -> bool:
    return text.endswith(":") or filing_column(text) in FIELDS or bool(_WHOLE_YEARS.search(text.lower()))


def _read_line(line: str, titles: Titles) -> None:
    lowered = line.lower()
    label, _, value = line.partition(":")
    name, value = filing_column(label), value.strip(": ")
    if name in _STATED and value and _is_plausible(name, value):
        titles.fields[name] = value
    elif name == "scale" and value.replace(",", "").rstrip("0") == "1":
        titles.units.append((line, Unit(float(value.replace(",", "")))))
    units = list(title_units(line))
    titles.units += [(line, unit) for unit in units]
    if _SCALE_WORD.search(lowered) and all(unit.scale == 1 for unit in units):
        titles.unclear_unit = line
    titles.bases |= {basis for basis, pattern in _BASES.items() if pattern.search(lowered)}
    titles.section = section_of(line) or titles.section
    titles.figure = line if filing_column(line) in FIGURES else titles.figure
    years = [common_era(int(year)) for year in _YEAR.findall(lowered)]
    if len(years) == 1 and (named := _NAMED_PERIOD.search(lowered)):
        titles.named = when_of(named[0])
    if _ESTIMATED.search(lowered) and not _ALSO_ACTUAL.search(lowered) and (years or len(lowered.split()) < 7):
        titles.estimated = range(min(years), max(years) + 1) if years else EVERY_YEAR
    elif (when := when_of(line)) and when.year and when.unreal:
        titles.estimated = range(when.year, when.year + 1)
    titles.is_actual |= bool(re.fullmatch("actuals?|historical|(?:งวด|ข้อมูล)?จริง", lowered))
    if closing := _YEAR_ENDS.search(lowered):
        titles.year_end = month_number(closing[1])
    is_labelled = name in ("period_end", "year", "fiscal_year") and value
    period = _period(value if is_labelled else lowered)
    if period and period.month and not (is_labelled or period.months or _ENDED.search(lowered)):
        # A date by itself may be that of printing.
        titles.named = period if period.year else titles.named
    elif period:
        titles.period = When(**titles.period.said() | period.said())


def _is_plausible(name: str, value: str) -> bool:
    """A title may use these words loosely, and must not then spoil what the sender gives."""
    if name == "group":
        return group_code(value) is not None
    return sector_code(value) in SECTORS if name == "sector" else name != "issuer" or " " not in value


def _period(text: str) -> When | None:
    """The span and the end in a line such as `For the nine months ended 30 September 2025 and 2024`."""
    when = when_of(text)
    if TRAILING.search(text) and len(text.split()) < 7:
        return When(unreal="trailing")
    if when and not when.end:
        return replace(when, unreal=None)
    if when and (end := parse_date(when.end) or parse_date(when.end, "month_first")) and is_month_end(end):
        return replace(when, end=None, start=None, year=end.year, month=end.month, day=end.day)
    spans = set(map(span_months, SPAN.finditer(text)))
    spans |= {12} if _WHOLE_YEARS.search(text) else {3} if "quarter ended" in text else set()
    when = When(months=spans.pop() if len(spans) == 1 else None, to_date=bool(TO_DATE.search(text)))
    if _ENDED.search(text) and (day := DAY_AND_MONTH[0].search(text) or DAY_AND_MONTH[1].search(text)):
        year = re.search(r"[0-9]{4}", text[day.end() :])
        end = make_date(int(year[0]) if year else 2024, month_number(day["month"]) or 0, int(day["day"]))
        if end and is_month_end(end):
            return replace(when, year=end.year if year else None, month=end.month, day=end.day)
    return when
