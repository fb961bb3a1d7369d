"""The figures of the screening report."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from markupsafe import Markup
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from quakerank.formats.colours import RISK_TINTS
from quakerank.messages import Language, translate
from quakerank.report import figures, maps
from quakerank.report.numbers import number
from quakerank.screening.method import Method
from quakerank.screening.run import Screening
from quakerank.screening.wording import step_label

_INDEX_SIZE = (5.2, 4.15)
_HISTOGRAM_SIZE = (4.7, 2.5)
_TALLEST_SHOWN = 12


@dataclass(frozen=True)
class Plot:
    svg: Markup | None
    caption: str


def standing(table: pl.DataFrame) -> pl.Series:
    """`risk` with no blanks: a building without one is `no_verdict` or `unranked`."""
    otherwise = pl.when(pl.col("rank").is_null()).then(pl.lit("unranked")).otherwise(pl.lit("no_verdict"))
    return table.select(pl.col("risk").cast(pl.String).fill_null(otherwise)).to_series()


def has_damage(screening: Screening) -> bool:
    return "damage" in screening.inventory.table.columns and screening.inventory.table["damage"].count() > 0


def bulk_range(values: NDArray[np.float64]) -> tuple[float, float]:
    """The range without far outliers (Tukey's outer fences), which would squeeze the rest into a corner."""
    first, lower, upper, last = np.percentile(values, [5, 25, 75, 95])
    reach = 3 * (upper - lower) or (last - first)
    inside = values[(values >= lower - reach) & (values <= upper + reach)]
    return float(inside.min()), float(inside.max())


def index_plot(screening: Screening, lang: Language) -> Plot | None:
    """Column index against the weaker wall index (Hassan and Sozen 1997, Fig. 7)."""
    method = next((method for method in screening.methods if method.name == "hassan_sozen"), None)
    if method is None:
        return None
    observed = has_damage(screening)
    values = screening.values(method, "score", "column_index", "wall_index_x", "wall_index_y", "cutoff", "cutoff_low")
    kind = screening.inventory.table["damage"] if observed else screening.table["hassan_sozen_risk"]
    points = values.select(x=pl.min_horizontal("wall_index_x", "wall_index_y"), y="column_index", kind=kind)
    points = points.filter(values["score"].is_not_null())
    high, low = values.select("cutoff", "cutoff_low").row(0)
    width, height = (1.06 * max(bulk_range(points[name].to_numpy())[1], 1.1 * low) for name in "xy")
    shown = points.filter(pl.col("x") <= width, pl.col("y") <= height)
    caption = translate(f"report.index.{'by_damage' if observed else 'by_risk'}", lang)
    with figures.chart(_INDEX_SIZE, label=caption) as drawn:
        axes = drawn.axes
        for limit, risk, line in ((low, "moderate", "--"), (high, "high", "-")):
            fill, ink = RISK_TINTS[risk]
            axes.fill([0, limit, 0], [0, 0, limit], color="white", linewidth=0)
            axes.fill([0, limit, 0], [0, 0, limit], color=fill, alpha=0.55, linewidth=0)
            axes.plot([0, limit], [limit, 0], line, color=ink, linewidth=1, zorder=4.5 if points.height > 200 else 2)
            axes.annotate(number(limit), (limit, 0), (2, 4), textcoords="offset points", color=ink, size=8, zorder=5)
        maps.scatter_by_category(
            axes, shown, (maps.damage_categories if observed else maps.risk_categories)(lang), lang
        )
        axes.set(xlim=(-0.02 * width, width), ylim=(-0.02 * height, height))
        axes.set(xlabel=translate("report.index.wall", lang), ylabel=translate("report.index.column", lang))
        # Five long labels are wider than the figure.
        columns = 5 if len("".join(axes.get_legend_handles_labels()[1])) < 40 else 3
        figures.legend(drawn, title=translate("report.heading.damage", lang) if observed else None, columns=columns)
    notes = [translate("report.index.boundaries", lang, high=number(high), low=number(low))]
    if beyond := points.height - shown.height:
        notes.append(translate("report.index.beyond", lang, count=number(beyond)))
    if shown.height > figures.MOST_POINTS:
        notes.append(translate("report.map.sample", lang, count=number(figures.MOST_POINTS)) + ".")
    return Plot(drawn.svg, " ".join([caption, *notes]))


def score_plot(screening: Screening, method: Method, lang: Language) -> Plot:
    """The scores as a histogram against the cut-offs. Where a cut-off varies by building, the distance from it."""
    names = [limit.cutoff for limit in method.limits if limit.score == "score" and method.gives_verdict]
    values = screening.values(method, "score", "risk", "flips", *names).drop_nulls("score")
    label = step_label(method, next(step for step in method.steps if step.name == "score"), lang)
    scores, cutoffs = values["score"].to_numpy(), [float(values[name][0]) for name in names]
    if names and values[names[0]].n_unique() > 1:
        scores, cutoffs = scores - values[names[0]].to_numpy(), [0.0]
        label = translate("report.scores.less_cutoff", lang, score=label)
    edges = bin_edges(scores, cutoffs, method.scale)
    beyond = int(((scores < edges[0]) | (scores > edges[-1])).sum())
    risks = values["risk"].cast(pl.String).fill_null("no_verdict")
    # A score on its cut-off goes into the bar on the side of its verdict.
    nudge = -1e-8 if method.limits[0].fails_when_equal == method.higher_is_safer else 0
    with figures.chart(_HISTOGRAM_SIZE, label=method.title(lang)) as drawn:
        _stack(drawn, scores.round(9) + nudge, risks, edges, lang)
        for cutoff in cutoffs:
            drawn.axes.axvline(cutoff, color=figures.INK, linewidth=1, linestyle="--")
            drawn.axes.text(cutoff, 1.02, number(cutoff), transform=drawn.axes.get_xaxis_transform(), ha="center")
        drawn.axes.set_xlabel(label)
    notes = [translate(f"report.scores.{'higher_safer' if method.higher_is_safer else 'lower_safer'}", lang)]
    notes += [translate("report.scores.cutoffs", lang)] if cutoffs else []
    notes += [translate("report.scores.flips", lang)] if values["flips"].any() else []
    notes += [translate("report.scores.second", lang)] if any(limit.score != "score" for limit in method.limits) else []
    notes += [translate("report.scores.beyond", lang, count=number(beyond))] if beyond else []
    return Plot(drawn.svg, " ".join(notes))


def bin_edges(scores: NDArray[np.float64], cutoffs: list[float], scale: float) -> NDArray[np.float64]:
    """Even bins that cover the bulk of the scores and every cut-off, with an edge on the first cut-off."""
    ends = (*bulk_range(scores), *cutoffs)
    first, last = min(ends), max(ends)
    step = max(last - first, scale) / np.clip(3 * np.sqrt(len(scores)), 16, 44)
    if len(cutoffs) > 1 and (gap := abs(cutoffs[1] - cutoffs[0])) > step / 2:
        step = gap / round(gap / step)
    anchor = cutoffs[0] if cutoffs else first
    counts = np.arange(np.floor((first - anchor) / step) - 1, np.ceil((last - anchor) / step) + 2)
    edges: NDArray[np.float64] = (anchor + step * counts).round(9)
    return edges


def storeys_plot(screening: Screening, lang: Language) -> Plot | None:
    if "storeys" not in screening.inventory.table.columns:
        return None
    storeys = screening.inventory.table["storeys"].ceil()
    if not (known := storeys.is_not_null()).any():
        return None
    values = storeys.filter(known).to_numpy()
    top = int(min(values.max(), _TALLEST_SHOWN))
    caption = translate("report.by_storeys", lang)
    with figures.chart((4.7, 2.9), label=caption) as drawn:
        _stack(drawn, values, standing(screening.table).filter(known), np.arange(0.5, top + 1), lang)
        labels = [*map(str, range(1, top)), f"{top}+" if values.max() > top else str(top)]
        drawn.axes.set_xticks(range(1, top + 1), labels)
        drawn.axes.set_xlabel(translate("columns.storeys.label", lang))
    return Plot(drawn.svg, caption)


def _stack(
    drawn: figures.Chart, values: NDArray[np.float64], risks: pl.Series, edges: NDArray[np.float64], lang: Language
) -> None:
    """A histogram stacked by risk. What lies beyond the edges is counted in the end bars."""
    below = np.zeros(len(edges) - 1)
    for risk, category in maps.risk_categories(lang).items():
        counts, _ = np.histogram(values[(risks == risk).to_numpy()].clip(edges[0], edges[-1]), edges)
        if (used := counts > 0).any():
            middles, width = (edges[:-1] + edges[1:]) / 2, 0.88 * (edges[1] - edges[0])
            drawn.axes.bar(middles[used], counts[used], width, below[used], color=category.colour, label=category.label)
        below += counts
    drawn.axes.set(xlim=(edges[0], edges[-1]), ylim=(0, 1.05 * below.max()), ylabel=translate("report.buildings", lang))
    drawn.axes.yaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 5, 10]))
    drawn.axes.grid(axis="y")
    figures.legend(drawn)
