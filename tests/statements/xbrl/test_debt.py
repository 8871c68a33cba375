"""Debt is counted once, and is zero only when the liabilities add up without it."""

import random

import pytest

from tests.statements.xbrl.invented import Fact, draft_of, facts, picked, warned

DEBT = "short_term_debt", "current_long_term_debt", "long_term_debt"
LEASES = "current_lease_liabilities", "noncurrent_lease_liabilities"


def sheet(current, noncurrent, untagged=0):
    """A US balance sheet whose lines add up, but for an untagged amount in each section."""
    due = facts(f"AccountsPayableCurrent 31007, {current}")
    later = facts(f"{noncurrent}, OtherLiabilitiesNoncurrent 17003")
    due_total = sum(fact.value for fact in due) + untagged
    whole = due_total + sum(fact.value for fact in later) + untagged
    return [*due, Fact("LiabilitiesCurrent", due_total), *later, Fact("Liabilities", whole)]


def ifrs_sheet(noncurrent, current):
    later, due = (
        facts(f"DeferredTaxLiabilities 9001, {noncurrent}"),
        facts(f"TradeAndOtherCurrentPayables 31007, {current}"),
    )
    totals = [sum(fact.value for fact in section) for section in (later, due)]
    return [
        *facts("Equity 50000"),
        *later,
        Fact("NoncurrentLiabilities", totals[0]),
        *due,
        Fact("CurrentLiabilities", totals[1]),
        Fact("EquityAndLiabilities", 50_000 + sum(totals)),
    ]


OVERLAPS = facts("CommercialPaper 4110, LongTermDebt 62500, DebtCurrent 6600, SeniorLongTermNotes 45000")
LINES = "ShortTermBorrowings 4100, LongTermDebtCurrent 2500", "LongTermDebtNoncurrent 60000"


@pytest.mark.parametrize("untagged", [0, 777])
def test_notes_that_repeat_debt_add_nothing(untagged):
    draft = draft_of(sheet(*LINES, untagged) + OVERLAPS)
    assert picked(draft, *DEBT) == [4100, 2500, 60_000]
    assert warned(draft, "no statement that adds up gives long_term_debt") == bool(untagged)


def test_commercial_paper_counts_where_it_is_a_line_of_its_own():
    draft = draft_of(sheet("CommercialPaper 900, ShortTermBorrowings 4100", "ConvertibleDebtNoncurrent 700"))
    assert picked(draft, *DEBT) == [5000, 0, 700]
    assert draft.fields["sources"]["short_term_debt"] == "us-gaap:CommercialPaper + us-gaap:ShortTermBorrowings"


def test_absent_debt_is_zero_only_when_the_liabilities_add_up():
    lines = "AccruedLiabilitiesCurrent 5200", "DeferredRevenueNoncurrent 800"
    assert picked(draft_of(sheet(*lines)), *DEBT) == [0, 0, 0]
    draft = draft_of(sheet(*lines, untagged=777))
    assert picked(draft, *DEBT) == [None, None, None]
    assert warned(draft, "no lines were found that add up to the liabilities", "left unknown: long_term_debt")


def test_debt_that_a_note_finds_among_other_liabilities_is_not_zero():
    no_lines = sheet("AccruedLiabilitiesCurrent 5200", "DeferredRevenueNoncurrent 800")
    assert picked(draft_of(no_lines + facts("ShortTermBorrowings 300")), *DEBT) == [300, 0, 0]
    draft = draft_of(no_lines + facts("LongTermDebt 9000"))
    assert picked(draft, *DEBT) == [None, None, None]
    assert warned(draft, "LongTermDebt (9,000), but the debt found is 0")


def test_an_issuer_s_own_concepts_go_by_their_names():
    draft = draft_of(sheet("own:TermLoanCurrent 450, own:AccruedRebates 70", "own:SeniorNotesNet 8000"))
    assert picked(draft, *DEBT) == [0, 450, 8000]
    assert draft.fields["sources"]["long_term_debt"] == "own:SeniorNotesNet"


@pytest.mark.parametrize("concept", ["own:DebtAndOtherLiabilities", "own:SupplierFinancing", "own:Emprunts"])
def test_a_line_that_may_be_debt_leaves_its_items_unknown(concept):
    draft = draft_of(sheet(f"ShortTermBorrowings 100, {concept} 5000", "LongTermDebtNoncurrent 60000"))
    assert picked(draft, *DEBT) == [None, None, 60_000]
    assert warned(draft, concept, "(5,000) may be debt")


def test_subtotals_asides_and_dimensions_among_the_lines():
    draft = draft_of(
        facts("own:TradeCreditors 300, own:Salaries 41, own:TotalPayables 341, DeferredFinanceCostsNet 7")
        + facts("NotesPayableCurrent 90")
        + facts("NotesPayableCurrent 25", member="RelatedPartyMember")
        + facts(
            "LiabilitiesCurrent 456, LongTermDebtNoncurrent 800, own:TotalLongTermLiabilities 800, Liabilities 1256"
        )
    )
    assert picked(draft, *DEBT) == [115, 0, 800]


