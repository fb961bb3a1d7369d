"""Splitting a table of points into its curves, and fitting each."""

from dataclasses import replace
from pathlib import PurePath

import polars as pl

from quakerank.capacity.fitting import Fit, fit
from quakerank.capacity.parameters import split_header
from quakerank.formats.curves_points import ROLES, Points, find_header
from quakerank.formats.tables import Table
from quakerank.inventory.columns import COLUMNS
from quakerank.inventory.derived import completed
from quakerank.inventory.model import Inventory
from quakerank.inventory.problems import PROBLEM_SCHEMA
from quakerank.messages import InputError, Message
from quakerank.settings import Settings

_FITTED = pl.Schema(
    {
        **dict.fromkeys(("effective_period", "yield_shear_coefficient"), pl.Float64()),
        **dict.fromkeys(("yield_displacement", "ultimate_displacement", "strength_gain"), pl.Float64()),
        "cut_short": pl.Boolean(),
        "fault": pl.String(),
    }
)


def one_row_per_curve(table: Table) -> tuple[Table, list[list[int]]]:
    """The columns that describe each curve, and the positions of its points.

    A label, or a value of the building, need stand only on the first row that it applies to. Columns that change from
    step to step, such as counts of hinges, are left out.
    """
    identity, case = find_header(table, "id"), find_header(table, "case")
    of_steps = [header for role in ROLES if (header := find_header(table, role))]
    labels = [table.texts(header).forward_fill() for header in ("direction", case) if header in table.headers]
    cells = table.cells.drop([*of_steps, identity or "id", "direction"], strict=False).get_columns()
    steps = pl.DataFrame([pl.int_range(len(table), eager=True).alias("step:position"), *cells]).with_columns(
        id=table.texts(identity).forward_fill() if identity else pl.lit(PurePath(table.name).stem),
        direction=pl.concat_str(labels, separator=" ", ignore_nulls=True).replace("", None)
        if labels
        else pl.lit(None, pl.String),
    )
    described = [column.name for column in cells]
    curves = steps.group_by("id", "direction", maintain_order=True).agg(
        "step:position", *(pl.col(name).drop_nulls().unique(maintain_order=True) for name in described)
    )
    for name in described:
        changing = (curves[name].list.len() > 1).arg_true()
        if len(changing) and (split_header(name)[0] in COLUMNS or split_header(name)[0] == "period"):
            first = curves["step:position"][changing[0]][0]
            raise table.error(first, name, Message("assess.changes", values=curves[name][changing[0]].to_list()[:3]))
        if len(changing):
            curves = curves.drop(name)
            continue
        value = pl.col(name).list.first()
        of_building = split_header(name)[0] in COLUMNS
        curves = curves.with_columns(value.fill_null(value.drop_nulls().first().over("id")) if of_building else value)
    positions = curves["step:position"]
    rows = table.rows.gather(positions.list.first())
    return replace(table, cells=curves.drop("step:position"), rows=rows), positions.to_list()


def fitted_curves(
    curves: pl.DataFrame, inventory: Inventory, points: Points, positions: list[list[int]], settings: Settings
) -> tuple[pl.DataFrame, Inventory, dict[int, Fit]]:
    """The curves with their bilinear parameters. One that cannot be fitted has a `fault`, and a problem in its row."""
    weights = completed(inventory, ["weight"])["weight"].gather(curves["index"])
    stated = inventory.table.get_column("weight", default=weights.clear(len(inventory))).gather(curves["index"])
    rows: list[dict[str, object]] = []
    fits = {}
    for place, curve in enumerate(curves.with_columns(weights).iter_rows(named=True)):
        try:
            fits[place] = _fit(points, positions[curve["index"]], curve, settings)
        except InputError as error:
            rows.append({"fault": error.message.text(settings.lang)})
            continue
        row: dict[str, object] = {**fits[place].parameters(curve["weight"], curve["period"])}
        if not (curve["weight"] or curve["period"] or curve["effective_period"]):
            row["fault"] = Message("assess.needs_weight").text(settings.lang)
        rows.append(row)
    fitted = pl.from_dicts(rows, schema=_FITTED)
    curves = curves.with_columns(
        *fitted.drop("effective_period"),
        pl.col("effective_period").fill_null(fitted["effective_period"]),
        (stated.is_null() & weights.is_not_null()).alias("assumed:weight"),
        ultimate_shear_coefficient=None,
        has_curve=True,
    )
    faults = curves.drop_nulls("fault").select(
        "index",
        column=pl.lit("base_shear"),
        severity=pl.lit("error"),
        code=pl.lit("assess.curve_problem"),
        value="direction",
        detail="fault",
    )
    problems = pl.concat([inventory.problems, faults.cast(PROBLEM_SCHEMA)]).sort("index", maintain_order=True)
    return curves, replace(inventory, problems=problems), fits


def _fit(points: Points, positions: list[int], curve: dict[str, float | None], settings: Settings) -> Fit:
    steps = points.values[positions].drop_nulls(["displacement", "shear"])
    # A spreadsheet that was sorted as text lists step 10 before step 2.
    if not steps["step"].has_nulls() and steps["step"].is_unique().all():
        steps = steps.sort("step")
    scale = curve["height"] if points.is_drift else 1.0
    if scale is None:
        raise InputError("assess.needs_height")
    return fit(steps["displacement"].to_numpy() * scale, steps["shear"].to_numpy(), settings.assess.strength_loss)
