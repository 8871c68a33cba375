"""The statements and notes of an invented builder, lender and bank, each with tables that must not be taken."""

from tests.statements.notes.reports import YEARS, Report

TOTAL = "รวม|Total"
ALLOWANCE = "ค่าเผื่อผลขาดทุนด้านเครดิตที่คาดว่าจะเกิดขึ้น|Allowance for expected credit losses"
LESS_ALLOWANCE = "หัก: ค่าเผื่อผลขาดทุนด้านเครดิตที่คาดว่าจะเกิดขึ้น|Less: Allowance for expected credit losses"
LESS_CURRENT = "หัก: ส่วนที่ถึงกำหนดชำระภายในหนึ่งปี|Less: Current portion"
SHORT_LOANS = "เงินกู้ยืมระยะสั้นจากสถาบันการเงิน|Short-term loans from financial institutions"
BANK_LOANS = "เงินกู้ยืมระยะยาวจากสถาบันการเงิน|Long-term loans from financial institutions"
RELATED_LOANS = "เงินกู้ยืมระยะยาวจากกิจการที่เกี่ยวข้องกัน|Long-term loans from related parties"
BONDS = "หุ้นกู้|Debentures"


def _position(report, assets, liabilities):
    report.statement(
        "งบฐานะการเงิน|Statement of financial position",
        True,
        [
            "สินทรัพย์|Assets",
            *assets,
            ("รวมสินทรัพย์|Total assets", "assets"),
            "หนี้สินและส่วนของผู้ถือหุ้น|Liabilities and shareholders' equity",
            *liabilities,
            ("รวมหนี้สิน|Total liabilities", "debts"),
            "ส่วนของผู้ถือหุ้น|Shareholders' equity",
            ("ทุนที่ออกและชำระแล้ว|Issued and paid-up share capital", "100000"),
            ("กำไรสะสม|Retained earnings", "assets - debts - 100000"),
            ("รวมส่วนของผู้ถือหุ้น|Total shareholders' equity", "assets - debts"),
            ("รวมหนี้สินและส่วนของผู้ถือหุ้น|Total liabilities and shareholders' equity", "assets"),
        ],
    )


def _income(report):
    report.draw(revenue=(900_000, 990_000), costs=(500_000, 600_000), admin=(50_000, 90_000), interest=(20_000, 40_000))
    report.draw(charge=(30_000, 50_000), prior=report.one_of((-900, 900), (0, 0)), deferred=(-9000, 9000))
    report.draw(tax="charge + prior + deferred", pretax="revenue - costs - admin - interest")
    report.statement(
        "งบกำไรขาดทุนเบ็ดเสร็จ|Statement of comprehensive income",
        False,
        [
            ("รายได้จากการขายและบริการ|Revenue from sales and services", "revenue"),
            ("ต้นทุนขายและบริการ|Cost of sales and services", "-costs"),
            ("ค่าใช้จ่ายในการบริหาร|Administrative expenses", "-admin"),
            ("กำไรจากการดำเนินงาน|Operating profit", "pretax + interest"),
            ("ต้นทุนทางการเงิน|Finance costs", "-interest"),
            ("กำไรก่อนภาษีเงินได้|Profit before income tax", "pretax"),
            ("ค่าใช้จ่ายภาษีเงินได้|Income tax expense", "-tax"),
            ("กำไรสุทธิ|Net profit", "pretax - tax"),
        ],
    )


