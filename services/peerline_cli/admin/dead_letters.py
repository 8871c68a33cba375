"""Lists, retries and drops dead letters."""

from collections.abc import Sequence

from peerline.catalogue.wording import printable
from peerline.store.client import Store
from peerline.store.dead_letters import DeadLetter, dead_letters, drop, retry
from peerline_cli.commands.options import CommandError, Form
from peerline_cli.terminal.text import print_json

_BODY_SHOWN = 160


async def show(store: Store, form: Form) -> None:
    letters = [letter async for letter in dead_letters(store)]
    if form == Form.json:
        fields = ("id", "failed_at", "cause", "stuck")
        described = ({name: getattr(letter, name) for name in fields} for letter in letters)
        bodies = (letter.body.decode(errors="backslashreplace") for letter in letters)
        print_json([about | {"body": body} for about, body in zip(described, bodies, strict=True)])
        return
    for letter in letters:
        body = letter.body[:_BODY_SHOWN].decode(errors="replace") + "…" * (len(letter.body) > _BODY_SHOWN)
        stuck = "  stuck: it keeps a filing out of the benchmarks" if letter.stuck else ""
        print(f"{letter.id}  {letter.failed_at}{stuck}\n  cause: {printable(letter.cause)}\n  entry: {printable(body)}")
    print(f"Dead letters: {len(letters):,}")


async def _chosen(store: Store, ids: Sequence[str]) -> list[DeadLetter]:
    """All, if no id is given."""
    letters = {letter.id: letter async for letter in dead_letters(store) if not ids or letter.id in ids}
    if unknown := [letter_id for letter_id in ids if letter_id not in letters]:
        raise CommandError(f"there is no dead letter {printable(unknown[0])}. Nothing was changed")
    return list(letters.values())


async def retry_letters(store: Store, ids: Sequence[str]) -> None:
    letters = await _chosen(store, ids)
    for letter in letters:
        await retry(store, letter)
    print(f"Retried: {len(letters):,}. Any that fails again comes back under a new id.")


async def drop_letters(store: Store, ids: Sequence[str]) -> None:
    letters = await _chosen(store, ids)
    harmless = [letter for letter in letters if not letter.stuck]
    for letter in harmless:
        await drop(store, letter)
    print(f"Dropped: {len(harmless):,}")
    if stuck := len(letters) - len(harmless):
        # Without them the status would say "caught up" while an accepted filing is missing.
        raise CommandError(
            f"kept {stuck:,} that keep an accepted filing out of the benchmarks; retry those, or run `peerline rebuild`"
        )
