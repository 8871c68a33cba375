"""Runs the embedded server, and sees that each start finds all that it had."""

import sys
import time
from contextlib import suppress
from pathlib import Path

from redis import RedisError, exceptions

from peerline.service.disk import disk_fault
from peerline_cli.commands.options import CommandError
from peerline_cli.launcher import append_only, embedded, witness
from peerline_cli.launcher.children import Child, stop

_NOTE_EVERY = 0.5
_RESTART_AFTER = 1.0


def say(text: str) -> None:
    print(f"peerline: {text}", file=sys.stderr, flush=True)


class EmbeddedServer:
    def __init__(self, folder: Path, socket: Path, lock: int, *, salvage: bool) -> None:
        self.url = embedded.socket_url(socket)
        self._folder, self._salvage = folder.resolve(), salvage
        if full := disk_fault(self._folder):
            raise CommandError(full)
        embedded.address_file(folder).unlink(missing_ok=True)
        self._client = witness.connect(self.url)
        self._noted: witness.Holdings | None = None  # None until this run of the server has been held against the note
        self._noted_at = 0.0
        self._child = Child("valkey", embedded.server_command(folder, socket), inherits=[lock])

    def _mend(self) -> None:
        """After a start that failed. Raises unless another is worth trying."""
        if (code := self._child.process.returncode) != 1:  # which is how it refuses its files
            raise CommandError(f"the embedded server ended with {code} as it loaded its data; is memory short?")
        folder, found = self._folder, append_only.find_break(self._folder)
        if found and (self._salvage or not found.writes_follow):
            kept = append_only.cut(folder, found)
            return say(f"cut {found.file} back to its last whole write, at byte {found.whole:,}; the rest is in {kept}")
        if full := disk_fault(folder, redis_failed=True):
            raise CommandError(full)
        if self._salvage and (moved := append_only.set_all_aside(folder)):
            return say(f"the store's files cannot be read, and are now in {moved}; starting with an empty store")
        cause = f"{found.file} is damaged after byte {found.whole:,}" if found else f"see {folder / 'valkey.log'}"
        raise CommandError(
            f"the embedded server did not start: {cause}. `peerline up --salvage` sets damaged files aside and "
            "starts with what can be read; then `peerline restore` a backup"
        )

    def _has_loaded(self) -> bool:
        try:
            lost = witness.make_good(self._folder, self._client)
        except (exceptions.ConnectionError, exceptions.TimeoutError):
            return False
        except exceptions.ResponseError as error:
            lost = f"cannot tell whether the store is whole ({error}); run `peerline verify`"
        if lost:
            say(lost)
        self._noted = witness.witnessed(self._folder)
        # Only now, so that no command renews the note before it has been read.
        embedded.address_file(self._folder).write_text(self.url)
        return True

    def wait_until_loaded(self) -> None:
        """For as long as it takes: a large store loads for minutes."""
        try:
            while not self._has_loaded():
                if self._child.has_ended:
                    self._mend()
                    self._child.start()
                time.sleep(0.02)
        except OSError as error:
            full = disk_fault(self._folder, redis_failed=True)
            raise CommandError(full or f"cannot use {self._folder} for data: {error.strerror}") from None
        self._salvage = False  # consent to lose data was for this start only

    def _renew_note(self) -> None:
        self._noted_at = time.monotonic()
        # A full disk and a server that is away are both reported elsewhere.
        with suppress(RedisError, OSError):
            if self._noted and (held := witness.holdings(self._client)) != self._noted:
                witness.note(self._folder, held)
                self._noted = held

    def tend(self) -> None:
        """Restarts it if it has ended, and goes on trying while the disk is full."""
        child = self._child
        if child.has_ended and time.monotonic() - child.started_at > _RESTART_AFTER:
            full = disk_fault(self._folder, redis_failed=True)
            say(f"valkey ended with {child.process.returncode}{f' ({full})' if full else ''}; restarting it")
            if not self._noted and child.process.returncode == 1 and not disk_fault(self._folder):
                self._mend()
            self._noted = None
            child.start()
        elif not self._noted:
            with suppress(OSError):
                self._has_loaded()
        elif time.monotonic() - self._noted_at > _NOTE_EVERY:
            self._renew_note()

    def stop(self) -> None:
        self._renew_note()
        embedded.address_file(self._folder).unlink(missing_ok=True)
        stop([self._child], 30)
