"""Coasts and borders for maps, from Natural Earth 4.1 at 1:50,000,000 (public domain).

``assets/outline.json`` holds ``land`` (closed rings; holes wind the other way) and ``borders`` (lines). Each is a flat
list ``x, y, dx, dy, dx, dy...`` of whole numbers in units of ``step`` degrees, which a browser decodes as easily.
"""

import json
from functools import cache

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Bbox
from numpy.typing import NDArray

from quakerank.report.page import asset

LAND_COLOUR = "#f8f7f3"
SEA_COLOUR = "#e2edf5"


@cache
def lines(kind: str) -> list[NDArray[np.float64]]:
    """The `land` rings or the `borders`, each as rows of longitude and latitude."""
    stored = json.loads(asset("outline.json"))
    return [np.reshape(line, (-1, 2)).cumsum(axis=0) * stored["step"] for line in stored[kind]]


def draw(axes: Axes, box: tuple[float, float, float, float]) -> None:
    """Draw what lies within west, south, east, north."""
    axes.set_facecolor(SEA_COLOUR)
    # Cut well outside the frame, so that the cut itself is never seen and the file holds no whole continent.
    frame = Bbox.from_extents(*box).expanded(1.1, 1.1)
    land = [Path(ring, closed=True).clip_to_bbox(frame) for ring in _near(lines("land"), frame)]
    borders = [Path(line) for line in _near(lines("borders"), frame)]
    for paths, fill, edge in ((land, LAND_COLOUR, "#a9bccb"), (borders, "none", "#a39b94")):
        whole = Path.make_compound_path(*(path for path in paths if len(path)))
        axes.add_artist(PathPatch(whole, facecolor=fill, edgecolor=edge, linewidth=0.6, zorder=0.2))


def _near(shapes: list[NDArray[np.float64]], frame: Bbox) -> list[NDArray[np.float64]]:
    """Those that may touch the frame, on whichever side of the 180th meridian it lies."""
    turned = (shape + np.array([turn, 0]) for shape in shapes for turn in (-360, 0, 360))
    return [
        shape for shape in turned if (shape.min(axis=0) < frame.max).all() and (shape.max(axis=0) > frame.min).all()
    ]
