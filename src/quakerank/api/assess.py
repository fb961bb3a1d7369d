"""`assess`: target displacement and performance level of capacity curves."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Unpack

import polars as pl

from quakerank.api.result import Result
from quakerank.api.run import FilePath, InventoryLike, SharedOptions, start
from quakerank.capacity import findings
from quakerank.capacity.assessment import RESULT_COLUMNS, assess_curves
from quakerank.capacity.statistics import group_statistics
from quakerank.formats.curves import Curves, read_curves
from quakerank.inventory.doubts import cell_problems, joined, joined_once
from quakerank.messages import InputError, Message

_PREVIEW = ("yield_displacement", "ultimate_displacement", "target_displacement", "performance", "atc40_performance")


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Assessment(Result):
    """One row per building and direction."""

    _curves: Curves

    _command = "assess"

    @cached_property
    def statistics(self) -> pl.DataFrame:
        """Mean, median and scatter of the curves' parameters by storeys and mechanism. Default curves are left out."""
        beside = self._curves.table.select("mechanism", "storeys", "height", "base_shear_coefficient")
        own = pl.col("default_curve").is_null() & pl.col("yield_spectral_displacement").is_not_null()
        return group_statistics(self.table.with_columns(beside).filter(own))

    def _summary(self) -> list[Message]:
        return [*findings.summary(self.table, self._run.settings.assess), *self._curves.notes]

    def _preview(self) -> pl.DataFrame:
        table = self.table.select("id", "direction", "effective_period", *_PREVIEW)
        return table.drop("direction") if table["direction"].is_null().all() else table

    def _sheets(self) -> Mapping[str, pl.DataFrame]:
        return {"assess.sheet.statistics": self.statistics, **super()._sheets()}

    def _html(self) -> str:
        from quakerank.report.assess import render_assessment

        context: dict[str, Any] = {"summary": self.summary, "warnings": self.warnings, "problems": self.problems}
        return render_assessment(self.table, self._curves, self.statistics, self._provenance, **context)


def assess(
    curves: InventoryLike,
    *,
    hazard_scale: float | None = None,
    reactions: FilePath | None = None,
    **shared: Unpack[SharedOptions],
) -> Assessment:
    """Hold each capacity curve against its site's spectrum, times `hazard_scale`.

    `curves` is a table of bilinear parameters, a table of points, or an inventory, whose buildings then take Kalem's
    mean curves. With `reactions`, it is an OpenSees recorder of the roof's displacement.
    """
    with start(shared, assess={"hazard_scale": hazard_scale}) as run:
        settings = run.settings
        run.advance("common.stage.reading", 0, 1)
        read = read_curves(curves, settings, Path(reactions) if reactions else None, shared.get("members"))
        run.sources[:0] = read.inventory.sources
        run.advance("assess.stage", 0, 1)
        results = assess_curves(
            read.table, settings.assess, settings.demand, run.lang, default_curves=settings.assess.default_curves
        )
        if results["performance"].is_null().all():
            reasons = " | ".join(text for text, _ in findings.commonest(results["problems"]))
            raise InputError("assess.nothing_assessed", file=read.inventory.name, reasons=reasons)
        bad_cells = cell_problems(read.inventory, run.lang).gather(read.table["index"])
        table = _beside_inputs(results.with_columns(problems=joined(bad_cells, results["problems"])), read)
        warnings = (*findings.warnings(table), *findings.diverged(table, read.fits))
        return Assessment(table=table, _run=run, _inventory=read.inventory, _warnings=warnings, _curves=read)


def _beside_inputs(results: pl.DataFrame, read: Curves) -> pl.DataFrame:
    """The results, then the user's own columns. Results of an earlier run give way, but what it assumed is kept."""
    inventory, index = read.inventory, read.table["index"]
    given = {column.name: column for column in (*inventory.extra, *inventory.table)}
    if "assumed" in given:
        results = results.with_columns(assumed=joined_once(given["assumed"].gather(index), results["assumed"]))
    labels = read.table.select("id", "direction")
    of_curve = [column for column in read.table.select("mechanism", "stop_reason") if column.count()]
    own = [
        column.gather(index)
        for name, column in sorted(given.items(), key=lambda item: item[0] not in inventory.table.columns)
        if name.removesuffix("_x").removesuffix("_y") not in (*RESULT_COLUMNS, *labels.columns)
    ]
    return pl.DataFrame([*labels, *results, *of_curve, *own])
