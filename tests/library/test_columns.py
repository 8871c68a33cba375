"""A plain table gives the same through its columns as row by row."""

import csv
import io
import warnings
from random import Random

import pandas as pd
import polars as pl
import pytest

import peerline
from peerline.catalogue.items import ITEMS
from peerline.catalogue.periods import last_day
from peerline.filings.checks import MOST_OF, WITHIN, doubts
from peerline.filings.column_checks import doubtful_alone
from peerline.library.grouping import in_columns
from peerline_cli.demo.invented import company
from tests.harness.processes import peerline as command
from tests.invented import COMPANY

YEAR_END = 2024 * 12 + 11
QUARTERS = range(YEAR_END - 15, YEAR_END + 1, 3)


def flat(filing):
    return {name: value for name, value in filing.items() if name != "items"} | filing["items"]


def single_quarter(row):
    return row | {"months": 3}


# Ways to file, each shared by enough issuers to make a group.
HABITS = [
    lambda rows: rows,
    lambda rows: [single_quarter(row) for row in rows],
    lambda rows: [row | {"foreign": "true", "interest_expense": None} for row in rows],
    lambda rows: [row | {"group": "leasing", "total_assets": None, "currency": "USD"} for row in rows],
    lambda rows: [row for row in rows if row["months"] != 12],
    lambda rows: [*rows, *(single_quarter(row) | {"revenue": 7.0} for row in rows if row["months"] == 6)],
]
# What may befall one row. Some call for a warning, and the rest only change a status or a note.
MISHAPS = [
    lambda row: {"cost_of_sales": -row["cost_of_sales"]},
    lambda row: {"revenue": -1.0},
    lambda row: {"cash": row["current_assets"] * 2},
    lambda row: {"total_equity": -50.0, "total_liabilities": (row["total_assets"] or 900) + 50},
    lambda row: {"total_equity": row["total_equity"] * 3},
    lambda row: {name: row[name] * 1000 for name in ITEMS if row.get(name)},
    lambda row: {"interest_expense": 0.0, "net_profit": -0.0},
    lambda row: {"profit_before_tax": -1e4},
    lambda row: {"perpetual_debentures": 40.0},
    lambda row: {"revenue": row["revenue"] * 4, "total_revenue": row["revenue"] * 4},
    lambda row: {"sector": "Shipyards"},
    lambda row: {"sector": "Food & Beverage"},
    lambda row: {"name": "Invented company 1 PCL"},
    lambda row: {"name": None},
    lambda row: {"issuer": row["issuer"].lower()},
    lambda row: {"inventory": None},
    lambda row: {"basis": "separate"},
    lambda row: {"issuer": f"{row['issuer'].partition('X')[0]}X1.BK", "name": "Another"},
]


