"""The income statement and the statement of cash flows."""

import pytest

from tests.statements.workbooks.statements import cash_flows, draft, has, income

OPERATING = """
Cash flows from operating activities
Profit before tax | 300
{}
Net cash from operating activities | 400
"""


@pytest.mark.parametrize(("printed", "after", "tax"), [(20, 80, 20), (-20, 80, 20), (20, 120, -20), (-20, 120, -20)])
def test_the_profits_tell_a_tax_charge_from_a_credit(printed, after, tax):
    lines = f"Sales | 500\nCost of sales | 400\nProfit before tax | 100\nIncome tax | {printed}\nNet profit | {after}"
    has(draft(income(lines)), income_tax=tax, cost_of_sales=400, interest_expense=0, current_tax=None)


def test_one_off_gains_under_other_income_do_not_recur():
    lines = """
รายได้
รายได้จากการขาย | 1000
รายได้อื่น
   ดอกเบี้ยรับ | 5
   กำไรจากการขายที่ดิน | 700
   รายได้ค่าเช่า | 7
   รายได้จากการปรับโครงสร้างหนี้ | 200
   อื่น ๆ | 11
รวมรายได้ | 1923
ต้นทุนขาย | 900
กำไรก่อนภาษีเงินได้ | 1023
"""
    has(draft(income(lines)), revenue=1000, recurring_other_income=23, total_revenue=1923)


def test_a_gain_that_only_the_cash_flows_show_does_not_recur():
    found = draft(
        income("Sales | 900\nOther income | 250\nCost of sales | -850\nProfit before tax | 300"),
        cash_flows(OPERATING.format("Depreciation | 300\nGain on disposal of subsidiary | -200")),
    )
    has(found, recurring_other_income=50)
    assert found.fields["sources"]["recurring_other_income"] == "S1!B5, less one-off gains in S2!B7"
    assert "200 of other income is taken not to recur" in found.warnings[0]


def test_a_gain_that_both_statements_show_is_left_out_once():
    lines = (
        "Sales | 900\nOther income | 250\nGain on sale of land | 200\nCost of sales | -1050\nProfit before tax | 300"
    )
    found = draft(income(lines), cash_flows(OPERATING.format("Depreciation | 300\nGain on sale of land | -200")))
    has(found, recurring_other_income=250)


def test_costs_are_unknown_when_the_lines_do_not_reach_the_profit():
    found = draft(income("Sales | 900\nCost of sales | 500\nFinance costs | 30\nProfit before tax | 111"))
    has(found, cost_of_sales=None, sga_expenses=None, interest_expense=30, profit_before_tax=111)
    assert "is 111, but its lines add up to 370" in found.warnings[0]


def test_revenue_is_unknown_beside_a_large_line_that_is_not_understood():
    found = draft(income("Sales | 900\nCharter hire | 400\nCost of sales | 500\nProfit before tax | 800"))
    has(found, revenue=None, cost_of_sales=500)
    assert found.warnings == ["not understood: S1!B5 'Charter hire' (400); left unknown: revenue"]


def test_interest_is_not_zero_beside_a_cost_that_may_hold_it():
    found = draft(income("Sales | 900\nCost of funds | 500\nProfit before tax | 400"))
    has(found, interest_expense=None)
    assert "may hold interest" in found.warnings[0]


def test_a_subtotal_with_the_name_of_an_income_is_not_counted():
    lines = "Sales | 900\nCost of sales | 500\nOperating income | 400\nFinance costs | 30\nProfit before tax | 370"
    has(draft(income(lines)), revenue=900, recurring_other_income=None, interest_expense=30)


def test_net_profit_includes_discontinued_operations():
    lines = """
รายได้จากการขาย | 900
ต้นทุนขาย | -500
กำไรก่อนภาษีเงินได้ | 400
ภาษีเงินได้ | -80
กำไรสำหรับปี
   จากการดำเนินงานต่อเนื่อง | 320
การดำเนินงานที่ยกเลิก
ขาดทุนสำหรับปีจากการดำเนินงานที่ยกเลิก - สุทธิจากภาษี | -20
กำไรสำหรับปี | 300
"""
    has(draft(income(lines)), net_profit=300, income_tax=80)


