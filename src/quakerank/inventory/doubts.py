"""Which buildings have cells that must not earn them a good verdict, and those cells in words."""

from collections.abc import Iterable

import polars as pl

from quakerank.inventory.model import Inventory
from quakerank.inventory.problems import with_causes
from quakerank.inventory.taxonomy import taxonomy_facts
from quakerank.messages import Language

REJECTED = pl.col("severity") == "error"
_CONTRADICTIONS = [f"problems.{code}" for code in ("floors_differ", "parts_exceed", "parts_fall_short")]
_SERIOUS = REJECTED | pl.col("code").str.starts_with("problems.suspect") | pl.col("code").is_in(_CONTRADICTIONS)
_OF_THE_WHOLE_ROW = pl.col("code") == "problems.suspect_long_row"


def buildings_with(inventory: Inventory, *conditions: pl.Expr) -> pl.Series:
    """True for each building with a problem that meets the conditions."""
    indices = inventory.problems.filter(*conditions)["index"].unique().sort()
    return pl.repeat(False, len(inventory), eager=True).scatter(indices, True)


def doubted(inventory: Inventory, columns: Iterable[str]) -> pl.Series:
    """Where one of these columns was rejected, is suspect, or contradicts another."""
    return buildings_with(inventory, (_SERIOUS & pl.col("column").is_in(set(columns))) | _OF_THE_WHOLE_ROW)


def of_other_material(inventory: Inventory) -> pl.Series:
    """Where the taxonomy or the structural system names something that is not reinforced concrete."""
    by_system = buildings_with(inventory, pl.col("code") == "problems.suspect_material")
    if "taxonomy" not in inventory.table:
        return by_system
    return by_system | (taxonomy_facts(inventory.table)["material"] == "other")


def cell_problems(inventory: Inventory, lang: Language) -> pl.Series:
    """For each building, its bad cells by column; null where it has none."""
    texts = pl.repeat(None, len(inventory), dtype=pl.String, eager=True)
    if inventory.problems.is_empty():
        return texts
    cells = (
        with_causes(inventory.problems, lang)
        .group_by("index", maintain_order=True)
        .agg(text=pl.format("{}: {}", "column", "cause").str.join("; "))
    )
    return texts.scatter(cells["index"], cells["text"])


def joined(first: pl.Series, second: pl.Series) -> pl.Series:
    """Two columns of remarks as one."""
    if not first.count() or not second.count():
        return first if first.count() else second
    both = pl.concat_str(first, second, separator="; ", ignore_nulls=True)
    return pl.select(pl.when(both != "").then(both)).to_series()


def joined_once(*texts: pl.Series) -> pl.Series:
    """Each row's remarks, none of them twice."""
    parts = pl.select(pl.concat_str(texts, separator="; ", ignore_nulls=True)).to_series().str.split("; ")
    return parts.list.unique(maintain_order=True).list.join("; ").replace("", None)
