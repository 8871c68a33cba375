"""Before and after, how much more the issuer could borrow, and its covenants' headroom along the way."""

from collections.abc import Iterator, Sequence

import numpy as np
from typing_extensions import TypedDict

from peerline.benchmarks.cohorts import Book
from peerline.catalogue.wording import Language, Said, amount, in_language
from peerline.engine.outcome import Outcome, evaluate
from peerline.engine.previous import change_of
from peerline.engine.result_types import CovenantResult, IssuerRatios
from peerline.reports.summary import place
from peerline.reports.what_if.scenario import Scenario, Supposition

_CURVE_POINTS = 25
_TRIED_AT_ONCE = 16
_MOST = 2**53  # beyond which a float no longer holds every whole number

_CAPACITY = {
    "limited": Said("It could borrow up to {1} {2} before it breaches {0}.", "กู้เพิ่มได้ไม่เกิน {1} {2} ก่อนจะผิดข้อกำหนด {0}"),
    "breached": Said("{0} is breached before any borrowing.", "ผิดข้อกำหนด {0} ตั้งแต่ก่อนกู้เพิ่ม"),
    "unlimited": Said(
        "None of the covenants that can be tested limits its borrowing.", "ข้อกำหนดที่ทดสอบได้ไม่มีข้อใดจำกัดการกู้เพิ่ม"
    ),
    "untested": Said(
        "No covenant can be tested in this period, so its capacity is unknown.",
        "ไม่มีข้อกำหนดที่ทดสอบได้ในงวดนี้ จึงไม่ทราบวงเงินที่กู้เพิ่มได้",
    ),
}
_BESIDES = Said("This leaves out what cannot be tested: {}.", "ไม่รวมข้อกำหนดที่ทดสอบไม่ได้: {}")
ASSUMPTIONS = (
    Said(
        "The new debt is long-term. What is repaid retires short-term debt first, then the current part of long-term "
        "debt, then current leases.",
        "หนี้ใหม่เป็นหนี้ระยะยาว ยอดชำระคืนใช้ชำระหนี้ระยะสั้นก่อน แล้วจึงเป็นหนี้ระยะยาวและหนี้สินตามสัญญาเช่าที่ครบกำหนดภายใน 1 ปี",
    ),
    Said(
        "The rest buys non-current assets that earn nothing yet. Equity and cash do not move.",
        "เงินส่วนที่เหลือใช้ซื้อสินทรัพย์ไม่หมุนเวียนที่ยังไม่สร้างรายได้ ส่วนของผู้ถือหุ้นและเงินสดไม่เปลี่ยนแปลง",
    ),
    Said(
        "Interest on the net new debt is added pro rata to every span. It lowers profit, with no tax effect.",
        "ดอกเบี้ยของหนี้ที่เพิ่มขึ้นสุทธิคิดตามสัดส่วนเวลาในทุกช่วงที่ใช้ และทำให้กำไรลดลง โดยไม่คิดผลทางภาษี",
    ),
    Said(
        "A change in earnings is a share of the size of EBITDA, taken as a change in operating costs. Neither it nor "
        "the interest moves balances or the cash flow statement.",
        "การเปลี่ยนแปลงของกำไรคิดเป็นร้อยละของขนาด EBITDA และถือเป็นการเปลี่ยนแปลงของต้นทุนดำเนินงาน "
        "ยอดคงเหลือและงบกระแสเงินสดไม่เปลี่ยนตามกำไรหรือดอกเบี้ยนี้",
    ),
    Said(
        "A ratio that the issuer only reports, and that could move, is unknown afterwards. Peers stay as they are.",
        "อัตราส่วนที่มีเพียงค่าที่ผู้ออกตราสารรายงานและอาจเปลี่ยนได้ ถือว่าไม่ทราบค่าหลังการเปลี่ยนแปลง ส่วนบริษัทอื่นในกลุ่มคงเดิม",
    ),
)


class Capacity(TypedDict):
    amount: float | None
    """The most that it could borrow, in all. Null if no covenant that has a verdict limits it."""
    covenant: str | None
    text: str


class Headroom(TypedDict):
    name: str
    value: float | None
    headroom: float | None
    met: bool | None


class CurvePoint(TypedDict):
    borrow: float
    covenants: list[Headroom]


