"""The figures of the damage report: fragility curves, stacked damage shares, and methods compared."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, to_hex

from quakerank.hazard.intensity import MMI, unit_of
from quakerank.inventory.remarks import Array
from quakerank.messages import Language, has_entry, translate
from quakerank.report import figures
from quakerank.report.damage_labels import degree_label, state_label
from quakerank.report.numbers import number
from quakerank.risk.fragility import Lognormal, Tabulated
from quakerank.risk.stock import Method
from quakerank.risk.vulnerability import Part

MOST_CLASSES = 6
_MOST_CURVES = 500
_LABEL_LENGTH = 34


def state_colours(states: Sequence[str]) -> list[str]:
    """The usual colours, spread over however many states a user's model has."""
    if set(states) <= set(figures.DAMAGE_COLOURS):
        return [figures.DAMAGE_COLOURS[state] for state in states]
    scale = LinearSegmentedColormap.from_list("damage", list(figures.DAMAGE_COLOURS.values()))
    return [to_hex(scale(position)) for position in np.linspace(0, 1, len(states))]


def _shortened(text: str) -> str:
    return text if len(text) <= _LABEL_LENGTH else text[: _LABEL_LENGTH - 1] + "…"


def fragility_figure(
    parts: Sequence[Part], buildings: Array, states: Sequence[str], shaking: Mapping[str, Array], lang: Language
) -> Markup | None:
    """A panel for each of the largest classes. `shaking` is each building's level, by measure."""
    largest = sorted(parts, key=lambda part: -buildings[part.rows].sum())[:MOST_CLASSES]
    if not largest:
        return None
    columns = 2 if len(largest) == 4 else min(len(largest), 3)
    rows = -(-len(largest) // columns)
    size = (figures.FULL[0] if columns > 1 else 6.4, 3.8 if rows == 1 else 5.6)
    with figures.chart(
        size, label=translate("damage.report.curves", lang), nrows=rows, ncols=columns, sharey=True
    ) as drawn:
        for axes, part in zip(drawn.panels, largest, strict=False):
            levels = shaking[part.curves.measure][part.rows] if part.curves.measure in shaking else None
            _draw_curves(axes, part, states, levels, lang)
            key = f"damage.class.{part.name.replace('.', '_')}"
            name = translate(key, lang) if has_entry(key) else _shortened(part.name)
            axes.set_title(f"{name} ({number(buildings[part.rows].sum())})", fontsize=9)
        for axes in drawn.panels[len(largest) :]:
            axes.set_visible(False)
        drawn.figure.supylabel(translate("damage.report.probability", lang), fontsize=9)
        figures.legend(drawn)
    return drawn.svg


def _draw_curves(axes: Axes, part: Part, states: Sequence[str], shaking: Array | None, lang: Language) -> None:
    curves = part.curves.take(figures.thinned(len(part.rows), _MOST_CURVES))
    if isinstance(curves, Tabulated):
        levels, reached = curves.levels, curves.exceedance(curves.levels)[:, None]
    else:
        levels = _levels_to_draw(curves, shaking)
        reached = np.array([curves.exceedance(np.array([level])) for level in levels])
    marker = "o" if len(levels) < 12 else None
    for position, colour in enumerate(state_colours(states)[1:]):
        label, each = state_label(states[position + 1]).text(lang), reached[:, :, position]
        axes.plot(levels, each.mean(axis=1), color=colour, label=label, marker=marker, markersize=4, linewidth=2)
        if each.shape[1] > 1:
            axes.fill_between(levels, *np.quantile(each, (0.1, 0.9), axis=1), color=colour, alpha=0.16, linewidth=0)
    if shaking is not None:
        label = translate("damage.report.shaking", lang)
        axes.axvline(float(np.median(shaking)), color=figures.MUTED, linestyle="--", linewidth=1, label=label)
        axes.axvspan(*np.quantile(shaking, (0.1, 0.9)), color=figures.MUTED, alpha=0.1, linewidth=0)
    unit = unit_of(curves.measure)
    axes.set(xlabel=f"{curves.measure} ({unit})" if unit else curves.measure, ylim=(-0.02, 1.02))
    if curves.measure == MMI:
        degrees = range(int(levels[0]), int(levels[-1]) + 1)
        axes.set_xticks(degrees, [degree_label(degree) for degree in degrees])
    else:
        axes.set_xlim(left=0)
    axes.grid()


def _levels_to_draw(curves: Lognormal, shaking: Array | None) -> Array:
    if curves.measure == MMI:
        return np.linspace(4, 12, 80)
    strongest = 0.0 if shaking is None else float(np.quantile(shaking, 0.9))
    # Far enough to show the gravest state, but a flat fit must not squeeze the shaking into a corner.
    reach = min(
        2 * float(np.median(curves.medians[:, -1])), 2 * curves.span[1], 400 if unit_of(curves.measure) != "g" else 3
    )
    return np.linspace(0, max(reach, 1.15 * strongest), 100)


def shares_figure(
    names: Sequence[str], shares: Array, states: Sequence[str], lang: Language, *, with_undamaged: bool = True
) -> Markup:
    """A stacked bar for each name, the gravest state first. `shares` is by name and state."""
    size = (figures.FULL[0], 1.15 + 0.3 * len(names))
    order = list(enumerate(zip(states, state_colours(states), strict=True)))[not with_undamaged :][::-1]
    percent = 100 * np.nan_to_num(shares)
    width = 100.0 if with_undamaged else 1.05 * percent[:, 1:].sum(axis=1).max() or 1.0
    with figures.chart(size, label=translate("damage.report.share", lang)) as drawn:
        left = np.zeros(len(names))
        for position, (state, colour) in order:
            each = percent[:, position]
            bars = drawn.axes.barh(
                range(len(names)), each, 0.72, left, color=colour, label=state_label(state).text(lang)
            )
            texts = [number(share, 0 if with_undamaged else None) if share > 0.04 * width else "" for share in each]
            drawn.axes.bar_label(bars, texts, label_type="center", color=_ink_on(colour), fontsize=8)
            left = left + each
        drawn.axes.set_yticks(range(len(names)), [_shortened(name) for name in names])
        drawn.axes.set(xlim=(0, width), ylim=(len(names) - 0.5, -0.5), xlabel=translate("damage.report.share", lang))
        figures.legend(drawn)
    return drawn.svg


def _ink_on(colour: str) -> str:
    return "white" if sum(bytes.fromhex(colour[1:])) < 440 else figures.INK


def comparison_figure(methods: Sequence[Method], lang: Language) -> Markup:
    """Mean damage ratio against intensity, as in Askan and Yucemen's Figures 1 and 3."""
    with figures.chart(figures.FULL, label=translate("damage.title.comparison", lang)) as drawn:
        degrees: set[int] = set()
        for method, marker in zip(methods, "os^Dv*P", strict=False):
            points = method.matrix.select("mmi", "mean_damage_ratio").drop_nulls()
            if points.height:
                style: dict[str, Any] = {
                    "marker": marker,
                    "markersize": 5 if points.height > 1 else 9,
                    "linewidth": 1.6 * (points.height > 1),
                }
                drawn.axes.plot(*points.get_columns(), label=textwrap.fill(method.label.text(lang), 60), **style)
                degrees |= set(points["mmi"])
        drawn.axes.set_xticks(sorted(degrees), [degree_label(degree) for degree in sorted(degrees)])
        drawn.axes.set(xlabel=MMI, ylabel=translate("damage.column.mean_damage_ratio", lang), ylim=(0, None))
        drawn.axes.grid()
        figures.legend(drawn, columns=2)
    return drawn.svg
