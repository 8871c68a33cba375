"""A bare HTTP client. A library's would cost more than the server that it measures, on the same two cores."""

import asyncio
import re

_LENGTH = re.compile(rb"content-length: ([0-9]+)", re.IGNORECASE)


def request(path: str, body: bytes | None = None) -> bytes:
    head = f"{'GET' if body is None else 'POST'} {path} HTTP/1.1\r\nHost: 127.0.0.1\r\n"
    return f"{head}\r\n".encode() if body is None else f"{head}Content-Length: {len(body)}\r\n\r\n".encode() + body


class Connection:
    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self.reader, self.writer = reader, writer

    @classmethod
    async def to(cls, port: int) -> "Connection":
        return cls(*await asyncio.open_connection("127.0.0.1", port, limit=2**22))

    async def ask(self, message: bytes) -> tuple[int, bytes]:
        self.writer.write(message)
        head = await self.reader.readuntil(b"\r\n\r\n")
        length = _LENGTH.search(head)
        return int(head[9:12]), await self.reader.readexactly(int(length[1])) if length else b""

    async def post(self, body: bytes) -> None:
        while (reply := await self.ask(request("/v1/filings", body)))[0] == 429:  # noqa: ASYNC110
            await asyncio.sleep(0.2)
        if reply[0] != 202:
            raise SystemExit(f"a batch was answered with {reply[0]}: {reply[1][:300]!r}")

    def close(self) -> None:
        self.writer.close()
