"""The figures of an assessment."""

from collections.abc import Mapping
from typing import Any

import polars as pl
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator

from quakerank.capacity.fitting import Fit
from quakerank.capacity.performance import LEVELS
from quakerank.messages import Language, translate
from quakerank.report.figures import DAMAGE_COLOURS, FULL, HALF, INK, MUTED, chart, legend, scatter

# The damage state whose colour each level takes, as Kalem (2010) section 3.1 pairs them.
LEVEL_STATES = dict(zip(LEVELS, ("none", "moderate", "severe", "collapse"), strict=True))
_OTHER_TARGETS = {"n2": "^", "tbdy": "s"}


def curve_figure(
    row: Mapping[str, Any], fit: Fit | None, life_safety_share: float, title: str, lang: Language
) -> Markup:
    """One curve, its idealisation, the bands of the performance levels, and each method's target. In mm and V / W."""
    dy, du = 1000 * row["yield_displacement"], 1000 * row["ultimate_displacement"]
    cy = row["yield_shear_coefficient"]
    cu = row["ultimate_shear_coefficient"] or cy
    targets = {name: row[f"{name}_target_displacement"] for name in _OTHER_TARGETS}
    target = 1000 * row["target_displacement"]
    right = 1.12 * max(du, target, *(1000 * other for other in targets.values() if other))
    # An unstable curve's target can be metres away, and would squeeze the curve itself into the axis.
    right = min(right, 15 * du)
    with chart(HALF, label=title) as drawn:
        axes = drawn.axes
        _bands(axes, [0, min(dy, life_safety_share * du), life_safety_share * du, du, right], lang)
        if fit:
            shear = fit.curve.shear * cy / fit.bilinear.yield_shear
            label = translate("assess.figure.curve", lang)
            axes.plot(1000 * fit.curve.displacement, shear, color=MUTED, linewidth=2.4, alpha=0.7, label=label)
        label = translate("assess.figure.bilinear", lang)
        axes.plot([0, dy, du], [0, cy, cu], color=INK, linewidth=1.3, marker="o", markersize=3.5, label=label)
        top = 1.3 * max(cy, cu, fit.curve.shear.max() * cy / fit.bilinear.yield_shear if fit else 0)
        label = translate("assess.figure.target", lang)
        if target <= right:
            axes.plot([target, target], [0, 0.9 * top], color=INK, linestyle="--", linewidth=1.3, label=label)
        else:
            axes.text(0.98 * right, 0.5 * top, f"{label} {target:.0f} mm →", fontsize=8, ha="right")
        for height, (name, marker) in enumerate(_OTHER_TARGETS.items(), 1):
            if targets[name]:
                style: dict[str, Any] = {
                    "markerfacecolor": "white",
                    "color": INK,
                    "markersize": 6,
                    "label": name.upper(),
                }
                axes.plot(1000 * targets[name], 0.06 * height * top, marker, **style)
        axes.set(xlim=(0, right), ylim=(0, top), title=title)
        axes.set(xlabel=translate("assess.figure.displacement", lang), ylabel=translate("assess.figure.shear", lang))
        legend(drawn)
    return drawn.svg


def _bands(axes: Axes, edges: list[float], lang: Language) -> None:
    for level, start, end in zip(LEVELS, edges, edges[1:], strict=False):
        axes.axvspan(
            start,
            end,
            color=DAMAGE_COLOURS[LEVEL_STATES[level]],
            alpha=0.11 if level == "Collapse" else 0.22,
            linewidth=0,
        )
        name = translate(f"assess.level.{level}", lang)
        if (end - start) / edges[-1] > 0.019 * len(name):
            along_top = axes.get_xaxis_transform()
            axes.text((start + end) / 2, 0.98, name, fontsize=8, ha="center", va="top", transform=along_top)


def stock_figure(table: pl.DataFrame, lang: Language) -> Markup:
    """Demand against capacity: a curve above the diagonal ends before its target."""
    points = table.drop_nulls("performance").select(
        "performance", x=1000 * pl.col("ultimate_displacement"), y=1000 * pl.col("target_displacement")
    )
    low = 0.7 * points.select(pl.min_horizontal("x", "y").min()).item()
    high = 1.4 * points.select(pl.max_horizontal("x", "y").max()).item()
    with chart(FULL, label=translate("assess.report.stock_caption", lang)) as drawn:
        axes = drawn.axes
        axes.plot([low, high], [low, high], color=MUTED, linewidth=1, label=translate("assess.figure.equal", lang))
        for level in LEVELS:
            if (part := points.filter(pl.col("performance") == level)).height:
                colour, name = DAMAGE_COLOURS[LEVEL_STATES[level]], translate(f"assess.level.{level}", lang)
                scatter(axes, part["x"], part["y"], among=points.height, color=colour, label=name)
        axes.set(xscale="log", yscale="log", xlim=(low, high), ylim=(low, high))
        axes.set(xlabel=translate("assess.figure.ultimate", lang), ylabel=translate("assess.figure.demand", lang))
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.grid()
        legend(drawn)
    return drawn.svg
