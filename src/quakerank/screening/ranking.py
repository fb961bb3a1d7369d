"""One ranking from the methods that could run. docs/ranking.md states the rule."""

from collections.abc import Sequence
from itertools import groupby

import polars as pl

from quakerank.inventory.columns import COLUMNS
from quakerank.inventory.doubts import REJECTED, buildings_with, doubted, of_other_material
from quakerank.inventory.model import Inventory
from quakerank.inventory.steps import columns_read
from quakerank.screening.method import RISK, Method
from quakerank.screening.options import RankingOptions

TIER = pl.Enum(["measured", "street"])
_AREAS = ("total_floor_area", "ground_floor_area", *(name for name in COLUMNS if COLUMNS[name].group == "members"))


def column(method: Method, name: str) -> str:
    return f"{method.name}_{name}"


def counted_groups(methods: Sequence[Method], options: RankingOptions) -> list[list[Method]]:
    """Methods that vote together, best evidence first. A building takes the first group that scores it."""

    def precedence(method: Method) -> tuple[bool, bool]:
        return method.tier == "street", method.reserve and options.methods is None

    counted = [method for method in methods if options.methods is None or method.name in options.methods]
    return [list(group) for _, group in groupby(sorted(counted, key=precedence), key=precedence)]


def _vote(group: Sequence[Method]) -> dict[str, pl.Expr]:
    def each(name: str, methods: Sequence[Method] = group) -> list[pl.Expr]:
        return [pl.col(column(method, name)) for method in methods]

    families = dict.fromkeys(method.family for method in group)
    by_family = (pl.mean_horizontal(each("margin", [m for m in group if m.family == family])) for family in families)
    levels = [risk.to_physical() for risk in each("risk")]
    in_range = (
        margin.is_not_null() & ~outside for margin, outside in zip(each("margin"), each("outside"), strict=True)
    )
    return {
        "margin": pl.mean_horizontal(by_family),
        "level": pl.min_horizontal(levels),
        "methods_disagree": (pl.min_horizontal(levels) == 0) & (pl.max_horizontal(levels) == 2),
        "in_range": pl.any_horizontal(in_range),
        "tier": pl.lit(group[0].tier, TIER),
    }


def _faults(inventory: Inventory, methods: Sequence[Method]) -> dict[str, pl.Series]:
    read = (name for method in methods for name in columns_read(method.all_steps))
    return {
        "doubted": doubted(inventory, read),
        "not_concrete": of_other_material(inventory),
        "mismeasured": buildings_with(inventory, REJECTED, pl.col("column").is_in(_AREAS)),
    }


def _scored_by(group: Sequence[Method], options: RankingOptions) -> pl.Expr:
    """A typing error in an area must not hand a measured building to weaker evidence."""
    scored = pl.any_horizontal(pl.col(column(method, "margin")).is_not_null() for method in group)
    is_fallback = options.methods is None and (group[0].tier == "street" or group[0].reserve)
    return scored & ~pl.col("mismeasured") if is_fallback else scored


def combine(
    inventory: Inventory, outcomes: pl.DataFrame, methods: Sequence[Method], options: RankingOptions
) -> pl.DataFrame:
    """`risk`, `tier`, `margin`, `methods_disagree`, why a low risk was held back, and `order` (smallest first).

    `methods` includes those that did not run, since a rejected value may be the reason.
    """
    groups = counted_groups([method for method in methods if column(method, "margin") in outcomes], options)
    votes = [_vote(group) for group in groups]
    scored = [_scored_by(group, options) for group in groups]

    def first_scored(name: str) -> pl.Expr:
        chosen = pl.when(scored[-1]).then(votes[-1][name]).otherwise(None)
        for applies, vote in zip(scored[-2::-1], votes[-2::-1], strict=True):
            chosen = pl.when(applies).then(vote[name]).otherwise(chosen)
        return chosen.alias(name)

    level, margin = pl.col("level"), pl.col("margin")
    low = (level == 2).fill_null(False)
    held_outside, held_doubted = low & ~pl.col("in_range"), low & pl.col("doubted")
    # A score with no verdict stands among the high or the moderate, never among the low.
    place = level.fill_null((margin >= 0).cast(pl.UInt8))
    return (
        outcomes.with_columns(**_faults(inventory, methods))
        .lazy()
        .select("doubted", "not_concrete", *(first_scored(name) for name in votes[0]))
        .select(
            risk=pl.when(held_outside | held_doubted)
            .then(1)
            .otherwise(level)
            .replace_strict(range(3), RISK.categories, return_dtype=RISK),
            tier="tier",
            margin=margin,
            methods_disagree=pl.col("methods_disagree").fill_null(False),
            held_outside=held_outside,
            held_doubted=held_doubted,
            not_concrete="not_concrete",
            order=(2 * place + margin).round(12),
        )
        .collect()
    )


def rank_order(order: pl.Series, ids: pl.Series) -> pl.Series:
    """The buildings' positions, first to act on first and unranked last. Ties go by id, so row order plays no part."""
    # Sorting by one number is several times faster than by two keys, so only the ties meet the ids.
    positions = order.arg_sort(nulls_last=True)
    ordered = order.gather(positions)
    tied = (ordered.eq_missing(ordered.shift(1)) | ordered.eq_missing(ordered.shift(-1))).arg_true()
    among = positions.gather(tied)
    ties = pl.DataFrame({"order": ordered.gather(tied), "id": ids.gather(among), "position": among})
    return positions.scatter(tied, ties.sort(pl.all(), nulls_last=True)["position"])
