"""FinanceToolkit on the ratios that both have, with no benchmarks.

Its ratio controller is called directly: `Toolkit` would fetch market data from outside. That also spares it the
normalising of statements.
"""

import sys

import pandas as pd
from financetoolkit.ratios.ratios_controller import Ratios

_BALANCE = {
    "cash": "Cash and Cash Equivalents",
    "short_term_investments": "Short Term Investments",
    "trade_receivables": "Accounts Receivable",
    "inventory": "Inventory",
    "current_assets": "Total Current Assets",
    "fixed_assets": "Property, Plant and Equipment",
    "total_assets": "Total Assets",
    "current_liabilities": "Total Current Liabilities",
    "debt": "Total Debt",
    "total_equity": "Total Equity",
}
_INCOME = {
    "revenue": "Revenue",
    "cost_of_sales": "Cost of Goods Sold",
    "operating": "Operating Income",
    "net_profit": "Net Income",
}
_AT_THE_END = ("current_ratio", "quick_ratio", "debt_to_equity_ratio")
_TRAILING = (
    *("gross_margin", "operating_margin", "net_profit_margin", "return_on_assets", "return_on_equity"),
    *("asset_turnover_ratio", "fixed_asset_turnover", "inventory_turnover_ratio"),
)


def _statement(table: pd.DataFrame, lines: dict[str, str]) -> pd.DataFrame:
    return table[list(lines)].rename(columns=lines).stack().unstack("period")


def ratios(path: str) -> dict[str, pd.DataFrame]:
    table = pd.read_csv(path)
    table["debt"] = table.short_term_debt + table.current_long_term_debt + table.long_term_debt
    table["operating"] = table.revenue - table.cost_of_sales - table.sga_expenses
    table["period"] = pd.PeriodIndex(pd.to_datetime(table.period_end), freq="Q")
    flows = table[list(_INCOME)]
    table[list(_INCOME)] = flows - flows.groupby([table.issuer, table.period.dt.year]).shift(fill_value=0)
    tickers, table = list(table.issuer.unique()), table.set_index(["issuer", "period"])
    no_prices = {"period": pd.DataFrame(), "daily": pd.DataFrame()}
    toolkit = Ratios(tickers, no_prices, _statement(table, _BALANCE), _statement(table, _INCOME), pd.DataFrame(), True)
    found = {name: getattr(toolkit, f"get_{name}")() for name in _AT_THE_END}
    return found | {name: getattr(toolkit, f"get_{name}")(trailing=4) for name in _TRAILING}


if __name__ == "__main__":
    shapes = {found.shape for found in ratios(sys.argv[1]).values()}
    if len(shapes) > 1 or not all(next(iter(shapes))):
        sys.exit(f"FinanceToolkit did not calculate every ratio: {shapes}")
