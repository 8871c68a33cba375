"""Logs as one JSON object a line, on standard error."""

import logging
import re
from datetime import UTC, datetime

import orjson

_STANDARD = {*vars(logging.makeLogRecord({})), "message", "color_message", "taskName"}
_SECRET = re.compile(r'(?<=://)[^\s"]*(?=@)|(?<=password=)[^\s&"\\]+|\bpl_[\w-]{20,}')


def without_secrets(text: str) -> str:
    """We never write a secret ourselves; this is for what a library's error may quote."""
    return _SECRET.sub("***", text)


class _JsonFormatter(logging.Formatter):
    def __init__(self, service: str) -> None:
        super().__init__()
        self._service = service

    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC),
            "level": record.levelname.lower(),
            "service": self._service,
            "message": record.getMessage(),
            **{name: value for name, value in vars(record).items() if name not in _STANDARD},
        }
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        return without_secrets(orjson.dumps(line, default=str).decode())


def configure_logs(service: str, level: str) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_JsonFormatter(service))
    logging.basicConfig(level=level, handlers=[handler], force=True)
    for noisy in ("aiohttp", "uvicorn", "faststream", "redis", "asyncio"):
        logging.getLogger(noisy).setLevel(logging.WARNING)
