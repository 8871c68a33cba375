"""What is taken from the notes, what is not, and what is then said."""

from random import Random

import pytest

from peerline.readers import read
from peerline.readers.base import UnreadableError
from tests.readers.saving import zipped
from tests.real_data import real
from tests.statements.notes.companies import builder, lender
from tests.statements.notes.word import Markup, docx

HEAD = [["", ("(Unit: Thousand Baht)", 2)], ["", "2025", "2024"]]
OLD_DOC = bytes.fromhex("d0cf11e0a1b11ae1") + bytes(600) + "WordDocument\0".encode("utf-16-le")


def plain(kind, **figures):
    """A year's statements of one company, in thousands, with these figures in both years."""
    return kind(0, manner={"months": 12, "bases": ("separate",), "unit": 1000, "note_unit": 1000}, **figures).workbook()


@pytest.fixture(scope="module")
def books():
    owing = {"short": 30_000, "banks": 150_000, "related": 50_000, "due": 20_000, "plant": 800_000, "stock": 300_000}
    costs = {"interest": 25_000, "charge": 40_000, "prior": 0, "deferred": -4000}
    return {builder: plain(builder, **owing, **costs), lender: plain(lender, gross=2_100_000, allowance=100_000)}


def filed(workbook, *blocks, name="NOTES.DOCX"):
    [draft] = read(zipped({"FS.XLSX": workbook, name: docx(blocks, Random(0))}))
    return draft


def table(*rows):
    """The same amount in both years."""
    return HEAD + [[label, *amounts * 2] for label, *amounts in rows]


def doubts(draft, item):
    return " ".join(doubt["text"] for doubt in draft.fields.get("doubts", ()) if item in doubt["items"])


TAX = table(["Current tax", "40,000"], ["Deferred tax", "(4,000)"], ["Total", "36,000"])


@pytest.mark.parametrize("name", ["NOTES.DOCX", "NOTES.DOC", "หมายเหตุ.docx", "attachment", "inner/3.bin"])
def test_notes_are_known_by_their_content(books, name):
    draft = filed(books[builder], "18. Income tax", TAX, name=name)
    assert draft.fields["items"]["current_tax"] == 40_000
    assert draft.fields["sources"]["current_tax"] == f"{name}, note 18: Current tax"


@pytest.mark.parametrize(("data", "cause"), [(OLD_DOC, "old binary DOC"), (b"PK\x03\x04 cut", "not a sound DOCX")])
def test_notes_that_cannot_be_read_are_said_to_be_passed_over(books, data, cause):
    [draft] = read(zipped({"FS.XLSX": books[builder], "NOTES.DOC": data}))
    [warning] = [warning for warning in draft.warnings if "'NOTES.DOC' was passed over" in warning]
    assert cause in warning
    assert "DOCX" in warning.th


def test_a_table_that_does_not_tie_is_named_and_not_taken(books):
    draft = filed(
        books[builder], "18. Income tax", table(["Current tax", "41,000"], ["Deferred tax", "(4,000)"], ["", "37,000"])
    )
    assert "current_tax" not in draft.fields["items"]
    assert "note 18, which gives 41,000" in doubts(draft, "current_tax")


def test_hidden_raised_and_deleted_text_is_no_part_of_a_figure(books):
    runs = (
        "<w:del><w:r><w:delText>9</w:delText></w:r></w:del><w:r><w:t>40,000</w:t></w:r>"
        '<w:r><w:rPr><w:vertAlign w:val="superscript"/></w:rPr><w:t>1</w:t></w:r>'
        "<w:r><w:rPr><w:vanish/></w:rPr><w:t>7</w:t></w:r>"
    )
    rows = [*HEAD, ["Current tax", Markup(runs), "-"], *TAX[3:]]
    assert filed(books[builder], "18. Income tax", rows).fields["items"]["current_tax"] == 40_000


def test_a_column_of_references_holds_no_amounts(books):
    rows = [["Tax in profit or loss", "Note", "2025"], ["", "", "(in thousand Baht)"], ["Current tax", "", "40,000"]]
    rows += [["Deferred tax", "14", "(4,000)"], ["Total", "", "36,000"]]
    assert filed(books[builder], "18 Income tax", rows).fields["items"]["current_tax"] == 40_000


def movement(year, opening, interest, label="Borrowing costs"):
    rows = [["Opening net book amount", opening], ["Additions", 800_000 - opening - interest], [label, interest]]
    rows += [["Closing net book amount", 800_000]]
    return [[f"For the year ended 31 December {year}"], *([label, f"{amount:,}"] for label, amount in rows)]


