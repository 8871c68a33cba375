"""One run of the engine, and the results that can be read from it."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from peerline.catalogue import RATIO_INDEX, is_required, ratios_for
from peerline.catalogue.periods import LATEST, quarter_period
from peerline.catalogue.status import STATUSES, Floats
from peerline.catalogue.wording import Language
from peerline.engine.covenants import Covenants
from peerline.engine.frame import Frame, Inputs
from peerline.engine.needs import RATIO_NEEDS
from peerline.engine.ratios import Ratios
from peerline.engine.remarks import missing_items, period_notes
from peerline.engine.result_types import CovenantResult, Disclosure, Gap, IssuerRatios, RatioResult
from peerline.engine.table import ROW
from peerline.filings.entries import Entry
from peerline.filings.versions import Statement, by_period, history, in_force, statement_of

# Large enough to spread numpy's overhead, small enough to stay in the processor's cache.
_BATCH = 2000


@dataclass(frozen=True, slots=True)
class Outcome:
    """The ratios of one statement."""

    _ratios: Ratios
    _covenants: Covenants
    subject: int
    row: Floats

    @property
    def frame(self) -> Frame:
        return self._ratios.frame

    @property
    def statement(self) -> Statement:
        return self._ratios.frame.subjects[self.subject]

    @property
    def ratio_ids(self) -> tuple[str, ...]:
        return ratios_for(self.statement.filing["group"], self.statement.filing["special_purpose"])

    def covenants(self) -> list[CovenantResult]:
        return self._covenants.of(self.subject)

    @property
    def total_assets(self) -> float | None:
        assets = self.frame.closing.item(ROW["total_assets"], self.subject)
        return None if math.isnan(assets) else assets

    def result(self, ratio: str) -> RatioResult:
        filing, at = self.statement.filing, (RATIO_INDEX[ratio], self.subject)
        number, status = self._ratios.values.item(at), STATUSES[self._ratios.status.item(at)]
        value = None if math.isnan(number) else number
        is_reported, reported = self._ratios.is_reported.item(at), self.statement.body.get("reported", {}).get(ratio)
        required = is_required(ratio, filing["group"], filing["sector"])
        inputs = Inputs(self.frame, RATIO_NEEDS[ratio]) if ratio in RATIO_NEEDS else None

        notes = period_notes(inputs, self.subject, value is not None) if inputs and not is_reported else []
        if value is not None and reported is not None and abs(value - reported) > 0.005 + 0.005 * abs(reported):
            notes.append("differs_from_reported")
        if value is None and required and filing["foreign"]:
            notes.append("foreign_exempt")
        unknown = status == "missing_input"
        return {
            "value": value,
            "status": status,
            "source": None if unknown else "reported" if is_reported else "calculated",
            "required": required,
            "notes": notes,
            "missing": [] if not unknown else missing_items(inputs, self.subject) if inputs else [ratio],
            "reported_value": reported,
            "standing": None,
            "previous": None,
            "change": None,
            "doubts": [],
        }

    def document(self, period: str, language: Language = "en") -> IssuerRatios:
        """Without standings, which need the cohort."""
        own = self.statement
        return {
            "issuer": own.entry.issuer,
            "name": own.filing.get("name"),
            "period": self.period_name(period),
            "group": own.filing["group"],
            "sector": own.filing["sector"],
            "filing_id": own.entry.filing_id,
            "period_end": own.filing["period_end"],
            "months": own.months,
            "quarter": own.filing["quarter"],
            "basis": own.filing["basis"],
            "currency": own.filing["currency"],
            "scale": own.filing["scale"],
            "flags": [],
            "no_covenants": "no_covenants" in own.filing,
            "ratios": {ratio: self.result(ratio) for ratio in self.ratio_ids},
            "covenants": self.covenants(),
        }

    def period_name(self, period: str) -> str:
        return quarter_period(self.statement.end) if period == LATEST else period

    def disclosure(self) -> Disclosure:
        results = {ratio: self.result(ratio) for ratio in self.ratio_ids}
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
    for start in range(0, len(histories), _BATCH):
        ratios = Ratios(histories[start : start + _BATCH])
        covenants = Covenants(ratios)
        for subject, row in enumerate(ratios.rows()):
            yield Outcome(ratios, covenants, subject, row)


def with_latest(statements: Sequence[Statement]) -> dict[str, Statement]:
    """The statement for each of an issuer's periods, `latest` among them."""
    return {**by_period(statements), LATEST: statements[0]} if statements else {}


def outcomes_of(entries: Sequence[Entry], periods: Iterable[str] | None = None) -> dict[str, Outcome]:
    """One issuer's outcomes by period, the newest first: all, or those of `periods` that it has."""
    statements = in_force(entries)
    chosen = by_period(statements) if periods is None else with_latest(statements)
    wanted = [period for period in (chosen if periods is None else periods) if period in chosen]
    return dict(zip(wanted, evaluate([history(chosen[period], statements) for period in wanted]), strict=True))


def outcome_of_filing(entry: Entry, entries: Sequence[Entry]) -> Outcome:
    """What one filing gives, even if it has been replaced or withdrawn since."""
    if entry.filing is None:
        raise ValueError("a withdrawal has no ratios")
    return next(evaluate([history(statement_of(entry, entry.filing), in_force(entries))]))
