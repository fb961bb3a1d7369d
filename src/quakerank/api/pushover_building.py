"""`pushover BUILDING.toml`: the curves of one described building."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import get_args

import polars as pl

from quakerank.api.pushover_assessment import assess_pushes
from quakerank.api.result import Result
from quakerank.api.run import Run
from quakerank.formats.building import read_building
from quakerank.formats.inventory import read_inventory
from quakerank.frame import results
from quakerank.frame.analysis import Analysis, analyse
from quakerank.frame.building import Building
from quakerank.frame.cautions import ENOUGH_MODAL_MASS, modal_mass, model_cautions
from quakerank.frame.defaults import defaults_used
from quakerank.frame.options import Direction
from quakerank.inventory.model import Inventory
from quakerank.inventory.options import InventoryOptions
from quakerank.messages import InputError, Message


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class BuildingPushover(Result):
    """One row per point of each direction's curve."""

    _analysis: Analysis
    # One row per direction, with the columns of `assess`.
    _assessment: pl.DataFrame

    _command = "pushover"

    @cached_property
    def directions(self) -> pl.DataFrame:
        """One row per direction: the idealised curve, the mechanism, why the push stopped, and the performance."""
        table = results.direction_table(self._analysis)
        return table.hstack(self._assessment.select("target_displacement", "performance").get_columns())

    @cached_property
    def modes(self) -> pl.DataFrame:
        """The first twelve modes."""
        return results.mode_table(self._analysis)

    @cached_property
    def drifts(self) -> pl.DataFrame:
        """Each storey's largest drift ratio, at yield and at the end of the push."""
        return results.drift_table(self._analysis)

    @cached_property
    def hinges(self) -> pl.DataFrame:
        """Every hinge that has yielded, at yield and at the end of the push."""
        return results.hinge_table(self._analysis)

    def _summary(self) -> list[Message]:
        lines = []
        rows, remarks = self.directions.iter_rows(named=True), self._assessment["problems"]
        for response, row, remark in zip(self._analysis.responses, rows, remarks, strict=True):
            values = {
                "share": row["peak_base_shear"] / self._analysis.weight,
                "mechanism": Message(f"frame.mechanism.{row['mechanism'] or 'none'}"),
                "stop": results.why_stopped(response),
            }
            line = Message("frame.summary.direction", **row | values)
            if row["performance"]:
                level = Message(f"assess.level_name.{row['performance']}")
                line = Message(
                    "frame.summary.assessed", line=line, target=1000 * row["target_displacement"], level=level
                )
            else:
                line = Message(
                    "frame.summary.unassessed", line=line, cause=results.why_not_idealised(response) or remark
                )
            lines.append(line)
        if omitted := [name for name in get_args(Direction) if name not in self.directions["direction"]]:
            lines.append(Message("frame.summary.one_way", directions=omitted))
        if defaults := defaults_used(self._analysis.members):
            lines.append(Message("frame.summary.defaults", values=defaults))
        return lines

    def _preview(self) -> pl.DataFrame:
        shown = ("period", "peak_base_shear", "yield_shear_coefficient", "yield_displacement", "ultimate_displacement")
        return self.directions.select(
            "direction", pl.selectors.by_name(shown, require_all=False), "equilibrium_residual"
        ).with_columns(pl.col("equilibrium_residual").map_elements("{:.0e}".format, pl.String))

    def _sheets(self) -> Mapping[str, pl.DataFrame]:
        return {f"frame.sheet.{name}": getattr(self, name) for name in ("directions", "modes", "drifts", "hinges")}

    def _html(self) -> str:
        from quakerank.report.pushover import render_pushover

        return render_pushover(
            self._analysis, self._provenance, directions=self.directions, summary=self.summary, warnings=self.warnings
        )


def push_building(path: Path, run: Run) -> BuildingPushover:
    building, source = read_building(path)
    run.sources.insert(0, source)
    run.advance("frame.stage", 0, 1)
    try:
        analysis = analyse(building, run.settings.pushover)
    except InputError as error:
        raise InputError("frame.error.in_file", file=str(path), cause=error.message) from error
    row = _as_row(building, analysis, path, run)
    curves = pl.concat(results.curve_table(response) for response in analysis.responses)
    table = curves.join(row.table, how="cross", maintain_order="left")
    table = table.select(*curves.columns[:3], *row.table.columns, *curves.columns[3:])
    assessment = assess_pushes(results.direction_table(analysis).with_columns(index=0), row, run.settings)
    warnings = (*model_cautions(analysis, run.settings.pushover), *_warnings(analysis, assessment))
    return BuildingPushover(table=table, _run=run, _warnings=warnings, _analysis=analysis, _assessment=assessment)


def _as_row(building: Building, analysis: Analysis, path: Path, run: Run) -> Inventory:
    """The inventory's reader checks the site, and fills its blanks from `--set`."""
    cells = {"storeys": len(building.grid.storey_heights), "height": analysis.height, "weight": analysis.weight}
    site = {name: f"{value:.10g}" if isinstance(value, float) else value for name, value in building.site.items()}
    frame = pl.DataFrame(
        {"id": building.name or path.stem, **{name: round(value, 6) for name, value in cells.items()}, **site}
    )
    row = read_inventory(frame, InventoryOptions.model_validate({"set": run.settings.set, "read": {"decimal": "."}}))
    for problem in row.listed_problems(run.lang).filter(severity="error").iter_rows(named=True):
        raise InputError("frame.error.site", file=str(path), name=problem["column"], cause=problem["cause"])
    return replace(row, sources=(run.sources[0],))


def _warnings(analysis: Analysis, assessment: pl.DataFrame) -> Iterator[Message]:
    for response, assessed in zip(analysis.responses, assessment.iter_rows(named=True), strict=True):
        if (share := modal_mass(analysis, response.axis)) < ENOUGH_MODAL_MASS:
            yield Message("frame.warning.modal_mass", direction=response.direction, share=share)
        if sheared := results.sheared(response):
            yield Message("frame.warning.shear", direction=response.direction, count=len(sheared), member=sheared[0])
        if response.push.stop == "drift_limit":
            yield Message("frame.warning.drift_limit", direction=response.direction)
        if assessed["performance"] in ("IO", "LS") and (
            failed := results.failed_uprights(response, assessed["target_displacement"])
        ):
            yield Message(
                "frame.warning.failed_at_target", direction=response.direction, count=len(failed), member=failed[0]
            )
        if assessed["performance"] and assessed["problems"]:
            yield Message("frame.warning.remarks", direction=response.direction, remarks=assessed["problems"])
