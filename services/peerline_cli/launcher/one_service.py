"""Runs one service in this process."""

import asyncio
import gc
from collections.abc import Callable
from importlib import import_module
from typing import Any

from pydantic import ValidationError

from peerline.service.logs import configure_logs
from peerline.service.settings import Settings
from peerline.store.connection import UnusableStoreError
from peerline.store.tasks import end_tasks
from peerline_cli.commands.options import CommandError


def read_settings(**flags: Any) -> Settings:
    """Flags go before the environment."""
    try:
        return Settings(**{name: value for name, value in flags.items() if value is not None})
    except ValidationError as invalid:
        faults = (f"PEERLINE_{str(fault['loc'][0]).upper()}: {fault['msg']}" for fault in invalid.errors())
        raise CommandError("; ".join(faults)) from None


def _new_loop() -> Callable[[], asyncio.AbstractEventLoop] | None:
    try:
        import uvloop
    except ImportError:  # Windows has none; the standard loop is only slower
        return None
    return uvloop.new_event_loop


def serve_one(name: str, **flags: Any) -> None:
    settings = read_settings(**flags)
    configure_logs(str(name), settings.log_level)
    service = import_module(f"peerline_{name}.main").build(settings)
    # A batch makes many short-lived objects and few cycles; by default the collector would search them over and over.
    gc.freeze()
    gc.set_threshold(50_000, 10, 10)
    try:
        with asyncio.Runner(loop_factory=_new_loop()) as runner:
            try:
                runner.run(service.run())
            finally:
                # FastStream and the runner each cancel what is left only once, and the runner then waits for ever.
                runner.run(end_tasks(asyncio.all_tasks(runner.get_loop())))
    except UnusableStoreError as error:
        raise CommandError(f"{name} cannot start: {error}") from None
