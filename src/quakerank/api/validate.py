"""`validate`: each method against the observed damage."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Unpack

import polars as pl

from quakerank.api.methods import load_model, methods_for, methods_with
from quakerank.api.result import Result
from quakerank.api.run import FilePath, InventoryLike, SharedOptions, start
from quakerank.evidence.observed import damage_levels
from quakerank.evidence.tables import CAUGHT, RATES, figures, parts_table, performance_table
from quakerank.evidence.validation import FEW, RANK, STOREYS, Performance, Validation, validate_screening
from quakerank.messages import Message, translate
from quakerank.screening.run import Screening, screen_inventory


def _by_method(methods: Mapping[str, Performance]) -> dict[str, dict[str, Any]]:
    return {name: figures(performance) for name, performance in methods.items()}


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class ValidateResult(Result):
    """`table` has a row for each method, for `rank` and for `storeys`."""

    _validation: Validation
    _screening: Screening
    _command = "validate"

    @property
    def methods(self) -> dict[str, dict[str, Any]]:
        """The table's figures by method."""
        return _by_method(self._validation.methods)

    @property
    def groups(self) -> pl.DataFrame | None:
        """The table again for each value of `by`."""
        return parts_table(self._validation) if self._validation.parts else None

    def _summary(self) -> list[Message]:
        validation = self._validation
        rank, shown = validation.methods[RANK], self.methods[RANK]
        split = Message(f"evidence.split.{validation.options.split}")
        interval = {"low": shown["auc_low"], "high": shown["auc_high"]}
        lines = [
            Message("evidence.validation.rank", auc=rank.auc, caught=100 * shown["caught_25"], **interval),
            Message("evidence.validation.buildings", n=validation.n, damaged=validation.damaged, split=split),
        ]
        if gain := rank.gains.get(STOREYS):
            lines.insert(1, Message(f"evidence.validation.{rank.against_storeys}", auc=gain.baseline_auc))
        counts = {
            "rated_low": rank.damaged_rated_low,
            "without_damage": validation.without_damage,
            "unranked": validation.n - rank.n,
        }
        return lines + [Message(f"evidence.validation.{name}", count=count) for name, count in counts.items() if count]

    def _preview(self) -> pl.DataFrame:
        return self.table.select("method", "n", "auc", "auc_low", "auc_high", *RATES, CAUGHT[1])

    def _terminal_tables(self) -> list[tuple[str, pl.DataFrame]]:
        validation, lang = self._validation, self._run.lang
        tables = [("", self._preview())]
        if validation.same_buildings and validation.same_buildings is not validation.methods:
            same = performance_table(validation.same_buildings).select(self._preview().columns)
            tables.append((translate("evidence.validation.same", lang), same))
        if (groups := self.groups) is not None:
            title = translate("evidence.validation.parts", lang, column=validation.options.by)
            tables.append((title, groups.select("group", *self._preview().columns)))
        return tables

    def _sheets(self) -> Mapping[str, pl.DataFrame]:
        sheets = {"evidence.sheet.same": performance_table(self._validation.same_buildings)}
        if (groups := self.groups) is not None:
            sheets["evidence.sheet.parts"] = groups
        return {**sheets, "common.sheet.assumptions": self._screening.assumptions, **super()._sheets()}

    def _document(self) -> Mapping[str, Any]:
        validation = self._validation
        return {
            "version": 1,
            "split": validation.options.split,
            "n": validation.n,
            "damaged": validation.damaged,
            "left_out": {"damage": validation.without_damage, "rank": validation.n - validation.methods[RANK].n},
            "methods": self.methods,
            "same_buildings": _by_method(validation.same_buildings),
            "by": validation.options.by,
            "groups": [{"group": value, "methods": _by_method(each)} for value, each in validation.parts.items()],
            "assumptions": self._screening.assumptions,
            "warnings": self.warnings,
        }

    def _html(self) -> str:
        from quakerank.report.validation import validation_page

        notes = {"summary": self.summary, "warnings": self.warnings, "problems": self.problems}
        return validation_page(self._validation, self._screening, self._provenance, **notes)


def validate(
    inventory: InventoryLike,
    *,
    split: str | None = None,
    by: str | None = None,
    model: FilePath | None = None,
    **shared: Unpack[SharedOptions],
) -> ValidateResult:
    """How well each method, the combined rank and the storey count predicted the `damage` column.

    `split` is the mildest state that counts as damaged: "severe" unless given. `by` names a column to break the figures
    down by. `model` is a file written by `calibrate`.
    """
    with start(shared, validation={"split": split, "by": by}) as run:
        buildings = run.read(inventory)
        # Before the scoring, so that a file with no usable damage is told so first.
        damage_levels(buildings)
        warnings = []
        if model is None:
            methods = methods_for(run)
        else:
            fitted = load_model(run, model)
            methods = methods_with(run, fitted, Path(model).name)
            if fitted.fitted_on.sha256 and fitted.fitted_on.sha256 == buildings.sources[0].sha256:
                warnings.append(Message("evidence.warning.in_sample", auc=fitted.cross_validated_auc))
        screening = screen_inventory(buildings, methods, run.settings.ranking, lang=run.lang)
        validation = validate_screening(
            screening, run.settings.validation, lambda done, total: run.advance("common.stage.scoring", done, total)
        )
        rank = validation.methods[RANK]
        if (fewest := min(rank.damaged, rank.n - rank.damaged)) < FEW:
            warnings.append(Message("evidence.warning.few", count=fewest))
        if not validation.same_buildings:
            warnings.append(Message("evidence.warning.no_shared"))
        return ValidateResult(
            table=performance_table(validation.methods),
            _run=run,
            _inventory=buildings,
            _warnings=tuple(warnings),
            _validation=validation,
            _screening=screening,
        )