_TAX_TABLES = [
    [
        "ภาษีเงินได้ปัจจุบัน:|Current income tax:",
        ("ภาษีเงินได้นิติบุคคลสำหรับปี|Corporate income tax charge", "charge"),
        ("รายการปรับปรุงภาษีเงินได้นิติบุคคลของปีก่อน|Adjustment in respect of income tax of previous year", "prior"),
        "ภาษีเงินได้รอการตัดบัญชี:|Deferred tax:",
        "ภาษีเงินได้รอการตัดบัญชีจากการเกิดผลแตกต่างชั่วคราว|Relating to origination and reversal of",
        ("และการกลับรายการผลแตกต่างชั่วคราว|temporary differences", "deferred"),
        ("ค่าใช้จ่ายภาษีเงินได้ที่แสดงอยู่ในกำไรขาดทุน|Income tax expense reported in profit or loss", "tax"),
    ],
    [
        "ภาษีเงินได้ของงวดปัจจุบัน|Current tax expense",
        ("สำหรับงวดปัจจุบัน|Current year", "charge"),
        ("ภาษีงวดก่อน ๆ ที่บันทึกต่ำ (สูง) ไป|Under (over) provided in prior years", "prior"),
        ("", "charge + prior"),
        "ภาษีเงินได้รอการตัดบัญชี|Deferred tax expense",
        ("การเปลี่ยนแปลงของผลแตกต่างชั่วคราว|Movements in temporary differences", "deferred - 77"),
        ("การรับรู้ขาดทุนทางภาษีที่ไม่เคยรับรู้มาก่อน|Recognition of previously unrecognised tax losses", "77"),
        ("", "deferred"),
        ("รวมค่าใช้จ่ายภาษีเงินได้|Total income tax expense", "tax"),
    ],
    [
        ("ภาษีเงินได้งวดปัจจุบันสำหรับกำไรทางภาษีสำหรับปี|Current tax on profits for the year", "charge"),
        ("การปรับปรุงจากงวดก่อน|Adjustments in respect of prior year", "prior"),
        ("รวมภาษีเงินได้งวดปัจจุบัน|Total current tax", "charge + prior"),
        ("การลด (เพิ่ม) ในสินทรัพย์ภาษีเงินได้รอการตัดบัญชี (หมายเหตุ 20)|Decrease in deferred tax assets (Note 20)", "deferred"),
        ("รวมภาษีเงินได้รอการตัดบัญชี|Total deferred income tax", "deferred"),
        ("ค่าใช้จ่ายภาษีเงินได้|Income tax expense", "tax"),
    ],
    [
        ("ภาษีเงินได้ปัจจุบัน|Current tax", "-charge - prior"),
        ("ภาษีเงินได้รอตัดบัญชี|Deferred tax", "-deferred"),
        (TOTAL, "-tax"),
    ],
    [
        ("ค่าใช้จ่ายภาษีเงินได้สำหรับงวด|Income tax for the period", "charge + prior"),
        ("บวก (หัก) ภาษีเงินได้รอการตัดบัญชี|Add (less) deferred income tax", "deferred"),
        ("ค่าใช้จ่ายภาษีเงินได้|Tax expense", "tax"),
    ],
]


def _tax_note(report):
    report.note("ภาษีเงินได้|Income tax", "ค่าใช้จ่ายภาษีเงินได้สรุปได้ดังนี้|Income tax expense is made up as follows:")
    rows = report.one_of(*_TAX_TABLES)
    if report.months in (6, 9):  # the last quarter alone comes first
        report.table([("ภาษีเงินได้ปัจจุบัน|Current tax", "charge // 3"), (TOTAL, "charge // 3")], span=3)
    report.table(rows)
    report.blocks.append(report.say("รายการกระทบยอดมีดังนี้|The reconciliation is as follows:"))
    report.table(
        [
            ("กำไรทางบัญชีก่อนภาษีเงินได้|Accounting profit before tax", "pretax"),
            ("อัตราภาษีเงินได้นิติบุคคล|Applicable tax rate", "'20%'"),
            ("ภาษีเงินได้ตามอัตราภาษี|Tax at that rate", "pretax // 5"),
            ("รายการปรับปรุงภาษีเงินได้ของปีก่อน|Adjustment in respect of current tax of previous year", "prior"),
            ("ขาดทุนในปีปัจจุบันที่ไม่รับรู้ภาษีเงินได้รอการตัดบัญชี|Losses with no deferred tax", "tax - prior - pretax // 5"),
            ("ค่าใช้จ่ายภาษีเงินได้|Income tax expense", "tax"),
        ]
    )
    report.expected["current_tax"] = "charge + prior"


