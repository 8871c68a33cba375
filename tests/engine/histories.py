"""Seeded, untidy histories of invented filings: gaps, revisions, comparatives, and changes of basis and scale."""

from calendar import monthrange
from datetime import date, timedelta


def _day(random, month):
    year, index = divmod(month, 12)
    slip = random.choice([0, 0, 0, -4, 3])
    return (date(year, index + 1, monthrange(year, index + 1)[1]) + timedelta(slip)).isoformat()


def _filing(random, body, end, months, quarter):
    filing = {
        "period_end": _day(random, end),
        "months": months,
        "quarter": quarter,
        "basis": random.choices(["consolidated", "equity_method", "separate"], [20, 1, 2])[0],
        "currency": random.choices(["THB", "USD"], [30, 1])[0],
        "scale": random.choice([1, 1, 1000]),
        **body(random),
    }
    if months == 3 * quarter and random.random() < 0.5:
        del filing["quarter"]
    if random.random() < 0.8:
        filing["filed_at"] = f"2025-06-{random.randint(10, 14)}"
    spans = [(end - 12, months), (end - 3 * quarter, 12), (end - 12, 3), (end - 3, 3)]
    if printed := dict.fromkeys(span for span in spans if random.random() < 0.2):
        filing["comparatives"] = [{"period_end": _day(random, e), "months": m, **body(random)} for e, m in printed]
    return filing


def history(random, issuer, group, body):
    """Up to three fiscal years. `body` makes a statement's items, and perhaps its adjustments."""
    start = 2020 * 12 + random.randrange(12)
    chance_of_single, chance_of_to_date = random.choice([(0.9, 0), (0, 0.9), (0.6, 0.6), (0.3, 0.3)])
    filings = []
    for _ in range(3):
        quarters = random.choices([4, 2, 5], [12, 1, 1])[0]
        for number in range(1, quarters + 1):
            end = start + 3 * number
            if quarters == 4:
                spans = [(3, chance_of_single), (3 * number, chance_of_to_date)]
            else:
                spans = [(3 * number, number == quarters)]
            for months, chance in spans:
                versions = (random.random() < chance) * random.choices([1, 2, 3], [8, 2, 1])[0]
                filings += [_filing(random, body, end, months, number if quarters == 4 else 4) for _ in range(versions)]
        start += 3 * quarters
    random.shuffle(filings)
    ids = random.sample(range(1000), len(filings))
    fields = {"issuer": issuer, "group": group, "sector": "FIN"}
    return [filing | fields | {"filing_id": str(number)} for filing, number in zip(filings, ids, strict=True)]
