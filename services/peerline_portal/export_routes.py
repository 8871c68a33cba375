"""A cohort's benchmark and its issuers' ratios, as a file to take away."""

import asyncio
import re
from datetime import UTC, datetime
from typing import Annotated
from urllib.parse import quote

from fastapi import APIRouter, Query, Request, Response

from peerline.benchmarks.selection import EVERYONE
from peerline.catalogue.wording import Language
from peerline.reports.export.extract import Extract, Question, Table, extract
from peerline.reports.export.formats import MEDIA_TYPES, FileFormat, file_name, written
from peerline.reports.parameters import GroupCode, Period, SectorCode, When
from peerline.service.shell import Service
from peerline.store.directory import read_listings
from peerline_portal.benchmark_routes import Chosen
from peerline_portal.lookups import Lookups, no_cohort
from peerline_portal.parameters import AsOf, KnownAt
from peerline_portal.replies import tagged

_FILE = {"description": "The file", "content": {media_type: {} for media_type in MEDIA_TYPES.values()}}


def _attachment(name: str) -> str:
    return f"attachment; filename=\"{re.sub(r'[^A-Za-z0-9_.-]', '_', name)}\"; filename*=UTF-8''{quote(name)}"


def add_export(service: Service, lookups: Lookups) -> None:
    router = APIRouter(prefix="/v1", tags=["benchmarks"])
    # A large workbook takes seconds. In a thread, and one at a time, it leaves the feed and the live reads their turn.
    writing = asyncio.Lock()

    async def find(question: Question) -> Extract:
        cohort = await lookups.cohort(question.group, question.sector, question.period, question.when)
        listings = await read_listings(lookups.store, [member.issuer for member in cohort])
        if found := extract(question, cohort, listings):
            return found
        narrowed = bool(question.when) or question.selection != EVERYONE
        raise no_cohort(question.group, question.sector, question.period, narrowed)

    @router.get("/benchmarks/{group}/{sector}/{period}/export", response_class=Response, responses={200: _FILE})
    async def export(
        request: Request,
        group: GroupCode,
        sector: SectorCode,
        period: Period,
        chosen: Chosen,
        as_of: AsOf = None,
        known_at: KnownAt = None,
        form: Annotated[FileFormat, Query(alias="format")] = "csv",
        lang: Language = "en",
        table: Annotated[Table | None, Query(description="By default CSV has `benchmark`, and XLSX both")] = None,
    ) -> Response:
        """A cohort's statistics, and the issuers' ratios behind them, for a spreadsheet."""
        question = Question(group, sector, period, When(as_of, known_at), chosen)
        found = await find(question)
        async with writing:
            content = await asyncio.to_thread(written, found, form, table, lang, datetime.now(UTC))
        reply = tagged(request, content, MEDIA_TYPES[form])
        reply.headers["Content-Disposition"] = _attachment(file_name(question, form, table))
        return reply

    service.add_reads(router)
