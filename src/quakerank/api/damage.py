"""`damage`: what an earthquake, or a year of them, does to each building and to all."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Literal, Unpack

import polars as pl

from quakerank.api import damage_summary
from quakerank.api.damage_comparison import Comparison, compared
from quakerank.api.damage_exports import Exporter, export_paths, files_of
from quakerank.api.damage_table import brief_totals, building_table, group_columns, with_model_problems
from quakerank.api.result import Result
from quakerank.api.run import FilePath, InventoryLike
from quakerank.api.scenario import ScenarioOptions, Setup, start_scenario
from quakerank.hazard.fields import Field
from quakerank.inventory.model import Inventory
from quakerank.inventory.remarks import gathered
from quakerank.messages import InputError, Message, translate
from quakerank.report.damage_labels import degree_label
from quakerank.risk.estimate import Estimate, Shaking, estimate_with
from quakerank.risk.fitting import fitted_fragility, fitted_matrices
from quakerank.risk.matrix_model import MatrixModel
from quakerank.risk.stock import Method, stock_matrix
from quakerank.risk.totals import has_intervals, totals
from quakerank.risk.vulnerability import DamageModel, Vulnerability, consequences_of


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class DamageResult(Result):
    """`table` has a row for each building or, in a comparison, for each method and degree of intensity."""

    _inventory: Inventory
    _model: DamageModel
    _vulnerability: Vulnerability
    # One of these two is set.
    _estimate: Estimate | None = None
    _comparison: Comparison | None = None
    _groups: pl.DataFrame | None = None
    _exported: tuple[Path, ...] = ()

    _command = "damage"

    @cached_property
    def totals(self) -> pl.DataFrame:
        """Sums with their 90% intervals: a row for each group of `by`, or one for the whole inventory."""
        return self._overall if self._groups is None else self._totals_by(self._groups)

    @cached_property
    def matrix(self) -> pl.DataFrame:
        """The share of these buildings in each state, and their mean damage ratio, at each degree of MMI."""
        with self._run.speaking():
            return stock_matrix(self._vulnerability, self._inventory, self._run.settings.damage)

    def write(self, path: FilePath) -> None:
        with self._run.speaking():
            if any(Path(path).resolve() == exported.resolve() for exported in self._exported):
                raise InputError("exchange.export.same_file", file=str(path))
        super().write(path)

    @cached_property
    def _overall(self) -> pl.DataFrame:
        return self._totals_by(None)

    def _totals_by(self, groups: pl.DataFrame | None) -> pl.DataFrame:
        with self._run.speaking():
            if self._estimate is None:
                raise InputError("damage.no_totals")
        return totals(self._estimate, self._inventory, groups, self._run.settings.damage.correlation)

    def _summary(self) -> list[Message]:
        saved = [Message("common.saved", file=str(path)) for path in self._exported]
        grouped = [Message("damage.summary.grouped")] if self._estimate and self._groups is not None else []
        return [*self._answer(), *self._basis(), *(saved or grouped)]

    def _answer(self) -> list[Message]:
        if self._estimate:
            return damage_summary.answer(self._estimate, self._overall.row(0, named=True))
        return [Message("damage.summary.comparison")]

    def _basis(self) -> list[Message]:
        if self._estimate:
            return damage_summary.basis(self._estimate, self._model.label, self._run.settings.damage)
        return list(
            dict.fromkeys((*self._vulnerability.findings, *(self._comparison.findings if self._comparison else ())))
        )

    def _preview(self) -> pl.DataFrame:
        if self._estimate is None:
            return self.table
        prefix = "p" if self._estimate.scenario else "rate"
        names = [name for state in self._vulnerability.states if (name := f"{prefix}_{state}") in self.table]
        known = [name for name in ("mean_damage_ratio", "loss") if self.table[name].count()]
        worst = self.table.select("id", *names, *known, "heavy_damage").sort(
            *known[:1], "heavy_damage", descending=True, nulls_last=True, maintain_order=True
        )
        # The terminal shows three decimals, which would hide an annual rate.
        rates = [pl.col(name) * 1000 for name in names if prefix == "rate"]
        return worst.drop("heavy_damage").with_columns(rates)

    def _terminal_tables(self) -> list[tuple[str, pl.DataFrame]]:
        lang = self._run.lang
        if self._comparison:
            own = [each for each in self._comparison.methods if each.name in ("reliability_stock", "model")]
            degrees = pl.col("mmi").map_elements(degree_label, return_dtype=pl.String)
            matrices = [(each.label.text(lang), each.matrix.with_columns(degrees)) for each in own]
            return [*matrices, (translate("damage.title.comparison", lang), self._comparison.by_degree(lang))]
        title = "damage.title.buildings" if self._estimate and self._estimate.scenario else "damage.title.rates"
        if self._groups is None:
            return [(translate(title, lang), self._preview())]
        return [(translate("damage.title.totals", lang), brief_totals(self.totals, self._groups.width))]

    def _sheets(self) -> Mapping[str, pl.DataFrame]:
        own = {"damage.sheet.totals": self.totals, "damage.sheet.matrix": self.matrix} if self._estimate else {}
        return {**own, **super()._sheets()}

    def _html(self) -> str:
        from quakerank.report.damage import Findings, comparison_page, estimate_page

        words = (self._answer(), self._basis(), self.warnings, self.problems)
        findings = Findings(self._provenance, self._inventory, self._vulnerability, *words)
        if self._comparison:
            return comparison_page(findings, self._comparison.methods, self._comparison.by_degree(self._run.lang))
        assert self._estimate
        return estimate_page(findings, self._estimate, self.table, (self._overall, self.totals), self.matrix)


def damage(
    inventory: InventoryLike,
    *,
    by: str | Sequence[str] | None = None,
    fit: Literal["matrix", "fragility"] | None = None,
    pool: FilePath | Sequence[FilePath] | None = None,
    expert_weight: float | None = None,
    compare: bool = False,
    calibration: FilePath | None = None,
    export: Mapping[str, FilePath] | None = None,
    **scenario: Unpack[ScenarioOptions],
) -> DamageResult:
    """Estimate damage and loss.

    The shaking is one of `mmi`, `pga`, `shakemap`, `field` with `sites`, or `hazard`; with none, it is the inventory's
    own columns. `mmi` is a number or a Roman numeral, and `conversion` names its relation to PGA or PGV.
    `model` is "dpm", "reliability", "capacity" or a file; `fit` makes one from the `damage` column instead.
    `pool` adds further matrices by building count, and `expert_weight` blends the matrix with expert opinion.
    `by` groups the totals. `compare` gives the methods side by side at each intensity, with a `calibration` model
    from `calibrate` if there is one. `export` maps a kind (model, fragility, vulnerability, pelicun, exposure, totals,
    matrix) to the file to write.
    """
    with start_scenario(scenario, damage={"expert_weight": expert_weight}) as setup:
        run, paths = setup.run, export_paths(export)
        buildings = setup.run.read(inventory)
        groups = group_columns(buildings, by)
        comparing = compare or bool(calibration)
        shaking = setup.shaking_if_any(buildings) if comparing or paths else setup.shaking(buildings)
        run.advance("damage.stage", 0, 1)
        model = _model(setup, buildings, shaking, fit, pool)
        chosen = bool(setup.chosen_model or fit or pool) or run.settings.damage.expert_weight is not None
        vulnerability = model.applied_to(buildings)
        blank = DamageResult(
            table=pl.DataFrame(),
            _run=run,
            _inventory=with_model_problems(buildings, vulnerability),
            _model=model,
            _vulnerability=vulnerability,
            _groups=groups,
        )
        if comparing or shaking is None:
            result = _compared(blank, setup, shaking, chosen, calibration)
        else:
            result = _estimated(blank, setup, shaking)
        if not paths:
            return result
        tables = {"totals": lambda: result.totals, "matrix": lambda: result.matrix}
        warnings = Exporter(buildings, model, vulnerability, result._provenance, groups, tables, chosen).write(paths)
        return replace(result, _warnings=(*result._warnings, *warnings), _exported=tuple(files_of(paths)))


def _model(
    setup: Setup,
    inventory: Inventory,
    shaking: Shaking | None,
    fit: str | None,
    pool: FilePath | Sequence[FilePath] | None,
) -> DamageModel:
    if not fit and not pool:
        return setup.model()
    names = list(pool) if isinstance(pool, Sequence) and not isinstance(pool, str) else [pool] if pool else []
    if fit:
        models = [_fitted(setup, inventory, shaking, fit), *map(setup.named, names)]
    else:
        models = [setup.named(name) for name in filter(None, (setup.chosen_model, *names))]
    if not names:
        return setup.adjusted(models[0])
    matrices = [model for model in models if isinstance(model, MatrixModel)]
    for model in (model for model in models if not isinstance(model, MatrixModel)):
        raise InputError("damage.needs_matrix", option="--pool", model=model.label)
    return setup.adjusted(matrices[0].pooled_with(matrices[1:]))


def _fitted(setup: Setup, inventory: Inventory, shaking: Shaking | None, fit: str) -> DamageModel:
    if fit not in ("matrix", "fragility"):
        raise InputError("damage.fit.unknown", value=fit)
    if setup.given.get("model"):
        raise InputError("damage.fit.with_model")
    if not isinstance(shaking, Field):
        raise InputError("damage.fit.no_shaking")
    return (fitted_matrices if fit == "matrix" else fitted_fragility)(inventory, shaking, setup.run.settings.damage)


def _estimated(blank: DamageResult, setup: Setup, shaking: Shaking) -> DamageResult:
    inventory = blank._inventory
    estimate = estimate_with(blank._vulnerability, inventory, shaking, setup.run.settings.damage)
    if not estimate.estimated.any():
        causes = [cause for _, cause in sorted(estimate.gaps, key=lambda gap: -gap.mask.sum())]
        raise InputError("damage.nothing_estimated", file=inventory.name, causes=causes[:4])
    warnings = (
        *setup.warnings,
        *estimate.warnings,
        *damage_summary.left_out(estimate.gaps, inventory),
        *damage_summary.partial_totals(estimate, inventory),
    )
    if (
        estimate.scenario
        and blank._groups is not None
        and not has_intervals(estimate, groups := blank._groups.n_unique())
    ):
        warnings += (Message("damage.warning.no_intervals", count=groups),)
    return replace(
        blank, table=building_table(inventory, estimate, setup.run.lang), _estimate=estimate, _warnings=warnings
    )


def _compared(
    blank: DamageResult, setup: Setup, shaking: Shaking | None, chosen: bool, calibration: FilePath | None
) -> DamageResult:
    own = Method("model", blank._model.label, blank.matrix) if chosen else None
    comparison = compared(setup, blank._inventory, shaking, own, calibration)
    vulnerability = blank._vulnerability
    warnings = (
        *setup.warnings,
        *vulnerability.warnings,
        *consequences_of(vulnerability.states, setup.run.settings.damage.ratios).warnings,
        *damage_summary.left_out(gathered(vulnerability.gaps), blank._inventory),
    )
    return replace(blank, table=comparison.table(), _comparison=comparison, _warnings=warnings)
