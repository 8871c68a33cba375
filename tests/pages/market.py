"""Invented filings that the tests read and never change."""

from tests.harness.filings import filing, geared

GEARING = {"name": "Gearing", "formula": "total_liabilities / total_equity", "max": 10}
MARKUP = '<img src=x onerror="alert(1)"></title></svg><script>alert(2)</script> & "Co"'
ODD_ID = "S&J<B>#1?"

DIRECTORY = [
    {"issuer": "F6", "name": "Sixth Noodle", "name_th": "บะหมี่ที่หก", "group": "general", "sector": "FOOD"},
    {"issuer": "BOND", "name": "Bond Hospital", "aliases": ["OLDBOND"], "group": "general", "sector": "HELTH"},
]

# In millions. EBIT is 160 + 40 = 200 and EBITDA 250, by the SEC's measure and by TRIS's. Debt is 700 net of cash.
ITEMS = {
    "revenue": 1000,
    "cost_of_sales": 600,
    "sga_expenses": 200,
    "depreciation_amortization": 50,
    "interest_expense": 40,
    "profit_before_tax": 160,
    "income_tax": 32,
    "net_profit": 128,
    "cash": 100,
    "short_term_investments": 0,
    "current_assets": 500,
    "total_assets": 2000,
    "total_equity": 1000,
    "short_term_debt": 100,
    "current_long_term_debt": 0,
    "long_term_debt": 700,
    "current_liabilities": 250,
    "total_liabilities": 1000,
}
NET_GEARING = {"name": "Net gearing", "formula": "(interest_bearing_debt - cash) / total_equity", "max": 1.2}
COVER = {"name": "Cover", "formula": "sec.icr", "min": 3}


def whole(issuer, sector="HELTH", period_end="2024-12-31", *, fields=None, **changes):
    """A statement with `ITEMS`, less those that are changed to None."""
    items = {name: value for name, value in (ITEMS | changes).items() if value is not None}
    return filing(issuer, sector, period_end, fields={"scale": 1e6, **(fields or {})}, **items)


_LAST_YEAR = ITEMS | {"total_liabilities": 1200, "total_equity": 800, "interest_expense": 25, "profit_before_tax": 175}
_DOUBT = {"text": "The line 'Other' may be debt.", "text_th": "บรรทัดอื่นอาจเป็นหนี้", "items": ["long_term_debt"]}
_HOSPITALS = [
    whole(
        "BOND",
        fields={
            "filing_id": "annual",
            "filed_at": "2025-02-20T10:00:00+07:00",
            "comparatives": [{"period_end": "2023-12-31", "months": 12, "items": _LAST_YEAR}],
            "covenants": [each | {"bond": "BOND28A", "until": "2028-06-30"} for each in (NET_GEARING, COVER)],
        },
    ),
    whole("GAINS", profit_before_tax=660, cash=50, total_liabilities=1200, total_equity=800),
    whole("UNSURE", fields={"doubts": [_DOUBT]}, cash=200, total_liabilities=1500, total_equity=500),
    whole(
        "WAIVED",
        fields={"covenants": [NET_GEARING | {"until": "2027-12-31", "waived_until": "2025-06-30"}]},
        cash=25,
        long_term_debt=1200,
        total_liabilities=1600,
        total_equity=400,
    ),
    whole("LOSS", fields={"no_covenants": True}, cost_of_sales=1000, profit_before_tax=-240, cash=300),
]

# Debt to equity of 1 to 7 and 13: P10 1.7, P25 2.75, P50 4.5, P75 6.25, P90 8.8. The upper fence is
# 6.25 + 1.5 × 3.5 = 11.5, so 13 is an outlier; the rest have mean 4 and SD √(28 / 6) = 2.16.
_FOOD = [
    *(geared(f"F{n}", n, "FOOD", filed_at="2025-02-01T10:00:00+07:00") for n in (1, 2, 3, 4, 5, 7)),
    geared("F6", 9, "FOOD", filed_at="2025-02-01T10:00:00+07:00", filing_id="first"),
    geared("F6", 6, "FOOD", filed_at="2025-04-01T10:00:00+07:00", filing_id="mended"),
    geared("F13", 13, "FOOD", covenants=[GEARING]),
    filing("SUNK", "FOOD", fields={"covenants": [GEARING]}, total_liabilities=500, total_equity=-100),
    filing("BLANK", "FOOD", total_assets=100),
    *(geared(f"F{n}", n + 1, "FOOD", "2023-12-31") for n in (1, 2, 3, 4, 6)),
    geared("F1", 90, "FOOD", "2022-12-31"),
]

FILINGS = [
    *_FOOD,
    *_HOSPITALS,
    geared("MAI", 1, "AGRO"),
    # Adjusted debt is 1,000 + 200 of guarantees − 150 of cash = 1,050.
    filing(
        "BRIDGE",
        "ENERG",
        fields={"adjustments": {"guarantees": 200}},
        interest_bearing_debt=1000,
        cash=150,
        short_term_investments=0,
        total_equity=700,
    ),
    geared(ODD_ID, 11, "A<I>&B", name=MARKUP, filing_id="<b>id</b>", covenants=[GEARING | {"name": MARKUP}]),
    geared("PLAIN", 1, "A<I>&B"),
]
