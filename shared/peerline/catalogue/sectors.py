"""The SEC's seven business groups, and SET's industries and sectors."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

Group = Literal["general", "bank", "securities", "life_insurance", "leasing", "personal_loan", "asset_management"]

ALL = "ALL"

# English and Thai name of each group.
GROUPS: dict[Group, tuple[str, str]] = {
    "general": ("General industry and services", "อุตสาหกรรมและบริการทั่วไป"),
    "bank": ("Commercial banks", "ธนาคารพาณิชย์"),
    "securities": ("Securities companies", "บริษัทหลักทรัพย์"),
    "life_insurance": ("Life insurance", "ธุรกิจประกันชีวิต"),
    "leasing": ("Leasing", "ธุรกิจลีสซิ่ง"),
    "personal_loan": ("Personal loans", "สินเชื่อส่วนบุคคล"),
    "asset_management": ("Asset management companies", "บริษัทบริหารสินทรัพย์"),
}

_GROUP_ALIASES: dict[Group, tuple[str, ...]] = {
    "general": ("ทั่วไป", "ธุรกิจทั่วไป"),
    "bank": ("banks", "commercial bank", "ธนาคาร"),
    "securities": ("securities company", "หลักทรัพย์"),
    "life_insurance": ("ประกันชีวิต",),
    "leasing": ("ลีสซิ่ง", "ลิสซิ่ง", "ธุรกิจลิสซิ่ง"),
    "personal_loan": (),
    "asset_management": ("asset management company", "บริหารสินทรัพย์"),
}


@dataclass(frozen=True, slots=True)
class Sector:
    """A SET sector, or one of SET's industries if it has no `industry` above it."""

    code: str
    en: str
    th: str
    industry: str | None = None


_SECTORS = (
    Sector("AGRO", "Agro & Food Industry", "เกษตรและอุตสาหกรรมอาหาร"),
    Sector("AGRI", "Agribusiness", "ธุรกิจการเกษตร", "AGRO"),
    Sector("FOOD", "Food & Beverage", "อาหารและเครื่องดื่ม", "AGRO"),
    Sector("CONSUMP", "Consumer Products", "สินค้าอุปโภคบริโภค"),
    Sector("FASHION", "Fashion", "แฟชั่น", "CONSUMP"),
    Sector("HOME", "Home & Office Products", "ของใช้ในครัวเรือนและสำนักงาน", "CONSUMP"),
    Sector("PERSON", "Personal Products & Pharmaceuticals", "ของใช้ส่วนตัวและเวชภัณฑ์", "CONSUMP"),
    Sector("FINCIAL", "Financials", "ธุรกิจการเงิน"),
    Sector("BANK", "Banking", "ธนาคาร", "FINCIAL"),
    Sector("FIN", "Finance & Securities", "เงินทุนและหลักทรัพย์", "FINCIAL"),
    Sector("INSUR", "Insurance", "ประกันภัยและประกันชีวิต", "FINCIAL"),
    Sector("INDUS", "Industrials", "สินค้าอุตสาหกรรม"),
    Sector("AUTO", "Automotive", "ยานยนต์", "INDUS"),
    Sector("IMM", "Industrial Materials & Machinery", "วัสดุอุตสาหกรรมและเครื่องจักร", "INDUS"),
    Sector("PAPER", "Paper & Printing Materials", "กระดาษและวัสดุการพิมพ์", "INDUS"),
    Sector("PETRO", "Petrochemicals & Chemicals", "ปิโตรเคมีและเคมีภัณฑ์", "INDUS"),
    Sector("PKG", "Packaging", "บรรจุภัณฑ์", "INDUS"),
    Sector("STEEL", "Steel and Metal Products", "เหล็กและผลิตภัณฑ์โลหะ", "INDUS"),
    Sector("PROPCON", "Property & Construction", "อสังหาริมทรัพย์และก่อสร้าง"),
    Sector("CONMAT", "Construction Materials", "วัสดุก่อสร้าง", "PROPCON"),
    Sector("PROP", "Property Development", "พัฒนาอสังหาริมทรัพย์", "PROPCON"),
    Sector("PF&REIT", "Property Fund & REITs", "กองทุนรวมอสังหาริมทรัพย์และกองทรัสต์เพื่อการลงทุนในอสังหาริมทรัพย์", "PROPCON"),
    Sector("CONS", "Construction Services", "บริการรับเหมาก่อสร้าง", "PROPCON"),
    Sector("RESOURC", "Resources", "ทรัพยากร"),
    Sector("ENERG", "Energy & Utilities", "พลังงานและสาธารณูปโภค", "RESOURC"),
    Sector("MINE", "Mining", "เหมืองแร่", "RESOURC"),
    Sector("SERVICE", "Services", "บริการ"),
    Sector("COMM", "Commerce", "พาณิชย์", "SERVICE"),
    Sector("HELTH", "Health Care Services", "การแพทย์", "SERVICE"),
    Sector("MEDIA", "Media & Publishing", "สื่อและสิ่งพิมพ์", "SERVICE"),
    Sector("PROF", "Professional Services", "บริการเฉพาะกิจ", "SERVICE"),
    Sector("TOURISM", "Tourism & Leisure", "การท่องเที่ยวและสันทนาการ", "SERVICE"),
    Sector("TRANS", "Transportation & Logistics", "ขนส่งและโลจิสติกส์", "SERVICE"),
    Sector("TECH", "Technology", "เทคโนโลยี"),
    Sector("ETRON", "Electronic Components", "ชิ้นส่วนอิเล็กทรอนิกส์", "TECH"),
    Sector("ICT", "Information & Communication Technology", "เทคโนโลยีสารสนเทศและการสื่อสาร", "TECH"),
)

SECTORS: dict[str, Sector] = {sector.code: sector for sector in _SECTORS}
_FORMER_NAMES = {"เหล็ก": "STEEL"}


def _fold(text: str) -> str:
    text = re.sub(r"\band\b", "&", unicodedata.normalize("NFKC", text).casefold())
    return re.sub(r"[\s_\-\u200b]+", "", text).removeprefix("บริษัทใน").removeprefix("กลุ่ม").removeprefix("หมวด")


_SECTOR_BY_NAME = {_fold(name): sector.code for sector in _SECTORS for name in (sector.code, sector.en, sector.th)}
_SECTOR_BY_NAME |= {_fold(name): code for name, code in _FORMER_NAMES.items()}
_GROUP_BY_NAME = {_fold(name): code for code in GROUPS for name in (code, *GROUPS[code], *_GROUP_ALIASES[code])}


@lru_cache(maxsize=256)
def group_code(text: str) -> Group | None:
    return _GROUP_BY_NAME.get(_fold(text))


@lru_cache(maxsize=1024)
def sector_code(text: str) -> str:
    """SET's code for a code or name that SET has; any other text made into a code."""
    return _SECTOR_BY_NAME.get(_fold(text)) or re.sub(r"[\s/]+", "-", text.strip()).upper()


def group_of_sector(sector: str) -> Group | None:
    """The group that all of a sector's issuers are in. The financial sectors other than banking each mix several."""
    if sector == "BANK":
        return "bank"
    return "general" if sector in SECTORS and "FINCIAL" not in counted_in(sector) else None


@lru_cache(maxsize=1024)
def counted_in(sector: str) -> tuple[str, ...]:
    """The sectors whose benchmarks an issuer of this sector enters: its own, its industry and ALL."""
    industry = SECTORS[sector].industry if sector in SECTORS else None
    return tuple(dict.fromkeys(code for code in (sector, industry, ALL) if code))
