"""Member areas and moments of inertia from a schedule of columns, walls and infill panels."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import polars as pl

from quakerank.inventory.columns import COLUMNS
from quakerank.inventory.filling import filled
from quakerank.inventory.model import Inventory, Source
from quakerank.inventory.problems import gathered, problems_at, rejected_in
from quakerank.inventory.slips import shown
from quakerank.messages import InputError, Message

# Kalem (2010), after Özcebe: a concrete member at least this many times as long as it is thick is a wall.
WALL_ASPECT = 7
_THINNEST, _THICKEST, _LONGEST, _MOST = 0.05, 3.0, 100.0, 10_000
_AGREEMENT = 0.05
_NAMES = tuple(name for name, column in COLUMNS.items() if column.group == "members")
_INFILL = tuple(name for name in _NAMES if name.startswith("infill"))
_LISTED = 10


@dataclass(frozen=True)
class Schedule:
    """One row per member: id, row, kind, direction, openings, storey, count, and sides in metres.

    The sides are `size_x` and `size_y`, `first` and `second`, `length` and `thickness`, or `diameter`.
    A word that was not understood is "?", and a figure that was not is NaN.
    """

    members: pl.DataFrame
    source: Source
    notes: tuple[Message, ...] = ()
    warnings: tuple[Message, ...] = ()


_x, _y, _count, _direction = pl.col("x"), pl.col("y"), pl.col("count"), pl.col("direction")
_long, _short, _round = pl.col("long"), pl.col("short"), pl.col("round")
_is_infill = pl.col("kind") == "infill"
_is_wall = ~_is_infill & (_long >= WALL_ASPECT * _short * (1 - 1e-9))
_is_column = ~_is_infill & ~_is_wall


def _shaped(members: pl.DataFrame) -> pl.DataFrame:
    """Add the long and short side, the sides along x and y (null if the direction is not known), and `fault`."""
    diameter = pl.col("diameter")
    one = pl.coalesce("size_x", "first", "length", diameter)
    other = pl.coalesce("size_y", "second", "thickness", diameter)
    by_axis = pl.col("size_x").is_not_null() & pl.col("size_y").is_not_null()
    in_order = by_axis | (pl.col("first").is_not_null() & _direction.is_null()) | (one == other)

    def along(axis: str, given: pl.Expr) -> pl.Expr:
        return pl.when(in_order).then(given).when(_direction == axis).then(_long).when(_direction != "?").then(_short)

    measured = one.is_finite() & other.is_finite()
    fault = (
        pl.when(pl.col("kind") == "?")
        .then(pl.lit("kind"))
        .when(_is_infill & (pl.col("openings") == "yes"))
        .then(None)
        .when(~measured.fill_null(False))
        .then(pl.lit("size"))
        .when(~_short.is_between(_THINNEST, _THICKEST) | (_long > _LONGEST))
        .then(pl.lit("range"))
        .when(~_count.is_between(0, _MOST) | (_count != _count.floor()))
        .then(pl.lit("count"))
        .when(_x.is_null() & (~_is_column | (_direction == "?")))
        .then(pl.lit("direction"))
        .when(_is_infill & (pl.col("openings") == "?"))
        .then(pl.lit("openings"))
    )
    sides = {"long": pl.max_horizontal(one, other), "short": pl.min_horizontal(one, other)}
    is_round = diameter.is_not_null() & (one == diameter) & (other == diameter)
    members = members.with_columns(**sides, round=is_round).with_columns(x=along("x", one), y=along("y", other))
    return members.with_columns(fault=fault)


def _totals() -> dict[str, pl.Expr]:
    """Kalem (2010) Eq. 1.15-1.22. Against sway along x, a rectangle has I = b_y b_x³/12 and a circle πd⁴/64."""
    area = _count * pl.when(_round).then(math.pi / 4).otherwise(1.0) * _long * _short
    inertia_factor = _count * pl.when(_round).then(math.pi / 64).otherwise(1 / 12)
    solid = _is_infill & pl.col("openings").ne_missing("yes")
    has_concrete = (~_is_infill).any()
    oriented = has_concrete & (_is_infill | _x.is_not_null()).all()
    totals: dict[str, pl.Expr] = {
        "column_area": pl.when(has_concrete).then(area.filter(_is_column).sum()),
        "column_area_square": pl.when(oriented).then(area.filter(_is_column & (_x == _y)).sum()),
    }
    for axis, (along, across) in {"x": (_x, _y), "y": (_y, _x)}.items():
        totals[f"column_area_{axis}"] = pl.when(oriented).then(area.filter(_is_column & (along > across)).sum())
        totals[f"wall_area_{axis}"] = pl.when(has_concrete).then(area.filter(_is_wall & (along > across)).sum())
        totals[f"infill_area_{axis}"] = area.filter(solid & (along > across)).sum()
        moments = inertia_factor * across * along**3
        totals[f"inertia_{axis}"] = pl.when(oriented).then(moments.filter(~_is_infill).sum())
    return {name: totals[name].round_sig_figs(12) for name in _NAMES}


def _of_ground_storey(members: pl.DataFrame) -> pl.DataFrame:
    """Of a building listed storey by storey, only the ground storey. If none is named so, its rows are at fault."""
    storey = pl.col("storey")
    ground = storey.eq_missing("ground")
    # Where other buildings have a ground storey by that name, a lone storey of another name is not one.
    several = (storey.n_unique().over("id") > 1) | (ground.any() & storey.is_not_null())
    named = ground.any().over("id")
    fault = pl.when(several & ~named).then(pl.lit("storey")).otherwise("fault")
    return members.with_columns(storey.forward_fill().over("id")).with_columns(fault=fault).filter(ground | ~named)


def with_members(inventory: Inventory, schedule: Schedule) -> Inventory:
    """The inventory with its blank member columns filled. A faulty row blanks the totals that it belongs to."""
    listed = schedule.members.filter(pl.col("kind") != "ignored")
    members = _of_ground_storey(_shaped(listed))
    ids = inventory.table.select("id").with_row_index()
    strangers = members.join(ids, on="id", how="anti", maintain_order="left")["id"].unique(maintain_order=True)
    if len(strangers) == members["id"].n_unique():
        examples = {"theirs": list(strangers[:3]), "ours": list(ids["id"][:3])}
        raise InputError("reading.members.no_match", file=schedule.source.name, **examples)
    totals = ids.join(members.group_by("id").agg(**_totals()), on="id", how="left", maintain_order="left")
    faults = ids.join(members.drop_nulls("fault"), on="id", maintain_order="left_right")
    table, problems = inventory.table, [inventory.problems]
    for name in _NAMES:
        given = table.get_column(name, default=totals[name].clear(len(table)))
        errors = _errors(faults, name, given, schedule.source.name)
        rejected = rejected_in(pl.concat([inventory.problems, errors]), name)
        table, _ = filled(table, totals[name], rejected.filter(given.gather(rejected).is_null()))
        problems += [errors, _disagreements(given, totals[name], faults["index"])]
    warnings = list(_warnings(members, strangers, schedule.source.name))
    notes = list(_notes(members, len(listed), totals["infill_area_x"].count(), schedule.source.name))
    return replace(
        inventory,
        table=table,
        sources=(*inventory.sources, schedule.source),
        problems=gathered(problems),
        notes=(*inventory.notes, *notes, *schedule.notes),
        warnings=(*inventory.warnings, *schedule.warnings, *warnings),
    )


def _errors(faults: pl.DataFrame, name: str, given: pl.Series, file: str) -> pl.DataFrame:
    """One for each building whose total of this column rests on a faulty row, naming the first such row."""
    concerned = pl.col("fault").is_in(["kind", "storey"]) | (_is_infill if name in _INFILL else ~_is_infill)
    first = faults.filter(concerned).unique("index", keep="first", maintain_order=True)
    first = first.filter(given.gather(first["index"]).is_null())
    return problems_at(first["index"], name, "problems.member." + first["fault"], first["row"], file)


def _disagreements(given: pl.Series, derived: pl.Series, faulty: pl.Series) -> pl.DataFrame:
    at = ((given - derived).abs() > _AGREEMENT * given + 0.01).arg_true()
    at = at.filter(~at.is_in(faulty.implode()))
    values = shown(given.gather(at)), shown(derived.gather(at))
    return problems_at(at, derived.name, "problems.schedule_differs", *values, "warning")


def _notes(members: pl.DataFrame, listed: int, buildings: int, file: str) -> Iterator[Message]:
    yield Message("reading.members.used", file=file, count=buildings)
    sound = pl.col("fault").is_null()
    counts = {
        "in_order": pl.col("first").is_not_null() & _direction.is_null() & (_x != _y),
        "long_columns": (pl.col("kind") == "column") & _is_wall,
        "short_walls": (pl.col("kind") == "wall") & _is_column,
        "with_openings": _is_infill & (pl.col("openings") == "yes"),
        "no_direction": _is_column & _x.is_null(),
    }
    for key, condition in counts.items():
        if count := len(members.filter(sound & condition)):
            yield Message(f"reading.members.{key}", count=count)
    if len(members) < listed:
        yield Message("reading.members.other_storeys", count=listed - len(members))


def _warnings(members: pl.DataFrame, strangers: pl.Series, file: str) -> Iterator[Message]:
    if len(strangers):
        yield Message("reading.members.strangers", file=file, count=len(strangers), ids=list(strangers[:_LISTED]))
    if count := len(members.filter(_is_infill & pl.col("openings").is_null())):
        yield Message("reading.members.taken_as_solid", file=file, count=count)
