"""Invented reports in many manners: every figure of the notes is read, and none of a table that has been altered."""

import re

import pytest

from peerline.readers import read
from tests.statements.notes.companies import bank, builder, insurer_or_broker, lender

KINDS = [builder, lender, bank, insurer_or_broker]


def outcomes(report):
    """For each figure: its name, whether it is the filing's own, what was read, and what was printed."""
    for draft, basis in zip(read(report.filed()), report.bases, strict=True):
        assert (draft.errors, draft.fields["basis"]) == ([], basis)
        for body in (draft.fields, *draft.fields["comparatives"]):
            found = body["items"] | body.get("reported", {})
            for name, formula in report.expected.items():
                scale = 1 if "." in name else report.note_unit / draft.fields["scale"]
                printed = report.value(formula, basis, int(body["period_end"][:4])) * scale
                yield name, body is draft.fields, found.get(name), pytest.approx(printed, rel=1e-9)


@pytest.mark.parametrize("kind", KINDS)
def test_every_figure_is_read(kind):
    for seed in range(8):
        for name, is_own, found, printed in outcomes(kind(seed)):
            assert found == printed or (found is None and not is_own), (seed, name)


def alter(report):
    """Changes one amount in every table."""
    for table in (block for block in report.blocks if isinstance(block, list)):
        cells = [(row, at) for row in table if row[0] for at, cell in enumerate(row) if at and re.search("[,.]", cell)]
        if cells:
            row, at = report.luck.choice(cells)
            row[at] = re.sub(r"\d(?=\d[,.])|\d(?=[,.])", lambda digit: str(int(digit[0]) % 9 + 1), row[at], count=1)


@pytest.mark.parametrize("kind", KINDS)
def test_an_altered_table_never_gives_a_wrong_figure(kind):
    unknown = 0
    for seed in range(8):
        alter(report := kind(seed))
        for name, is_own, found, printed in outcomes(report):
            assert found is None or found == printed, (seed, name)
            unknown += is_own and found is None
    assert unknown
