"""Matplotlib figures as inline SVG, in one style.

::

    with chart(HALF, label=caption) as drawn:
        drawn.axes.plot(x, y, label=name)
        scatter(drawn.axes, x, y, color=RISK_COLOURS["high"])
        legend(drawn)
    svg = drawn.svg  # for kit.figure

Draw inside the block only: Matplotlib's settings belong to the process, so the block holds a lock, applies the style
and restores the caller's. No text is parsed as mathtext; write symbols in Unicode.
"""

import hashlib
import io
import re
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import matplotlib
import numpy as np
from markupsafe import Markup, escape
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogFormatter, NullFormatter
from numpy.typing import ArrayLike, NDArray

from quakerank.formats.colours import DAMAGE_COLOURS, INK, MUTED, RISK_COLOURS, RULE, SERIES_COLOURS
from quakerank.report.numbers import number

__all__ = [
    "DAMAGE_COLOURS",
    "FULL",
    "HALF",
    "INK",
    "MUTED",
    "RISK_COLOURS",
    "RULE",
    "SERIES_COLOURS",
    "Chart",
    "chart",
    "legend",
    "scatter",
    "thinned",
]

# Inches. Text comes out the same size in a figure that fills the page's width and in one that fills half of it.
FULL = (9.6, 4.0)
HALF = (4.7, 3.5)
MOST_VECTOR_POINTS = 1_500
MOST_POINTS = 30_000

# So that every shape covers about the same area, and the triangle of high risk is not the faintest.
_MARKER_SCALES = {"^": 1.6, "X": 1.5, "D": 0.8, "s": 0.8}
_LOCK = threading.RLock()
_FONT = "DejaVu Sans"
_STYLE: dict[Any, Any] = {
    "font.family": _FONT,
    "font.size": 9,
    "text.parse_math": False,
    "text.color": INK,
    "svg.fonttype": "none",
    "svg.hashsalt": "quakerank",
    "axes.prop_cycle": f"cycler(color={list(SERIES_COLOURS)})",
    "axes.edgecolor": MUTED,
    "axes.labelcolor": INK,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-6, 12),
    "grid.color": RULE,
    "grid.linewidth": 0.6,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "legend.frameon": False,
    "lines.linewidth": 1.6,
}


@dataclass
class Chart:
    figure: Figure
    # One per panel, row by row.
    panels: list[Axes]
    # Set when the block ends.
    svg: Markup = field(default_factory=Markup)

    @property
    def axes(self) -> Axes:
        return self.panels[0]


@contextmanager
def chart(size: tuple[float, float] = HALF, *, label: str = "", **subplots: Any) -> Iterator[Chart]:
    """A figure to draw on. `label` is read out by screen readers; `subplots` (nrows, ncols, sharey...) make panels."""
    defaults = {key: setting for key, setting in matplotlib.rcParamsDefault.items() if not key.startswith("backend")}
    with _LOCK, matplotlib.rc_context(defaults | _STYLE), warnings.catch_warnings():
        # The browser sets the text, in fonts that have the letter.
        warnings.filterwarnings("ignore", message="Glyph .* missing from")
        figure = Figure(figsize=size, layout="constrained")
        drawn = Chart(figure, list(figure.subplots(squeeze=False, **subplots).flat))
        yield drawn
        drawn.svg = _inline_svg(figure, label)


def legend(drawn: Chart, *, title: str | None = None, columns: int = 5) -> None:
    """One legend under all panels, where it hides no data."""
    entries = {
        label: handle for axes in drawn.panels for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if not entries:
        return
    key = drawn.figure.legend(
        entries.values(),
        entries.keys(),
        loc="outside lower center",
        ncols=columns,
        title=title,
        handletextpad=0.3,
        columnspacing=1.1,
    )
    for handle in key.legend_handles:
        if handle is not None and hasattr(handle, "set_sizes"):
            handle.set_sizes([30])


def thinned(count: int, most: int = MOST_POINTS) -> NDArray[np.intp]:
    """The positions of all points, or of the same random sample on every run, in their order."""
    return np.arange(count) if count <= most else np.sort(np.random.default_rng(0).choice(count, most, replace=False))


def scatter(axes: Axes, x: ArrayLike, y: ArrayLike, *, among: int | None = None, **style: Any) -> Any:
    """`Axes.scatter` for any number of points: many become a small bitmap, and very many a sample of themselves.

    Where a plot has several series, `among` is their total count, so that all are sized and thinned alike.
    """
    xs, ys = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    among = max(among or len(xs), 1)
    kept = thinned(len(xs), max(len(xs) * MOST_POINTS // among, 1))
    for name in ("c", "s"):
        if np.shape(style.get(name, 0)) == xs.shape:
            style[name] = np.asarray(style[name])[kept]
    dense = among > MOST_VECTOR_POINTS
    size = float(np.clip(480 / np.sqrt(among), 2.5, 40)) * _MARKER_SCALES.get(style.get("marker", "o"), 1)
    style = {"s": size, "linewidths": 0 if dense else 0.4, "edgecolors": "white", "rasterized": dense, **style}
    return axes.scatter(xs[kept], ys[kept], **style)


def _inline_svg(figure: Figure, label: str) -> Markup:
    for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
        # Matplotlib's own labels of a logarithmic axis are mathtext.
        if isinstance(axis.get_major_formatter(), LogFormatter):
            axis.set_major_formatter(FuncFormatter(lambda value, _: number(value)))
        if isinstance(axis.get_minor_formatter(), LogFormatter):
            axis.set_minor_formatter(NullFormatter())
    text = io.StringIO()
    figure.savefig(text, format="svg", dpi=170, metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    whole = text.getvalue()
    # The style sheet would apply to the whole page, and comments repeat users' text.
    body = re.sub(r"<style.*?</style>|<!--.*?-->", "", whole[whole.index(">", whole.index("<svg")) + 1 :], flags=re.S)
    width, height = figure.get_size_inches() * 72
    # Never much larger than drawn, however wide the page.
    opening = f'<svg viewBox="0 0 {width:g} {height:g}" style="max-width:{width / 9:.1f}rem" role="img"'
    return Markup(f'{opening} aria-label="{escape(label)}">{_tidied(body)}')


def _tidied(body: str) -> str:
    """Ids that differ from figure to figure, the page's font, and no needless digits. Only tags are touched."""
    prefix = "f" + hashlib.sha256(body.encode(errors="replace")).hexdigest()[:6]
    used = set(re.findall(r'(?:href="#|url\(#)([\w-]+)', body))

    def tidy(match: re.Match[str]) -> str:
        tag = re.sub(r' id="([^"]*)"', lambda found: f' id="{prefix}{found[1]}"' if found[1] in used else "", match[0])
        tag = re.sub(r'(href="#|url\(#)', rf"\1{prefix}", tag).replace(f"'{_FONT}'", "inherit")
        tag = tag if "transform=" in tag else re.sub(r"(\.\d\d)\d+", r"\1", tag)
        return re.sub(r"\s+", " ", tag)

    return re.sub(r">\n *<", "><", re.sub(r"<[^>]*>", tidy, body))
