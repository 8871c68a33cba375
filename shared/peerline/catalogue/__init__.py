"""Every ratio, and which of them an issuer gets."""

from collections.abc import Iterable
from functools import cache

from peerline.catalogue.figures import FIGURES
from peerline.catalogue.ratio import Ratio
from peerline.catalogue.sec import EXTRA_FOR_ALL, EXTRA_FOR_GENERAL, REQUIRED, SEC
from peerline.catalogue.sectors import Group
from peerline.catalogue.textbook import TEXTBOOK
from peerline.catalogue.tris import FAMILIES, TRIS
from peerline.catalogue.wording import Said

__all__ = ["COVENANT_NAMES", "FIGURES", "RATIOS", "RATIO_INDEX", "in_families", "is_required", "ratios_for"]

RATIOS: dict[str, Ratio] = {ratio.id: ratio for ratio in (*SEC, *TRIS, *TEXTBOOK)}
RATIO_INDEX = {name: index for index, name in enumerate(RATIOS)}

COVENANT_NAMES = frozenset(RATIOS) | {name for name, figure in FIGURES.items() if figure.role != "adjustment"}


@cache
def ratios_for(group: Group, special_purpose: bool = False) -> tuple[str, ...]:
    """An issuer's ratios, the required ones first."""
    ids = [*REQUIRED[group], *EXTRA_FOR_ALL]
    if group == "general":
        ids += EXTRA_FOR_GENERAL
        ids += [ratio.id for ratio in (TEXTBOOK if special_purpose else (*TRIS, *TEXTBOOK))]
    return tuple(dict.fromkeys(ids))


def in_families(ids: Iterable[str]) -> list[tuple[Said | None, list[str]]]:
    """First the ratios that have no family, then each of TRIS Rating's by name, with its core ratios first."""
    ordered = sorted((RATIOS[each] for each in ids), key=lambda ratio: not ratio.core)
    found = [
        (name, [r.id for r in ordered if r.family == family]) for family, name in ((None, None), *FAMILIES.items())
    ]
    return [(name, members) for name, members in found if members]


def is_required(ratio: str, group: Group, sector: str) -> bool:
    # SEC note 1: property developers must show the quick ratio too.
    return ratio in REQUIRED[group] or (ratio, group, sector) == ("sec.quick_ratio", "general", "PROP")