def _interest_in_costs(report):
    report.note("ต้นทุนทางการเงิน|Finance costs")
    costs = [
        ("ค่าใช้จ่ายดอกเบี้ยของเงินกู้ยืม|Interest expense on borrowings", "interest + capitalized - 812"),
        ("ค่าใช้จ่ายดอกเบี้ยของหนี้สินตามสัญญาเช่า|Interest expense on lease liabilities", "812"),
        *[(TOTAL, "interest + capitalized")] * report.one_of(0, 1),
    ]
    less = report.one_of(
        [("หัก: ต้นทุนการกู้ยืมที่บันทึกเป็นต้นทุนของโครงการ|Less: Capitalised borrowing costs", "-capitalized")],
        [("หัก ดอกเบี้ยที่ถือเป็นต้นทุนของสินทรัพย์|Less interest capitalized as cost of assets", "capitalized")],
        [
            "หัก จำนวนที่รวมอยู่ในต้นทุนของสินทรัพย์ที่เข้าเงื่อนไข|Less: amounts included in the cost of qualifying assets:",
            ("- อสังหาริมทรัพย์ระหว่างการพัฒนา|- Real estate under development", "300 - capitalized"),
            ("- งานระหว่างก่อสร้าง|- Construction in progress", "-300"),
        ],
    )
    report.table([*costs, *less, (report.one_of("สุทธิ|Net", "รวมต้นทุนทางการเงิน|Total finance costs"), "interest")])


def _interest_in_assets(report):
    report.note("ที่ดิน อาคารและอุปกรณ์|Property, plant and equipment")
    label = report.one_of("ต้นทุนการกู้ยืม|Borrowing costs", "ดอกเบี้ยจ่ายที่ถือเป็นต้นทุน|Capitalised interest")
    at = report.say(report.one_of("ณ วันที่ |At ", "", "ยอดคงเหลือ ณ วันที่ |Balance as at "))

    def opening(year):
        return f"{at}{report.say('1 มกราคม|1 January')} {report.year(year)}"

    if report.months < 12:
        rows = [
            (report.one_of("มูลค่าตามบัญชีต้นงวด|Opening net book value", opening(2025)), "plant - capitalized - 4000"),
            ("ซื้อเพิ่มระหว่างงวด|Acquisitions during the period", "9000"),
            (label, "capitalized"),
            ("ค่าเสื่อมราคาสำหรับงวด|Depreciation for the period", "-5000"),
            (report.one_of("มูลค่าตามบัญชีปลายงวด|Closing net book value", at + report.day(2025)), "plant"),
        ]
        body = [[name, *(report.value(formula, basis, 2025) for basis in report.bases)] for name, formula in rows]
        report.grid([[report.say(report.basis_names[basis]) for basis in report.bases]], body)
        return
    for basis in report.bases:
        now, before = (report.figures[basis, year] for year in YEARS)
        cost = {2025: now["plant"] + 90_000, 2024: before["plant"] + 80_000, 2023: 400_000}
        body = [["ราคาทุน:|Cost:"], [opening(2024), 50_000, cost[2023] - 50_000, cost[2023]]]
        for year in reversed(YEARS):
            interest = report.figures[basis, year]["capitalized"]
            bought = cost[year] - cost[year - 1] - interest
            body += [["ซื้อเพิ่ม|Additions", 0, bought, bought], [label, 0, interest, interest]]
            body += [[at + report.day(year), 50_000, cost[year] - 50_000, cost[year]]]
        body += [["ค่าเสื่อมราคาสะสม:|Accumulated depreciation:"], [at + report.day(2024), 0, 80_000, 80_000]]
        body += [["ค่าเสื่อมราคาสำหรับปี|Depreciation", 0, 10_000, 10_000], [at + report.day(2025), 0, 90_000, 90_000]]
        body += [["มูลค่าสุทธิตามบัญชี:|Net book value:"]]
        body += [
            [at + report.day(y), 50_000, x["plant"] - 50_000, x["plant"]] for y, x in ((2024, before), (2025, now))
        ]
        classes = [report.say(name) for name in ("ที่ดิน|Land", "อาคารและงานระหว่างก่อสร้าง|Buildings", TOTAL)]
        report.grid([[(report.say(report.basis_names[basis]), 3)], classes], body)


def _lease_note(report):
    """Its interest is a liability's, in a note about assets that ties to the balance sheet."""
    report.note("สินทรัพย์สิทธิการใช้และหนี้สินตามสัญญาเช่า|Right-of-use assets and lease liabilities")
    report.table([("รวมอยู่ในที่ดิน อาคารและอุปกรณ์|Within property, plant and equipment", "plant")], is_balance=True)
    report.table(
        [
            ("ยอดคงเหลือต้นปี|Balance at the beginning of the year", "9000"),
            (report.one_of("ดอกเบี้ยที่เพิ่มขึ้น|Accretion of interest", "ดอกเบี้ยจ่าย|Interest expense"), "812"),
            ("จ่ายชำระ|Payments", "-2000"),
            ("ยอดคงเหลือปลายปี|Balance at the end of the year", "7812"),
        ]
    )


