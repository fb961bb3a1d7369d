"""Any table that a user hands in, whatever its format."""

import hashlib
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import polars as pl

from quakerank.inventory.model import Source
from quakerank.inventory.options import ReadOptions
from quakerank.messages import InputError, Message


@dataclass(frozen=True)
class Table:
    source: Source
    cells: pl.DataFrame
    rows: pl.Series
    units: Mapping[str, str] = field(default_factory=dict)
    notes: tuple[Message, ...] = ()
    warnings: tuple[Message, ...] = ()

    def __len__(self) -> int:
        return self.cells.height

    @property
    def name(self) -> str:
        return self.source.name

    @property
    def headers(self) -> tuple[str, ...]:
        return tuple(self.cells.columns)

    def find(self, *names: str) -> str | None:
        """The header that is one of the names, whatever its case, spacing and unit."""
        keys = {re.sub(r"[\W_]", "", re.sub(r"[(\[].*", "", header).lower()): header for header in self.headers}
        return next((keys[key] for name in names if (key := re.sub(r"[\W_]", "", name.lower())) in keys), None)

    def unit(self, header: str) -> str:
        """The unit as typed in the units row or the header's brackets; empty if there is none."""
        match = re.search(r"[(\[](.*)[)\]]", header)
        return self.units.get(header) or (match[1] if match else "")

    def texts(self, header: str) -> pl.Series:
        return self.cells[header].cast(pl.String).str.strip_chars()

    def numbers(self, header: str, *, required: bool = False) -> pl.Series:
        """A column as Float64, null where blank. A cell that is no number, or blank though required, is an error."""
        cells = self.cells[header]
        numbers = cells.cast(pl.Float64, strict=False)
        for index in (numbers.is_null() & (cells.is_not_null() | required)).arg_true():
            cause = Message("problems.not_a_number", value=cells[index]) if cells[index] else Message("reading.blank")
            raise self.error(index, header, cause)
        return numbers

    def error(self, index: int, header: str, cause: Message) -> InputError:
        """An error that names the file, the row of this position, and the column."""
        return InputError("reading.cell", file=self.name, row=self.rows[index], column=header, cause=cause)


def read_table(source: object, options: ReadOptions | None = None) -> Table:
    """Read a path, or take a Polars or pandas frame."""
    if isinstance(source, str | os.PathLike):
        path = Path(source)
        try:
            raw = path.read_bytes()
        except OSError as error:
            raise InputError("common.cannot_read", file=str(path), cause=error.strerror) from error
        cells = pl.read_parquet(raw) if raw[:4] == b"PAR1" else pl.read_csv(raw, infer_schema=False)
        origin = Source(path.name, hashlib.sha256(raw).hexdigest(), path)
    else:
        cells = source.lazy().collect() if isinstance(source, pl.DataFrame | pl.LazyFrame) else pl.from_pandas(source)
        origin = Source("DataFrame")
    return Table(origin, cells, pl.int_range(2, cells.height + 2, dtype=pl.UInt32, eager=True).alias("row"))
