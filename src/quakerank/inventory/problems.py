"""What is wrong with single cells, kept as a table so that a million of them stay cheap."""

import re
from collections.abc import Iterable
from typing import Literal

import polars as pl

from quakerank.inventory.columns import COLUMNS
from quakerank.messages import Language, Message, translate

# An error blanks the cell; a warning keeps it. `index` is the building's position in the inventory, `code` a catalogue
# key, and `value` the cell as typed. The entry may use {value}, {detail}, and the `column_fields`.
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


def column_fields(name: str) -> dict[str, object]:
    """What a problem's text may say of its column."""
    column = COLUMNS.get(name)
    bounds = (column.low, column.high) if column else (None, None)
    low, high = ("" if bound is None else f"{bound:.10g}" for bound in bounds)
    unit = f" {column.unit}" if column and column.unit else ""
    choices = [Message(f"columns.choice.{name}.{choice}") for choice in column.choices] if column else []
    return {"column": name, "low": low, "high": high, "unit": unit, "choices": choices}


def _cause(code: str, name: str, lang: Language) -> pl.Expr:
    text = translate(code, lang, value="\0value\0", detail="\0detail\0", **column_fields(name))
    pieces = re.split("\0", text)
    return pl.concat_str(pl.col(piece).fill_null("") if i % 2 else pl.lit(piece) for i, piece in enumerate(pieces))


def problems_at(
    indexes: pl.Series,
    column: str,
    code: str | pl.Series,
    value: str | pl.Series | None = None,
    detail: str | pl.Series | None = None,
    severity: Literal["error", "warning"] = "error",
) -> pl.DataFrame:
    """One problem for each position. A single text stands for all of them."""
    given = {"column": column, "severity": severity, "code": code, "value": value, "detail": detail}
    fields = (pl.lit(field).cast(PROBLEM_SCHEMA[name]).alias(name) for name, field in given.items())
    return indexes.cast(pl.UInt32).to_frame("index").with_columns(fields)


def gathered(parts: Iterable[pl.DataFrame]) -> pl.DataFrame:
    return pl.concat([no_problems(), *parts]).sort("index", maintain_order=True)


def rejected_in(problems: pl.DataFrame, column: str) -> pl.Series:
    """The positions of a column's rejected cells."""
    return problems.filter(pl.col("severity") == "error", pl.col("column") == column)["index"].unique().sort()


def blanked(values: pl.Series, indexes: pl.Series) -> pl.Series:
    if indexes.is_empty():
        return values
    hit = pl.repeat(False, len(values), eager=True).scatter(indexes, True)
    return pl.select(pl.when(~hit).then(values)).to_series().alias(values.name)