def _borrowings_note(report):
    report.note("เงินให้กู้ยืมระยะยาว|Long-term loans receivable")
    report.table([("บริษัทร่วม|Associates", "4100"), ("พนักงาน|Employees", "250"), (TOTAL, "4350")], is_balance=True)
    manner = report.luck.randrange(4)
    report.note("เงินกู้ยืมระยะยาว|Long-term loans" if manner < 2 else "หนี้สินที่มีภาระดอกเบี้ย|Interest-bearing liabilities")
    net = ("เงินกู้ยืมระยะยาว - สุทธิจากส่วนที่ถึงกำหนดชำระภายในหนึ่งปี|Long-term loans - net of current portion", "long - due")
    if manner == 0:
        rows = [(BANK_LOANS, "banks"), (RELATED_LOANS, "related"), (TOTAL, "long"), (LESS_CURRENT, "-due"), net]
        report.table(rows, is_balance=True)
    elif manner == 1:
        rows = [
            "เงินกู้ยืมจากธนาคารพาณิชย์|Loans from commercial banks",
            ("- สกุลเงินบาท|- in Baht", "banks - 7000"),
            ("- สกุลเงินต่างประเทศ|- in foreign currencies", "7000"),
            (report.one_of("เงินกู้ยืมจากกรรมการ|Loans from directors", "บริษัทอื่น|Other companies"), "related"),
        ]
        report.table([*rows, (LESS_CURRENT, "-due"), net], is_balance=True)
    elif manner == 2:
        rows = [(SHORT_LOANS, "short"), (BANK_LOANS, "banks"), (RELATED_LOANS, "related"), (BONDS, "bonds")]
        under = [("ส่วนที่มีหลักประกัน|Secured", "0"), ("ส่วนที่ไม่มีหลักประกัน|Unsecured", "{}"), (TOTAL, "{}")]
        rows += [("รวมหนี้สินที่มีภาระดอกเบี้ย|Total interest-bearing liabilities", "short + long + bonds")]
        report.table(rows, is_balance=True, under=under)
    else:
        rows = [
            "รายการหมุนเวียน|Current",
            (SHORT_LOANS, "short"),
            "ส่วนของเงินกู้ยืมระยะยาวที่ถึงกำหนดชำระภายในหนึ่งปี|Current portion of long-term borrowings",
            ("- สถาบันการเงิน|- Financial institutions", "due"),
            ("รวมรายการหมุนเวียน|Total current", "short + due"),
            "รายการไม่หมุนเวียน|Non-current",
            *[(BANK_LOANS, "banks - due"), (RELATED_LOANS, "related"), (BONDS, "bonds")],
            ("รวมรายการไม่หมุนเวียน|Total non-current", "long - due + bonds"),
            ("รวมเงินกู้ยืม|Total borrowings", "short + long + bonds"),
        ]
        report.table(rows, is_balance=True)
    report.blocks.append(
        report.say("เงินกู้ยืมจากสถาบันการเงินและอื่น ๆ ครบกำหนดดังนี้|Bank and other loans fall due as follows:")
    )
    rows = [("ภายใน 1 ปี|Within 1 year", "due"), ("เกิน 1 ปี|After 1 year", "long - due"), (TOTAL, "long")]
    report.table(rows, is_balance=True)
    report.expected["financial_institution_loans"] = "short + banks"