def test_a_lender_that_shows_net_interest_income():
    lines = """
Interest income | 900
Interest expenses | 200
Net interest income | 700
Fees and service income | 150
Fees and service expenses | 50
Net fees and service income | 100
Other operating income | 10
Total operating income | 810
Other operating expenses
  Employee expenses | 110
  Premises and equipment expenses | 40
Total other operating expenses | 150
Expected credit loss | 60
Profit from operations before income tax | 600
Income tax | 120
Net profit | 480
"""
    found = draft(income(lines))
    has(found, revenue=1050, interest_expense=200, profit_before_tax=600, net_profit=480, income_tax=120)
    has(found, current_asset_impairment=60, other_operating_expenses=200)


def test_an_insurers_finance_expenses_on_its_contracts_are_not_interest():
    lines = """
รายได้จากการประกันภัย | 1000
ค่าใช้จ่ายในการบริการประกันภัย | -800
ค่าใช้จ่ายสุทธิจากสัญญาประกันภัยต่อที่ถือไว้ | -20
ผลการดำเนินงานการบริการประกันภัย | 180
รายได้จากการลงทุน | 500
กำไรจากเครื่องมือทางการเงิน | 30
รายได้จากการลงทุนสุทธิ | 530
ค่าใช้จ่ายทางการเงินจากสัญญาประกันภัยที่ออก | -400
รายได้ทางการเงินจากสัญญาประกันภัยต่อที่ถือไว้ | 10
ค่าใช้จ่ายทางการเงินจากสัญญาประกันภัยสุทธิ | -390
รายได้จากการลงทุนและค่าใช้จ่ายทางการเงินจากสัญญาประกันภัยสุทธิ | 140
ต้นทุนทางการเงินอื่น | -5
ค่าใช้จ่ายดำเนินงานอื่น | -15
กำไรก่อนภาษีเงินได้ | 300
"""
    found = draft(income(lines))
    has(found, interest_expense=5, profit_before_tax=300, net_premiums=None)
    assert found.warnings == []


@pytest.mark.parametrize(
    "lines",
    [
        "ค่าเสื่อมราคา\n   อาคารและอุปกรณ์ | 60\n   สินทรัพย์สิทธิการใช้ | 30\nค่าตัดจำหน่าย | 10",
        "Depreciation and amortisation\n- Equipment | 60\n- Intangible assets | 40",
        "Depreciation | 60\nAmortisation of leasehold rights | 40\nTotal depreciation and amortisation | 100",
        "Depreciation | 100\nAmortisation of loan fees | 9\nAmortisation of premium on investments | -9",
    ],
)
def test_depreciation_over_several_lines(lines):
    has(draft(cash_flows(OPERATING.format(lines))), depreciation_amortization=100, operating_cash_flow=400)


def test_capex_is_unknown_beside_a_large_payment_that_is_not_understood():
    lines = "Investing activities\nEquipment | -70\nSatellites | -500\nNet cash from investing activities | -570"
    found = draft(cash_flows(OPERATING.format("Depreciation | 100") + lines))
    has(found, capex=None)
    assert found.warnings == ["not understood: S1!B10 'Satellites' (500); left unknown: capex"]


def test_capitalized_interest_counts_once():
    lines = """
Cash flows from investing activities
Purchase of equipment | -70
Borrowing costs capitalised | -8
Net cash used in investing activities | -78
Cash flows from financing activities
Interest paid | -12
Net cash used in financing activities | -12
Supplementary information
Interest capitalised as cost of assets | 8
"""
    found = draft(cash_flows(OPERATING.format("Depreciation | 100") + lines))
    has(found, capitalized_interest=8, capex=70, interest_paid_outside_cfo=20, dividends_paid=0)
