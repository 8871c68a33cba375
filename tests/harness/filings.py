"""Invented filings for tests, and the check that a live system agrees with a batch calculation."""

from datetime import UTC, datetime, timedelta
from urllib.parse import quote

from peerline import calculate
from peerline.catalogue.periods import last_day
from peerline_cli.demo.invented import company


def filing(issuer, sector="PROP", period_end="2024-12-31", months=12, *, fields=None, **items):
    """A general issuer's filing with just these items."""
    stated = {"issuer": issuer, "group": "general", "sector": sector, "period_end": period_end, "months": months}
    return {**stated, "items": items, **(fields or {})}


def geared(issuer, debt_to_equity, sector="PROP", period_end="2024-12-31", months=12, **fields):
    items = {"total_liabilities": 100 * debt_to_equity, "total_equity": 100, "total_assets": 100 * debt_to_equity + 100}
    return filing(issuer, sector, period_end, months, fields=fields, **items)


def _corrected(luck, original):
    changed = {**original, "items": {name: value * luck.uniform(0.9, 1.1) for name, value in original["items"].items()}}
    match luck.randrange(6):
        case 0:
            changed["sector"] = luck.choice(["FOOD", "AGRI", "ICT", "Space Travel"])
        case 1:
            changed["group"] = luck.choice(["leasing", "securities"])
        case 2:
            changed["basis"] = "separate"
        case 3:
            changed["quarter"] = luck.randint(1, 4)  # makes or unmakes a year end
        case 4:
            changed["covenants"] = [{"name": "Gearing", "formula": "sec.debt_to_equity", "max": luck.uniform(0.5, 2)}]
    return changed


def eventful(luck, issuers, quarters, prefix="T"):
    """Dated filings with ids, shuffled: with gaps, odd year ends, corrections, reclassifications and comparatives."""
    found = []
    for number in range(issuers):
        made = company(f"{prefix}{number}", f"Invented {number}", "general", luck.choice(["FOOD", "AGRI", "PROP"]))
        shift = luck.choice([0, 0, 0, 1, 6])
        for end in range(2025 * 12 - 1 - 3 * quarters, 2025 * 12 - 1, 3):
            if luck.random() < 0.12:
                continue
            versions = [made.filing(end) | {"period_end": last_day(end + shift).isoformat()}]
            if luck.random() < 0.2:
                earlier = {name: made.filing(end - 12)[name] for name in ("months", "items")}
                versions[0]["comparatives"] = [earlier | {"period_end": last_day(end + shift - 12).isoformat()}]
            while luck.random() < 0.3:
                versions.append(_corrected(luck, versions[0]))
            found += versions
    for number, each in enumerate(found):
        each["filing_id"] = f"{prefix}-{number}"
        each["filed_at"] = (datetime(2025, 7, 1, tzinfo=UTC) + timedelta(days=luck.randrange(40))).isoformat()
    luck.shuffle(found)
    return found


def lasting(name, limit, until="2030-12-31", **terms):
    return {"name": name, "formula": "sec.debt_to_equity", "max": limit, "until": until, **terms}


def _bond_terms(luck):
    terms = luck.choice([{}, {}, {"tested": "yearly"}, {"waived_until": "2023-06-30"}])
    return [lasting(luck.choice("AB"), luck.uniform(0.5, 2), f"{luck.randint(2021, 2026)}-12-31", **terms)]


def _follow_up(luck, original):
    """Another filing about the same statement."""
    statement = {name: original[name] for name in ("issuer", "period_end", "months", "basis") if name in original}
    some = {name: amount * luck.uniform(0.8, 1.2) for name, amount in original["items"].items() if luck.random() < 0.3}
    match luck.randrange(8):
        case 0:
            return statement | {"supplement": True, "reason": "Invented", "items": some or {"current_tax": 7}}
        case 1:
            return statement | {"supplement": True, "covenants": _bond_terms(luck)}
        case 2:
            return statement | {"supplement": True, "adjustments": {"guarantees": luck.uniform(1, 900)}}
        case 3:
            return original | {"covenants": _bond_terms(luck)}
        case 4:  # drops figures
            return original | {"items": some or {"cash": 1}}
        case 5:  # stands beside it
            return original | {"items": {"gross_loans": luck.uniform(1, 900)}}
        case 6:  # a second half, if the first is there
            return original | {"months": 6, "quarter": 4}
    return original | {"currency": "USD", "items": some or {"cash": 1}}


def turbulent(luck, issuers, quarters, prefix="T"):
    """As `eventful`, with supplements, partial statements, lasting covenants, ties, and filings with no id or date."""
    found = eventful(luck, issuers, quarters, prefix)
    share = {each["issuer"]: luck.choice([0.1, 0.5]) for each in found}
    found += [_follow_up(luck, each) for each in found if luck.random() < share[each["issuer"]]]
    for number, each in enumerate(found):
        each["filing_id"], each["filed_at"] = f"{prefix}-{number}", f"2025-07-0{luck.randint(1, 4)}T09:00:00+07:00"
        for name in ("filing_id", "filed_at"):
            if luck.random() < 0.25:
                del each[name]
    luck.shuffle(found)
    return found


def assert_equals_calc(api, filings, withdrawn=()):
    """`withdrawn` is (issuer, filing id) pairs."""
    assert_serves(api, calculate(filings, withdrawn=withdrawn))


def assert_serves(api, expected):
    """Every ratio and benchmark, exactly, and no cohort or period besides."""
    benchmarks = {(b["group"], b["sector"], b["period"]): b for b in expected.all_benchmarks()}
    assert benchmarks
    assert {(b["group"], b["sector"], b["period"]) for b in api.listed("/v1/benchmarks", limit=1000)} == set(benchmarks)
    for group, sector in {cohort[:2] for cohort in benchmarks}:
        try:
            benchmarks[group, sector, "latest"] = expected.benchmark(group, sector, "latest")
        except KeyError:
            assert api.get(f"/v1/benchmarks/{group}/{sector}/latest").status_code == 404
    for cohort, benchmark in benchmarks.items():
        assert api.json("/v1/benchmarks/" + "/".join(map(quote, cohort))) | {"version": 0} == benchmark
    periods = expected.periods()
    assert [found["issuer"] for found in api.listed("/v1/issuers")] == list(periods)
    for issuer, its_periods in periods.items():
        assert api.json(f"/v1/issuers/{quote(issuer)}")["periods"] == its_periods
    for document in expected.all_ratios():
        assert api.json(f"/v1/issuers/{quote(document['issuer'])}/ratios/{document['period']}") == document
