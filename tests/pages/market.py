"""Invented filings that the tests read and never change."""

from tests.harness.filings import filing, geared

GEARING = {"name": "Gearing", "formula": "total_liabilities / total_equity", "max": 10}
MARKUP = '<img src=x onerror="alert(1)"></title></svg><script>alert(2)</script> & "Co"'
ODD_ID = "S&J<B>#1?"

DIRECTORY = [{"issuer": "F6", "name": "Sixth Noodle", "name_th": "บะหมี่ที่หก", "group": "general", "sector": "FOOD"}]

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
