"""The table of buildings that `damage` returns, and the columns that its totals are grouped by."""

import difflib
from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from quakerank.inventory.columns import COLUMNS
from quakerank.inventory.doubts import cell_problems, joined
from quakerank.inventory.model import Inventory
from quakerank.inventory.remarks import in_words
from quakerank.inventory.result_table import identity, with_inputs
from quakerank.messages import InputError, Language
from quakerank.risk.estimate import Estimate
from quakerank.risk.vulnerability import Vulnerability


def with_model_problems(inventory: Inventory, vulnerability: Vulnerability) -> Inventory:
    if vulnerability.problems is None:
        return inventory
    problems = pl.concat([inventory.problems, vulnerability.problems]).sort("index", maintain_order=True)
    return replace(inventory, problems=problems)


def building_table(inventory: Inventory, estimate: Estimate, lang: Language) -> pl.DataFrame:
    """Id and name, the results, the remarks, then every other column of the inventory."""
    count = len(inventory)
    assumed = in_words(estimate.assumed, count, lang).alias("assumed")
    problems = joined(in_words(estimate.gaps, count, lang), cell_problems(inventory, lang)).alias("problems")
    return with_inputs((*identity(inventory), *estimate.table, assumed, problems), inventory)


def group_columns(inventory: Inventory, by: str | Sequence[str] | None) -> pl.DataFrame | None:
    """Columns by their standard name or their header, in any case. One name may list several, with commas."""
    columns = {column.name: column for column in (*inventory.extra, *inventory.table)}
    headed = {
        each.header: columns[each.column] for each in inventory.readings if each.column and each.column in columns
    }
    known = {name.casefold(): column for name, column in (headed | columns).items()}
    chosen = {}
    for given in [by] if isinstance(by, str) else by or ():
        for name in [given] if given.casefold() in known else map(str.strip, given.split(",")):
            if name.casefold() not in known:
                close = difflib.get_close_matches(name, list(columns), n=8, cutoff=0)
                raise InputError("damage.unknown_group", name=name, file=inventory.name, columns=close)
            column = columns.get(name, known[name.casefold()])
            chosen[column.name] = _as_key(column)
    return pl.DataFrame(chosen) if chosen else None


def _as_key(column: pl.Series) -> pl.Series:
    """Whole numbers, such as storeys, are shown as such."""
    whole = column.name in COLUMNS and column.dtype.is_float() and (column == column.round()).all()
    return column.cast(pl.Int64) if whole else column


def brief_totals(totals: pl.DataFrame, keys: int) -> pl.DataFrame:
    """What fits a terminal: the groups, and one quantity with its interval."""
    main = "loss" if totals["loss"].count() else "heavy_damage"
    counts = [totals[name].round().cast(pl.Int64) for name in ("buildings", "left_out") if totals[name].sum()]
    names = dict.fromkeys(("mean_damage_ratio", "heavy_damage", main, f"{main}_low", f"{main}_high"))
    known = [totals[name] for name in names if name in totals and totals[name].count()]
    return pl.DataFrame([*totals.get_columns()[:keys], *counts, *known])
