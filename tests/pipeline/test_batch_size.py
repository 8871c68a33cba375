"""A consumer's batches grow under a backlog, and stay within a few megabytes."""

from peerline.store.batch_size import BatchSize


def test_full_batches_grow_to_the_limit_without_a_pause():
    size, seen = BatchSize(1000, linger=0.2), []
    for _ in range(4):
        seen.append((size.count, size.pause))
        size.took([2000] * size.count)
    assert seen == [(100, 0), (400, 0), (1000, 0), (1000, 0)]


def test_large_entries_come_fewer_at_a_time_but_always_one():
    size = BatchSize(1000)
    size.took([250_000] * 100)
    assert size.count == 3_500_000 // 250_000
    size.took([9_000_000])
    assert size.count == 1


def test_only_a_bulk_load_that_empties_the_queue_is_given_time_to_fill_it():
    size = BatchSize(1000, linger=0.2)
    for sizes, pause in [([], 0), ([3000] * 5, 0), ([3000] * 90, 0.2), ([], 0)]:
        size.took(sizes)
        assert size.pause == pause
