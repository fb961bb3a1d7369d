"""Grid positions. Lines along x are lettered from A at y = 0; lines along y are numbered from 1 at x = 0."""

import re
from collections.abc import Sequence
from string import ascii_uppercase
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from quakerank.frame.building import Grid, Placed
from quakerank.messages import InputError, Message

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]
Entry = TypeVar("Entry", bound=Placed)

# What an entry can be placed on, as the number of bays that it spans in x and in y.
Span = tuple[int, int]
POINT, ALONG_X, ALONG_Y, PANEL = (0, 0), (1, 0), (0, 1), (1, 1)

_RANGE = re.compile(r"([A-Z])([0-9]{1,3})(?:[:-]([A-Z])([0-9]{1,3}))?")


def point_name(row: int, column: int) -> str:
    return f"{ascii_uppercase[row]}{column + 1}"


def lines(lengths: Sequence[float]) -> Floats:
    return np.concatenate([[0.0], np.cumsum(lengths)])


def shape_of(grid: Grid, span: Span) -> tuple[int, int, int]:
    """Storeys, rows (y) and columns (x) of the places of this span."""
    return len(grid.storey_heights), len(grid.bays_y) + 1 - span[1], len(grid.bays_x) + 1 - span[0]


def selected(grid: Grid, entry: Placed, span: Span, label: Message) -> Flags:
    """The places that lie wholly within the entry's ranges."""
    plan = np.full(shape_of(grid, span)[1:], entry.at is None)
    for text in entry.at or ():
        rows, columns = _corners(grid, text, label)
        plan[rows[0] : rows[1] + 1 - span[1], columns[0] : columns[1] + 1 - span[0]] = True
    if getattr(entry, "along", None) == ("y" if span == ALONG_X else "x"):
        plan[:] = False
    storeys = np.full(len(grid.storey_heights), entry.storeys is None)
    for storey in entry.storeys or ():
        if not 1 <= storey <= len(storeys):
            raise InputError("frame.error.no_storey", entry=label, storey=storey, storeys=len(storeys))
        storeys[storey - 1] = True
    return np.asarray(storeys[:, None, None] & plan)


def _corners(grid: Grid, text: str, label: Message) -> tuple[list[int], list[int]]:
    match = _RANGE.fullmatch("".join(text.split()).upper())
    if match:
        rows = sorted(ascii_uppercase.index(letter) for letter in (match[1], match[3] or match[1]))
        columns = sorted(int(number) - 1 for number in (match[2], match[4] or match[2]))
        if rows[1] <= len(grid.bays_y) and columns[0] >= 0 and columns[1] <= len(grid.bays_x):
            return rows, columns
    last = point_name(len(grid.bays_y), len(grid.bays_x))
    raise InputError("frame.error.no_position", entry=label, text=text, last=last)


class Placement(Generic[Entry]):
    """One table's entries laid over the grid. `codes[span]` indexes `sections`, and is -1 where there is nothing."""

    def __init__(self, grid: Grid, table: str, entries: Sequence[Entry], spans: Sequence[Span]) -> None:
        self.sections: list[Entry] = []
        self.codes: dict[Span, Ints] = {span: np.full(shape_of(grid, span), -1) for span in spans}
        for number, entry in enumerate(entries, start=1):
            label = Message("frame.entry", table=table, number=number)
            places = {span: selected(grid, entry, span, label) for span in spans}
            if not any(chosen.any() for chosen in places.values()):
                raise InputError("frame.error.selects_nothing", entry=label)
            self._lay(entry, places)
        removed = np.array([getattr(section, "remove", False) for section in self.sections] + [False])
        self.removed = {span: removed[codes] for span, codes in self.codes.items()}
        for span, codes in self.codes.items():
            codes[self.removed[span]] = -1

    def _lay(self, entry: Entry, places: dict[Span, Flags]) -> None:
        covered = np.concatenate([self.codes[span][chosen] for span, chosen in places.items()])
        for code in np.unique(covered):
            self.sections.append(entry if code < 0 else _overlaid(self.sections[code], entry))
            for span, chosen in places.items():
                self.codes[span][chosen & (self.codes[span] == code)] = len(self.sections) - 1


def _overlaid(below: Any, above: Any) -> Any:
    changes = {key: getattr(above, key) for key in above.model_fields_set}
    if "backbone" in changes:
        changes["backbone"] = _overlaid(below.backbone, above.backbone)
    return below.model_copy(update=changes)