def builder(seed, **chosen):
    report = Report(seed, **chosen)
    report.draw(cash=(50_000, 90_000), stock=(300_000, 400_000), plant=(700_000, 990_000), payables=(40_000, 90_000))
    report.draw(short=(20_000, 60_000), banks=(150_000, 250_000), related=(30_000, 70_000), due=(10_000, 30_000))
    report.draw(bonds=(80_000, 120_000), capitalized=(2000, 9000), long="banks + related")
    report.draw(assets="cash + stock + plant", debts="payables + short + long + bonds")
    assets = [
        "สินทรัพย์หมุนเวียน|Current assets",
        ("เงินสดและรายการเทียบเท่าเงินสด|Cash and cash equivalents", "cash"),
        ("สินค้าคงเหลือ|Inventories", "stock"),
        ("รวมสินทรัพย์หมุนเวียน|Total current assets", "cash + stock"),
        "สินทรัพย์ไม่หมุนเวียน|Non-current assets",
        ("ที่ดิน อาคารและอุปกรณ์|Property, plant and equipment", "plant"),
        ("รวมสินทรัพย์ไม่หมุนเวียน|Total non-current assets", "plant"),
    ]
    liabilities = [
        "หนี้สินหมุนเวียน|Current liabilities",
        (SHORT_LOANS, "short"),
        ("เจ้าหนี้การค้า|Trade payables", "payables"),
        ("ส่วนของเงินกู้ยืมระยะยาวที่ถึงกำหนดชำระภายในหนึ่งปี|Current portion of long-term loans", "due"),
        ("รวมหนี้สินหมุนเวียน|Total current liabilities", "short + payables + due"),
        "หนี้สินไม่หมุนเวียน|Non-current liabilities",
        ("เงินกู้ยืมระยะยาว|Long-term loans", "long - due"),
        (BONDS, "bonds"),
        ("รวมหนี้สินไม่หมุนเวียน|Total non-current liabilities", "long - due + bonds"),
    ]
    _position(report, assets, liabilities)
    _income(report)
    # Where both notes give the interest, it counts once.
    interest = report.one_of([_interest_in_costs], [_interest_in_assets], [_interest_in_costs, _interest_in_assets])
    for add in report.luck.sample(notes := [_tax_note, _lease_note, _borrowings_note, *interest], len(notes)):
        add(report)
    report.expected["capitalized_interest"] = "capitalized"
    return report


_STAGES = [
    (
        "ลูกหนี้ที่ไม่มีการเพิ่มขึ้นอย่างมีนัยสำคัญของความเสี่ยงด้านเครดิต|Receivables with no significant increase in credit risk",
        "ลูกหนี้ที่มีการเพิ่มขึ้นอย่างมีนัยสำคัญของความเสี่ยงด้านเครดิต|Receivables with a significant increase in credit risk",
        "ลูกหนี้ที่มีการด้อยค่าด้านเครดิต|Receivables that are credit-impaired",
    ),
    ("ชั้นที่ 1|Stage 1", "ชั้นที่ 2|Stage 2", "ชั้นที่ 3|Stage 3"),
    ("จัดชั้นปกติ (Performing)|Performing", "(Under-performing)|Under-performing", "(Non-performing)|Non-performing"),
    (
        "ผลขาดทุนด้านเครดิตที่คาดว่าจะเกิดขึ้นใน 12 เดือน|12-month ECL",
        "ตลอดอายุ - ไม่ด้อยค่าด้านเครดิต|Lifetime ECL - not credit-impaired",
        "ตลอดอายุ - ด้อยค่าด้านเครดิต|Lifetime ECL - credit-impaired",
    ),
]


def _stages(report, loans):
    names, manner = report.one_of(*_STAGES), report.luck.randrange(4)
    parts = ["gross - watched - impaired", "watched", "impaired", "gross"]
    allowances = ["allowance // 5", "allowance // 4", "allowance - allowance // 5 - allowance // 4", "allowance"]
    rows = list(zip([*names, TOTAL], parts, strict=True))
    decoy = list(zip([*names, TOTAL], allowances, strict=True))
    if manner == 0:
        report.blocks.append(report.say(ALLOWANCE))
        report.table(decoy, is_balance=True)
        report.blocks.append(report.say("จำแนกตามการจัดชั้น|By classification"))
        report.table(rows, is_balance=True)
    elif manner == 3:
        aged = [("ค้างชำระ 4 - 6 เดือน|Overdue 4 - 6 months", "impaired - 9000"), ("เกิน 6 เดือน|Over 6 months", "9000")]
        report.table([*rows[:2], names[2], *aged, rows[3]], is_balance=True)
    elif manner == 1:
        both = [(name, f"({part}, {other})") for (name, part), other in zip(rows, allowances, strict=True)]
        report.table(both, is_balance=True, under=[(loans, "{}[0]"), (ALLOWANCE, "{}[1]")])
    else:
        for basis in report.bases:
            for year in report.luck.sample(YEARS, 2):
                gross, less = ([report.value(each, basis, year) for each in row] for row in (parts, allowances))
                body = [[loans, *gross], [LESS_ALLOWANCE, *(-each for each in less)]]
                body += [["มูลค่าตามบัญชีสุทธิ|Net carrying amount", *(a - b for a, b in zip(gross, less, strict=True))]]
                named = [[(report.say(report.basis_names[basis]), 4)], [(report.balance_day(year), 4)]]
                report.grid([*named, [report.say(name) for name in (*names, TOTAL)]], body)
    report.expected |= {"gross_loans": "gross", "loan_loss_allowance": "allowance", "non_performing_loans": "impaired"}


