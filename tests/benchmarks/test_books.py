"""Books of invented issuers."""

from random import Random

import numpy as np

from peerline import calculate
from peerline.benchmarks import cohorts
from peerline.benchmarks.cohorts import Book, Member
from peerline.catalogue import RATIOS, in_families, ratios_for
from peerline.catalogue.sectors import counted_in
from tests.invented import filing

ROW = np.ones(len(RATIOS))


def member(issuer, sector):
    return Member(issuer, None, "general", sector, "a", 24299, True, "THB", None, ())


def test_cohorts_follow_issuers_that_come_move_and_go():
    random, book, sectors = Random(1), Book("2024"), {}
    for _ in range(600):
        issuer = f"I{random.randrange(30)}"
        if random.random() < 0.3:
            book.remove(issuer)
            sectors.pop(issuer, None)
        else:
            sectors[issuer] = random.choice(["PROP", "CONS", "PROPCON", "OWN", issuer])
            book.put(member(issuer, sectors[issuer]), ROW)
        expected = {code for sector in sectors.values() for code in counted_in(sector)}
        assert book.cohorts() == {("general", code) for code in expected}
        for code in expected:
            inside = sorted(each for each, sector in sectors.items() if code in counted_in(sector))
            assert sorted(each.issuer for each in book.members("general", code)) == inside


def test_the_work_grows_in_proportion_to_the_sectors(monkeypatch):
    looked_up = []
    monkeypatch.setattr(cohorts, "counted_in", lambda sector: looked_up.append(sector) or counted_in(sector))
    book = Book("2024")
    for number in range(300):
        book.put(member(f"I{number}", f"S{number}"), ROW)
        assert len(book.members("general", f"S{number}")) == 1
    assert 300 <= len(looked_up) <= 2 * 300


def test_a_constant_sample_keeps_for_each_ratio_those_with_a_value_in_both_periods():
    def sent(issuer, year, liabilities, equity):
        items = {"total_liabilities": liabilities, "total_equity": equity, "current_assets": liabilities}
        return filing(f"{year}-12-31", issuer=issuer, items=items | {"current_liabilities": 1})

    earlier = [sent("A", 2023, 1, 1), sent("B", 2023, 2, 1), sent("C", 2023, 3, -1), sent("GONE", 2023, 50, 1)]
    later = [sent("A", 2024, 3, 1), sent("B", 2024, 5, 1), sent("C", 2024, 10, 1), sent("NEW", 2024, 90, 1)]
    results = calculate(earlier + later)
    found = results.benchmark("general", "FOOD", "2024", same_as=["2023"])
    gearing, current = found["ratios"]["sec.debt_to_equity"], found["ratios"]["sec.current_ratio"]
    assert (found["issuers"], gearing["n"], gearing["p50"], gearing["excluded"]) == (3, 2, 4, {"not_meaningful": 1})
    assert (current["n"], current["p50"]) == (3, 5)
    assert results.benchmark("general", "FOOD", "2024")["ratios"]["sec.debt_to_equity"]["n"] == 4


def test_tris_ratios_stand_in_its_three_families_with_the_core_ones_first():
    (_, others), *families = in_families(ratios_for("general"))
    assert not any(ratio.startswith("tris.") for ratio in others)
    assert [(name, [RATIOS[ratio].core for ratio in ids]) for name, ids in families] == [
        ("Profitability", [True] * 4 + [False] * 5),
        ("Leverage", [True] * 5 + [False] * 3),
        ("Efficiency", [True] * 4 + [False] * 4),
    ]