class WhatIf(TypedDict):
    before: IssuerRatios
    after: IssuerRatios
    capacity: Capacity
    curve: list[CurvePoint]
    """From no borrowing to beyond both `borrow` and the capacity. Empty without covenants."""
    assumptions: list[str]


def _tested(supposed: Supposition, amounts: Sequence[float]) -> Iterator[list[CovenantResult]]:
    return (outcome.covenants() for outcome in evaluate([supposed.at(borrow) for borrow in amounts]))


def _limit(supposed: Supposition, repay: float) -> tuple[int, str] | None:
    """The last whole amount before the first breach, and the covenant breached. Each round narrows the search."""
    # Up to `repay` the debt only changes its term, and after it grows, so a covenant may turn there.
    amounts, met, found = sorted({0, int(repay), *(8**power for power in range(18)), _MOST}), -1, None
    while amounts:
        for borrow, covenants in zip(amounts, _tested(supposed, amounts), strict=True):
            if breached := [covenant["name"] for covenant in covenants if covenant["met"] is False]:
                found = borrow, breached[0]
                break
            met = borrow
        if not found:
            return None
        steps = {met + (found[0] - met) * step // _TRIED_AT_ONCE for step in range(1, _TRIED_AT_ONCE)}
        amounts = sorted(steps - {met})
    return found and (max(met, 0), found[1])


def _capacity(supposed: Supposition, scenario: Scenario, after: IssuerRatios, language: Language) -> Capacity:
    most, binding = (after["covenants"] and _limit(supposed, scenario.repay)) or (None, None)
    # With no limit, ask beyond no borrowing at all: a covenant on a reported ratio has a verdict only there.
    [covenants] = _tested(supposed, [max(scenario.borrow, 1) if most is None else most])
    untested = [covenant["name"] for covenant in covenants if covenant["met"] is None]
    if most is None:
        case = "untested" if len(untested) == len(covenants) else "unlimited"
    else:
        case = "breached" if any(covenant["met"] is False for covenant in covenants) else "limited"
    text = in_language(_CAPACITY[case], language).format(binding, amount(most or 0), after["currency"])
    if case in ("limited", "unlimited") and (left_out := [name for name in untested if name != binding]):
        text += " " + in_language(_BESIDES, language).format(", ".join(left_out))
    return {"amount": most, "covenant": binding, "text": text}


def _curve(supposed: Supposition, marks: Sequence[float], otherwise: float) -> list[CurvePoint]:
    amounts = sorted({*np.linspace(0, 1.25 * max(marks) or otherwise, _CURVE_POINTS).round().tolist(), *marks})
    return [
        {
            "borrow": borrow,
            "covenants": [
                {"name": c["name"], "value": c["value"], "headroom": c["headroom"], "met": c["met"]} for c in covenants
            ],
        }
        for borrow, covenants in zip(amounts, _tested(supposed, amounts), strict=True)
    ]


def _keep_last_year(before: IssuerRatios, after: IssuerRatios) -> None:
    """The scenario changes earlier spans only so as to make this period's twelve months. Last year is a fact."""
    for ratio, result in after["ratios"].items():
        previous, old = before["ratios"][ratio]["previous"], before["ratios"][ratio]
        sound = result["status"] == "ok" and "negative_denominator" not in result["notes"]
        # Where last year's value had no verdict against a sound one, its own denominator was negative.
        comparable = sound and (old["change"] or old["status"] != "ok")
        result["previous"], result["change"] = (
            previous,
            change_of(ratio, result["value"], previous) if comparable else None,
        )


def what_if(outcome: Outcome, period: str, scenario: Scenario, cohort: Book, language: Language) -> WhatIf:
    """`cohort` is the issuer's sector's, which this changes. Raises `ValueError` for a scenario that cannot apply."""
    supposed = Supposition(outcome, scenario)
    [changed] = evaluate([supposed.at(scenario.borrow)])
    before, after = outcome.document(period, language), changed.document(period, language)
    _keep_last_year(before, after)
    place(before, outcome, cohort)
    place(after, changed, cohort)
    capacity = _capacity(supposed, scenario, after, language)
    marks = scenario.borrow, capacity["amount"] or 0
    return {
        "before": before,
        "after": after,
        "capacity": capacity,
        "curve": _curve(supposed, marks, (outcome.total_assets or 0) / 4) if after["covenants"] else [],
        "assumptions": [in_language(assumption, language) for assumption in ASSUMPTIONS],
    }
