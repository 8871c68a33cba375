"""Debt is zero only when the lines prove it, and unknown whenever a line might be debt."""

import pytest

from tests.statements.workbooks.statements import balance_sheet, draft, has

DEBTS = ("short_term_debt", "current_long_term_debt", "current_lease_liabilities")


def test_absent_debt_is_zero_when_the_lines_add_up():
    found = draft(balance_sheet())
    has(found, short_term_debt=0, current_long_term_debt=0, long_term_debt=0, financial_institution_loans=0)
    assert found.fields["sources"]["short_term_debt"] == "no such line, and the lines add up to S1!B11"
    assert found.warnings == []


def test_debt_is_unknown_when_the_lines_do_not_add_up():
    found = draft(balance_sheet("Short-term loans from banks | 70", slip=500))
    has(found, short_term_debt=None, current_long_term_debt=None, financial_institution_loans=None)
    has(found, current_liabilities=1570, long_term_debt=0)
    cause = "S1!B11 'Total current liabilities' is 1,570, but its lines add up to 1,070; "
    assert [
        (doubt["text"].removeprefix(cause).partition(":")[0], doubt["items"]) for doubt in found.fields["doubts"]
    ] == [
        ("taken as printed", ["current_liabilities", "trade_payables"]),
        ("left unknown", list(DEBTS)),
    ]


def test_rounding_does_not_spoil_the_proof():
    has(draft(balance_sheet("Short-term loans | 70", slip=1)), short_term_debt=70)


@pytest.mark.parametrize(
    ("label", "item"),
    [
        ("เจ้าหนี้ทรัสต์รีซีท", "short_term_debt"),
        ("เงินกู้ยืมระยะสั้นและดอกเบี้ยค้างจ่าย - กิจการที่เกี่ยวข้องกัน", "short_term_debt"),
        ("Short-term loans and accrued interest from related parties", "short_term_debt"),
        ("เงินก\u0e49\u0e39ยืืมระยะสั้น", "short_term_debt"),  # a tone typed before its vowel, and a vowel typed twice
        ("Promissory notes", "short_term_debt"),
        ("ส่วนของหนี้สินระยะยาวจากสถาบันการเงินที่ถึงกำหนดชำระภายในหนึ่งปี", "current_long_term_debt"),
        ("Long-term loans classified as current liabilities", "current_long_term_debt"),
        ("หนี้สินทางการเงินอื่นส่วนที่ถึงกำหนดชำระภายในหนึ่งปี", "current_long_term_debt"),
        ("ส่วนของเจ้าหนี้เช่าซื้อที่ถึงกำหนดชำระภายใน 1 ปี", "current_lease_liabilities"),
        ("ดอกเบี้ยหุ้นกู้ค้างจ่าย", None),
        ("ส่วนของเจ้าหนี้จากสัญญาอนุพันธ์ทางการเงินที่ถึงกำหนดชำระภายในหนึ่งปี", None),
        ("ส่วนของรายได้ค่าเช่ารับล่วงหน้าที่ถึงกำหนดภายในหนึ่งปี", None),
        ("Current portion of deferred leasehold income", None),
        ("Provision for restructuring", None),
        ("Interest rate swap contracts", None),
    ],
)
def test_a_current_liability_goes_to_its_item(label, item):
    found = draft(balance_sheet(f"{label} | 70"))
    assert [found.fields["items"].get(name, 0) for name in DEBTS] == [70 * (name == item) for name in DEBTS]
    assert found.warnings == []


@pytest.mark.parametrize(
    "label",
    [
        "เจ้าหนี้ตามแผนฟื้นฟูกิจการ",
        "เจ้าหนี้การค้าและทรัสต์รีซีท",
        "ดอกเบี้ยค้างจ่ายและเงินกู้ยืม",
        "หนี้สินจากการขายและเช่ากลับคืน",
        "Factoring payables",
        "Trade payables under supplier finance arrangements",
        "Other payables and short-term loans",
        "Other current financial liabilities",
        "Tawarruq",
    ],
)
def test_a_line_that_may_be_debt_leaves_it_unknown_unless_it_is_slight(label):
    large, slight = (draft(balance_sheet(f"{label} | {size}\nShort-term loans | 1000")) for size in (51, 49))
    has(large, short_term_debt=None, current_long_term_debt=None, long_term_debt=0)
    has(slight, short_term_debt=1000, current_long_term_debt=0)
    for found, size, outcome in ((large, 51, "left unknown"), (slight, 49, "may be out by 49")):
        [doubt] = found.fields["doubts"]
        assert doubt["text"].startswith(f"S1!B10 '{label}' ({size}) may be debt")
        assert outcome in doubt["text"]
        assert "อาจเป็นหนี้สินที่มีภาระดอกเบี้ย" in doubt["text_th"]
        assert doubt["items"] == ["short_term_debt", "current_long_term_debt"]