def test_each_year_of_a_movement_goes_to_its_own_period(books):
    rows = [["", "Thousand Baht"], *movement(2024, 700_000, 1111), *movement(2025, 750_000, 2222)]
    fields = filed(books[builder], "9 Property, plant and equipment", rows).fields
    assert [body["items"]["capitalized_interest"] for body in (fields, *fields["comparatives"])] == [2222, 1111]


def test_interest_in_two_kinds_of_asset_is_summed(books):
    stock = [["Balance at beginning of year", "290,000"], ["Add: Interest capitalised", "3,000"]]
    stock += [
        ["Add: Construction", "57,000"],
        ["Less: Cost of sales", "(50,000)"],
        ["Balance at end of year", "300,000"],
    ]
    blocks = ["7. Real estate development costs", table(*stock), "9. Property, plant and equipment"]
    draft = filed(books[builder], *blocks, [["", "Thousand Baht"], *movement(2025, 750_000, 2222)])
    assert draft.fields["items"]["capitalized_interest"] == 5222


NOT_THE_YEARS_INTEREST = {
    "the cost of all years": [
        table(["Land", "200,000"], ["Construction", "80,000"], ["Capitalised interest", "20,000"], ["Total", "300,000"])
    ],
    "interest earned": [[["", "Thousand Baht"], *movement(2025, 750_000, 2222, "Interest income")]],
    "a share bought": [[["", "Thousand Baht"], *movement(2025, 750_000, 2222, "Interest in a joint operation")]],
    "two tables that differ": [[["", "Thousand Baht"], *movement(2025, 750_000, each)] for each in (2222, 1111)],
}


@pytest.mark.parametrize("case", NOT_THE_YEARS_INTEREST)
def test_other_interest_among_assets_is_not_taken(books, case):
    draft = filed(books[builder], "7. Real estate projects", *NOT_THE_YEARS_INTEREST[case])
    assert "capitalized_interest" not in draft.fields["items"]


def test_capitalized_interest_in_a_sentence_is_a_doubt(books):
    draft = filed(books[builder], "9. Property", "Borrowing costs of Baht 12.5 million were capitalised in the year.")
    assert "capitalized_interest" not in draft.fields["items"]
    assert "Baht 12.5 million" in doubts(draft, "capitalized_interest")


def test_interest_from_one_asset_is_doubted_where_a_sentence_gives_anothers(books):
    blocks = ["7. Inventories", "Borrowing costs of Baht 3 million were capitalised.", "9. Property and plant"]
    draft = filed(books[builder], *blocks, [["", "Thousand Baht"], *movement(2025, 750_000, 2222)])
    assert draft.fields["items"]["capitalized_interest"] == 2222
    assert "note 7" in doubts(draft, "capitalized_interest")


DEFERRED = {
    "a word over two rows": ([["ภาษีเงินได้รอการ"], ["ตัดบัญชี", "(4,000)"]], 40_000),
    "a line of either kind": ([["Deferred tax", "(5,000)"], ["Change in the rate", "1,000"]], None),
}


@pytest.mark.parametrize("case", DEFERRED)
def test_the_heading_of_current_tax_does_not_reach_past_deferred_tax(books, case):
    rows, current = DEFERRED[case]
    rows = table(["Current tax:"], ["Charge", "40,000"], *rows, ["Total", "36,000"])
    assert filed(books[builder], "18. Income tax", rows).fields["items"].get("current_tax") == current


LONG_LOANS = {
    # Fees of 2,000 fall on the lenders as 3 to 1.
    "fees": ([["Banks", "151,500"], ["Parent company", "50,500"], ["Less: deferred fees", "(2,000)"]], 180_000),
    "a subtotal": (
        [["A", "100,000"], ["B", "50,000"], ["Total bank loans", "150,000"], ["Directors", "50,000"]],
        180_000,
    ),
    "bills sold to a bank": ([["From banks:"], ["- Loans", "150,000"], ["- Bills of exchange", "50,000"]], 230_000),
    "an unnamed lender": ([["Bank loans", "150,000"], ["Other loans", "50,000"]], None),
    "a label on two rows": (
        [["Loans from banks, which"], ["are secured", "150,000"], ["Loans in yen", "50,000"]],
        None,
    ),
    "loans with bonds": ([["Bank loans", "150,000"], ["Loans and bonds in yen", "50,000"]], None),
    "currencies": ([["Loans in Baht", "150,000"], ["Loans in yen", "50,000"]], None),
}


