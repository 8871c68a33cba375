"""The front page: every sector, the newest filings and the covenants in breach."""

import asyncio
from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import orjson
from fastapi import APIRouter, Response

from peerline.benchmarks.cohorts import Book, Cohort, Member
from peerline.benchmarks.statistics import Statistics
from peerline.catalogue import ratios_for
from peerline.catalogue.periods import LATEST
from peerline.catalogue.sectors import ALL, GROUPS, Group, counted_in
from peerline.reports.parameters import Period
from peerline.store import keys
from peerline.store.client import Store
from peerline.store.directory import read_listings
from peerline.store.progress import read_progress
from peerline_portal.lookups import Lookups
from peerline_portal.pages.plots import Trend
from peerline_portal.pages.rendering import Viewed, render
from peerline_portal.pages.stories import stories
from peerline_portal.pages.timeline import (
    Sizes,
    benchmarks_of,
    cohort_sizes,
    files_yearly,
    leading_to,
    newest_first,
    points_of,
)

_ARRIVALS, _BREACHES, _CARDS = 8, 200, 60
# A card shows the first three of these that have values, and then any others of its group.
_HEADLINES = ("sec.car", "sec.insurer_car", "sec.debt_to_equity", "sec.npl", "sec.icr", "sec.current_ratio")


@dataclass(frozen=True, slots=True)
class Card:
    group: Group
    sector: str
    filed: int
    known: int
    headlines: list[tuple[str, Statistics]]
    trend: Trend | None


def _current_period(sizes: Sizes) -> str:
    """The newest period that has begun in earnest: one early filer should not empty the page."""
    alike = leading_to(LATEST, sizes)
    usual = max((sizes[period] for period in alike[-(2 if files_yearly(sizes) else 5) :]), default=0)
    return next((period for period in reversed(alike) if 10 * sizes[period] >= usual), LATEST)


def _issuers(book: Book) -> dict[Cohort, set[str]]:
    """By their own sector. As in the benchmark, `latest` drops whoever is more than a year behind."""
    members: dict[Cohort, list[Member]] = defaultdict(list)
    for member in book:
        members[member.group, member.sector].append(member)
    newest = {cohort: max(member.end for member in found) for cohort, found in members.items()}
    return {cohort: {m.issuer for m in found if m.end >= newest[cohort] - 12} for cohort, found in members.items()}


async def _card(lookups: Lookups, cohort: Cohort, book: Book, latest: Book, sizes: Sizes) -> Card:
    """An industry's card counts its sectors' issuers too, as its medians do."""
    past = await benchmarks_of(lookups, *cohort, leading_to(book.period, sizes))
    now = book.benchmark(*cohort) if book.period == LATEST else past.get(book.period)
    filed, recent = ({member.issuer for member in each.members(*cohort)} for each in (book, latest))
    found = now["ratios"] if now else {}
    wanted = dict.fromkeys((*_HEADLINES, *ratios_for(cohort[0])))
    headlines = [(ratio, found[ratio]) for ratio in wanted if ratio in found and found[ratio]["n"]][:3]
    trend = Trend(points_of(headlines[0][0], past), 44) if headlines else None
    return Card(*cohort, len(filed), len(filed | recent), headlines, trend)


async def _arrivals(store: Store) -> list[dict[str, Any]]:
    """The feed is mostly benchmark events, so it is read backwards until enough filings have turned up."""
    found: list[dict[str, Any]] = []
    before = b"+"
    for _ in range(5):
        entries = await store.redis.xrevrange(keys.FEED, before, count=200)
        for entry_id, fields in entries:
            event = orjson.loads(fields[keys.FIELD])
            if event["type"] == "filing":
                found.append(event | {"id": entry_id.decode(), "at": datetime.fromisoformat(event["received_at"])})
        if len(found) >= _ARRIVALS or len(entries) < 200:
            break
        before = b"(" + entries[-1][0]
    return sorted(found, key=lambda event: event["at"], reverse=True)[:_ARRIVALS]


def add_overview(router: APIRouter, lookups: Lookups) -> None:
    @router.get("/")
    async def overview(view: Viewed, period: Period | None = None) -> Response:
        sizes, market = await cohort_sizes(lookups), Counter[str]()
        for group in GROUPS:
            market.update(sizes[group, ALL])
        period = period or _current_period(market)
        latest = await lookups.book(LATEST)
        known = _issuers(latest)
        breached = sorted((m for m in latest if m.breaches), key=lambda member: (-member.end, member.issuer))
        book = await lookups.book(period)
        filed = _issuers(book)
        counts = {c: len(filed.get(c, set()) | known.get(c, set())) for c in known.keys() | filed.keys()}
        order = sorted(counts, key=lambda c: (-counts[c], list(GROUPS).index(c[0]), c[1]))
        covered = {(group, code) for group, sector in filed for code in counted_in(sector)}
        active, waiting = [c for c in order if c in covered], [c for c in order if c not in covered]
        cards = await asyncio.gather(*(_card(lookups, c, book, latest, sizes[c]) for c in active[:_CARDS]))
        wider = {code for group, code in covered - counts.keys() if group == "general"}
        arrivals = await _arrivals(lookups.store)
        named = {event["issuer"] for event in arrivals} | {member.issuer for member in breached[:_BREACHES]}
        return render(
            view,
            "overview",
            period=period,
            periods=newest_first([*market, period]),
            filed=sum(map(len, filed.values())),
            known=len(set[str]().union(*known.values(), *filed.values())),
            sectors=len(counts),
            filings=(await read_progress(lookups.store)).filings,
            cards=cards,
            waiting=[(*cohort, [member.end for member in latest.members(*cohort)]) for cohort in waiting[:_CARDS]],
            others=active[_CARDS:] + waiting[_CARDS:],
            wider=sorted(wider, key=lambda code: (code != ALL, code)),
            arrivals=arrivals,
            breached=breached[:_BREACHES],
            in_breach=len(breached),
            groups=[group for group in GROUPS if sizes[group, ALL]],
            stories=stories(view, latest),
            listings=await read_listings(lookups.store, named),
        )
