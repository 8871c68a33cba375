"""Runs backup, restore, verify and rebuild, and prints what they find."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from peerline.catalogue.wording import printable
from peerline.store.client import Store
from peerline.store.maintenance import MaintenanceError
from peerline.store.maintenance.backup import back_up, back_up_to_stream
from peerline.store.maintenance.backup_file import BadBackupError
from peerline.store.maintenance.rebuild import Rebuild, accept_loss
from peerline.store.maintenance.restore import Checked, checked, restore
from peerline.store.maintenance.verify import Verification
from peerline_cli.commands.options import CommandError

WAY_BACK = "`peerline restore` a backup that has the true entries; if none has, `peerline rebuild --accept-loss`"
_SHOWN = 50


def _warn(text: str) -> None:
    print(printable(text), file=sys.stderr)


def _fail_for(damage: Sequence[str], *others: str | None) -> None:
    for text in damage:
        _warn(text)
    if faults := [*filter(None, others), *([f"the store is damaged: {WAY_BACK}"] if damage else [])]:
        raise CommandError("; ".join(faults))


async def run_backup(store: Store, path: Path | None, force: bool) -> None:
    """Without a path, to standard output."""
    try:
        made = await (back_up(store, path, force=force) if path else back_up_to_stream(store, sys.stdout.buffer))
    except OSError as error:
        raise CommandError(f"cannot write {path or 'the backup'}: {error.strerror}") from None
    print(
        f"Backed up {made.filings:,} filings, {made.withdrawals:,} withdrawals, {made.listings:,} listings "
        f"and {made.keys:,} keys.",
        file=sys.stdout if path else sys.stderr,
    )
    for issuer in made.incomplete:
        _warn(f"{issuer}: the backup has only its sound entries; keep the earlier backups")
    _fail_for(made.damage)


@contextmanager
def whole_backup(path: Path) -> Iterator[Checked]:
    with ExitStack() as stack:
        try:
            source = sys.stdin.buffer if str(path) == "-" else stack.enter_context(path.open("rb"))
            backup = stack.enter_context(checked(source))
        except OSError as error:
            raise CommandError(f"cannot read {path}: {error.strerror}") from None
        except BadBackupError as error:
            raise CommandError(f"{path}: {error}. Nothing was restored") from None
        yield backup


async def run_restore(store: Store, backup: Checked, incomplete: bool) -> None:
    done = await restore(store, backup, incomplete=incomplete)
    for issuer in done.mended:
        print(printable(f"The log of {issuer} is whole again."))
    print(
        f"Restored {done.filings:,} filings and {done.withdrawals:,} withdrawals; "
        f"{done.held:,} were there already. The workers calculate the rest."
    )
    for issuer in done.left_out:
        _warn(f"{issuer} was left out, as the backup lacks part of its log; --incomplete adds the part that it has")
    for issuer, filing_id in sorted(done.conflicts):
        _warn(f"{issuer} {filing_id}: the store has other content under this id")
    _fail_for(done.damage, f"filings left out: {len(done.conflicts):,}" if done.conflicts else None)


async def run_rebuild(store: Store, patience: float, giving_up: bool) -> None:
    for damage in await accept_loss(store, patience) if giving_up else ():
        print(f"Gave up: {damage}", flush=True)
    rebuild = Rebuild(store)
    async for repaired in rebuild.repairs(patience):
        print(f"Repaired {printable(repaired)}", flush=True)
    print(f"Rebuilt {rebuild.issuers:,} issuers and {rebuild.benchmarks:,} benchmarks.")
    failed = (
        f"{len(rebuild.failed):,} issuers could not be calculated and keep their earlier results "
        f"({printable(', '.join(sorted(rebuild.failed)[:10]))}); see `peerline dead-letters`"
    )
    _fail_for(rebuild.damage, failed if rebuild.failed else None)


async def run_verify(store: Store, patience: float) -> None:
    verification, count, stalled = Verification(store), 0, None
    try:
        async for difference in verification.differences(patience):
            if (count := count + 1) <= _SHOWN:
                print(printable(difference), flush=True)
    except MaintenanceError as error:  # what it had found by then still counts
        stalled = str(error)
    shown = f", of which the first {_SHOWN} are shown" if count > _SHOWN else ""
    differ = f"differences from the log: {count:,}{shown}. `peerline rebuild` repairs them"
    _fail_for(verification.damage, stalled, differ if count else None)
    print(
        f"No differences: {verification.benchmarks:,} benchmarks agree with a log of {verification.filings:,} filings."
    )