@pytest.mark.parametrize("case", LONG_LOANS)
def test_long_term_loans_join_the_short_term_ones_only_where_their_lenders_are_named(books, case):
    rows, loans = LONG_LOANS[case]
    draft = filed(books[builder], "12. Long-term loans and debentures", table(*rows, ["Total", "200,000"]))
    assert draft.fields["items"].get("financial_institution_loans") == loans


BOOK = table(["Receivables", "2,100,000"], ["Less: Allowance", "(100,000)"], ["Net", "2,000,000"])
CLASSES = {
    "the older classes": (
        [["Normal", "2,000,000"], ["Sub-standard", "60,000"], ["Doubtful of loss", "40,000"]],
        100_000,
    ),
    "a negation on the row above": (
        [["Stage 1", "2,000,000"], ["Lifetime ECL, not"], ["credit-impaired", "60,000"], ["Stage 3", "40,000"]],
        40_000,
    ),
    "an unknown class": ([["Stage 1", "2,000,000"], ["Stage 3", "60,000"], ["In litigation", "40,000"]], None),
    "only ages": ([["Not yet due", "2,000,000"], ["Over 3 months", "100,000"]], None),
}


@pytest.mark.parametrize("case", CLASSES)
def test_loans_are_non_performing_only_where_every_part_has_a_class(books, case):
    rows, impaired = CLASSES[case]
    items = filed(books[lender], "6. Receivables", BOOK, table(*rows, ["Total", "2,100,000"])).fields["items"]
    assert (items["gross_loans"], items["loan_loss_allowance"]) == (2_100_000, 100_000)
    assert items.get("non_performing_loans") == impaired


def test_a_capital_ratio_without_its_amounts_is_named_and_not_taken(books):
    draft = filed(books[lender], "5. Bank capital", table(["Total capital to risk assets (%)", "18.25"]))
    assert "reported" not in draft.fields
    assert "which gives 18.25" in doubts(draft, "sec.car")


def test_liquidity_ratios_are_taken_where_their_amounts_give_them(books):
    rows = [["High-quality liquid assets", "450,000"], ["Net cash outflows", "300,000"], ["LCR (%)", "150"]]
    rows += [["Available stable funding", "990,000"], ["Required stable funding", "900,000"], ["NSFR (%)", "110"]]
    assert filed(books[lender], "5. Liquidity", table(*rows)).fields["reported"] == {"sec.lcr": 150, "sec.nsfr": 110}


def test_embedded_worksheets_are_said_to_be_unread(books):
    draft = filed(books[builder], "18. Income tax", Markup("<w:r><w:object><OLEObject/></w:object></w:r>"))
    assert any("embedded objects" in warning for warning in draft.warnings)


def test_each_companys_notes_go_to_the_statements_in_its_folder():
    reports = [builder(1), builder(2)]
    drafts = read(zipped({f"{at}.zip": report.filed() for at, report in enumerate(reports)}))
    alone = [draft for report in reports for draft in read(report.filed())]
    assert [draft.fields["items"] for draft in drafts] == [draft.fields["items"] for draft in alone]


def test_real_notes_alone_are_refused_with_what_they_hold():
    with pytest.raises(UnreadableError, match="send the ZIP as it was filed") as refusal:
        read(real("data/notes/PTT_2023Q1_NOTES.DOC").read_bytes())
    for said in (
        "interest of 1,343 million baht (note 8, consolidated)",
        "interest of 221 million baht (note 8, separate)",
        "debt of 1,192,628 million baht (note 13, consolidated)",
        "debt of 249,129 million baht (note 13, separate)",
        "at least 108,811 million baht",
    ):
        assert said in str(refusal.value)


def test_real_notes_give_their_interest_to_statements_that_they_tie_to():
    manner = {"months": 3, "bases": ("consolidated", "separate"), "unit": 10**6, "note_unit": 10**6, "shift": -2}
    notes = real("data/notes/PTT_2023Q1_NOTES.DOC").read_bytes()
    for plant, interest in ((1_504_117, [1343, None]), (246_858, [None, 221])):
        drafts = read(zipped({"FS.XLSX": builder(0, manner=manner, plant=plant).workbook(), "NOTES.DOC": notes}))
        assert [draft.fields["items"].get("capitalized_interest") for draft in drafts] == interest
