"""Tables whose cells already have types: Polars and pandas frames, and Parquet. Every row of them is a record."""

import json
import numbers
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import Any

import polars as pl

from quakerank.formats.readers import limits
from quakerank.formats.readers.file import UserFile
from quakerank.formats.readers.sheet import Block, Sheet, row_numbers, unique_headings
from quakerank.messages import InputError

PARQUET_ROWS = 1 << 20
# A column, and for one of mixed types, which becomes text, its cells that were numbers.
Typed = tuple[pl.Series, pl.Series | None]


def _as_text(cell: Any) -> str | None:
    if cell is None:
        return None
    if isinstance(cell, Mapping | list | bool):
        cell = json.dumps(cell, ensure_ascii=False, default=str)
    text = repr(float(cell)).removesuffix(".0") if isinstance(cell, float) else str(cell)
    return text.encode(errors="replace").decode()


def _as_number(cell: Any) -> float | None:
    is_number = isinstance(cell, numbers.Real) and not isinstance(cell, bool)
    return float(cell) if is_number and abs(cell) < 1e300 else None


def from_objects(cells: Sequence[Any]) -> Typed:
    kinds = set(map(type, cells)) - {type(None)}
    for types, dtype in (({str}, pl.String), ({bool}, pl.Boolean), ({int}, pl.Int64), ({int, float}, pl.Float64)):
        if kinds <= types:
            try:
                return pl.Series(cells, dtype=dtype), None
            except (TypeError, ValueError, OverflowError):
                break
    text = pl.Series([_as_text(cell) for cell in cells], dtype=pl.String)
    return text, pl.Series([_as_number(cell) for cell in cells], dtype=pl.Float64)


def typed_sheet(labels: Sequence[str], columns: Sequence[Typed], first_row: int, file: str) -> Sheet:
    limits.check_shape(file, columns=len(labels))
    if not labels:
        raise InputError("reading.empty_file", file=file)
    headings = unique_headings(labels)
    named = {heading.header: column for heading, column in zip(headings, columns, strict=True)}
    cells = pl.DataFrame({header: typed for header, (typed, _) in named.items()})
    native = {header: stored for header, (_, stored) in named.items() if stored is not None}
    return Sheet(headings, iter([Block(cells, row_numbers(first_row, len(cells)), native)]))


def _from_polars(column: pl.Series) -> Typed:
    if column.dtype.is_nested() or column.dtype in (pl.Object, pl.Duration):
        return from_objects(column.to_list())
    if column.dtype == pl.Binary:
        return column.bin.encode("hex"), None
    return column.cast(pl.String) if column.dtype in (pl.Null, pl.Categorical) else column, None


def _from_pandas(column: Any) -> Typed:
    """By way of NumPy and lists, which needs no pyarrow. In pandas a NaN is a blank."""
    values = column.to_numpy()
    if values.dtype.kind in "biuf":
        return pl.Series(values, nan_to_null=True), None
    return from_objects([None if blank else cell for cell, blank in zip(column.tolist(), column.isna(), strict=True)])


def read_frame(frame: Any, name: str) -> Sheet:
    """Rows are numbered as they would be in a spreadsheet, below the header."""
    if isinstance(frame, pl.DataFrame | pl.LazyFrame):
        table = frame.collect() if isinstance(frame, pl.LazyFrame) else frame
        return typed_sheet(table.columns, [_from_polars(column) for column in table], 2, name)
    if not hasattr(frame, "iloc") or not hasattr(frame, "columns"):
        raise TypeError(f"expected a path or a Polars or pandas frame, not {type(frame).__name__}")
    # Labels that are text are the user's own, though the index has no name. "ref" gives way to any other id.
    if frame.index.names == [None] and frame.index.inferred_type == "string" and "ref" not in frame.columns:
        frame = frame.rename_axis("ref")
    if any(level is not None and level not in frame.columns for level in frame.index.names):
        frame = frame.reset_index()
    labels = [" ".join(map(str, label)) if isinstance(label, tuple) else str(label) for label in frame.columns]
    return typed_sheet(labels, [_from_pandas(frame.iloc[:, place]) for place in range(len(labels))], 2, name)


def read_parquet(file: UserFile) -> Sheet:
    sheets = _parquet_sheets(file)
    sheet = next(sheets)
    sheet.blocks = chain(sheet.blocks, (block for later in sheets for block in later.blocks))
    return sheet


def _parquet_sheets(file: UserFile) -> Iterator[Sheet]:
    try:
        with file.open() as stream:
            scan = pl.scan_parquet(stream)
            count = scan.select(pl.len()).collect().item()
            limits.check_shape(file.name, count, len(scan.collect_schema()))
            for start in range(0, max(count, 1), PARQUET_ROWS):
                part = scan.slice(start, PARQUET_ROWS).collect()
                yield typed_sheet(part.columns, [_from_polars(column) for column in part], start + 2, file.name)
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        raise InputError("reading.damaged", file=file.name, cause=str(error).partition("\n")[0]) from error