def test_a_small_unknown_liability_is_listed_as_unread():
    found = draft(balance_sheet("Sundries | 5"))
    has(found, short_term_debt=0)
    assert found.unread == ["S1!B10 'Sundries': 5"]


def test_a_large_unknown_asset_may_be_inventory():
    found = draft(balance_sheet(assets="Cash | 5000\nInventories | 10\nCondominium units | 4990"))
    has(found, inventory=None, short_term_investments=None, current_assets=10_000)
    assert found.warnings == ["not understood: S1!B7 'Condominium units' (4,990); left unknown: inventory"]


def test_sums_jotted_under_total_assets_are_no_liabilities():
    has(draft(balance_sheet().replace("Current liabilities", "| 4321\nCurrent liabilities")), long_term_debt=0)


def test_loans_made_are_not_loans_owed():
    assets = "เงินสด | 9000\nเงินให้กู้ยืมระยะสั้น | 400\nShort-term loans | 600"
    has(draft(balance_sheet(assets=assets)), short_term_debt=0, cash=9000)


@pytest.mark.parametrize(
    ("label", "from_banks"),
    [
        ("เงินกู้ยืมระยะยาวจากธนาคาร", 370),
        ("Long-term loans from directors", 70),
        ("Debentures", 70),
        ("เงินกู้ยืมระยะยาว", None),
        ("เงินกู้ยืมจากสถาบันการเงินและบุคคลอื่น", None),
        ("Loans from financial institutions and debentures", None),
        ("Loans from non-financial institutions", None),
    ],
)
def test_bank_loans_need_every_lender_named(label, from_banks):
    found = draft(balance_sheet("Bank overdrafts | 70", f"{label} | 300"))
    has(found, financial_institution_loans=from_banks, long_term_debt=300)


@pytest.mark.parametrize(
    "lines",
    [
        "ส่วนของหนี้สินระยะยาวที่ถึงกำหนดชำระภายในหนึ่งปี\n   เงินกู้ยืม | 10\n   หุ้นกู้ | 20\n   หนี้สินตามสัญญาเช่า | 40",
        "Current portion of\n  - loans | 10\n  - debentures | 20\n  - lease liabilities | 40",
        "Current portion of:\n  Long-term loans | 10\n  Debentures | 20\n  Lease liabilities | 40",
        "Current portion of long-term loans\n  Related parties | 10\n  Others | 20\nLease liabilities | 40",
        "Current portion of loans | 35\nLess deferred financing fees | -5\nLease liabilities | 40",
    ],
)
def test_rows_under_one_heading(lines):
    has(draft(balance_sheet(lines)), short_term_debt=0, current_long_term_debt=30, current_lease_liabilities=40)


def test_a_lender_that_shows_its_allowance():
    found = draft("""
งบแสดงฐานะการเงิน
ณ วันที่ 31 ธันวาคม 2567
หน่วย: บาท | 2567
สินทรัพย์
เงินสด | 50
เงินให้สินเชื่อแก่ลูกหนี้ | 1000
หัก ค่าเผื่อผลขาดทุนด้านเครดิตที่คาดว่าจะเกิดขึ้น | -60
เงินให้สินเชื่อแก่ลูกหนี้สุทธิ | 940
รวมสินทรัพย์ | 990
หนี้สิน
ตราสารหนี้ที่ออกและเงินกู้ยืม | 700
รวมหนี้สิน | 700
รวมส่วนของเจ้าของ | 290
""")
    has(found, gross_loans=1000, loan_loss_allowance=60, interest_bearing_debt=700, financial_institution_loans=None)
    has(found, current_assets=None, short_term_debt=None)


def test_equity_is_the_total_that_balances():
    lines = "Total shareholders' equity | 7000\nNon-controlling interests | 1000\nTotal | 8000"
    has(draft(balance_sheet().replace("Total equity | 8000.0", lines)), total_equity=8000)
