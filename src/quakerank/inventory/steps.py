"""Named steps: the one definition behind batch scoring, calculation sheets and the method pages."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

import polars as pl

from quakerank.inventory.columns import COLUMNS
from quakerank.inventory.doubts import REJECTED, buildings_with, of_other_material
from quakerank.inventory.formula import Term, constant
from quakerank.inventory.model import Inventory

# The flag of a building that is not reinforced concrete.
OTHER_MATERIAL = "material:other"


@dataclass(frozen=True, eq=False)
class Step:
    """A `compute` step makes a new value. `derive` and `assume` fill blanks only, and `assume` is reported."""

    name: str
    symbol: str
    term: Term
    unit: str = ""
    source: str = ""
    kind: Literal["compute", "derive", "assume"] = "compute"


def derive(column: str, term: Term, source: str = "") -> Step:
    """Fill a blank inventory cell from other cells of its row."""
    return Step(column, COLUMNS[column].symbol or column, term, COLUMNS[column].unit, source, "derive")


def assume(column: str, default: Term | float | str, source: str = "") -> Step:
    """Fill a blank inventory cell with a default."""
    term = default if isinstance(default, Term) else constant(default)
    return Step(column, COLUMNS[column].symbol or column, term, COLUMNS[column].unit, source, "assume")


def rejected_flag(column: str) -> str:
    return f"rejected:{column}"


def passed_through(header: str) -> str:
    """The working table's name for an unknown column, which a fitted model may read."""
    return f"passed:{header}"


def filled_flag(position: int) -> str:
    """The column that is true where the step at this position filled a blank."""
    return f"filled:{position}"


def working_table(inventory: Inventory) -> pl.DataFrame:
    """The inventory's table with a flag on each rejected cell, so that no default takes a typing error's place."""
    table = inventory.table.hstack([column.alias(passed_through(column.name)) for column in inventory.extra])
    table = table.hstack([of_other_material(inventory).alias(OTHER_MATERIAL)])
    return table.with_columns(
        buildings_with(inventory, REJECTED, pl.col("column") == column).alias(rejected_flag(column))
        for column in inventory.problems.filter(REJECTED)["column"].unique(maintain_order=True)
    )


def columns_read(steps: Iterable[Step]) -> tuple[str, ...]:
    """The inventory columns that the steps read or fill."""
    names = (name for step in steps for name in (*step.term.inputs, step.name))
    return tuple(name for name in dict.fromkeys(names) if name in COLUMNS)


def needed_for(steps: Sequence[Step], names: Iterable[str]) -> tuple[Step, ...]:
    """The steps on which the named values rest, in order."""
    wanted = set(names)
    kept: list[Step] = []
    for step in reversed(steps):
        if step.name in wanted:
            kept.append(step)
            wanted.update(step.term.inputs)
    return tuple(reversed(kept))


def with_blank_columns(table: pl.LazyFrame, names: Iterable[str]) -> pl.LazyFrame:
    present = set(table.collect_schema().names())
    return table.with_columns(
        pl.lit(None, COLUMNS[name].dtype).alias(name) for name in dict.fromkeys(names) if name not in present
    )


def apply_steps(table: pl.LazyFrame, steps: Sequence[Step]) -> pl.LazyFrame:
    """Add each step's column, and a `filled_flag` for each step that fills blanks."""
    present = set(table.collect_schema().names())
    table = with_blank_columns(table, columns_read(steps))
    for position, step in enumerate(steps):
        if step.kind == "compute":
            table = table.with_columns(step.term.expr.alias(step.name))
            continue
        filler = step.term.expr.cast(COLUMNS[step.name].dtype) if step.name in COLUMNS else step.term.expr
        if rejected_flag(step.name) in present:
            filler = pl.when(~pl.col(rejected_flag(step.name))).then(filler)
        table = table.with_columns(
            pl.col(step.name).fill_null(filler),
            (pl.col(step.name).is_null() & filler.is_not_null()).alias(filled_flag(position)),
        )
    return table
