"""From a user's file or frame to an inventory."""

from dataclasses import replace
from pathlib import Path

import polars as pl

from quakerank.formats.tables import read_table
from quakerank.inventory.columns import COLUMNS
from quakerank.inventory.model import Inventory, Reading
from quakerank.inventory.options import InventoryOptions
from quakerank.inventory.problems import PROBLEM_SCHEMA, no_problems
from quakerank.messages import InputError

_FLAGS = {"yes": True, "y": True, "true": True, "1": True, "no": False, "n": False, "false": False, "0": False}
_WORDS = {"collapsed": "collapse", "none/light": "light", "heavy": "severe", "heavy/collapse": "severe"}
EXAMPLES = {
    "erzincan": "Hassan and Sozen (1997), Tables 1 and 3",
    "afyon": "Yakut (2004), Table 2",
    "bingol": "Yakut (2004), Table 3",
    "schools": "Kalem (2010), Tables 2-1, A.1 and A.3",
}


def _typed(cells: pl.Series, name: str) -> pl.Series:
    column = COLUMNS[name]
    if column.kind == "number":
        return cells.cast(pl.Float64, strict=False)
    text = cells.cast(pl.String)
    if column.kind == "flag":
        return text.str.to_lowercase().replace_strict(_FLAGS, default=None, return_dtype=pl.Boolean)
    return text.replace(_WORDS).cast(column.dtype, strict=False) if column.kind == "choice" else text


def read_inventory(source: object, options: InventoryOptions, members: object = None) -> Inventory:
    if isinstance(source, str) and source.startswith("example:"):
        table = read_table(Path(__file__).parent.parent / "examples" / f"{source[8:]}.csv")
        table = replace(table, source=replace(table.source, name=source, credit=EXAMPLES[source[8:]]))
    else:
        table = read_table(source, options.read)
    cells = table.cells.rename(options.map).with_columns(
        sum((pl.col(part).cast(pl.Float64) for part in parts), pl.lit(0.0)).alias(name)
        for name, parts in options.sum.items()
    )
    known = {"id": pl.int_range(1, len(table) + 1, eager=True).cast(pl.String)}
    problems = [no_problems()]
    for name in filter(COLUMNS.__contains__, cells.columns):
        column, typed = COLUMNS[name], _typed(cells[name], name)
        faults = {f"not_a_{column.kind}": typed.is_null() & cells[name].is_not_null()}
        if column.kind == "number":
            faults["out_of_range"] = ~typed.is_between(column.low, column.high)
        for code, mask in faults.items():
            if len(at := mask.arg_true()):
                value = cells[name].gather(at).cast(pl.String)
                row = {"index": at, "column": name, "severity": "error", "code": f"problems.{code}", "value": value}
                problems.append(pl.DataFrame({**row, "detail": None}).cast(PROBLEM_SCHEMA))
                typed = typed.scatter(at, None)
        known[name] = typed
    for name, given in options.set.items():
        if name not in COLUMNS:
            raise InputError("reading.unknown_column", option="--set", name=name)
        filler = _typed(pl.Series([given]), name).new_from_index(0, len(table))
        known[name] = known[name].zip_with(cells[name].is_not_null(), filler) if name in cells else filler
    return Inventory(
        pl.DataFrame(known),
        table.rows,
        (table.source,),
        cells.drop(known, strict=False),
        pl.concat(problems).sort("index"),
        tuple(Reading(h, c if (c := options.map.get(h, h)) in COLUMNS else None) for h in table.headers),
    )
