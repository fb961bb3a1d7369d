"""Maps of buildings that need no network: points, a graticule, a scale bar, and coasts and borders where they help.

::

    svg = category_map(table, "risk", risk_categories(lang), lang)
    svg = value_map(table, "pga", translate("columns.pga.label", lang), lang)
    {{ kit.figure(svg, caption) }}

`table` has `longitude` and `latitude`. Both return None where no row can be placed, and `kit.figure` then shows
nothing. The figure itself says how many rows have no coordinates, and credits the outline.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl
from markupsafe import Markup
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.ticker import FuncFormatter, MaxNLocator
from scipy import ndimage

from quakerank.messages import Language, translate
from quakerank.report import figures, outline
from quakerank.report.numbers import number

MAP_SIZE = (9.6, 5.4)
KM_PER_DEGREE = 111.195
# In degrees of latitude. The outline is good to a few kilometres: on a town's map it would put buildings in the sea.
_LEAST_SPAN_WITH_OUTLINE = 0.6
_LEAST_SPAN = 0.004
# Cells about as large as a marker; a heap is a patch of touching cells.
_HEAP_GRID, _LARGEST_HEAP, _MOST_HEAPS = (80, 44), 100, 40


@dataclass(frozen=True)
class Category:
    label: str
    colour: str
    marker: str = "o"


def risk_categories(lang: Language) -> dict[str | None, Category]:
    markers = {"high": "^", "moderate": "D", "low": "o", "no_verdict": "s", "unranked": "X"}
    return {
        risk: Category(translate(f"common.risk.{risk}", lang), colour, markers[risk])
        for risk, colour in figures.RISK_COLOURS.items()
    }


def damage_categories(lang: Language) -> dict[str | None, Category]:
    markers = {"collapse": "X", "severe": "^", "moderate": "D", "light": "s", "none": "o"}
    return {
        state: Category(translate(f"common.damage.{state}", lang), figures.DAMAGE_COLOURS[state], marker)
        for state, marker in markers.items()
    }


def scatter_by_category(
    axes: Axes, points: pl.DataFrame, categories: Mapping[str | None, Category], lang: Language
) -> None:
    """Plot a frame of x, y and category. The first category lies on top; any other value is shown as unknown."""
    x, y, kind = points.get_columns()
    kind = kind.cast(pl.String)
    known = kind.is_in([name for name in categories if name is not None]).fill_null(False)
    rest = categories.get(None, Category(translate("common.unknown", lang), "#c3c9d0"))
    layers = [(category, kind.eq_missing(name)) for name, category in categories.items() if name is not None]
    for depth, (category, chosen) in enumerate([*layers, (rest, ~known)]):
        if chosen.any():
            style = {"color": category.colour, "marker": category.marker, "label": category.label}
            figures.scatter(axes, x.filter(chosen), y.filter(chosen), among=len(x), zorder=4 - depth / 100, **style)


def category_map(
    table: pl.DataFrame,
    column: str,
    categories: Mapping[str | None, Category],
    lang: Language,
    *,
    title: str | None = None,
    size: tuple[float, float] = MAP_SIZE,
) -> Markup | None:
    """Points coloured by class. List the most urgent category first, so that nothing hides it."""
    points = _placed(table, column)
    if points.is_empty():
        return None
    with figures.chart(size, label=translate("report.map.label", lang)) as drawn:
        _draw_ground(drawn.axes, points, table.height, size, lang)
        scatter_by_category(drawn.axes, points, categories, lang)
        _count_heaps(drawn.axes, points)
        figures.legend(drawn, title=title)
    return drawn.svg


def value_map(
    table: pl.DataFrame, column: str, label: str, lang: Language, *, size: tuple[float, float] = MAP_SIZE
) -> Markup | None:
    """Points coloured by a number, the largest darkest and on top. A blank is grey."""
    points = _placed(table, column).with_columns(pl.col("shown").cast(pl.Float64).fill_nan(None)).sort("shown")
    if points.is_empty():
        return None
    shades = ListedColormap(colormaps["YlOrRd"](np.linspace(0.2, 1, 128))).with_extremes(bad="#c3c9d0")
    x, y, values = points.get_columns()
    with figures.chart(size, label=translate("report.map.label", lang)) as drawn:
        _draw_ground(drawn.axes, points, table.height, size, lang)
        limits: dict[str, Any] = {"vmin": values.min(), "vmax": values.max()}
        dots = figures.scatter(drawn.axes, x, y, c=values.to_numpy(), cmap=shades, plotnonfinite=True, **limits)
        dots.set_zorder(4)
        drawn.figure.colorbar(dots, label=label, shrink=0.7, pad=0.02)
    return drawn.svg


def _placed(table: pl.DataFrame, column: str) -> pl.DataFrame:
    if not {"longitude", "latitude"} <= set(table.columns):
        return pl.DataFrame(schema=["x", "y", "shown"])
    points = table.select(x="longitude", y="latitude", shown=column).filter(
        pl.all_horizontal(pl.col("x", "y").is_finite())
    )
    # An inventory that straddles the 180th meridian stays in one piece.
    turned = points.with_columns(pl.col("x") % 360)
    return turned if points.height and np.ptp(turned["x"].to_numpy()) < np.ptp(points["x"].to_numpy()) - 90 else points


def _draw_ground(axes: Axes, points: pl.DataFrame, total: int, size: tuple[float, float], lang: Language) -> None:
    """An equirectangular frame, true to scale at its middle latitude."""
    x, y = points["x"].to_numpy(), points["y"].to_numpy()
    middle_x, middle_y = (x.min() + x.max()) / 2, (y.min() + y.max()) / 2
    shrink = max(math.cos(math.radians(middle_y)), 0.05)
    shape = (size[0] - 1) / (size[1] - 0.7)
    tall = 1.25 * max(np.ptp(y), np.ptp(x) * shrink / shape, _LEAST_SPAN)
    wide = tall * shape / shrink
    box = (middle_x - wide / 2, max(middle_y - tall / 2, -90), middle_x + wide / 2, min(middle_y + tall / 2, 90))
    notes = []
    if points.height < total:
        notes.append(translate("report.map.unplaced", lang, count=number(total - points.height)))
    if points.height > figures.MOST_POINTS:
        notes.append(translate("report.map.sample", lang, count=number(figures.MOST_POINTS)))
    if tall >= _LEAST_SPAN_WITH_OUTLINE:
        outline.draw(axes, box)
        notes.append(translate("report.map.credit", lang))
    else:
        axes.set_facecolor(outline.LAND_COLOUR)
    axes.set(xlim=box[::2], ylim=box[1::2], aspect=1 / shrink)
    axes.text(0.99, 0.015, " · ".join(notes), transform=axes.transAxes, ha="right", va="bottom", size=7.5, zorder=5)
    _draw_graticule(axes, lang)
    _draw_scale_bar(axes, wide * shrink * KM_PER_DEGREE)


def _count_heaps(axes: Axes, points: pl.DataFrame) -> None:
    """On a region's map a town's buildings fall on one spot, so each such heap gets its count."""
    counts, xs, ys = np.histogram2d(points["x"], points["y"], _HEAP_GRID, (axes.get_xlim(), axes.get_ylim()))
    labels, found = ndimage.label(counts, np.ones((3, 3)))
    if found > _MOST_HEAPS:
        return
    for label, (across, up) in enumerate(ndimage.find_objects(labels), start=1):
        cells = counts[labels == label]
        if len(cells) <= _LARGEST_HEAP and cells.sum() >= 3 * len(cells):
            place = (xs[across.stop], (ys[up.start] + ys[up.stop]) / 2)
            axes.annotate(number(cells.sum()), place, (5, 0), textcoords="offset points", va="center", size=8, zorder=5)


def _draw_graticule(axes: Axes, lang: Language) -> None:
    def degrees(value: float, positive: str, negative: str) -> str:
        value = round(value if abs(value) <= 180 else (value + 180) % 360 - 180, 6)
        return translate(f"report.map.{positive if value >= 0 else negative}", lang, degrees=f"{abs(value):.8g}")

    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: degrees(value, "east", "west")))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: degrees(value, "north", "south")))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    axes.grid(color="#c9d1d9", linewidth=0.4)
    axes.spines[:].set_visible(True)
    axes.tick_params(length=0, labelsize=8)


def scale_bar_length(width: float) -> float:
    """The longest round length within a fifth of the map's width."""
    power = 10.0 ** math.floor(math.log10(width / 5))
    return max(step * power for step in (1, 2, 5) if step == 1 or step * power <= width / 5)


def _draw_scale_bar(axes: Axes, width_km: float) -> None:
    length = scale_bar_length(width_km)
    start, end = 0.025, 0.025 + length / width_km
    place: dict[str, Any] = {"transform": axes.transAxes, "zorder": 5}
    axes.plot([start, start, end, end], [0.045, 0.03, 0.03, 0.045], color=figures.INK, linewidth=1, **place)
    text = f"{number(length)} km" if length >= 1 else f"{number(1000 * length)} m"
    axes.text((start + end) / 2, 0.042, text, ha="center", size=8, **place)
