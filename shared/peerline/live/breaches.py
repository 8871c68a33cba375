"""Follows each covenant's breach from period to period, and says when its state changes. No I/O."""

from collections.abc import Callable, Iterator, Sequence
from typing import Literal, NamedTuple

from peerline.benchmarks.cohorts import Member
from peerline.engine.result_types import CovenantResult
from peerline.live.events import Breach, CovenantChanged


class Trail(NamedTuple):
    """What a quarter inherits: the breaches that were open before it, and the names of those that it leaves open."""

    carried: Sequence[Breach] = ()
    uncured: Sequence[str] = ()


NO_TRAIL = Trail()


class Verdicts(NamedTuple):
    """An issuer's covenants in one quarter. Without a member, it has no statement there."""

    member: Member | None
    covenants: Sequence[CovenantResult]
    trail: Trail


def left_open(
    carried: Sequence[Breach], covenants: Sequence[CovenantResult], period: str, filing_id: str
) -> list[Breach]:
    """A period with no verdict, as between two yearly tests, neither cures a breach nor repeats it."""
    earlier = {breach["covenant"]["name"]: breach for breach in carried}
    return [
        earlier[each["name"]] if each["met"] is None else {"period": period, "filing_id": filing_id, "covenant": each}
        for each in covenants
        if not each["met"] and (each["name"] in earlier or (each["met"] is False and each.get("until")))
    ]


def trail_of(carried: Sequence[Breach], covenants: Sequence[CovenantResult]) -> Trail:
    if not carried:
        return NO_TRAIL
    return Trail(list(carried), [breach["covenant"]["name"] for breach in left_open(carried, covenants, "", "")])


def _by_name(breaches: Sequence[Breach]) -> dict[str, CovenantResult]:
    return {breach["covenant"]["name"]: breach["covenant"] for breach in breaches}


def _announced(before: Verdicts, carried: dict[str, CovenantResult]) -> dict[str, CovenantResult]:
    """The breaches that a listener takes to be open, once it has heard of the earlier periods."""
    if not before.member:
        return carried
    inherited = _by_name(before.trail.carried)
    open_before = {name: inherited[name] for name in before.trail.uncured} | {c["name"]: c for c in before.covenants}
    # Where the inheritance has changed, an earlier period has just had the last word.
    changed = inherited.keys() ^ carried.keys()
    return {name: c for name, c in open_before.items() if name not in changed} | {
        name: c for name, c in carried.items() if name in changed
    }


def changes(
    period: str, before: Verdicts, now: Verdicts, stands: Callable[[Breach], bool]
) -> Iterator[CovenantChanged]:
    """`before` lists only its breaches. `stands` says whether an earlier period still has that breach."""
    if not (member := now.member or before.member):
        return

    def event(state: Literal["breached", "cured", "lapsed"], about: Breach) -> CovenantChanged:
        issuer = {"issuer": member.issuer, "name": member.name, "group": member.group, "sector": member.sector}
        return {"v": 1, "type": "covenant", "state": state, **issuer, **about}  # type: ignore[typeddict-item]

    carried = now.trail.carried if now.member else [breach for breach in before.trail.carried if stands(breach)]
    announced, tested = _announced(before, _by_name(carried)), {each["name"]: each for each in now.covenants}
    # With a period gone, the breaches before it are the last word again.
    reopened = {} if now.member else {breach["covenant"]["name"]: breach for breach in carried}
    for name in sorted(announced.keys() | tested.keys() | reopened.keys()):
        was, covenant = announced.get(name), tested.get(name)
        met = covenant["met"] if covenant else None
        here: Breach = {
            "period": period,
            "filing_id": member.filing_id,
            "covenant": covenant or was or reopened[name]["covenant"],
        }
        if name in reopened:
            if not was:
                yield event("breached", reopened[name])
        elif met is False:
            if not was or (was.get("waived") and not here["covenant"].get("waived")):
                yield event("breached", here)
        elif was and name not in now.trail.uncured:
            yield event("cured" if met else "lapsed", here)
