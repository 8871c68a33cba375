"""Reading one request's body leaves the server free for the others."""

import asyncio
import json
from functools import partial

import pytest
from fastapi import HTTPException, Request

from peerline.readers import read
from peerline.readers.base import MAX_BODY_BYTES
from peerline_ingestion.request_bodies import BodyReader
from tests.harness.processes import until
from tests.readers.blocking import crash, wait_for_release
from tests.readers.saving import CLEAN, respelt, xlsx


@pytest.fixture(scope="module")
def bodies():
    reader = BodyReader()
    yield reader
    reader.close()


def request(*chunks, headers=()):
    messages = ({"type": "http.request", "body": chunk, "more_body": bool(chunk)} for chunk in (*chunks, b""))

    async def receive():
        return next(messages)

    return Request({"type": "http", "headers": headers}, receive)


@pytest.mark.parametrize("slow", [b"PK\x03\x04", b"a,b\n" * 10_000], ids=["workbook", "text"])
def test_a_filing_is_read_while_a_slow_file_is_still_being_read(bodies, tmp_path, slow):
    async def both():
        reading = asyncio.create_task(bodies.read(request(slow), partial(wait_for_release, tmp_path)))
        await asyncio.to_thread(until, (tmp_path / "started").exists, "the slow reader")
        [draft] = await bodies.read(request(json.dumps(CLEAN[0]).encode()), read)
        (tmp_path / "released").touch()
        return draft.fields, await reading

    assert asyncio.run(both()) == (CLEAN[0], list(range(1234)))


def test_a_file_that_crashes_its_reader_is_refused_and_the_next_is_read(bodies):
    workbook = xlsx(respelt())
    with pytest.raises(HTTPException, match="422: reading this file crashed the reader"):
        asyncio.run(bodies.read(request(workbook), crash))
    assert [draft.fields["issuer"] for draft in asyncio.run(bodies.read(request(workbook), read))] == ["ACME", "LEND"]


def test_a_body_that_is_announced_as_too_large_is_refused_unread(bodies):
    with pytest.raises(HTTPException, match="413: the body is larger than 128 MB"):
        asyncio.run(bodies.read(request(b"{}", headers=[(b"content-length", b"%d" % (MAX_BODY_BYTES + 1))]), read))


def test_a_body_of_unannounced_size_is_cut_off_at_the_limit(bodies):
    with pytest.raises(HTTPException, match="413: the body is larger than 128 MB"):
        asyncio.run(bodies.read(request(*[bytes(2**20)] * (MAX_BODY_BYTES // 2**20 + 1)), read))
