"""The report of an inventory's estimated curves."""

from typing import Any

import numpy as np
import polars as pl
from markupsafe import Markup
from matplotlib.collections import LineCollection

from quakerank.capacity.performance import LEVELS
from quakerank.formats.provenance import Provenance
from quakerank.inventory.derived import DIRECTIONS
from quakerank.messages import Language, Message, translate
from quakerank.report.assess_figures import LEVEL_STATES
from quakerank.report.figures import HALF, SERIES_COLOURS, chart, legend, scatter, thinned
from quakerank.report.page import render_page

_MOST_CURVES = 300
_SHOWN = ("effective_period", "yield_shear_coefficient", "mechanism")


def render_estimates(table: pl.DataFrame, provenance: Provenance, **context: Any) -> str:
    lang = provenance.lang
    weakest = pl.min_horizontal("^yield_shear_coefficient_[xy]$")
    ordered = table.sort(-pl.col("demand_capacity_ratio"), weakest, nulls_last=False, maintain_order=True)
    by_direction = {
        f"{name}_{d}": f"{translate(f'frame.label.{name}', lang)} {d}" for name in _SHOWN for d in DIRECTIONS
    }
    results = ordered.select(
        "id", "storeys", "performance", "demand_capacity_ratio", *by_direction, "problems"
    ).with_columns(
        pl.col("performance")
        .cast(pl.String)
        .replace({level: translate(f"assess.level.{level}", lang) for level in LEVELS}),
        pl.col("^mechanism_[xy]$").replace(
            {name: translate(f"frame.group.{name}", lang) for name in ("beam", "column", "mixed")}
        ),
    )
    results = results.select(column for column in results if column.count())
    curves = table.drop_nulls("effective_period_x")
    assumed = (
        curves["assumed"]
        .str.split("; ")
        .explode()
        .drop_nulls()
        .value_counts()
        .sort("count", "assumed", descending=[True, False])
    )
    labels = {
        name: translate(f"frame.label.{name}", lang)
        for name in ("id", "storeys", "performance", "demand_capacity_ratio", "problems", "assumed", "count")
    }
    return render_page(
        "pushover_inventory",
        provenance,
        title=Message("frame.report.estimates_title"),
        counts=dict(table["performance"].value_counts().iter_rows()),
        states=LEVEL_STATES,
        curves=_curves_figure(curves, lang) if curves.height else None,
        strengths=_strength_figure(curves, lang) if curves.height else None,
        most_curves=_MOST_CURVES,
        results=results,
        assumed=assumed,
        labels=labels | by_direction,
        **context,
    )


def _curves_figure(table: pl.DataFrame, lang: Language) -> Markup:
    table = table[thinned(table.height, _MOST_CURVES)]
    with chart(HALF, label=translate("frame.report.curves", lang, most=_MOST_CURVES)) as drawn:
        for d, colour in zip(DIRECTIONS, SERIES_COLOURS, strict=False):
            displacements = table.select(f"^(yield|ultimate)_displacement_{d}$").to_numpy()
            shears = table.select(f"^(yield|ultimate)_shear_coefficient_{d}$").to_numpy()
            points = np.stack([100 * displacements / table.select("height").to_numpy(), shears], axis=2)
            segments = np.pad(points, ((0, 0), (1, 0), (0, 0)))
            drawn.axes.add_collection(
                LineCollection(list(segments), colors=colour, linewidths=0.9, alpha=0.55, label=d)
            )
        drawn.axes.autoscale()
        drawn.axes.set(xlim=(0, None), ylim=(0, None), xlabel=translate("frame.figure.roof_drift", lang))
        drawn.axes.set_ylabel(translate("assess.figure.shear", lang))
        drawn.axes.grid()
        legend(drawn)
    return drawn.svg


def _strength_figure(table: pl.DataFrame, lang: Language) -> Markup:
    with chart(HALF, label=translate("frame.report.strengths", lang)) as drawn:
        for d, colour in zip(DIRECTIONS, SERIES_COLOURS, strict=False):
            periods, strengths = table[f"effective_period_{d}"], table[f"yield_shear_coefficient_{d}"]
            scatter(drawn.axes, periods, strengths, among=2 * table.height, color=colour, label=d)
        drawn.axes.set(xlim=(0, None), ylim=(0, None), xlabel=translate("frame.label.effective_period", lang))
        drawn.axes.set_ylabel(translate("frame.label.yield_shear_coefficient", lang))
        drawn.axes.grid()
        legend(drawn)
    return drawn.svg
