"""Forms that add what the notes say, with a preview. The page's script sends the result to ingestion, as an upload."""

from collections.abc import Iterator, Mapping
from datetime import UTC, datetime
from itertools import pairwise
from typing import Annotated, Any

from fastapi import APIRouter, HTTPException, Query, Response
from pydantic import ValidationError

from peerline.catalogue import FIGURES, RATIOS
from peerline.catalogue.items import ITEMS
from peerline.catalogue.wording import amount, unknown
from peerline.engine.outcome import Outcome, outcomes_of
from peerline.engine.result_types import IssuerRatios
from peerline.filings.entries import Document, Entry, digest, document_of
from peerline.filings.filing import Covenant, Filing
from peerline.reports.parameters import Period
from peerline.reports.summary import place
from peerline.service.routes import Issuer
from peerline.store.directory import read_listings
from peerline_portal.lookups import Lookups
from peerline_portal.pages.difference import Difference
from peerline_portal.pages.forms import ADJUSTMENTS, Box, Filled, rows_of
from peerline_portal.pages.rendering import Viewed, render
from peerline_portal.pages.view import WORDS, View

_FORMS = ("figures", "covenant", "no_covenants", *ADJUSTMENTS)
_COVENANT = Covenant.model_json_schema()
# In the catalogue, each figure stands just after the line through which an analyst may override it.
_OVERRIDDEN = {line.removesuffix("_override"): name for line, name in pairwise(FIGURES) if line.endswith("_override")}
_OF_THE_STATEMENT = ("issuer", "period_end", "months", "quarter", "basis", "currency", "scale")


def _figures(document: IssuerRatios, asked: list[str]) -> list[str]:
    """Unless some are asked for, those that the statement lacks."""
    wanted = asked or [name for result in document["ratios"].values() for name in result["missing"]]
    return [name for name in dict.fromkeys(wanted) if name in ITEMS or name in RATIOS]


def _rows(form: str, outcome: Outcome, figures: list[str], covenant: str | None) -> list[list[Box]]:
    if form == "figures":
        return [[Box(("items" if name in ITEMS else "reported", name))] for name in figures]
    if form == "no_covenants":
        return [[Box((form,), "flag", ("yes",), required=True, held=True)]]
    if form == "covenant":
        listed = next((each for each in outcome.covenants() if each["name"] == covenant), None)
        return rows_of(("covenants", 0), _COVENANT, listed)
    # A supplement's list takes the place of the one in force, so the form starts from that.
    return rows_of(("adjustments", form), ADJUSTMENTS[form], outcome.statement.body.get("adjustments", {}).get(form))


def _refusals(view: View, filled: Filled, invalid: ValidationError) -> Iterator[tuple[str, str]]:
    for error in invalid.errors():
        box, key = filled.box_at(error["loc"]), f"fault_{error['type']}"
        if box and key in WORDS:
            limits = error.get("ctx", {}).values()
            yield box.name, view.say(key, *(amount(each * (100 if box.kind == "percent" else 1)) for each in limits))
        else:
            yield box.name if box else "", error["msg"].removeprefix("Value error, ")


def _checked(view: View, filled: Filled, fields: Mapping[str, Any]) -> tuple[Document | None, dict[str, str]]:
    """The supplement in its normal form, or what is wrong with it by the name of each box; "" is the whole form."""
    faults = dict(filled.faults)
    if not faults and not filled.fields:
        faults[""] = "fault_empty"
    elif not faults and any(not {"min", "max"} & each.keys() for each in filled.fields.get("covenants", ())):
        faults["covenants.0.min"] = "fault_no_limit"
    if not fields["reason"]:
        faults["reason"] = "fault_missing"
    if faults:
        return None, {name: view.say(key) for name, key in faults.items()}
    try:
        return document_of(Filing.model_validate({**fields, **filled.fields})), {}
    except ValidationError as invalid:
        return None, dict(_refusals(view, filled, invalid))


def add_supplement(router: APIRouter, lookups: Lookups) -> None:
    @router.get("/issuers/{issuer}/{period}/supplement")
    async def supplement_page(
        view: Viewed,
        issuer: Issuer,
        period: Period,
        item: Annotated[list[str], Query(default_factory=list, max_length=200)],
        form: str = "figures",
        covenant: str | None = None,
        reason: str = "",
        preview: bool = False,
    ) -> Response:
        if form not in _FORMS:
            raise HTTPException(422, f"form: {unknown('form', form, _FORMS)}")
        if preview:
            lookups.heavy()
        entries, outcome = await lookups.entries(issuer), await lookups.outcome(issuer, period)
        before, statement = outcome.document(period, view.lang), outcome.statement
        figures = _figures(before, item)
        rows = _rows(form, outcome, figures, covenant)
        fields = {name: statement.filing[name] for name in _OF_THE_STATEMENT}
        fields |= {"issuer": before["issuer"], "supplement": True, "reason": reason.strip()}
        supplement, faults = _checked(view, Filled(rows, view.query), fields) if preview else (None, {})
        difference = None
        if supplement:
            # Saving twice is harmless, and yet the same figures can be entered again after others or a withdrawal.
            supplement["filing_id"] = f"supplement-{len(entries)}-{digest(supplement)[:8]}"
            entry = Entry(before["issuer"], supplement["filing_id"], datetime.now(UTC), supplement)
            changed = outcomes_of([*entries, entry], [period])[period]
            after, cohort = (
                changed.document(period, view.lang),
                await lookups.cohort(before["group"], before["sector"], period),
            )
            place(before, outcome, cohort)
            place(after, changed, cohort)
            difference = Difference(before, after)
        reportable = [ratio for ratio in outcome.ratio_ids if ratio.startswith("sec.")]
        return render(
            view,
            "supplement",
            document=before,
            period=period,
            listings=await read_listings(lookups.store, [before["issuer"]]),
            form=form,
            adjustable=any(ratio.startswith("tris.") for ratio in outcome.ratio_ids),
            rows=rows,
            held=statement.body.get("items", {}) | statement.body.get("reported", {}),
            figures=[name for name in (*ITEMS, *reportable) if name not in figures],
            asked=preview,
            faults=faults,
            supplement=supplement,
            difference=difference,
            OVERRIDDEN=_OVERRIDDEN,
        )
