"""The variables of a discriminant function, as steps: inventory columns, a survey's own, and Askan and Yucemen's."""

import re
from collections.abc import Sequence

import polars as pl
import polars.selectors as cs

from quakerank.inventory.columns import COLUMNS
from quakerank.inventory.derived import DERIVED, derivation_of
from quakerank.inventory.formula import Term, banded, first_known, maximum, only_if, sqrt, value, when
from quakerank.inventory.model import Inventory
from quakerank.inventory.numbers import Cells, own_mark, parse_numbers, presumed_mark, reads_two_ways
from quakerank.inventory.steps import Step, apply_steps, passed_through, with_blank_columns, working_table

SOURCE = "Askan and Yucemen (2010)"
ASKAN_VARIABLES = (
    "storeys",
    "srssi",
    "soft_storey_index",
    "footprint_ratio",
    "redundancy",
    "density_ratio",
    "floor_regularity",
)
# How the steps of a fitted method, and what scoring adds to them, are named.
_RESERVED = re.compile(r"score|cutoff|worst_|function_|group_|(risk|margin|flips|near|outside)$")


def own_column(header: str) -> Term:
    """A pass-through column as numbers: unknown where the inventory lacks it, or where a cell is no number."""
    cells = pl.coalesce(cs.by_name(passed_through(header), require_all=False), pl.lit(None, pl.Float64))
    return Term(cells.map_batches(_as_numbers, pl.Float64), "")


def ambiguous_cell(column: pl.Series) -> str | None:
    """A cell such as "1.250", where nothing else in a pass-through column says how to read it."""
    cells = column.alias("cell")
    if cells.dtype != pl.String or own_mark(cells):
        return None
    return next(iter(cells.filter(reads_two_ways(cells))), None)


def _as_numbers(cells: pl.Series) -> pl.Series:
    if cells.dtype.is_numeric() or cells.dtype == pl.Boolean:
        numbers = cells.cast(pl.Float64)
    elif cells.dtype == pl.String:
        numbers, _ = parse_numbers(Cells(cells, mark=presumed_mark(cells)))
    else:
        return pl.repeat(None, len(cells), dtype=pl.Float64, eager=True)
    return pl.select(pl.when(numbers.is_finite()).then(numbers)).to_series()


def _redundancy() -> Term:
    frames_x, frames_y = value("frames_x"), value("frames_y")
    largest_area = when((frames_x >= 1) & (frames_y >= 1), 25 * (frames_x - 1) * (frames_y - 1), 0)
    return banded(largest_area / value("ground_floor_area"), (0.5, 1.0), (1, 2, 3))


_footprint = value("ground_floor_area")
# The inventory sums the overhangs of all floors above the ground; the paper wants the first one's.
_overhang_per_floor = value("overhang_ratio") / maximum(value("storeys") - 1, 1)
# Symbol, equation, unit and place in the paper. Floor regularity follows from no inventory column.
_DEFINED = {
    "srssi": ("SRSSI", sqrt(value("inertia_x") ** 2 + value("inertia_y") ** 2), "m⁴", "Eq. 15"),
    "footprint_ratio": ("oh", 1 / (1 + _overhang_per_floor), "", "§4.1"),
    "redundancy": ("r", _redundancy(), "", "Eq. 18"),
    "density_ratio": (
        "DR",
        (value("column_area") + value("wall_area_x") + value("wall_area_y")) / _footprint,
        "",
        "Eq. 19",
    ),
}


def step_names(variables: Sequence[str]) -> dict[str, str]:
    """The step or column that holds each variable: a header made into one word that no other step uses."""
    names: dict[str, str] = {}
    taken = {*COLUMNS, *ASKAN_VARIABLES, *(step.name for step in DERIVED)}
    for variable in variables:
        if variable in ASKAN_VARIABLES or variable in COLUMNS:
            names[variable] = variable
            continue
        name = re.sub(r"\W+", "_", variable)
        while name in taken or _RESERVED.match(name):
            name = f"_{name}"
        names[variable] = name
        taken.add(name)
    return names


def variable_terms(variables: Sequence[str]) -> dict[str, Term]:
    """Each variable as a number. A defect is 1 where it is present and 0 where it is absent."""
    return {
        variable: when(value(name), 1, 0) if name in COLUMNS and COLUMNS[name].kind == "flag" else value(name)
        for variable, name in step_names(variables).items()
    }


def _step(variable: str, name: str) -> Step:
    if variable not in _DEFINED:
        return Step(name, variable, own_column(variable))
    symbol, term, unit, place = _DEFINED[variable]
    finite = only_if(Term(term.expr.is_finite(), ""), term)
    return Step(name, symbol, first_known(own_column(variable), finite), unit, f"{SOURCE} {place}")


def can_be_variable(name: str) -> bool:
    return name not in COLUMNS or COLUMNS[name].kind in ("number", "flag")


def variable_steps(variables: Sequence[str]) -> tuple[Step, ...]:
    steps = [_step(variable, name) for variable, name in step_names(variables).items() if name not in COLUMNS]
    read = (*variables, *(name for step in steps for name in step.term.inputs))
    return (*derivation_of(*(name for name in read if name in COLUMNS)), *steps)


def variable_values(inventory: Inventory, variables: Sequence[str]) -> list[pl.Series]:
    """Each variable for each building, null where it is unknown."""
    table = with_blank_columns(working_table(inventory).lazy(), (name for name in variables if name in COLUMNS))
    values = apply_steps(table, variable_steps(variables))
    terms = variable_terms(variables).values()
    return values.select(term.expr.alias(str(i)) for i, term in enumerate(terms)).collect().get_columns()
