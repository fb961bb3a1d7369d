"""The report of `assess`."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from quakerank.capacity.findings import building_levels, curve_name
from quakerank.capacity.fitting import Fit
from quakerank.capacity.performance import LEVELS
from quakerank.formats.curves import Curves
from quakerank.formats.provenance import Provenance
from quakerank.messages import Language, Message, translate
from quakerank.report.assess_figures import LEVEL_STATES, curve_figure, stock_figure
from quakerank.report.numbers import BLANK, number
from quakerank.report.page import render_page

# Each figure takes a tenth of a second to draw.
MOST_FIGURES = 60
_FEWEST_FOR_STATISTICS = 5
_LONGEST_TITLE = 36
_MILLIMETRES = (
    *("yield_displacement", "ultimate_displacement", "target_displacement"),
    *("n2_target_displacement", "tbdy_target_displacement"),
)
_RESULTS = ("performance", "demand_capacity_ratio", *_MILLIMETRES, "atc40_performance", "problems")
_WORKING = (
    "effective_period",
    "yield_shear_coefficient",
    "spectral_acceleration",
    "strength_ratio",
    "c0",
    "c1",
    "c2",
    "c3",
)


def render_assessment(
    table: pl.DataFrame, curves: Curves, statistics: pl.DataFrame, provenance: Provenance, **context: Any
) -> str:
    lang = provenance.lang
    table = table.with_columns(pl.int_range(pl.len()).alias("report:place")).sort(
        "demand_capacity_ratio", descending=True, nulls_last=False, maintain_order=True
    )
    labels = ["id", "direction"] if table["direction"].count() else ["id"]
    # Buildings that share a default curve and a site have the same picture.
    distinct = pl.col("default_curve").is_null() | pl.struct("default_curve", "target_displacement").is_first_distinct()
    drawn = table.filter(pl.col("performance").is_not_null(), distinct)
    results = _readable(table.select(*labels, *_RESULTS), lang)
    working = table.drop_nulls("performance").select(*labels, *_WORKING, "assumed")
    many = table["performance"].count() >= _FEWEST_FOR_STATISTICS
    return render_page(
        "assess",
        provenance,
        title=Message("assess.report.title"),
        counts=building_levels(table),
        states=LEVEL_STATES,
        stock=stock_figure(table, lang) if many else None,
        figures=[_figure(row, curves.fits, provenance) for row in drawn.head(MOST_FIGURES).iter_rows(named=True)],
        drawable=drawn.height,
        results=results,
        working=working,
        labels={name: translate(f"assess.label.{name}", lang) for name in (*results.columns, *working.columns)},
        digits=dict.fromkeys(_MILLIMETRES, 0) | dict.fromkeys(("c0", "c1", "c2", "c3", "strength_ratio"), 2),
        statistics=_statistics_tables(statistics, lang),
        life_safety_share=provenance.settings.assess.life_safety_share,
        **context,
    )


def _readable(table: pl.DataFrame, lang: Language) -> pl.DataFrame:
    names = {level: translate(f"assess.level.{level}", lang) for level in LEVELS}
    table = table.with_columns(pl.col(_MILLIMETRES) * 1000, pl.col("^.*performance$").cast(pl.String).replace(names))
    return table if table["problems"].count() else table.drop("problems")


def _figure(row: Mapping[str, Any], fits: Mapping[int, Fit], provenance: Provenance) -> tuple[str, str]:
    lang, fit = provenance.lang, fits.get(row["report:place"])
    name = curve_name(row["id"], row["direction"])
    name = name if len(name) <= _LONGEST_TITLE else f"…{name[-_LONGEST_TITLE:]}"
    title = f"{name}: {translate('assess.level.' + row['performance'], lang)}"
    svg = curve_figure(row, fit, provenance.settings.assess.life_safety_share, title, lang)
    sizes = {key.removesuffix("_displacement"): number(1000 * row[key]) for key in _MILLIMETRES[:3]}
    sentences = [
        Message("assess.report.caption", **sizes, period=number(row["effective_period"], 2)),
        *([Message(f"assess.report.default.{row['default_curve']}")] if row["default_curve"] else []),
        *(fit.curve.notes if fit else []),
    ]
    return svg, " ".join(sentence.text(lang) for sentence in sentences)


def _statistics_tables(statistics: pl.DataFrame, lang: Language) -> list[tuple[str | None, pl.DataFrame]]:
    """For all curves and for each mechanism: a row per parameter, a column per number of storeys, mean ± deviation."""
    if statistics.is_empty() or statistics.select(pl.col("count").max()).item() < _FEWEST_FOR_STATISTICS:
        return []
    tables = []
    for (mechanism,), part in statistics.partition_by("mechanism", as_dict=True).items():
        cells = [
            {
                " ": translate(f"assess.statistic.{row['parameter']}", lang),
                "group": translate("assess.report.storeys", lang, count=number(row["storeys"]))
                if row["storeys"]
                else translate("assess.report.all", lang),
                "text": f"{number(row['mean'])} ± {number(row['standard_deviation'])} ({row['count']})",
            }
            for row in part.iter_rows(named=True)
        ]
        tables.append((mechanism, pl.DataFrame(cells).pivot("group", index=" ", values="text").fill_null(BLANK)))
    return tables