def test_leases_in_notes_are_added_unless_a_line_of_debt_holds_them():
    notes = facts("OperatingLeaseLiabilityCurrent 60, OperatingLeaseLiability 500")
    notes += facts("FinanceLeaseLiabilityCurrent 8, FinanceLeaseLiabilityNoncurrent 90")
    within = sheet("DebtCurrent 6600", "LongTermDebtAndCapitalLeaseObligations 60000") + notes
    assert picked(draft_of(within), *LEASES) == [60, 440]
    unsaid = draft_of(sheet(*LINES) + notes)
    assert picked(unsaid, *LEASES) == [60, 440]
    assert warned(unsaid, "FinanceLeaseLiabilityNoncurrent (90) is not added to debt", "may be out by 90")
    homes = [
        Fact(f"FinanceLeaseLiability{side}StatementOfFinancialPositionExtensibleList", home, unit=None)
        for side, home in (
            ("Current", "http://fasb.org/us-gaap/2024#AccountsPayableCurrent"),
            ("Noncurrent", "http://fasb.org/us-gaap/2024#LongTermDebtNoncurrent"),
        )
    ]
    said = draft_of(sheet(*LINES) + notes + homes)
    assert (picked(said, *LEASES), said.warnings) == ([68, 440], [])


def test_lease_lines_that_hold_both_kinds_are_not_added_to():
    lines = sheet("OperatingLeaseLiabilityCurrent 68", "OperatingLeaseLiabilityNoncurrent 530")
    notes = facts("OperatingLeaseLiability 500, FinanceLeaseLiability 98")
    assert picked(draft_of(lines + notes), *LEASES) == [68, 530]


def test_a_lender_s_balance_sheet_gives_all_debt_but_no_maturities():
    draft = draft_of(
        facts("Assets 9000, Deposits 5000, ShortTermBorrowings 300, LongTermDebt 1200, OtherLiabilities 450")
        + facts("Liabilities 6950, NoninterestBearingDepositLiabilities 900, InterestBearingDepositLiabilities 4100")
        + facts("OperatingLeaseLiability 40, NotesReceivableGross 7000, FinancingReceivableAllowanceForCreditLosses 99")
    )
    assert picked(draft, "interest_bearing_debt", *DEBT) == [4100 + 300 + 1200 + 40, None, None, None]
    assert picked(draft, "gross_loans", "loan_loss_allowance") == [7000, 99]


def test_ifrs_borrowings_and_leases():
    lines = ifrs_sheet(
        "LongtermBorrowings 40000, NoncurrentLeaseLiabilities 3000, OtherNoncurrentFinancialLiabilities 210",
        "CurrentBorrowingsAndCurrentPortionOfNoncurrentBorrowings 5500, CurrentLeaseLiabilities 700",
    )
    draft = draft_of(lines + facts("Borrowings 45500, ShorttermBorrowings 1500, LeaseLiabilities 3700"), "ifrs")
    assert picked(draft, *DEBT, *LEASES, "financial_institution_loans") == [5500, 0, 40_000, 700, 3000, None]


def test_other_financial_liabilities_are_unknown_unless_their_parts_are_tagged():
    lines = ifrs_sheet("OtherNoncurrentFinancialLiabilities 40000", "OtherCurrentFinancialLiabilities 5500")
    assert picked(draft_of(lines, "ifrs"), *DEBT) == [None, None, None]
    parts = facts("mx:CreditosBancariosACortoPlazo 5000, mx:OtrosCreditosSinCostoACortoPlazo 500")
    parts += facts("mx:CreditosBancariosALargoPlazo 9000, mx:CreditosBursatilesALargoPlazo 31000")
    assert picked(draft_of(lines + parts, "ifrs"), *DEBT, "financial_institution_loans") == [5000, 0, 40_000, 14_000]


def test_a_subtotal_may_head_its_lines():
    lines = "NoncurrentLiabilities 930, LongtermBorrowings 900, own:Provisions 30, CurrentLiabilities 75"
    draft = draft_of(facts(f"Liabilities 1005, {lines}, own:Suppliers 60, own:BankOverdraft 15"), "ifrs")
    assert picked(draft, *DEBT) == [15, 0, 900]


def test_absent_investments_and_inventory_are_zero_only_when_current_assets_add_up():
    lines = "CashAndCashEquivalentsAtCarryingValue 310, AccountsReceivableNetCurrent 205"
    assert picked(draft_of(facts(f"{lines}, AssetsCurrent 515")), "short_term_investments", "inventory") == [0, 0]
    assert picked(draft_of(facts(f"{lines}, AssetsCurrent 600")), "short_term_investments", "inventory") == [None, None]


@pytest.mark.parametrize("seed", range(40))
def test_in_any_order_and_with_a_line_lost_debt_is_right_or_unknown(seed):
    pick = random.Random(seed)
    short, portion, later, other = (pick.randrange(1000, 900_000) for _ in range(4))
    report = sheet(
        f"ShortTermBorrowings {short}, LongTermDebtCurrent {portion}, AccruedLiabilitiesCurrent {other}",
        f"LongTermDebtNoncurrent {later}",
    )
    report += facts(
        f"CommercialPaper {short // 2}, LongTermDebt {portion + later}, InterestPayableCurrent {other // 9}"
    )
    pick.shuffle(report)
    assert picked(draft_of(report), *DEBT) == [short, portion, later]
    lost = pick.choice(
        ["ShortTermBorrowings CommercialPaper", "LongTermDebtCurrent", "LongTermDebtNoncurrent", "Liabilities"]
    )
    found = picked(draft_of([fact for fact in report if fact.concept not in lost.split()]), *DEBT)
    assert all(value in (right, None) for value, right in zip(found, (short, portion, later), strict=True))
