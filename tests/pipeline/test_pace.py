"""A consumer's batches grow under a backlog, and stay within a few megabytes."""

from peerline.store.pace import Pace


def test_full_batches_grow_to_the_limit_without_a_pause():
    pace, seen = Pace(1000, linger=0.2), []
    for _ in range(4):
        seen.append((pace.count, pace.pause))
        pace.took([2000] * pace.count)
    assert seen == [(100, 0), (400, 0), (1000, 0), (1000, 0)]


def test_large_entries_come_fewer_at_a_time_but_always_one():
    pace = Pace(1000)
    pace.took([250_000] * 100)
    assert pace.count == 3_500_000 // 250_000
    pace.took([9_000_000])
    assert pace.count == 1


def test_only_a_bulk_load_that_empties_the_queue_is_given_time_to_fill_it():
    pace = Pace(1000, linger=0.2)
    for sizes, pause in [([], 0), ([3000] * 5, 0), ([3000] * 90, 0.2), ([], 0)]:
        pace.took(sizes)
        assert pace.pause == pause
