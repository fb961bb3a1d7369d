"""Splitting a table of points into its curves, and fitting each."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import PurePath
from typing import Any

import polars as pl

from quakerank.capacity.fitting import Fit, fit
from quakerank.capacity.parameters import STILL_STANDING
from quakerank.formats.curves_points import ROLES, Points
from quakerank.formats.tables import Table
from quakerank.inventory.columns import COLUMNS
from quakerank.inventory.derived import completed
from quakerank.inventory.headers import column_named
from quakerank.inventory.model import Inventory
from quakerank.inventory.plan import find_header
from quakerank.inventory.problems import gathered, problems_at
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


def one_row_per_curve(table: Table, ours: Mapping[str, str], settings: Settings) -> tuple[Table, list[list[int]]]:
    """The columns that describe each curve, and the positions of its points.

    A label, or a value of the building, need stand only on the first row that it applies to. Columns that change from
    step to step, such as counts of hinges, are left out.
    """
    mapped = {find_header(key, table.headers): name for key, name in settings.map.items()}
    meanings = {header: mapped.get(header) or column_named(header) for header in table.headers}
    meanings |= {header: name for name, header in ours.items()}
    identities = [header for header, name in meanings.items() if name == "id"]
    described = [header for header, name in meanings.items() if name not in (*ROLES, "id", "direction")]
    described = [header for header in described if header not in ("id", "direction")]

    def label(headers: list[str]) -> pl.Expr:
        filled = [pl.lit(None, pl.String), *(table.texts(header).forward_fill() for header in headers)]
        return pl.concat_str(filled, separator=" ", ignore_nulls=True).replace("", None)

    steps = table.cells.select(
        pl.int_range(len(table)).alias("step:position"),
        *described,
        id=label(identities).fill_null(str(settings.set.get("id", PurePath(table.name).stem))),
        direction=label([ours[name] for name in ("direction", "case") if name in ours]),
    )
    curves = steps.group_by("id", "direction", maintain_order=True).agg(
        "step:position", *(pl.col(header).drop_nulls().unique(maintain_order=True) for header in described)
    )
    positions = curves.drop_in_place("step:position")
    for header in described:
        changing = (curves[header].list.len() > 1).arg_true()
        if len(changing) and meanings[header]:
            values = curves[header][changing[0]].to_list()[:3]
            raise table.error(positions[changing[0]][0], header, Message("assess.changes", values=values))
        value = pl.col(header).list.first()
        if meanings[header] in COLUMNS:
            value = value.fill_null(value.drop_nulls().first().over("id"))
        curves = curves.drop(header) if len(changing) else curves.with_columns(value)
    return replace(table, cells=curves, rows=table.rows.gather(positions.list.first())), positions.to_list()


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
    faulty = curves.drop_nulls("fault")
    faults = problems_at(faulty["index"], "base_shear", "assess.curve_problem", faulty["direction"], faulty["fault"])
    return curves, replace(inventory, problems=gathered([inventory.problems, faults])), fits


def _fit(points: Points, positions: list[int], curve: Mapping[str, Any], settings: Settings) -> Fit:
    steps = points.values[positions].drop_nulls(["displacement", "shear"])
    # A spreadsheet that was sorted as text lists step 10 before step 2.
    if not steps["step"].has_nulls() and steps["step"].is_unique().all():
        steps = steps.sort("step")
    scale = curve["height"] if points.is_drift else 1.0
    if scale is None:
        raise InputError("assess.needs_height")
    failed = curve["stop_reason"] not in (None, STILL_STANDING)
    displacement, shear = steps["displacement"].to_numpy() * scale, steps["shear"].to_numpy()
    return fit(displacement, shear, settings.assess.strength_loss, failed=failed)
