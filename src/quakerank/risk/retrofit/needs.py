"""What each building needs: nothing, a wall area in each direction, or more than walls can give."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from quakerank.inventory.doubts import doubted
from quakerank.inventory.model import Inventory
from quakerank.inventory.remarks import Array, Mask, Remark, concerned
from quakerank.inventory.steps import columns_read, passed_through
from quakerank.messages import InputError, Message
from quakerank.risk.retrofit.sizing import Sizer, responds_to_walls
from quakerank.risk.retrofit.walls import (
    FLOORS,
    FOOTPRINT,
    HEIGHT,
    NEVER_UPDATED,
    UPDATED,
    UPDATED_WITH,
    ready_for_walls,
    with_walls,
)
from quakerank.risk.retrofit_options import RetrofitOptions
from quakerank.risk.vulnerability import not_concrete
from quakerank.screening.method import RISK, Method
from quakerank.screening.scoring import evaluate, unmet_needs

_SIZE_NAMES = {FLOORS: "total_floor_area", HEIGHT: "height"}


@dataclass(frozen=True, eq=False)
class Needs:
    # A building that is in none of the three is not assessed.
    passes: Mask
    sized: Mask
    infeasible: Mask
    # `add_wall_x`, `add_wall_y`, `shortfall`, `score_after`, `risk_after`.
    table: pl.DataFrame
    # `<column>_after`, for each given cell that walls change.
    updated: pl.DataFrame
    # Of `walls.ready_for_walls`, before the work.
    buildings: pl.DataFrame
    # By what factor the work raises the building's capacity, going by its score; 1 where there is none.
    gain: Array
    # The buildings that fail only if their unknown defects are present, and those outside the method's storeys.
    in_doubt: Mask
    # The infeasible that walls would save if their unknown defects were absent.
    saved_by_survey: Mask
    outside: Mask
    # By each other method's name, the buildings that it calls high risk although they pass, or will with their walls.
    still_high: Mapping[str, Mask]
    gaps: tuple[Remark, ...]
    assumed: tuple[Remark, ...]

    @property
    def work(self) -> Mask:
        return self.sized | self.infeasible

    def strengthened(self, inventory: Inventory) -> Inventory:
        """The inventory with the walls built."""
        cells = {name: self.updated[f"{name}_after"] for name in UPDATED if name in inventory.table}
        built = (pl.when(pl.Series(self.sized)).then(new).otherwise(name).alias(name) for name, new in cells.items())
        return replace(inventory, table=inventory.table.with_columns(built))


def chosen_method(name: str, methods: tuple[Method, ...]) -> Method:
    usable = {method.name: method for method in methods if responds_to_walls(method)}
    if name in usable:
        return usable[name]
    known = any(method.name == name for method in methods)
    raise InputError("retrofit.no_wall_term" if known else "retrofit.unknown_method", name=name, methods=list(usable))


def find_needs(
    inventory: Inventory,
    method: Method,
    others: Sequence[Method],
    options: RetrofitOptions,
    storey_height: float,
    advance: Callable[[int, int], None] = lambda done, total: None,
) -> Needs:
    count, sizer = len(inventory), Sizer(method, options)
    buildings = ready_for_walls(inventory, storey_height)
    before = sizer.scored(buildings)
    scored, passes = before["score"].is_not_null().to_numpy(), before["passes"].to_numpy()
    read = set(columns_read(method.all_steps))
    # A rejected defect is unknown, and the walls are sized for it as such.
    unsure = doubted(inventory, read - {unknown.column for unknown in method.unknowns}).to_numpy()
    gaps = [*not_concrete(inventory), Remark(scored & unsure, Message("retrofit.gap.doubted"))]
    gaps += [Remark(mask & scored & ~passes, message) for mask, message in _lacking_sizes(buildings, method)]
    assessed = scored & ~concerned(gaps, count)
    failing = assessed & ~passes

    areas, found = np.zeros((2, count)), np.zeros(count, dtype=bool)
    areas[:, failing], found[failing] = sizer.areas(buildings.filter(failing), advance)
    strengthened = with_walls(buildings, areas[0], areas[1], options)
    after = sizer.scored(strengthened)
    sized = found & after["passes"].to_numpy()
    infeasible, outside = failing & ~sized, assessed & before["outside"].to_numpy()
    in_doubt = failing & before["passes_as_seen"].to_numpy()
    saved_by_survey = infeasible & ~in_doubt & after["passes_as_seen"].to_numpy()

    held = (after["outside"] | doubted(inventory, read)) & (after["risk"] == "low")
    results = after.select(
        add_wall_x=pl.Series(areas[0]),
        add_wall_y=pl.Series(areas[1]),
        score_after="score",
        risk_after=pl.when(held).then(pl.lit("moderate", RISK)).otherwise("risk"),
    )
    changed = strengthened.select(pl.col(name).round(9).alias(f"{name}_after") for name in UPDATED if name in buildings)
    stands = pl.Series(assessed & ~infeasible)
    limits = {"low": f"{method.options.min_storeys:g}", "high": f"{method.options.max_storeys:g}"}
    gaps += [
        Remark(infeasible, Message("retrofit.gap.infeasible", share=f"{100 * options.max_wall_share:g}")),
        Remark(saved_by_survey, Message("retrofit.gap.saved_by_survey")),
        Remark(outside, Message("retrofit.gap.outside", **limits)),
    ]
    return Needs(
        passes=assessed & passes,
        sized=sized,
        infeasible=infeasible,
        table=_only(results, stands).with_columns(_only(before.select("shortfall"), pl.Series(assessed))),
        updated=_only(changed, stands),
        buildings=buildings,
        gain=np.where(failing, _gain(before, after, infeasible & method.higher_is_safer), 1.0),
        in_doubt=in_doubt,
        saved_by_survey=saved_by_survey,
        outside=outside,
        still_high=_high_by(others, strengthened, stands.to_numpy()),
        gaps=tuple(gaps),
        assumed=(Remark(in_doubt, Message("retrofit.assumed.defects")), *_knock_ons(buildings, method, sized)),
    )


def _only(frame: pl.DataFrame, kept: pl.Series) -> pl.DataFrame:
    return frame.select(pl.when(kept).then(pl.col(name)).alias(name) for name in frame.columns)


def _gain(before: pl.DataFrame, after: pl.DataFrame, to_cutoff: Mask) -> Array:
    """A building that walls cannot save is rebuilt, and the new one at least meets the cut-off."""
    with np.errstate(divide="ignore", invalid="ignore"):
        by_walls = after["capacity"].to_numpy() / before["capacity"].to_numpy()
        return np.asarray(np.fmax(np.where(to_cutoff, 1 / (1 - before["shortfall"].to_numpy()), by_walls), 1.0))


def _high_by(methods: Sequence[Method], table: pl.DataFrame, among: Mask) -> dict[str, Mask]:
    high = (pl.col("risk") == "high").fill_null(False)
    return {
        method.name: among & evaluate(method, table).select(high).collect().to_series().to_numpy()
        for method in methods
        if responds_to_walls(method) and not unmet_needs(method, table)
    }


def _given(buildings: pl.DataFrame, method: Method, name: str) -> Mask:
    """Where the user gave a cell that the method reads."""
    if name in buildings and name in columns_read(method.all_steps):
        return buildings[name].is_not_null().to_numpy()
    return np.zeros(buildings.height, dtype=bool)


def _lacking_sizes(buildings: pl.DataFrame, method: Method) -> list[Remark]:
    stale = [
        Remark(
            _given(buildings, method, name) & buildings[size].is_null().to_numpy(),
            Message("retrofit.gap.stale", column=name, size=_SIZE_NAMES[size]),
        )
        for name, size in UPDATED_WITH.items()
    ]
    stale += [
        Remark(buildings[column].is_not_null().to_numpy(), Message("retrofit.gap.ready_made", column=name))
        for name in NEVER_UPDATED
        if (column := passed_through(name)) in buildings and any(step.name == name for step in method.inputs)
    ]
    no_footprint = buildings[FOOTPRINT].is_null().to_numpy() & ~concerned(stale, buildings.height)
    return [*stale, Remark(no_footprint, Message("retrofit.gap.no_footprint"))]


def _knock_ons(buildings: pl.DataFrame, method: Method, sized: Mask) -> list[Remark]:
    concerning = {
        "weight": ("weight",),
        "period": ("period_x", "period_y"),
        "inertia": ("stiffness_index", "inertia_x", "inertia_y"),
        "index": ("strength_index", "stiffness_index"),
    }
    return [
        Remark(
            sized & np.any([_given(buildings, method, name) for name in names], axis=0),
            Message(f"retrofit.assumed.{key}"),
        )
        for key, names in concerning.items()
    ]
