"""Running one method over a table, with unknown defects scored both as absent and as present."""

from collections.abc import Sequence
from functools import reduce
from operator import and_, or_

import polars as pl

from quakerank.inventory.columns import COLUMNS
from quakerank.inventory.steps import (
    OTHER_MATERIAL,
    Step,
    apply_steps,
    columns_read,
    filled_flag,
    needed_for,
    with_blank_columns,
)
from quakerank.screening.method import RISK, Limit, Method, Unknown

# Far below any input's precision, so that a score that equals its cut-off on paper does so here.
_DECIMALS = 9
_PROBE_ROWS = 500
_SIZE_COLUMNS = ("storeys", "total_floor_area", "ground_floor_area", "height")
# For the range check alone: a tower whose storeys were left blank is still a tower.
_LIKELY_STOREYS = pl.coalesce(
    "storeys",
    (pl.col("total_floor_area") / pl.col("ground_floor_area")).round(),
    (pl.col("height") / 3).round().clip(lower_bound=1),
)


def missing_flag(need: str) -> str:
    return f"missing:{need}"


def unknown_flag(column: str) -> str:
    return f"unknown:{column}"


def distance(method: Method, limit: Limit) -> pl.Expr:
    """From the cut-off to the score, positive on the safe side."""
    gap = pl.col(limit.score) - pl.col(limit.cutoff)
    return (gap if method.higher_is_safer else -gap).round(_DECIMALS)


def fails(method: Method, limit: Limit) -> pl.Expr:
    return distance(method, limit) <= 0 if limit.fails_when_equal else distance(method, limit) < 0


def _verdict(method: Method) -> pl.Expr:
    if not method.gives_verdict:
        return pl.lit(None, RISK)
    failures = [fails(method, limit) for limit in method.limits]
    high, moderate, low = (pl.lit(risk, RISK) for risk in RISK.categories)
    verdict = pl.when(reduce(and_, failures)).then(high).when(reduce(or_, failures)).then(moderate).otherwise(low)
    return pl.when(pl.col("score").is_not_null()).then(verdict)


def _filled(unknown: Unknown, *, present: bool) -> pl.Expr:
    filler = pl.lit(unknown.present if present else unknown.absent, COLUMNS[unknown.column].dtype)
    return pl.when(unknown_flag(unknown.column)).then(filler).otherwise(unknown.column).alias(unknown.column)


def _resting_on(steps: Sequence[Step], names: set[str]) -> list[Step]:
    affected = set(names)
    found = []
    for step in steps:
        if affected.intersection(step.term.inputs):
            affected.add(step.name)
            found.append(step)
    return found


def _with_inputs(method: Method, table: pl.DataFrame, steps: Sequence[Step]) -> pl.LazyFrame:
    wanted = (*columns_read(method.all_steps), *(need for need in method.needs if need in COLUMNS), *_SIZE_COLUMNS)
    return apply_steps(with_blank_columns(table.lazy(), wanted), steps)


def evaluate(method: Method, table: pl.DataFrame, near: float = 0.1) -> pl.LazyFrame:
    """Every input and step of the method for each row of a working table, with unknown defects absent. Also:

    - `risk`: the verdict, but never low where an unknown defect would change it;
    - `worst_score` and `worst_risk`: with every unknown defect present;
    - `margin`: the distance from the first cut-off, squeezed between -1 and 1, positive on the safe side;
    - `flips`, `near`, `outside`, and the flags of missing needs, unknown defects and filled blanks.
    """
    frame = _with_inputs(method, table, method.inputs).with_columns(
        *(pl.col(need).is_null().alias(missing_flag(need)) for need in method.needs),
        *(pl.col(unknown.column).is_null().alias(unknown_flag(unknown.column)) for unknown in method.unknowns),
    )
    open_unknowns = [u for u in method.unknowns if u.column not in table.columns or table[u.column].has_nulls()]
    complete = ~pl.any_horizontal(missing_flag(need) for need in method.needs)
    if OTHER_MATERIAL in table:
        complete &= ~pl.col(OTHER_MATERIAL)

    def scored(frame: pl.LazyFrame, steps: Sequence[Step], *, present: bool) -> pl.LazyFrame:
        frame = apply_steps(frame.with_columns(_filled(unknown, present=present) for unknown in open_unknowns), steps)
        return frame.with_columns(
            pl.when(complete & pl.col("score").is_finite()).then(name).alias(name) for name in method.scores
        )

    frame = scored(frame, method.steps, present=True).with_columns(worst_score="score", worst_risk=_verdict(method))
    if open_unknowns:
        frame = scored(frame, _resting_on(method.steps, {unknown.column for unknown in open_unknowns}), present=False)
    gap = distance(method, method.limits[0])
    closest = pl.min_horizontal(distance(method, limit).abs() for limit in method.limits)
    in_range = _LIKELY_STOREYS.is_between(method.options.min_storeys, method.options.max_storeys)
    frame = frame.with_columns(risk=_verdict(method), margin=gap / (gap.abs() + method.scale))
    flips = (pl.col("risk") != pl.col("worst_risk")).fill_null(False)
    return frame.with_columns(
        risk=pl.when(flips & (pl.col("risk") == "low")).then(pl.lit("moderate", RISK)).otherwise("risk"),
        flips=flips,
        near=(pl.col("risk").is_not_null() & (closest <= near * method.scale)).fill_null(False),
        outside=(pl.col("score").is_not_null() & ~in_range).fill_null(False),
    )


def assumed_flags(method: Method) -> dict[str, Step]:
    """The flag of each default that the method may use."""
    return {filled_flag(i): step for i, step in enumerate(method.inputs) if step.kind == "assume"}


def unmet_needs(method: Method, table: pl.DataFrame) -> tuple[str, ...]:
    """What keeps the method from scoring any building at all. Empty if it can score one."""

    def known(rows: pl.DataFrame, needs: Sequence[str]) -> pl.DataFrame:
        frame = _with_inputs(method, rows, needed_for(method.inputs, needs))
        return frame.select(pl.col(need).is_not_null() for need in needs).collect()

    # The first rows nearly always settle it, which spares a large inventory a second pass.
    first = known(table.head(_PROBE_ROWS), method.needs)
    if first.select(pl.all_horizontal(pl.all()).any()).item():
        return ()
    if doubted := [need for need in method.needs if not first[need].any()]:
        rest = known(table, doubted)
        if never := tuple(need for need in doubted if not rest[need].any()):
            return never
    every = known(table, method.needs)
    if every.select(pl.all_horizontal(pl.all()).any()).item():
        return ()
    return tuple(need for need in method.needs if not every[need].all())
