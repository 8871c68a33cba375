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


def _covenants(random, filing):
    year = int(filing["period_end"][:4])
    kinds = {
        "Net worth": {"formula": "total_equity", "min": random.randint(1, 400)},
        "Gearing": {"formula": "total_liabilities / (total_equity + 50.5)", "max": random.choice([0.5, 1, 2])},
    }
    options = {
        "until": (0.6, f"{year + random.randint(0, 4)}-{random.choice(['03-31', '06-15', '12-31'])}"),
        "tested": (0.2, "yearly"),
        "waived_until": (0.3, f"{year + random.randint(0, 1)}-09-30"),
    }
    return [
        {
            "name": name,
            **kinds[name],
            **{key: value for key, (chance, value) in options.items() if random.random() < chance},
        }
        for name in random.sample(list(kinds), random.randint(1, 2))
    ]


def _supplement(random, filing, body):
    kept = ("issuer", "period_end", "months", "basis", "currency")
    hybrid = {"amount": random.randint(1, 200), "equity_content": "high", "booked_as": "equity"}
    fields = {
        "guarantees": random.randint(0, 99),
        "pensions": {"obligation": random.randint(0, 99)},
        "hybrids": [hybrid],
    }
    return {name: filing[name] for name in kept} | {
        "supplement": True,
        "scale": random.choice([1, 1000]),
        "items": dict(random.sample(list(body(random)["items"].items()), random.randint(0, 2))),
        "adjustments": dict(random.sample(list(fields.items()), random.randint(1, 2))),
        **random.choices([{}, {"currency": "USD"}, {"months": 1}], [8, 1, 1])[0],
        **random.choice([{}, {"filed_at": f"2025-06-{random.randint(10, 14)}"}]),
    }


def eventful(random, issuer, group, body):
    """A history with all that can happen besides: statements sent in two parts, second halves, supplements,
    covenants, doubts, and filings with no id. Each filing has a name of its own."""
    filings = []
    for filing in history(random, issuer, group, body):
        if filing["months"] == 12 and random.random() < 0.25:
            filing |= {"months": 6, "quarter": 4}
        if random.random() < 0.15:
            moved = random.sample(list(filing["items"]), len(filing["items"]) // 2)
            other = {"items": {name: filing["items"].pop(name) for name in moved}}
            filings += [filing | other | {"filing_id": f"{filing['filing_id']}b"}] * bool(moved)
        filings.append(filing)
        for letter in "st"[: random.choices([0, 1, 2], [12, 3, 1])[0]]:
            filings.append(_supplement(random, filing, body) | {"filing_id": f"{letter}{filing['filing_id']}"})
    for filing in filings:
        filing["name"] = filing["filing_id"]
        if random.random() < 0.12:
            filing["covenants"] = _covenants(random, filing)
        if random.random() < 0.3:
            del filing["filing_id"]
        for number, part in enumerate([filing, *filing.get("comparatives", ())]):
            if random.random() < 0.2:
                about = random.sample(list(body(random)["items"]), 2)
                part["doubts"] = [{"text": f"Doubt {filing['name']}/{number}", "items": about}]
    random.shuffle(filings)
    return filings
