"""Invented statements in the forms that banks, British companies and American ones use."""

from tests.statements.workbooks.statements import draft, flows, has, income

THAI_BANK = """
สินทรัพย์
เงินสด | 50110
รายการระหว่างธนาคารและตลาดเงินสุทธิ | 500220
สินทรัพย์ทางการเงินที่วัดมูลค่าด้วยมูลค่ายุติธรรมผ่านกำไรหรือขาดทุน | 30330
สินทรัพย์ตราสารอนุพันธ์ | 40440
เงินลงทุนสุทธิ | 900550
เงินลงทุนในบริษัทย่อย บริษัทร่วมและการร่วมค้าสุทธิ | 6660
เงินให้สินเชื่อแก่ลูกหนี้และดอกเบี้ยค้างรับสุทธิ | 2300770
ทรัพย์สินรอการขายสุทธิ | 50880
ที่ดิน อาคารและอุปกรณ์สุทธิ | 60990
ค่าความนิยมและสินทรัพย์ไม่มีตัวตนอื่นสุทธิ | 26100
สินทรัพย์อื่นสุทธิ | 50000
รวมสินทรัพย์ | 4017050
หนี้สินและส่วนของเจ้าของ
เงินรับฝาก | 2700100
รายการระหว่างธนาคารและตลาดเงิน | 170200
หนี้สินจ่ายคืนเมื่อทวงถาม | 25300
หนี้สินทางการเงินที่วัดมูลค่าด้วยมูลค่ายุติธรรมผ่านกำไรหรือขาดทุน | 1400
หนี้สินตราสารอนุพันธ์ | 35500
ตราสารหนี้ที่ออกและเงินกู้ยืม | 60600
ประมาณการหนี้สิน | 35700
หนี้สินจากสัญญาประกันภัย | 400800
หนี้สินอื่น | 90900
รวมหนี้สิน | 3520500
ส่วนของเจ้าของ
ทุนเรือนหุ้น
ทุนจดทะเบียน
หุ้นสามัญ 3,048,614,697 หุ้น มูลค่าหุ้นละ 10 บาท | 30486
ทุนที่ออกและชำระแล้ว
หุ้นสามัญ 2,369,327,593 หุ้น มูลค่าหุ้นละ 10 บาท | 23693
ส่วนเกินมูลค่าหุ้นสามัญ | 18103
ตราสารทุนอื่น | 15549
กำไรสะสม
จัดสรรแล้ว
ทุนสำรองตามกฎหมาย | 3050
ยังไม่ได้จัดสรร | 376155
รวมส่วนของธนาคาร | 436550
ส่วนได้เสียที่ไม่มีอำนาจควบคุม | 60000
รวมส่วนของเจ้าของ | 496550
รวมหนี้สินและส่วนของเจ้าของ | 4017050
"""
BRITISH = """
Non-current assets
Goodwill | 5001
Other intangible assets | 2002
Property, plant and equipment | 9003
Right-of-use assets | 1004
| 17010
Current assets
Inventories | 3005
Trade and other receivables | 2006
Cash and short-term deposits | 1007
| 6018
Assets classified as held for sale | 508
| 6526
Total assets | 23536
Current liabilities
Trade and other payables | -4009
Borrowings | -1010
Lease liabilities | -211
| -5230
Net current assets | 1296
Non-current liabilities
Borrowings | -6012
Lease liabilities | -913
Post-employment benefit deficit | -414
| -7339
Total liabilities | -12569
Net assets | 10967
Equity
Share capital | 515
Retained earnings | 10000
Equity attributable to owners of the parent | 10515
Non-controlling interests | 452
Total equity | 10967
"""
AMERICAN_BANK = """
Revenue
Investment banking fees | 6100
Service charges on deposits | 7200
Investment securities losses | -3300
Other income | 5400
Noninterest revenue | 15400
Interest income | 70500
Interest expense | 31600
Net interest income | 38900
Total net revenue | 54300
Provision for credit losses | 4700
Noninterest expense
Compensation expense | 16800
Other expense | 9900
Total noninterest expense | 26700
Income before income tax expense | 22900
Income tax expense | 5000
Net income | 17900
"""
BY_PRODUCT = """
Revenues
Advertising | 7100
Maintenance and support | 1200
Gross revenues | 8300
Less promotional allowances | -300
Total net revenues | 8000
Cost of revenues
Licences | 3400
Services and other | 500
Total cost of revenues | 3900
Gross profit | 4100
Research and development | 600
Income from operations | 3500
Interest income | -70
Interest expense | 280
Income before income taxes | 3290
"""


def abroad(text):
    return draft(text.replace("Baht", "EUR million"))


def test_a_thai_bank_has_debt_but_no_maturities():
    found = draft(flows("งบฐานะการเงิน", THAI_BANK))
    has(found, interest_bearing_debt=2_700_100 + 170_200 + 60_600, short_term_debt=None, total_equity=496_550)
    assert [doubt["items"] for doubt in found.fields["doubts"]] == [["interest_bearing_debt"]]
    assert any("may bear no interest" in text for text in found.warnings)
    assert False not in [line["adds_up"] for line in found.statements[0]["lines"]]


def test_liabilities_may_be_deducted_under_totals_with_no_label():
    found = abroad(flows("Balance sheet", BRITISH))
    has(found, cash=1007, current_assets=6526, current_liabilities=5230, total_liabilities=12_569, total_equity=10_967)
    has(found, short_term_debt=1010, long_term_debt=6012, employee_benefit_obligations=414)
    assert found.warnings == []


def test_a_banks_revenue_is_before_interest_expense():
    has(abroad(income(AMERICAN_BANK)), revenue=15_400 + 70_500, interest_expense=31_600, current_asset_impairment=4700)


def test_a_lines_section_outweighs_its_words():
    found = abroad(income(BY_PRODUCT))
    has(found, revenue=8000, cost_of_sales=3900, sga_expenses=0, other_operating_expenses=600)
    has(found, interest_expense=280, recurring_other_income=70)