def market(seed):
    random, rows = Random(seed), []
    for number in range(120):
        invented = company(
            f"I{seed}X{number}", f"Invented company {number}", "general", random.choice(["PROP", "FOOD"])
        )
        own = [
            {"basis": "consolidated", "foreign": "false", "currency": "THB"} | flat(invented.filing(end))
            for end in QUARTERS
        ]
        own = [row | {"quarter": row["months"] // 3, "perpetual_debentures": 0.0} for row in own]
        own = HABITS[(seed + number % 3) % len(HABITS)](own)
        if number % 4 == 0:
            row = random.choice(own)
            row |= MISHAPS[number // 4 % len(MISHAPS)](row)
        rows += own
    if seed % 2:
        random.shuffle(rows)
    return rows


def as_csv(rows):
    text = io.StringIO()
    writer = csv.DictWriter(text, {name: None for row in rows for name in row})
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def calculated(source):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return peerline.calculate(source), [str(warning.message) for warning in caught]


@pytest.mark.parametrize("seed", range(len(HABITS)))
def test_columns_equal_rows(seed, tmp_path):
    rows = market(seed)
    (path := tmp_path / "market.csv").write_text(as_csv(rows))
    source = (path, pl.DataFrame(rows, infer_schema_length=None), pd.DataFrame(rows))[seed % 3]
    columns, said = calculated(source)
    by_row, said_by_row = calculated(iter([source]))  # it might hold more, so nothing is grouped

    assert columns._logs.alike
    assert columns._logs.held
    assert not by_row._logs.alike
    assert said == said_by_row != []
    assert columns.ratios_frame("polars").equals(by_row.ratios_frame("polars"))
    assert list(columns.all_benchmarks()) == list(by_row.all_benchmarks())
    assert columns.periods() == by_row.periods()
    for issuer in by_row.periods():
        assert columns.warnings(issuer) == by_row.warnings(issuer)
        assert [entry.filing for entry in columns._logs.of(issuer)] == [e.filing for e in by_row._logs.of(issuer)]
    for period, book in by_row._logs.books.items():
        members = columns._logs.identified(list(columns._logs.books[period]), period)
        assert {member.issuer: member for member in members} == {member.issuer: member for member in book}
    issuer = columns._logs.alike[0].issuers[-1]
    assert columns.ratios(issuer, "latest") == by_row.ratios(issuer, "latest")


@pytest.mark.parametrize(
    "cells",
    [{"cash": -1}, {"cash": 2e18}, {"period_end": "2999-12-31"}, {"issuer": "A/B"}, {"group": "shop"}, {"months": 0}],
    ids=str,
)
def test_a_refusal_names_the_same_row_either_way(cells, tmp_path):
    rows = market(0)
    rows[301] |= cells
    (path := tmp_path / "market.csv").write_text(as_csv(rows))
    assert in_columns(path, lambda drafts: drafts)
    refusals = []
    for source in (path, iter([path])):
        with pytest.raises(ValueError, match="row 303") as refusal:
            peerline.calculate(source)
        refusals.append(str(refusal.value))
    assert refusals[0] == refusals[1]


def test_the_command_says_and_writes_the_same_either_way(tmp_path):
    rows = market(1)[:600] + market(0)[:360]
    rows[700] |= {"cash": -1}
    (path := tmp_path / "market.csv").write_text(text := as_csv(rows), newline="")
    assert in_columns(path, lambda drafts: drafts)
    columns, by_row = command("calc", path, "--format", "json"), command("calc", "-", "--format", "json", stdin=text)
    assert (columns.returncode, columns.stderr.replace(str(path), "-")) == (1, by_row.stderr)
    assert columns.stdout.splitlines() == by_row.stdout.splitlines()


@pytest.mark.parametrize(
    ("column", "cell"),
    [
        *(("capex", cell) for cell in ('"1,234"', "NaN", "(5)")),
        ("issuer", "Total"),
        ("period_end", "2024"),
        ("months", ""),
    ],
)
def test_a_cell_that_needs_reading_leaves_the_table_to_the_reader(column, cell, tmp_path):
    rows = market(0)
    rows[5][column] = "HERE"
    (path := tmp_path / "market.csv").write_text(as_csv(rows).replace("HERE", cell))
    assert in_columns(path, lambda drafts: drafts) is None


def test_no_filing_with_a_warning_gets_past_the_column_checks():
    random, names = Random(1), [*{*COMPANY, *(total for total, *_ in WITHIN + MOST_OF)}]
    filings = []
    for _ in range(3000):
        items = {name: float(amount) for name, amount in COMPANY.items() if random.random() < 0.9}
        for name in random.sample(sorted(ITEMS if random.random() < 0.5 else names), 2):
            items[name] = items.get(name, 100) * random.choice([-1, 0, 1e-3, 0.5, 1.001, 1.002, 3, 1e3])
        filings.append(items)
    frame = pl.DataFrame(filings, infer_schema_length=None)
    named = doubtful_alone({name: frame[name].to_numpy() for name in frame.columns}, len(frame))
    fields = {"period_end": last_day(YEAR_END).isoformat(), "months": 12, "quarter": 4, "scale": 1, "currency": "THB"}
    refused = [any(v < 0 and ITEMS[name].negative == "refused" for name, v in items.items()) for items in filings]
    remarked = [bad or bool(doubts(fields | {"items": items})) for items, bad in zip(filings, refused, strict=True)]
    assert 500 < sum(remarked) <= named.sum() < 2500
    assert [items for items, bad, caught in zip(filings, remarked, named, strict=True) if bad and not caught] == []
