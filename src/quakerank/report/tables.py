"""A Polars frame as the cells of an HTML table."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import polars as pl

from quakerank.inventory.columns import DAMAGE_STATES
from quakerank.messages import Language, Message, has_entry, translate
from quakerank.report.numbers import BLANK, decimals_for, number

_RISK_ORDER = ("high", "moderate", "no_verdict", "low", "unranked")
# Shown as they are, with no grouping and no shared decimals.
_AS_TYPED = ("year_built", "row", "storeys")


@dataclass(frozen=True)
class Heading:
    label: str
    numeric: bool


@dataclass(frozen=True)
class Cell:
    text: str
    # What the column sorts by, where that is not the text.
    order: float | None = None
    # The CSS class of its colour.
    tone: str = ""


def headings(frame: pl.DataFrame, labels: Mapping[str, str]) -> list[Heading]:
    return [Heading(labels.get(name, name), dtype.is_numeric()) for name, dtype in frame.schema.items()]


def rows(
    frame: pl.DataFrame, digits: Mapping[str, int], tones: Mapping[str, pl.Series], lang: Language
) -> list[tuple[Cell, ...]]:
    columns = {column.name: _cells(column, digits.get(column.name), lang) for column in frame}
    for name, tone_of_row in tones.items():
        columns[name] = [
            replace(cell, tone=f"{tone} mark") if tone else cell
            for cell, tone in zip(columns[name], tone_of_row.head(frame.height), strict=True)
        ]
    return list(zip(*columns.values(), strict=True))


def _cells(column: pl.Series, digits: int | None, lang: Language) -> list[Cell]:
    values = column.to_list()
    if not column.dtype.is_numeric():
        return [_worded(column.name, value, lang) for value in values]
    if column.name in _AS_TYPED:
        return [Cell(BLANK) if value is None else Cell(f"{round(value, 2):.10g}", value) for value in values]
    if digits is None:
        digits = _shared_decimals(column.alias("cell").cast(pl.Float64))
    return [Cell(text := number(value, digits), None if text == BLANK else value) for value in values]


def _shared_decimals(column: pl.Series) -> int:
    """One count for the whole column, so that its points line up."""
    sizes = column.filter(column.is_finite() & (column != 0)).abs()
    typical = sizes.median()
    if not isinstance(typical, float):
        return 0
    most = min(decimals_for(typical), 6)
    return next((digits for digits in range(most) if (sizes == sizes.round(digits)).all()), most)


def _worded(name: str, value: Any, lang: Language) -> Cell:
    if value is None:
        return Cell("")
    if isinstance(value, bool):
        return Cell(translate("common.yes" if value else "common.no", lang))
    if isinstance(value, Message):
        return Cell(value.text(lang))
    if (name == "risk" or name.endswith("_risk")) and value in _RISK_ORDER:
        return Cell(translate(f"common.risk.{value}", lang), _RISK_ORDER.index(value), value)
    if name == "damage" and value in DAMAGE_STATES:
        return Cell(translate(f"common.damage.{value}", lang), DAMAGE_STATES.index(value), f"damage-{value}")
    if name == "severity" and has_entry(key := f"report.severity.{value}"):
        return Cell(translate(key, lang), tone="high" if value == "error" else "moderate")
    return Cell(", ".join(map(str, value)) if isinstance(value, list) else str(value))
