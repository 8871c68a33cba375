"""The same ratios and benchmarks as a Polars program.

It takes its formulas from the catalogue, and assumes what is true of the load: valid year-to-date statements for
calendar quarters, with no revisions, gaps, comparatives or adjustments.
"""

import math
import sys
from functools import reduce

import polars as pl

from peerline.catalogue import FIGURES, RATIOS, ratios_for
from peerline.catalogue.formula import Name, Node, Number, Sum, names
from peerline.catalogue.sectors import SECTORS

IDS = ratios_for("general")
_MARKS = (10, 25, 50, 75, 90)
_INDUSTRY = {code: sector.industry for code, sector in SECTORS.items()}


def _expression(node: Node, read) -> pl.Expr:
    if isinstance(node, Name):
        return read(node)
    if isinstance(node, Number):
        return pl.lit(node.value)
    if isinstance(node, Sum):
        return reduce(pl.Expr.add, (sign * _expression(term, read) for sign, term in node.terms))
    factors = [(power, _expression(factor, read)) for power, factor in node.factors]
    return reduce(
        lambda so_far, each: so_far * each[1] if each[0] > 0 else so_far / each[1], factors[1:], factors[0][1]
    )


def _figure(name: str, columns: list[str]) -> pl.Expr:
    figure = FIGURES[name]
    if name in columns:
        return pl.col(name)
    if figure.tree:
        return _expression(figure.tree, lambda used: _figure(used.name, columns))
    return pl.lit(None if math.isnan(figure.default) else figure.default, pl.Float64)


def _denominators(node: Node) -> list[Node]:
    parts = node.terms if isinstance(node, Sum) else getattr(node, "factors", ())
    own = [] if isinstance(node, Sum) else [factor for power, factor in parts if power < 0]
    return own + [inner for _, part in parts for inner in _denominators(part)]


def _ratio(ratio_id: str) -> pl.Expr:
    """Null unless the status is `ok`."""
    ratio = RATIOS[ratio_id]
    trailing = len({FIGURES[used.name].kind for used in names(ratio.tree)}) > 1

    def read(used: Name) -> pl.Expr:
        now, year_ago, year_end = (pl.col(used.name + suffix) for suffix in ("", "_year_ago", "_year_end"))
        if used.timing == "average":
            return (now + year_ago.fill_null(now)) / 2
        if trailing and FIGURES[used.name].kind == "flow":
            return pl.when(pl.col("months") == 12).then(now).otherwise(now + year_end - year_ago)
        return now

    value = _expression(ratio.tree, read) * (100 if ratio.unit == "percent" else 1)
    fine = value.is_finite()
    if ratio.meaningless_if_negative in ("value", "either"):
        fine &= value >= 0
    if ratio.meaningless_if_negative in ("denominator", "either"):
        fine = reduce(pl.Expr.and_, (_expression(each, read) > 0 for each in _denominators(ratio.tree)), fine)
    return pl.when(fine).then(value).alias(ratio_id)


def _trimmed(ratio: str) -> pl.Expr:
    values, q1, q3 = pl.col(ratio), pl.col(f"{ratio} p25"), pl.col(f"{ratio} p75")
    return pl.when(values.is_between(q1 - 1.5 * (q3 - q1), q3 + 1.5 * (q3 - q1))).then(values)


def _statistics(cohorts: pl.DataFrame) -> pl.DataFrame:
    """In two passes: quantiles inside the filter of one pass would take twice as long."""
    key, values = ("sector", "period"), pl.col(IDS)
    quantiles = (values.quantile(mark / 100, "linear").name.suffix(f" p{mark}") for mark in _MARKS)
    marks = cohorts.group_by(key).agg(values.count().name.suffix(" n"), *quantiles)
    kept = cohorts.lazy().join(marks.lazy(), key).select(*key, *map(_trimmed, IDS))
    moments = kept.group_by(key).agg(values.mean().name.suffix(" mean"), values.std().name.suffix(" sd"))
    return marks.join(moments.collect(), key)


def benchmarks(filings: pl.DataFrame) -> pl.DataFrame:
    used = dict.fromkeys(name.name for ratio in IDS for name in names(RATIOS[ratio].tree))
    year = pl.col("period_end").str.slice(0, 4).cast(pl.Int32).alias("year")
    figures = filings.lazy().select(
        "issuer", "sector", "months", year, *(_figure(name, filings.columns).alias(name) for name in used)
    )
    earlier = figures.drop("sector").with_columns(pl.col("year") + 1)
    joined = figures.join(earlier, ["issuer", "year", "months"], "left", suffix="_year_ago").join(
        earlier.filter(pl.col("months") == 12).drop("months"), ["issuer", "year"], "left", suffix="_year_end"
    )
    ratios = joined.select("sector", "year", "months", *map(_ratio, IDS)).collect().lazy()
    quarters = ratios.with_columns(period=pl.format("{}Q{}", "year", pl.col("months") // 3))
    years = ratios.filter(pl.col("months") == 12).with_columns(period=pl.col("year").cast(pl.String))
    periods = pl.concat([quarters, years])
    sectors = (pl.col("sector"), pl.col("sector").replace_strict(_INDUSTRY), pl.lit("ALL"))
    cohorts = pl.concat([periods.with_columns(sector=sector) for sector in sectors])
    return _statistics(cohorts.collect())


if __name__ == "__main__":
    print(benchmarks(pl.read_csv(sys.argv[1])).shape)
