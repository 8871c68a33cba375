"""Reads request bodies without stalling other requests."""

import asyncio
import multiprocessing
import pickle
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import TypeVar

from fastapi import HTTPException, Request
from starlette.requests import ClientDisconnect

from peerline.readers import is_light
from peerline.readers.base import MAX_BODY_BYTES, TooLargeError, UnreadableError
from peerline.readers.worker import die_with_parent, read_in_pieces

T = TypeVar("T")

_PROCESSES = 2
# Reading this much takes a few milliseconds, which is less than handing it over.
_INLINE_BYTES = 16_384


async def _body(request: Request) -> bytes:
    too_large = TooLargeError(f"the body is larger than {MAX_BODY_BYTES >> 20} MB; split it")
    if int(request.headers.get("content-length", 0)) > MAX_BODY_BYTES:
        raise too_large
    chunks, size = [], 0
    async for chunk in request.stream():
        chunks.append(chunk)
        if (size := size + len(chunk)) > MAX_BODY_BYTES:
            raise too_large
    return b"".join(chunks)


async def _joined(pieces: list[bytes]) -> list[T]:
    found: list[T] = []
    for piece in pieces:
        found += pickle.loads(piece)  # written by our own worker process
        await asyncio.sleep(0)
    return found


class BodyReader:
    """Spreadsheet and XML parsers hold the interpreter's lock and can crash, so they get processes of their own."""

    def __init__(self) -> None:
        self._pool: ProcessPoolExecutor | None = None

    async def read(self, request: Request, reader: Callable[[bytes], list[T]]) -> list[T]:
        if request.headers.get("content-type", "").startswith("multipart/"):
            raise HTTPException(415, "Send the file itself as the body, as with `curl --data-binary @FILE`.")
        try:
            data = await _body(request)
            if not is_light(data):
                return await _joined(await self._elsewhere(reader, data))
            return reader(data) if len(data) <= _INLINE_BYTES else await asyncio.to_thread(reader, data)
        except ClientDisconnect:
            raise HTTPException(400, "The connection closed before the body's end. Nothing was stored.") from None
        except UnreadableError as error:
            raise HTTPException(413 if isinstance(error, TooLargeError) else 422, str(error)) from None

    async def _elsewhere(self, reader: Callable[[bytes], list[T]], data: bytes, tries: int = 2) -> list[bytes]:
        if self._pool is None:
            self._pool = ProcessPoolExecutor(_PROCESSES, multiprocessing.get_context("spawn"), die_with_parent)
        pool = self._pool
        try:
            return await asyncio.get_running_loop().run_in_executor(pool, read_in_pieces, reader, data)
        except BrokenProcessPool:
            if self._pool is pool:
                self._pool = None
            if tries > 1:  # another request's file may have been the cause
                return await self._elsewhere(reader, data, tries - 1)
            raise UnreadableError("reading this file crashed the reader; it is damaged or too large") from None

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown(wait=False, cancel_futures=True)
        for process in multiprocessing.active_children():
            process.kill()