def _lending(report, lines, funding):
    report.draw(gross=(2_000_000, 3_000_000), watched=(90_000, 200_000), impaired=(40_000, 80_000), cash=(9000, 90_000))
    report.draw(allowance=(81_000, 130_000), other=(9000, 50_000), funds=(1_000_000, 1_500_000), due=(500_000, 800_000))
    report.draw(net="gross - allowance", assets="cash + net + other", debts="funds + 7300")
    assets = [
        ("เงินสดและรายการเทียบเท่าเงินสด|Cash and cash equivalents", "cash"),
        *lines,
        ("สินทรัพย์อื่น|Other assets", "other"),
    ]
    _position(report, assets, [(funding, "funds"), ("หนี้สินอื่น|Other liabilities", "7300")])
    _income(report)


def lender(seed, **chosen):
    report = Report(seed, **chosen)
    loans = report.one_of(
        "ลูกหนี้ตามสัญญาเช่าซื้อ|Hire-purchase receivables",
        "ลูกหนี้เงินให้กู้ยืม|Loan receivables",
        "ลูกหนี้เงินให้สินเชื่อและดอกเบี้ยค้างรับ|Loans to customers and accrued interest receivables",
    )
    name = report.say(loans)
    due = report.say(f"{name}ที่ถึงกำหนดชำระภายในหนึ่งปี|Current portion of {name.lower()}")
    _lending(report, report.one_of([(loans, "net")], [(due, "due"), (loans, "net - due")]), BONDS)
    report.note(loans)
    rows = [
        (loans, "gross + 400000"),
        ("หัก: รายได้ดอกเบี้ยที่ยังไม่ถือเป็นรายได้|Less: Unearned interest income", "-400000"),
        *[(report.one_of(TOTAL, ""), "gross")] * report.one_of(0, 1, 1),
        (LESS_ALLOWANCE, "-allowance"),
        (f"{name} - {report.say('สุทธิ|net')}", "net"),
    ]
    under = [("ภายในหนึ่งปี|Within one year", "{}"), ("เกินหนึ่งปี|Over one year", "0"), (TOTAL, "{}")]
    report.table(rows, is_balance=True, under=report.one_of((), under))
    _stages(report, loans)
    _tax_note(report)
    return report


def _capital_note(report):
    report.draw(common=(200_000, 300_000), extra=report.one_of((0, 0), (9000, 30_000)), tier2=(30_000, 60_000))
    report.draw(risk=(1_500_000, 1_900_000), tier1="common + extra", capital="tier1 + tier2")
    report.note(
        "เงินกองทุน|Capital funds",
        "ธนาคารดำรงเงินกองทุนตามหลักเกณฑ์ของธนาคารแห่งประเทศไทย|The Bank holds capital as the Bank of Thailand requires.",
    )
    amounts = [
        "เงินกองทุนชั้นที่ 1|Tier 1 capital",
        ("เงินกองทุนชั้นที่ 1 ที่เป็นส่วนของเจ้าของ|Common Equity Tier 1 capital", "common"),
        ("เงินกองทุนชั้นที่ 1 ที่เป็นตราสารทางการเงิน|Additional Tier 1 capital", "extra"),
        ("รวมเงินกองทุนชั้นที่ 1|Total Tier 1 capital", "tier1"),
        ("เงินกองทุนชั้นที่ 2|Tier 2 capital", "tier2"),
        (report.one_of("รวมเงินกองทุนทั้งสิ้น|Total capital funds", "เงินกองทุนรวม|Total capital"), "capital"),
        *[("สินทรัพย์เสี่ยงทั้งสิ้น|Total risk-weighted assets", "risk")] * report.one_of(0, 1),
    ]
    labels = report.one_of(
        (
            "อัตราส่วนเงินกองทุนชั้นที่ 1 ที่เป็นส่วนของเจ้าของต่อสินทรัพย์เสี่ยง|Common Equity Tier 1 capital to risk assets",
            "อัตราส่วนเงินกองทุนชั้นที่ 1 ต่อสินทรัพย์เสี่ยง|Tier 1 capital to risk assets",
            "อัตราส่วนเงินกองทุนทั้งสิ้นต่อสินทรัพย์เสี่ยง|Total capital to risk assets",
        ),
        (
            "เงินกองทุนชั้นที่ 1 ที่เป็นส่วนของเจ้าของ|CET1 ratio",
            "เงินกองทุนชั้นที่ 1|Tier I ratio",
            "เงินกองทุนทั้งสิ้น|Capital adequacy ratio",
        ),
    )
    shares = [f"round(100 * {top} / risk, 2)" for top in ("common", "tier1", "capital")]
    rows = [
        (label, f"({share}, {least})") for label, share, least in zip(labels, shares, (7.0, 8.5, 11.0), strict=True)
    ]
    least = report.one_of("อัตราขั้นต่ำตามกฎหมาย|Legal requirement", "ข้อกำหนด ธปท.|BOT minimum")
    under = report.luck.sample([("อัตราส่วนที่ดำรงไว้|Actual", "{}[0]"), (least, "{}[1]")], 2)
    report.table(amounts, is_balance=True)
    if report.luck.random() < 0.5:
        rows, under = list(zip(labels, shares, strict=True)), ()
    report.table(report.luck.sample(rows, 3), is_balance=True, under=under, unit="ร้อยละ|Percent")
    report.expected |= {"sec.tier1": shares[1], "sec.car": shares[2]}


