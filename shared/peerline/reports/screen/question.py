"""What a screen is asked."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal, Self, get_args

from peerline.catalogue import ratios_for
from peerline.catalogue.formula import Name, Node
from peerline.catalogue.periods import LATEST
from peerline.catalogue.sec import REQUIRED
from peerline.catalogue.sectors import ALL, Group, sector_code
from peerline.reports.parameters import group_of, issuers_in, period_code
from peerline.reports.screen.conditions import Condition, Formula, condition_of, formula_of, sides

MAX_COLUMNS = 60

Show = Literal["passed", "undecided", "both"]


@dataclass(frozen=True, slots=True)
class ScreenQuestion:
    period: str
    group: Group
    sector: str
    issuers: tuple[str, ...]  # none means all
    where_text: str
    where: Condition | None
    columns: tuple[Formula, ...]
    sort: Formula | None  # None sorts by id
    descending: bool
    currency: str | None
    show: Show

    @classmethod
    def of(
        cls,
        period: str = LATEST,
        group: str = "general",
        sector: str = ALL,
        issuers: Iterable[str] = (),
        where: str | None = None,
        columns: Iterable[str] = (),
        sort: str | None = None,
        currency: str | None = None,
        show: Show = "passed",
    ) -> Self:
        """Raises a `ValueError` that names the fault, which for a formula is a `FormulaError`."""
        code, condition = group_of(group), condition_of(where) if where and where.strip() else None
        texts = [columns] if isinstance(columns, str) else [text for text in columns if text.strip()]
        if len(texts) > MAX_COLUMNS:
            raise ValueError(f"column: at most {MAX_COLUMNS} may be given")
        if currency and not re.fullmatch("[A-Za-z]{3}", currency):
            raise ValueError("currency: must be three letters, such as THB")
        if show not in get_args(Show):
            raise ValueError(f"show: must be one of {', '.join(get_args(Show))}")
        key = (sort or "").strip()
        # Only a minus before the whole turns the order round: `-a + b` is a formula as it stands.
        descending = bool(re.fullmatch(r"-\s*[^-+]+", re.sub(r"\(.*\)", "()", key)))
        key = key[descending:].strip()
        order = None if key in ("", "issuer") else formula_of("sort", key)
        shown = (
            [formula_of("column", text) for text in texts]
            or [*(sides(condition) if condition else ()), *([order] if order else ())]
            or [Formula(ratio, Name(ratio)) for ratio in REQUIRED[code]]
        )
        cohort = period_code(period), code, sector_code(sector)
        named, unique = issuers_in(issuers), tuple({column.text: column for column in shown}.values())
        return cls(
            *cohort, named, where or "", condition, unique, order, descending, (currency or "").upper() or None, show
        )

    def about(self, issuers: Iterable[str]) -> Self:
        return replace(self, issuers=tuple(dict.fromkeys(issuers)))

    def in_full(self) -> Self:
        """As a file needs it, which must not lose the undecided."""
        return replace(self, show="both") if self.show == "passed" else self

    def in_book(self, formula: Formula) -> str | None:
        """The ratio that a formula merely names, if the group's benchmarks have it."""
        name = formula.tree.name if isinstance(formula.tree, Name) else None
        return name if name in ratios_for(self.group) else None

    @property
    def judged(self) -> list[Formula]:
        """The columns, and what `where` compares."""
        return [*self.columns, *(sides(self.where) if self.where else ())]

    @property
    def own_trees(self) -> list[Node]:
        used = [*self.judged, *([self.sort] if self.sort else ())]
        return list(dict.fromkeys(formula.tree for formula in used if not self.in_book(formula)))
