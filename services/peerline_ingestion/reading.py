"""Reads request bodies without stalling other requests."""

import asyncio
import multiprocessing
import os
import threading
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import TypeVar

from fastapi import HTTPException, Request

from peerline_ingestion.readers import is_light
from peerline_ingestion.readers.base import MAX_BODY_BYTES, TooLargeError, UnreadableError

T = TypeVar("T")

_PROCESSES = 2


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


def _die_with_parent() -> None:
    def watch(parent: multiprocessing.process.BaseProcess) -> None:
        parent.join()
        os._exit(1)

    if parent := multiprocessing.parent_process():
        threading.Thread(target=watch, args=(parent,), daemon=True).start()


class BodyReader:
    """Spreadsheet and XML parsers hold the interpreter's lock and can crash, so they get processes of their own."""

    def __init__(self) -> None:
        self._pool: ProcessPoolExecutor | None = None

    async def read(self, request: Request, reader: Callable[[bytes], T]) -> T:
        if request.headers.get("content-type", "").startswith("multipart/"):
            raise HTTPException(415, "Send the file itself as the body, as with `curl --data-binary @FILE`.")
        try:
            data = await _body(request)
            return reader(data) if is_light(data) else await self._elsewhere(reader, data)
        except UnreadableError as error:
            raise HTTPException(413 if isinstance(error, TooLargeError) else 422, str(error)) from None

    async def _elsewhere(self, reader: Callable[[bytes], T], data: bytes, tries: int = 2) -> T:
        if self._pool is None:
            self._pool = ProcessPoolExecutor(_PROCESSES, multiprocessing.get_context("spawn"), _die_with_parent)
        pool = self._pool
        try:
            return await asyncio.get_running_loop().run_in_executor(pool, reader, data)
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