def bank(seed, **chosen):
    report = Report(seed, **chosen)
    loans = "เงินให้สินเชื่อแก่ลูกหนี้และดอกเบี้ยค้างรับ|Loans to customers and accrued interest receivables"
    net = report.say(loans) + report.say("สุทธิ|, net")
    _lending(report, [(net, "net")], "เงินรับฝาก|Deposits")
    report.note(net)
    rows = [
        ("เงินเบิกเกินบัญชี|Overdrafts", "90000"),
        ("เงินให้กู้ยืม|Loans", "gross - 96000"),
        ("รวมเงินให้สินเชื่อแก่ลูกหนี้|Total loans to customers", "gross - 6000"),
        ("บวก: ดอกเบี้ยค้างรับ|Add: Accrued interest receivables", "6000"),
        (report.say("รวม|Total ") + report.say(loans).lower(), "gross"),
        (LESS_ALLOWANCE, "-allowance"),
        (net, "net"),
    ]
    report.table(rows, is_balance=True)
    _stages(report, loans)
    _capital_note(report)
    return report


def insurer_or_broker(seed, **chosen):
    report = Report(seed, **chosen)
    _lending(report, [("เงินลงทุนในหลักทรัพย์|Investments in securities", "net")], "เจ้าหนี้อื่น|Other payables")
    report.draw(held=(400_000, 900_000), needed=(100_000, 200_000), pledged=(1000, 9000))
    report.note("การบริหารจัดการทุน|Capital management")
    if report.luck.random() < 0.5:
        name, ratio = "sec.insurer_car", "round(100 * held / needed, 2)"
        rows = [
            ("เงินกองทุนที่สามารถนำมาใช้ได้ทั้งหมด|Total capital available", "held"),
            ("เงินกองทุนที่ต้องดำรงตามกฎหมาย|Total capital required", "needed"),
            ("อัตราส่วนความเพียงพอของเงินกองทุน (ร้อยละ)|Capital adequacy ratio (%)", ratio),
            ("อัตราส่วนเงินกองทุนขั้นต่ำ (ร้อยละ)|Minimum capital adequacy ratio (%)", "140.0"),
        ]
    else:
        name, ratio = "sec.ncr", "round(100 * held / (needed + pledged), 2)"
        rows = [
            ("เงินกองทุนสภาพคล่องสุทธิ|Net liquid capital", "held"),
            ("หนี้สินทั่วไป|General liabilities", "needed"),
            ("ทรัพย์สินที่ต้องวางเป็นประกัน|Assets pledged as collateral", "pledged"),
            ("อัตราส่วนเงินกองทุนสภาพคล่องสุทธิ (ร้อยละ)|Net capital ratio (%)", ratio),
        ]
    report.table(rows, is_balance=True)
    report.expected[name] = ratio
    return report
