"""CSV and TSV: UTF-8, with a decimal point, in every language."""

from pathlib import Path

import polars as pl

from quakerank.formats.writers.content import Content, flat_columns

# What a spreadsheet would run. Text that already starts with apostrophes gains one too, so that reading can undo it.
_FORMULA = r"^'*(?:[\t\r]| *[=+\-@])"
_HARMLESS = r"^(?:[+-]?(?:[0-9][0-9.,]*|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?|[+-])$"


def write(path: Path, content: Content) -> None:
    columns = [_defused(column) for column in flat_columns(content.table).values()]
    header = _defused(pl.Series("header", content.table.columns, dtype=pl.String))
    separator = "\t" if path.suffix.lower() == ".tsv" else ","
    with path.open("wb") as file:
        pl.DataFrame(dict(zip(header, columns, strict=True))).write_csv(file, separator=separator)


def _defused(column: pl.Series) -> pl.Series:
    """An apostrophe before each text that a spreadsheet would take for a formula."""
    if column.dtype in (pl.Enum, pl.Categorical):
        has_formula = column.unique().cast(pl.String).str.contains(_FORMULA).any()
        return _defused(column.cast(pl.String)) if has_formula else column
    if column.dtype != pl.String or not (suspect := column.str.contains(_FORMULA)).any():
        return column
    runs = suspect & ~column.str.contains(_HARMLESS)
    return pl.select(pl.when(runs).then("'" + column).otherwise(column)).to_series()
