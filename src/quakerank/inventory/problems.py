"""What is wrong with single cells, kept as a table so that a million of them stay cheap."""

import re

import polars as pl

from quakerank.inventory.columns import COLUMNS
from quakerank.messages import Language, translate

# An error blanks the cell; a warning keeps it. `index` is the building's position in the inventory, `code` a catalogue
# key, and `value` the cell as typed. The entry may use {value}, {detail}, and the column's {low}, {high} and {unit}.
PROBLEM_SCHEMA = pl.Schema(
    {
        "index": pl.UInt32(),
        "column": pl.String(),
        "severity": pl.Enum(["error", "warning"]),
        "code": pl.String(),
        "value": pl.String(),
        "detail": pl.String(),
    }
)


def no_problems() -> pl.DataFrame:
    return pl.DataFrame(schema=PROBLEM_SCHEMA)


def with_causes(problems: pl.DataFrame, lang: Language) -> pl.DataFrame:
    """Add `cause`: each problem in words."""
    parts = [
        part.with_columns(cause=_cause(str(code), str(column), lang))
        for (code, column), part in problems.partition_by("code", "column", as_dict=True).items()
    ]
    if not parts:
        return problems.with_columns(cause=pl.lit(None, pl.String))
    return pl.concat(parts).sort("index", maintain_order=True)


def _cause(code: str, name: str, lang: Language) -> pl.Expr:
    column = COLUMNS.get(name)
    bounds = (column.low, column.high) if column else (None, None)
    low, high = ("" if bound is None else f"{bound:.10g}" for bound in bounds)
    unit = f" {column.unit}" if column and column.unit else ""
    choices = column.choices if column else ()
    text = translate(code, lang, value="\0value\0", detail="\0detail\0", low=low, high=high, unit=unit, choices=choices)
    pieces = re.split("\0", text)
    return pl.concat_str(pl.col(piece).fill_null("") if i % 2 else pl.lit(piece) for i, piece in enumerate(pieces))
