"""A worker reads only part of a log, and must make of it what the whole log gives."""

from itertools import pairwise, product
from random import Random

import numpy as np
import pytest

from peerline.benchmarks.members import fill_books
from peerline.benchmarks.statistics import summarise, summarise_all
from peerline.catalogue.items import ITEMS
from peerline.catalogue.periods import last_day, quarter_period
from peerline.catalogue.status import MARKERS
from peerline.engine.outcome import evaluate
from peerline.filings.versions import history, in_force
from tests.harness.filings import filing, geared, lasting, turbulent
from tests.invented import COMPANY
from tests.pipeline.in_memory import Pipeline


def rows(books):
    return {(book.period, m.issuer): (m, book.row(m.issuer).tobytes()) for book in books for m in book}


@pytest.mark.parametrize("seed", range(8))
def test_after_any_step_the_books_are_those_of_the_whole_log(seed):
    luck, pipeline = Random(seed), Pipeline()
    filings = turbulent(luck, issuers=2, quarters=18)
    if seed % 2:  # or most windows would be the whole log
        filings = [each for each in filings if "covenants" not in each]
    for number, each in enumerate(filings, 1):
        receipt = pipeline.take(each)
        if seed % 4 == 0 and luck.random() < 0.1:
            pipeline.log.withdraw(receipt["issuer"], luck.choice(pipeline.logs()[receipt["issuer"]]).filing_id)
        if luck.random() < 0.6 or number == len(filings):
            pipeline.work()
            fill_books(expected := {}, pipeline.logs().values())
            assert rows(stored.book for stored in pipeline.books.values()) == rows(expected.values())
    assert pipeline.work(rebuild=True) == []
    assert rows(stored.book for stored in pipeline.books.values()) == rows(expected.values())


def test_a_revision_gives_a_year_back_to_an_earlier_year_end():
    pipeline = Pipeline()
    filings = [geared("MOVED", 1, period_end="2024-03-31"), *(geared("MOVED", 2, months=9, quarter=q) for q in (4, 3))]
    for each, gearing in zip(filings, (1, 2, 1), strict=True):
        pipeline.file(each)
        assert pipeline.books["2024"].book.values("MOVED")["sec.debt_to_equity"] == gearing


def quarter(period, gearing, **fields):
    year, number = map(int, period.split("Q"))
    return geared("BOND", gearing, "PROP", last_day(12 * year + 3 * number - 1).isoformat(), 3 * number, **fields)


@pytest.fixture
def bond():
    """Gearing may be at most 2 from 2015 to 2030."""
    pipeline = Pipeline()
    assert pipeline.file(quarter("2015Q4", 1, covenants=[lasting("Gearing", 2)], filing_id="terms")) == []
    return pipeline


def test_a_breach_is_announced_once_however_long_after_the_terms_and_then_its_cure(bond):
    assert bond.file(quarter("2024Q1", 3)) == [("breached", "2024Q1")]
    assert bond.file(quarter("2024Q2", 4)) == []
    assert bond.file(quarter("2024Q3", 2)) == [("cured", "2024Q3")]
    assert bond.file(quarter("2024Q4", 2.5)) == [("breached", "2024Q4")]


def test_a_correction_cures_and_its_withdrawal_breaches_again(bond):
    bond.file(quarter("2024Q1", 3))
    assert bond.file(quarter("2024Q1", 1, filing_id="fix")) == [("cured", "2024Q1")]
    assert bond.withdraw("BOND", "fix") == [("breached", "2024Q1")]


def test_withdrawing_the_cure_opens_the_breach_again(bond):
    bond.file(quarter("2024Q1", 3), quarter("2024Q2", 1, filing_id="cure"))
    assert bond.withdraw("BOND", "cure") == [("breached", "2024Q1")]


