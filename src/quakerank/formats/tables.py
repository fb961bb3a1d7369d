"""Any table that a user hands in, whatever its format: curves, ground-motion fields, member schedules."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

import polars as pl

from quakerank.formats.readers.opening import opened
from quakerank.formats.readers.sheet import SPILLED, Block, Recogniser
from quakerank.inventory.headers import bracketed
from quakerank.inventory.model import Source
from quakerank.inventory.numbers import Cells, Mark, as_text, parse_numbers, reads_two_ways
from quakerank.inventory.options import ReadOptions
from quakerank.inventory.units import unit_named
from quakerank.inventory.vocabulary import fold, is_blank
from quakerank.messages import InputError, Message


@dataclass(frozen=True)
class Table:
    source: Source
    # Text as typed, or numbers where the file stores them as such.
    cells: pl.DataFrame
    # Each row's number in its file, as a spreadsheet shows it.
    rows: pl.Series
    # By header, the units that a row below the headers gives.
    units: Mapping[str, str] = field(default_factory=dict)
    notes: tuple[Message, ...] = ()
    warnings: tuple[Message, ...] = ()
    # The decimal mark, or None if nothing settles it.
    mark: Mark | None = "."

    def __len__(self) -> int:
        return self.cells.height

    @property
    def name(self) -> str:
        return self.source.name

    @property
    def headers(self) -> tuple[str, ...]:
        return tuple(self.cells.columns)

    def find(self, *names: str) -> str | None:
        """The header that is one of the names, whatever its case, accents, spacing and bracketed unit."""
        keys = {_key(re.sub(r"[(\[].*", "", header)): header for header in reversed(self.headers)}
        return next((keys[key] for key in map(_key, names) if key in keys), None)

    def unit(self, header: str) -> str:
        """The unit as typed in the units row or the header's brackets; empty if there is none."""
        return self.units.get(header) or bracketed(header)

    def texts(self, header: str) -> pl.Series:
        """A column as trimmed text, null where blank."""
        return as_text(self.cells[header]).str.strip_chars().replace("", None)

    def numbers(self, header: str, *, required: bool = False) -> pl.Series:
        """A column as Float64, null where blank. Text, NaN, or a blank where `required` is an error."""
        numbers, _ = parse_numbers(Cells(self.cells[header], mark=self.mark))
        unread = (~numbers.is_finite()).fill_null(self.cells[header].is_not_null() | required).arg_true()
        for index, typed in zip(unread, as_text(self.cells[header].gather(unread)), strict=True):
            if typed is not None and not is_blank(typed):
                key = "two_readings" if reads_two_ways(pl.Series([typed])).item() else "not_a_number"
                raise self.error(index, header, Message(f"problems.{key}", value=typed))
            if required:
                raise self.error(index, header, Message("reading.blank"))
        return numbers

    def error(self, index: int, header: str, cause: Message) -> InputError:
        """An error that names the file, the row of this position, and the column."""
        return InputError("reading.cell", file=self.name, row=self.rows[index], column=header, cause=cause)


def _key(text: str) -> str:
    return fold(text).replace(" ", "")


def read_table(source: object, options: ReadOptions | None = None, recognise: Recogniser | None = None) -> Table:
    """Read a path, or take a Polars or pandas frame. `recognise` helps to find the sheet and the header row."""
    options = options or ReadOptions()
    with opened(source, options, recognise) as file:
        headings = file.sheet.headings
        marks = Counter(file.sheet.decimal_marks([heading.header for heading in headings], options.decimal).values())
        blocks = list(file.sheet.blocks)
        origin = file.source()
    for block in blocks:
        for index in () if block.misfit is None else (block.misfit == SPILLED).arg_true():
            raise InputError("reading.spilled", file=file.name, row=block.rows[index])
    cells = pl.concat(map(_with_numbers, blocks))
    cells = cells.drop(h.header for h in headings if not h.label and not cells[h.header].count())
    units = {h.header: h.unit.strip("()[] ") for h in headings if unit_named(h.unit) != ""}
    mark = next(iter(marks)) if len(marks) == 1 else None
    remarks = file.sheet.remarks
    notes = (*remarks.notes, *([Message("reading.note.decimal_comma")] if mark == "," else []))
    return Table(origin, cells, pl.concat(block.rows for block in blocks), units, notes, tuple(remarks.warnings), mark)


def _with_numbers(block: Block) -> pl.DataFrame:
    """A column of stored numbers as numbers. Among text, a stored 1.251 becomes "1.2510", which reads one way only."""
    columns = []
    for header, stored in block.native.items():
        text = block.cells[header]
        padded = pl.when(stored.is_not_null() & reads_two_ways(text)).then(text + "0").otherwise(text)
        columns.append((pl.lit(stored) if stored.count() == text.count() else padded).alias(header))
    return block.cells.with_columns(columns)
