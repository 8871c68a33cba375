"""Checks on the statement of cash flows."""

from peerline.readers.statements.xbrl.columns import Column, Figure, listed
from peerline.readers.statements.xbrl.concepts import says
from peerline.readers.statements.xbrl.sums import adds_up, lines_between

_MATERIAL = 0.1


def _settle_capex(column: Column) -> None:
    if capex := column.items.get("capex"):
        others = [
            line
            for line in column.whole_lines()
            if says(line.concept, "capex") and not says(line.concept, "not_cash") and line.concept not in capex.concepts
            if abs(line.value) > _MATERIAL * abs(capex.value) and abs(line.value) != abs(capex.value)
        ]
        if others:
            column.drop("capex", f"{listed(others)} may belong to it, beside {capex.source}")


def _settle_dividends(column: Column) -> None:
    investing, financing = column.figure("investing_cash_flow"), column.figure("financing_cash_flow")
    if "dividends_paid" in column.items or not investing or not financing:
        return
    printed = lines_between(column, investing, financing)
    signed = [line._replace(value=-line.value) if says(line.concept, "outflow") else line for line in printed]
    # IFRS lets an issuer show dividends under operating activities, so the whole statement is searched for them.
    mentioned = any(says(line.concept, "dividends") for line in column.whole_lines())
    if signed and not mentioned and adds_up(signed, financing.value, financing.rounding):
        column.put("dividends_paid", Figure(0, "none: the financing cash flows add up without it"))


def settle_cash_flow(column: Column) -> None:
    _settle_capex(column)
    _settle_dividends(column)
