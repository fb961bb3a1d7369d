"""Excel and OpenDocument workbooks."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain
from typing import Literal

import fastexcel
import polars as pl

from quakerank.formats.readers import limits
from quakerank.formats.readers.choosing import choose_sheet, named_sheet
from quakerank.formats.readers.file import UserFile
from quakerank.formats.readers.layout import HEAD_ROWS, familiarity, find_layout
from quakerank.formats.readers.ods_faults import ods_faults
from quakerank.formats.readers.pruning import pruned
from quakerank.formats.readers.sheet import Block, Recogniser, Remarks, Sheet, row_numbers
from quakerank.formats.readers.xlsx_faults import Package
from quakerank.inventory.options import ReadOptions
from quakerank.messages import InputError

# The library writes a number as text with at most nine decimals.
_ROUNDED = r"^-?\d+\.\d{8,9}$"


@dataclass(frozen=True)
class _Grid:
    """A sheet as text from its first row, with each column named by its position from 0."""

    name: str
    text: pl.DataFrame
    visible: bool


@contextmanager
def _as_damage(file: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except BaseException as error:
        # A panic in the library's Rust is no Exception.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise InputError("reading.bad_workbook", file=file, cause=str(error).partition("\n")[0]) from error


class _Book:
    def __init__(self, file: UserFile) -> None:
        self._file = file.name
        self._data = data = file.whole()
        with _as_damage(self._file):
            self._package = Package(data)
            self._reader = fastexcel.read_excel(data)
        self.names = self._reader.sheet_names

    def _load(self, name: str, kind: Literal["string", "float", "boolean"]) -> tuple[pl.DataFrame, bool]:
        with _as_damage(self._file):
            sheet = self._reader.load_sheet(name, header_row=None, skip_rows=0, dtypes=kind)
            cells = pl.DataFrame(sheet) if sheet.width else pl.DataFrame()
        cells.columns = [str(column.absolute_index) for column in sheet.selected_columns]
        return cells, sheet.visible == "visible"

    def grid(self, name: str) -> _Grid:
        with _as_damage(self._file):
            rows, columns = self._package.extent(name, limits.SHEET_CELLS)
        if rows * columns > limits.SHEET_CELLS:
            place = {"file": self._file, "sheet": name, "rows": rows, "columns": columns}
            raise InputError("reading.limit.sheet", **place, limit=limits.SHEET_CELLS)
        return _Grid(name, *self._load(name, "string"))

    def with_faults(self, grid: _Grid) -> pl.DataFrame:
        """The text with "#DIV/0!" and the like put back, so that a failed formula is not taken for a blank."""
        faults: dict[str, dict[int, str]] = defaultdict(dict)
        with _as_damage(self._file):
            for row, column, text in chain(self._package.faults(grid.name), ods_faults(self._data, grid.name)):
                if row < len(grid.text) and str(column) in grid.text.columns:
                    faults[str(column)][row] = text
        return grid.text.with_columns(
            grid.text[column].scatter(sorted(cells), [cells[row] for row in sorted(cells)])
            for column, cells in faults.items()
        )

    def numbers(self, grid: _Grid) -> pl.DataFrame:
        """The cells that are stored as numbers. Only they, and no text, convert to booleans."""
        stored, _ = self._load(grid.name, "boolean")
        rounded = any(column.str.contains(_ROUNDED).any() for column in grid.text)
        exact = self._load(grid.name, "float")[0] if rounded else grid.text.cast(pl.Float64, strict=False)
        return pl.select(
            pl.when(stored[name].is_not_null() & ~grid.text[name].is_in(["true", "false"]))
            .then(exact[name])
            .alias(name)
            for name in stored.columns
        )


def _merit(grid: _Grid, recognise: Recogniser | None) -> int:
    head = grid.text.head(HEAD_ROWS)
    if recognise:
        return familiarity(head.rows(), recognise)
    # With no header to go by, a table is any sheet with two columns of numbers.
    return 3 * (sum(column.cast(pl.Float64, strict=False).count() > 0 for column in head) > 1)


def _chosen(book: _Book, options: ReadOptions, recognise: Recogniser | None, file: str, remarks: Remarks) -> _Grid:
    if options.sheet is not None:
        return book.grid(named_sheet(options.sheet, book.names, file))
    grids: Sequence[_Grid] = [grid for grid in map(book.grid, book.names) if not grid.text.is_empty()]
    grids = [grid for grid in grids if grid.visible] or grids
    grids = [grid for grid in grids if len(grid.text) > 1 or _merit(grid, recognise)] or grids
    if not grids:
        raise InputError("reading.empty_file", file=file)
    name = choose_sheet({grid.name: _merit(grid, recognise) for grid in grids}, remarks)
    return next(grid for grid in grids if grid.name == name)


def read_workbook(file: UserFile, options: ReadOptions, recognise: Recogniser | None) -> Sheet:
    book, remarks = _Book(file), Remarks()
    grid = _chosen(book, options, recognise, file.name, remarks)
    text = book.with_faults(grid)
    head = text.head(HEAD_ROWS + (options.header_row or 0)).rows()
    layout = find_layout(head, options.header_row, recognise, file.name)
    remarks.notes += layout.notes
    cells, numbers = text.slice(layout.start), book.numbers(grid).slice(layout.start)
    cells.columns = numbers.columns = [heading.header for heading in layout.headings]
    native = {column.name: column for column in numbers if column.count()}
    block = Block(cells, row_numbers(layout.start + 1, len(cells)), native)
    return Sheet(layout.headings, pruned(iter([block]), layout.headings, recognise, remarks, file.name), remarks)
