"""Cells that are each in range but cannot all be true of one building."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import polars as pl

from quakerank.inventory.problems import blanked, problems_at, rejected_in
from quakerank.inventory.slips import MEMBER_AREAS, shown

# Room for figures that were rounded before they were typed.
_ROUNDING = 1.02
_ROWS_AT_ONCE = 500_000


@dataclass(frozen=True)
class Rule:
    """Where `broken` holds, `column` gets the problem `code`, whose text may show `detail`."""

    column: str
    code: str
    broken: pl.Expr
    detail: pl.Expr


def _known(*names: str) -> pl.Expr:
    """The sum of those that are given."""
    return pl.sum_horizontal(names)


_storeys, _total, _ground = pl.col("storeys"), pl.col("total_floor_area"), pl.col("ground_floor_area")
_height, _columns = pl.col("height"), pl.col("column_area")
_floor = pl.coalesce(_ground, _total / _storeys, _total)
_parts = _known("column_area_x", "column_area_y", "column_area_square")
_concrete = pl.coalesce(_columns, _parts) + _known("wall_area_x", "wall_area_y")


def _within(smaller: str, larger: str, code: str) -> tuple[Rule, Rule]:
    """Either may be the wrong one, and keeping the wrong one could make the building look safe."""
    broken = pl.col(smaller) > _ROUNDING * pl.col(larger)
    return Rule(smaller, f"{code}_above", broken, pl.col(larger)), Rule(
        larger, f"{code}_below", broken, pl.col(smaller)
    )


_SIZES = (
    *_within("ground_floor_area", "total_floor_area", "floor"),
    *_within("ground_storey_height", "height", "height"),
    Rule(
        "concrete_tensile_strength",
        "tensile_above_compressive",
        pl.col("concrete_tensile_strength") >= pl.col("concrete_strength"),
        pl.col("concrete_strength"),
    ),
)
_MEMBERS = tuple(Rule(name, "larger_than_floor", pl.col(name) > _floor, _floor) for name in MEMBER_AREAS)
_ALL_MEMBERS = tuple(
    Rule(name, "members_fill_floor", (pl.col(name) > 0) & (_concrete > _floor), _floor)
    for name in MEMBER_AREAS
    if not name.startswith("infill")
)


def _share(name: str, most: float) -> Rule:
    return Rule(name, "suspect_share", pl.col(name) > most * _floor, (100 * pl.col(name) / _floor).round(1))


def _ratio(name: str, code: str, ratio: pl.Expr, low: float, high: float, given: pl.Expr | bool = True) -> Rule:
    return Rule(name, code, ((ratio < low) | (ratio > high)) & given, ratio.round_sig_figs(3))


_all_parts_given = pl.all_horizontal(pl.col("column_area_x", "column_area_y", "column_area_square").is_not_null())
_short_of_whole = (_ROUNDING * _parts + 0.02 < _columns) & (_parts > 0)
# With no square part given, a remainder is square columns; it stands out only where the other rows have none.
_parts_are_whole = _all_parts_given | (_short_of_whole.filter(_parts > 0).mean() < 0.1)
_plan = pl.col("length_x") * pl.col("length_y")
_tensile, _vs30 = pl.col("concrete_tensile_strength"), pl.col("vs30")
# TS 500.
_usual_tensile = 0.35 * pl.col("concrete_strength").sqrt()
# For each class, the velocity at which the ground is two classes softer, by TBDY (2018) Table 16.1. Z1 and Z2 count as
# ZB and ZC. Bare letters may be Eurocode 8's, whose limits are lower than NEHRP's, so they take those.
_FAR_TOO_SOFT = {"ZA": 760, "ZB": 360, "ZC": 180, "A": 360, "B": 180, "Z1": 360, "Z2": 180}
_least_vs30 = pl.col("site_class").cast(pl.String).replace_strict(_FAR_TOO_SOFT, default=None, return_dtype=pl.Float64)
# The limits lie beyond nearly every building of the published and field surveys.
_UNLIKELY = (
    _share("column_area", 0.12),
    *(_share(f"column_area_{part}", 0.12) for part in ("x", "y", "square")),
    *(_share(f"wall_area_{axis}", 0.15) for axis in "xy"),
    *(_share(f"infill_area_{axis}", 0.30) for axis in "xy"),
    _ratio("total_floor_area", "suspect_one_floor", _total / _ground, 1.05, float("inf"), _storeys >= 2),
    _ratio("total_floor_area", "floors_differ", _total / (_ground * _storeys), 0.4, 2.5, _total >= 1.05 * _ground),
    _ratio("total_floor_area", "suspect_small_floor", _total / _storeys, 10, float("inf")),
    _ratio("height", "suspect_height", _height / _storeys, 1.8, 7, _storeys >= 2),
    _ratio("typical_storey_height", "suspect_height", pl.col("typical_storey_height"), 1.8, 7, _storeys >= 2),
    _ratio("weight", "suspect_weight", pl.col("weight") / pl.coalesce(_total, _ground * _storeys), 4, 40),
    Rule("total_floor_area", "suspect_one_plan", (_total <= 1.05 * _plan) & (_storeys >= 3) & _ground.is_null(), _plan),
    Rule("concrete_tensile_strength", "suspect_tensile", _tensile > 2 * _usual_tensile, _usual_tensile.round(2)),
    Rule("site_class", "suspect_site_class", _vs30 <= _least_vs30, _vs30),
    Rule("ground_floor_area", "outside_plan", _ground > 1.25 * _plan, _plan),
    Rule("column_area", "parts_exceed", _parts > _ROUNDING * _columns + 0.02, _parts),
    Rule("column_area", "parts_fall_short", _short_of_whole & _parts_are_whole, _parts),
)


def _breaches(
    table: pl.DataFrame, rules: Sequence[Rule], severity: Literal["error", "warning"]
) -> Iterator[pl.DataFrame]:
    rules = [rule for rule in rules if rule.column in table.columns]
    read = {name for rule in rules for term in (rule.broken, rule.detail) for name in term.meta.root_names()}
    blanks = [pl.lit(None, pl.Float64).alias(name) for name in sorted(read - set(table.columns))]
    if not rules:
        return
    tests = [rule.broken.alias(str(place)) for place, rule in enumerate(rules)]
    parts = (part.lazy().with_columns(blanks).select(tests) for part in table.iter_slices(_ROWS_AT_ONCE))
    for rule, mask in zip(rules, pl.concat(part.collect(engine="streaming") for part in parts), strict=True):
        if mask.any():
            at = mask.arg_true()
            rows = table.select(name for name in table.columns if name in {*read, rule.column})[at].with_columns(blanks)
            value, detail = map(shown, rows.select(pl.col(rule.column), rule.detail.alias("detail")))
            yield problems_at(at, rule.column, f"problems.{rule.code}", value, detail, severity)


def cross_checked(table: pl.DataFrame) -> tuple[pl.DataFrame, list[pl.DataFrame]]:
    """The table without its impossible cells, and the problems. A rejected cell counts in no later check."""
    problems: list[pl.DataFrame] = []
    for rules in (_MEMBERS, _ALL_MEMBERS, _SIZES):
        for errors in list(_breaches(table, rules, "error")):
            name = errors["column"][0]
            table = table.with_columns(blanked(table[name], rejected_in(errors, name)))
            problems.append(errors)
    return table, [*problems, *_breaches(table, _UNLIKELY, "warning")]
