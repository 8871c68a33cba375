"""One run of the engine, and the results that can be read from it."""

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from peerline.catalogue import RATIO_INDEX, ratios_for
from peerline.catalogue.formula import Node
from peerline.catalogue.periods import LATEST, quarter_period
from peerline.catalogue.status import Floats, with_nulls
from peerline.catalogue.wording import Language
from peerline.engine.batch import Batch
from peerline.engine.covenant_terms import terms_for
from peerline.engine.frame import BATCH, Frame
from peerline.engine.result_types import CovenantResult, Disclosure, Flag, Gap, IssuerRatios, RatioResult
from peerline.engine.table import ROW
from peerline.filings.entries import Entry
from peerline.filings.versions import Statement, as_filed, by_period, history, in_force


@dataclass(frozen=True, slots=True)
class Outcome:
    """The ratios of one statement."""

    _batch: Batch
    subject: int
    row: Floats

    @property
    def frame(self) -> Frame:
        return self._batch.frame

    @property
    def statement(self) -> Statement:
        return self._batch.frame.subjects[self.subject]

    @property
    def ratio_ids(self) -> tuple[str, ...]:
        filing = self.statement.filing
        return ratios_for(filing["group"], filing["special_purpose"])

    @property
    def total_assets(self) -> float | None:
        assets = self.frame.closing.item(ROW["total_assets"], self.subject)
        return None if math.isnan(assets) else assets

    @property
    def doubtful(self) -> bool:
        """False only if no value of this statement can have a doubt."""
        return bool(self._batch.doubts.by_position(self.subject))

    def doubts_of(self, formula: Node, language: Language = "en") -> list[str]:
        return self._batch.doubts.of_formula(formula, self.subject, language)

    def covenants(self, language: Language = "en") -> list[CovenantResult]:
        return self._batch.covenants.of(self.subject, language)

    def covenant_formulas(self) -> list[Node]:
        """In the order of `covenants`. In another scale, a formula's text may be too long to be parsed again."""
        return [terms_for(listed, self.statement).tree for listed in self.statement.covenants]

    def flags(self, language: Language = "en") -> list[Flag]:
        """As for its quarter."""
        return self._batch.flags.of(self.subject, self.covenants(language), False, language)

    def value(self, ratio: str) -> float | None:
        number = self._batch.ratios.values.item(RATIO_INDEX[ratio], self.subject)
        return None if math.isnan(number) else number

    def values(self) -> dict[str, float | None]:
        values = with_nulls(self._batch.values[self.subject])
        return {ratio: values[RATIO_INDEX[ratio]] for ratio in self.ratio_ids}

    def result(self, ratio: str, language: Language = "en") -> RatioResult:
        """Without `previous`, `change` and `standing`, which depend on the period."""
        return self._batch.results(self.subject, (ratio,), None, language)[ratio]

    def document(self, period: str, language: Language = "en") -> IssuerRatios:
        """Without standings, which need the cohort."""
        document = self.heading(period, language)
        document["ratios"] = self._batch.results(self.subject, self.ratio_ids, period.isdigit(), language)
        return document

    def likeness(self) -> Hashable | None:
        """Equal for outcomes whose results differ only in `varying`. None if its results are like no others."""
        return self._batch.likeness(self.subject)

    def varying(self, period: str) -> dict[str, NDArray[Any]]:
        """Those fields of its results, each for the whole catalogue: NaN for null, and a change by its code."""
        return self._batch.varying(self.subject, period.isdigit())

    def heading(self, period: str, language: Language = "en") -> IssuerRatios:
        """Its document with no ratios."""
        own, annual, covenants = self.statement, period.isdigit(), self.covenants(language)
        filing = own.filing
        return {
            "issuer": own.entry.issuer,
            "name": own.name,
            "period": self.period_name(period),
            "group": filing["group"],
            "sector": filing["sector"],
            "filing_id": own.entry.filing_id,
            "period_end": filing["period_end"],
            "months": own.months,
            "quarter": filing["quarter"],
            "basis": filing["basis"],
            "currency": filing["currency"],
            "scale": filing["scale"],
            "flags": self._batch.flags.of(self.subject, covenants, annual, language),
            "ratios": {},
            "covenants": covenants,
            "no_covenants": not covenants and own.states_no_covenants,
        }

    def period_name(self, period: str) -> str:
        return quarter_period(self.statement.end) if period == LATEST else period

    def disclosure(self) -> Disclosure:
        results = self._batch.results(self.subject, self.ratio_ids, None, "en")
        absent: list[Gap] = [
            {"ratio": ratio, "missing": result["missing"]}
            for ratio, result in results.items()
            if result["required"] and result["status"] == "missing_input"
        ]
        foreign = self.statement.filing["foreign"]
        return {
            "issuer": self.statement.entry.issuer,
            "filing_id": self.statement.entry.filing_id,
            "complete": foreign or not absent,
            "gaps": [] if foreign else absent,
            "exempt": absent if foreign else [],
            "differences": [
                {"ratio": ratio, "calculated": result["value"], "reported": result["reported_value"]}
                for ratio, result in results.items()
                if "differs_from_reported" in result["notes"]
                and result["value"] is not None
                and result["reported_value"] is not None
            ],
        }


def evaluate(histories: Sequence[Sequence[Statement]]) -> Iterator[Outcome]:
    """The outcome of the statement at the head of each history, in order."""
    for start in range(0, len(histories), BATCH):
        batch = Batch(histories[start : start + BATCH])
        for subject, row in enumerate(batch.ratios.rows()):
            yield Outcome(batch, subject, row)


def with_latest(statements: Sequence[Statement]) -> dict[str, Statement]:
    """The statement for each of an issuer's periods, `latest` among them."""
    return {**by_period(statements), LATEST: statements[0]} if statements else {}


def outcomes_of(entries: Sequence[Entry], periods: Iterable[str] | None = None) -> dict[str, Outcome]:
    """One issuer's outcomes by period, the newest first: all, or those of `periods` that it has."""
    statements = in_force(entries)
    chosen = by_period(statements) if periods is None else with_latest(statements)
    wanted = [period for period in (chosen if periods is None else periods) if period in chosen]
    return dict(zip(wanted, evaluate([history(chosen[period], statements) for period in wanted]), strict=True))


def outcomes_of_filings(wanted: Sequence[Entry], entries: Sequence[Entry]) -> Iterator[Outcome]:
    """What each filing gives, even if it has been replaced or withdrawn since.

    Raises `KeyError` for a supplement that lies over no statement.
    """
    statements = in_force(entries)
    return evaluate([history(own, statements) for own in as_filed(wanted, statements)])


def outcome_of_filing(entry: Entry, entries: Sequence[Entry]) -> Outcome:
    if entry.filing is None:
        raise ValueError("a withdrawal has no ratios")
    return next(outcomes_of_filings([entry], entries))
