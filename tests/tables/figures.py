"""Small tables typed in a line, and the figures that come of them."""

from tests.readers.saving import filings, text

CLASSED = {"issuer": "ACME", "group": "general", "sector": "PROP"}


def lines(*rows):
    return text([row.split("|") for row in rows])


def figures(data, **defaults):
    """Amounts in whole units, by issuer, end and months."""
    return {
        (filing["issuer"], filing["period_end"], filing["months"]): {
            name: value * filing["scale"] for name, value in filing["items"].items()
        }
        for filing in filings(data, **CLASSED | defaults)
    }