def test_a_breach_that_goes_on_is_not_left_as_cured_by_a_correction_of_its_first_quarter(bond):
    bond.file(quarter("2024Q1", 3), quarter("2024Q2", 3))
    assert bond.file(quarter("2024Q1", 1)) == [("cured", "2024Q1"), ("breached", "2024Q2")]


def test_a_breach_lapses_with_its_terms(bond):
    bond.file(quarter("2024Q1", 3), quarter("2024Q2", 3))
    assert bond.withdraw("BOND", "terms") == [("lapsed", "2024Q1")]


def test_a_breach_lapses_when_the_bond_matures():
    pipeline = Pipeline()
    pipeline.file(quarter("2024Q1", 3, covenants=[lasting("Gearing", 2, "2024-05-15")]))
    assert pipeline.file(quarter("2024Q2", 3)) == [("lapsed", "2024Q2")]


def test_a_yearly_test_keeps_its_breach_open_between_year_ends():
    pipeline = Pipeline()
    assert pipeline.file(quarter("2023Q3", 3, covenants=[lasting("Gearing", 2, tested="yearly")])) == []
    assert pipeline.file(quarter("2023Q4", 3)) == [("breached", "2023Q4")]
    assert pipeline.file(quarter("2024Q2", 1)) == []
    assert pipeline.file(quarter("2024Q4", 1)) == [("cured", "2024Q4")]


def test_a_breach_that_outlasts_its_waiver_is_announced_again():
    pipeline = Pipeline()
    terms = lasting("Gearing", 2, waived_until="2024-06-30")
    assert pipeline.file(quarter("2024Q1", 3, covenants=[terms])) == [("breached", "2024Q1")]
    assert pipeline.file(quarter("2024Q2", 3)) == []
    assert pipeline.file(quarter("2024Q3", 3)) == [("breached", "2024Q3")]


@pytest.mark.parametrize("seed", range(4))
def test_events_are_the_changes_of_verdict_whatever_the_batches(bond, seed):
    luck, events = Random(seed), []
    series = [(quarter_period(month), luck.choice([1, 3])) for month in range(2020 * 12 + 2, 2025 * 12, 3)]
    for period, gearing in series:
        bond.take(quarter(period, gearing))
        events += bond.work() if luck.random() < 0.5 else []
    turns = [(now, period) for (_, before), (period, now) in pairwise([("", 1), *series]) if now != before]
    assert events + bond.work() == [("breached" if now == 3 else "cured", period) for now, period in turns]


@pytest.mark.parametrize("rule", ["inclusive", "exclusive"])
def test_cohorts_summarised_together_get_the_figures_that_each_gets_alone(rule):
    luck = np.random.default_rng(1)
    matrices = [luck.lognormal(size=(9, width)).round(2) for width in [1, 2, 3, 50_000, *luck.integers(1, 300, 30)]]
    for matrix in matrices:
        matrix[luck.random(matrix.shape) < luck.random((9, 1)) ** 4] = luck.choice(list(MARKERS.values()))
        matrix.sort(axis=1)
    assert list(summarise_all(matrices, rule)) == [summarise(matrix, rule) for matrix in matrices]


def test_a_statement_calculated_alone_gets_what_it_gets_in_a_batch():
    """Alone it is worked out in numbers, and in a batch in arrays."""
    luck, pipeline = Random(1), Pipeline()
    for number, (day, months) in product(range(40), [("2023-12-31", 12), ("2024-06-30", 6), ("2024-12-31", 12)]):
        items = {
            name: amount * luck.choice([1, 1, 1, 0, 1 if ITEMS[name].negative == "refused" else -1])
            for name, amount in COMPANY.items()
            if luck.random() < 0.95
        }
        pipeline.take(filing(f"ODD{number}", "PROP", day, months, **items))
    histories = [history(each, found) for found in map(in_force, pipeline.logs().values()) for each in found]
    for each, together in zip(histories, evaluate(histories), strict=True):
        [alone] = evaluate([each])
        assert [*map(alone.result, alone.ratio_ids)] == [*map(together.result, alone.ratio_ids)]
