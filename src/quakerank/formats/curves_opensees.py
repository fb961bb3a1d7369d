"""A pushover curve from two OpenSees recorders: the roof's displacement, and the base reactions along the push."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl

from quakerank.formats.file_bytes import first_bytes, source_of, unicode_text
from quakerank.formats.tables import Table
from quakerank.inventory.model import Source
from quakerank.messages import InputError

EXTENSION = ".out"
# How C libraries on Windows spell infinity and NaN.
_DIVERGED = ("#INF", "#IND", "#QNAN", "NAN(")


@dataclass(frozen=True)
class _Record:
    source: Source
    values: np.ndarray
    lines: list[int]


def read_recorders(displacements: Path, reactions: Path) -> tuple[Table, Source]:
    """The points as a table in the model's own units, and the source of the reactions.

    Either both files have the pseudo-time first, or neither has. An analysis that stops may leave one a step longer.
    """
    roof, base = _read(displacements), _read(reactions)
    names = {"file": roof.source.name, "reactions": base.source.name}
    if roof.source.sha256 == base.source.sha256:
        raise InputError("assess.opensees.same_file", **names)
    if roof.values.shape[1] > 2:
        raise InputError("assess.opensees.many_columns", file=roof.source.name, count=roof.values.shape[1])
    timed = roof.values.shape[1] - 1
    if base.values.shape[1] <= timed:
        raise InputError("assess.opensees.no_time", **names)
    steps = min(len(roof.lines), len(base.lines))
    if max(len(roof.lines), len(base.lines)) > steps + 1:
        raise InputError("assess.opensees.lengths", **names, count=len(roof.lines), other=len(base.lines))
    if timed:
        apart = ~np.isclose(roof.values[:steps, 0], base.values[:steps, 0], rtol=1e-4, atol=1e-9, equal_nan=True)
        if apart.any():
            raise InputError("assess.opensees.times", **names, line=roof.lines[np.argmax(apart)])
    with np.errstate(all="ignore"):
        shear = -base.values[:steps, timed:].sum(axis=1)
    cells = pl.DataFrame({"roof_displacement": roof.values[:steps, -1], "base_shear": shear})
    return Table(roof.source, cells, pl.Series("row", roof.lines[:steps], pl.UInt32)), base.source


def _read(path: Path) -> _Record:
    raw = first_bytes(path)
    text = unicode_text(raw)
    # `recorder -csv` separates with commas.
    rows = {
        number: fields
        for number, line in enumerate(text.splitlines(), 1)
        if (fields := line.replace(",", " ").split()) and not fields[0].startswith("#")
    }
    if not rows:
        raise InputError("assess.opensees.empty", file=path.name)
    width = len(next(iter(rows.values())))
    if len(rows[max(rows)]) < width:
        del rows[max(rows)]
    values = [_numbers(fields, width, path.name, number) for number, fields in rows.items()]
    return _Record(source_of(path, raw), np.array(values), list(rows))


def _numbers(fields: list[str], width: int, file: str, line: int) -> list[float]:
    numbers = []
    for field in fields:
        try:
            numbers.append(np.nan if any(mark in field.upper() for mark in _DIVERGED) else float(field))
        except ValueError:
            raise InputError("assess.opensees.not_a_number", file=file, line=line, value=ascii(field[:20])) from None
    if len(numbers) != width:
        raise InputError("assess.opensees.ragged", file=file, line=line, count=len(numbers), expected=width)
    return numbers
