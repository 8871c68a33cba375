"""A book that keeps its cohorts sorted gives the very benchmarks of one that sorts afresh."""

from random import Random

import numpy as np
import pytest

from peerline.benchmarks.cohorts import Book, Member
from peerline.benchmarks.sorted_cohorts import SortedCohorts
from peerline.catalogue import RATIOS
from peerline.catalogue.status import MARKERS, NOT_APPLICABLE


@pytest.mark.parametrize("period", ["2024", "latest"])
def test_after_issuers_join_change_move_and_leave(period):
    luck, orders = Random(1), SortedCohorts()
    kept, fresh = Book(period, orders), Book(period)

    def value():
        return luck.choice([luck.gauss(0, 5), luck.randint(0, 3), luck.choice([*MARKERS.values(), NOT_APPLICABLE])])

    def put(issuer, group="general", sector="FOOD"):
        held = fresh.get(issuer)
        row = np.array(
            [old if luck.random() < 0.5 else value() for old in fresh.row(issuer)]
            if held
            else [value() for _ in RATIOS]
        )
        for book in kept, fresh:
            book.put(Member(issuer, None, group, sector, "id", end, True, "THB", None, ()), row)

    end = 0
    for number in range(400):
        put(f"I{number}")
    for end in range(60):  # noqa: B007
        for _ in range(luck.choice([1, 1, 1, 3, 20])):
            issuer, fate = f"I{luck.randrange(500)}", luck.random()
            if fate < 0.03:
                kept.remove(issuer)
                fresh.remove(issuer)
            else:
                put(issuer, "bank" if fate < 0.05 else "general", "AGRI" if fate > 0.97 else "FOOD")
        for sector in luck.sample(["FOOD", "AGRO", "ALL"], 2):
            assert kept.benchmark("general", sector) == fresh.benchmark("general", sector)
    assert bool(orders) == (period != "latest")
