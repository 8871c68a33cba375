"""Invented issuers whose filings each tell a story. The portal's front page links to them by these ids."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, time, timedelta
from typing import Any

from peerline.catalogue.periods import BANGKOK, last_day
from peerline_cli.demo.invented import Company, company

Filing = dict[str, Any]

_STEADY = Company(
    "",
    "",
    "general",
    "PROP",
    assets=24_000,
    growth=0,
    leverage=0.58,
    turnover=0.5,
    gross_margin=0.33,
    interest_rate=0.042,
    liquidity=0.55,
    debt_share=0.72,
    due_share=0.3,
)
_GAINS = replace(
    _STEADY, issuer="DEMO:GAINS", name="Silver Crane Builders (invented)", sector="CONS", leverage=0.8, gross_margin=0.1
)
_BOND = replace(_STEADY, issuer="DEMO:BOND", name="Silver Lotus Land (invented)")
_CURED = replace(_STEADY, issuer="DEMO:CURED", name="Silver Carp Foods (invented)", sector="FOOD", turnover=0.9)
_NOTES = replace(_STEADY, issuer="DEMO:NOTES", name="Silver Teak Retail (invented)", sector="COMM", leverage=0.5)
# The last eight have far more debt, and list only in the last year.
_CARRIERS = [
    replace(
        company(f"DEMO:LINE{number}", f"Silver Line {number} Transport (invented)", "general", "TRANS"),
        leverage=(0.34 if number <= 6 else 0.52) + number / 70,
    )
    for number in range(1, 15)
]
_THAI = {
    _GAINS: "กระเรียนเงิน การช่าง",
    _BOND: "บัวเงิน แลนด์",
    _CURED: "ตะเพียนเงิน ฟู้ดส์",
    _NOTES: "สักเงิน รีเทล",
    **{each: f"สายเงิน {number} ขนส่ง" for number, each in enumerate(_CARRIERS, 1)},
}

DIRECTORY = [
    {"issuer": each.issuer, "name": each.name, "name_th": f"{thai} (สมมติ)", "group": "general", "sector": each.sector}
    for each, thai in _THAI.items()
]

_GEARING = {"name": "Net gearing", "formula": "(interest_bearing_debt - cash) / total_equity"}
_COVER = {"name": "Interest cover", "formula": "sec.icr"}


def filed_after(end: int, days: int) -> str:
    return datetime.combine(last_day(end) + timedelta(days=days), time(17, 30), BANGKOK).isoformat()


def _statement(filer: Company, end: int, newest: int, **changes: float) -> Filing:
    """The newest quarter may have ended only yesterday, so its filings are dated by their receipt."""
    filing = filer.filing(end)
    for name, change in changes.items():
        filing["items"][name] = round(filing["items"][name] + change, 2)
    return filing | ({"filed_at": filed_after(end, 40)} if end < newest else {})


def _supplement(filing: Filing, reason: str, **fields: Any) -> Filing:
    statement = {name: filing[name] for name in ("issuer", "period_end", "months", "scale")}
    return statement | {"supplement": True, "reason": reason, **fields}


def _bond(newest: int, years: int) -> dict[str, str]:
    maturity = last_day(newest + 12 * years)
    return {"bond": f"DEMO{maturity.year}A", "until": maturity.isoformat()}


def _flattered(ends: range) -> Iterator[Filing]:
    """A gain on a sale hides that its business barely pays its interest."""
    newest = ends[-1]
    for end in ends[:-1]:
        yield _statement(_GAINS, end, newest) | {"no_covenants": True}
    filing = _statement(_GAINS, newest, newest, profit_before_tax=2400, net_profit=2400)
    items = filing["items"]
    debt = items["short_term_debt"] + items["current_long_term_debt"] + items["long_term_debt"]
    just_above = round((debt - items["cash"]) / items["total_equity"] + 0.15, 1)
    terms = [_GEARING | {"max": just_above}, _COVER | {"min": 1.25, "tested": "yearly"}]
    yield filing | {"covenants": [each | _bond(newest, 3) for each in terms]}
    yield _supplement(filing, "Note 31: it guarantees a joint venture's loan", adjustments={"guarantees": 900})


def _borrower(ends: range) -> Iterator[Filing]:
    """It listed its bond's covenants once, and they last."""
    newest = ends[-1]
    terms = [_GEARING | {"max": 1.0} | _bond(newest, 2), _COVER | {"min": 2.5} | _bond(newest, 4)]
    for end in ends:
        yield _statement(_BOND, end, newest) | ({"covenants": terms} if end == ends[0] else {})


def _cured(ends: range) -> Iterator[Filing]:
    """A correction puts it in breach, the holders waive the next quarter's, and then it is cured."""
    newest, terms = ends[-1], _GEARING | {"max": 1.25} | _bond(ends[-1], 2)
    left_out = {"long_term_debt": 2500, "total_liabilities": 2500, "total_equity": -2500}
    for end in ends[:-2]:
        yield _statement(_CURED, end, newest) | ({"covenants": [terms]} if end == ends[0] else {})
    yield _statement(_CURED, ends[-3], newest, **left_out) | {"filed_at": filed_after(ends[-3], 70)}
    waiver = terms | {"waived_until": last_day(ends[-2]).isoformat()}
    yield _statement(_CURED, ends[-2], newest, **left_out) | {"covenants": [waiver]}
    yield _statement(_CURED, newest, newest)


def _face_only(ends: range) -> Iterator[Filing]:
    """It files once a year, and two of its figures are only in the notes."""
    for end in (end for end in ends if end % 12 == 11):
        filing = _statement(_NOTES, end, ends[-1])
        del filing["items"]["current_tax"], filing["items"]["financial_institution_loans"]
        doubt = {
            "text": "The line 'Other financial liabilities' (140) may bear interest. It is not counted as debt.",
            "text_th": "บรรทัด 'หนี้สินทางการเงินอื่น' (140) อาจมีภาระดอกเบี้ย แต่ไม่ได้นับเป็นหนี้",
            "items": ["long_term_debt"],
        }
        yield filing | {"doubts": [doubt]}


def _newcomers(ends: range) -> Iterator[Filing]:
    """Their sector's median jumps, though no issuer in it has changed."""
    for number, carrier in enumerate(_CARRIERS, 1):
        yield from (_statement(carrier, end, ends[-1]) for end in (ends if number <= 6 else ends[-4:]))


def stories(ends: range) -> list[Filing]:
    """`ends` are the quarters' last months, the oldest first."""
    filings = [filing for story in (_borrower, _face_only, _newcomers, _flattered, _cured) for filing in story(ends)]
    return sorted(filings, key=lambda filing: filing["period_end"])
