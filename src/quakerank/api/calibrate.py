"""`calibrate`: discriminant functions and cut-offs fitted to observed damage."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Unpack

import polars as pl

from quakerank.api.result import Result
from quakerank.api.run import InventoryLike, SharedOptions, start
from quakerank.evidence import tables
from quakerank.evidence.calibration import Calibration, calibrate_inventory
from quakerank.evidence.fitted_method import first_high_group
from quakerank.evidence.sample import left_out_messages
from quakerank.formats.fitted_model import model_document
from quakerank.inventory.columns import DAMAGE_STATES
from quakerank.messages import Message, translate


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class CalibrateResult(Result):
    """`table` holds the coefficients of every function. `write("model.json")` saves the model itself."""

    _calibration: Calibration
    _command = "calibrate"

    @property
    def coefficients(self) -> dict[str, float]:
        """Of the first function, unstandardised, by variable."""
        return dict(self._calibration.model.coefficients)

    @property
    def accuracy(self) -> float:
        return self._calibration.model.accuracy

    @property
    def cross_validated_accuracy(self) -> float:
        return self._calibration.model.cross_validated_accuracy

    @property
    def model(self) -> dict[str, Any]:
        """All that the model file holds."""
        return model_document(self._calibration.model)

    def _summary(self) -> list[Message]:
        def line(key: str, **values: object) -> Message:
            return Message(f"evidence.calibration.{key}", **values)

        model = self._calibration.model
        first, levels = model.functions[0], [group.level for group in model.groups]
        split = Message(f"evidence.split.{DAMAGE_STATES[levels[first_high_group(levels)]]}")
        rates = {"accuracy": 100 * model.accuracy, "cross_validated": 100 * model.cross_validated_accuracy}
        held_out = model.leave_one_group_out_accuracy
        tested = len(model.leave_one_group_out)
        test = {"chi_square": first.chi_square, "freedom": first.degrees_of_freedom, "p": first.p_value}
        lines = [
            line("fitted", n=model.fitted_on.n, groups=len(model.groups), **rates),
            line("majority", share=100 * model.majority_share),
            line("auc", split=split, auc=model.auc, cross_validated=model.cross_validated_auc),
            line("not_held_out") if held_out is None else line("held_out", count=tested, accuracy=100 * held_out),
            line("wilks", wilks=first.wilks_lambda, **test),
            line("damage", predicted=model.mean_damage_ratio, observed=model.observed_mean_damage_ratio),
        ]
        if model.cutoffs:
            aim = "cutoffs_catch" if model.catch else "cutoffs_balance"
            lines.append(line(aim, methods=list(model.cutoffs), share=100 * (model.catch or 0)))
        if model.fitted_on.left_out:
            lines.append(line("left_out", causes=left_out_messages(model.fitted_on.left_out)))
        return lines

    def _preview(self) -> pl.DataFrame:
        constant = translate("evidence.calibration.constant", self._run.lang)
        return self.table.filter(function=1).drop("function").with_columns(pl.col("variable").fill_null(constant))

    def _terminal_tables(self) -> list[tuple[str, pl.DataFrame]]:
        model, lang = self._calibration.model, self._run.lang
        titled = {
            "function": self._preview(),
            "out_of_sample": tables.classification_frame(model, model.cross_validated_classification),
            "left_out_groups": tables.held_out_table(model),
            "cutoffs": tables.cutoffs_table(model),
        }
        return [
            (translate(f"evidence.calibration.{key}", lang, number=1), table)
            for key, table in titled.items()
            if table.height
        ]

    def _sheets(self) -> Mapping[str, pl.DataFrame]:
        model = self._calibration.model
        sheets = {
            "tests": tables.tests_table(model),
            "groups": tables.groups_table(model),
            "classification": tables.classification_frame(model, model.classification),
            "cross_validated": tables.classification_frame(model, model.cross_validated_classification),
            "shares": tables.shares_table(model),
            "held_out": tables.held_out_table(model),
            "cutoffs": tables.cutoffs_table(model),
        }
        return {
            **{f"evidence.sheet.{key}": table for key, table in sheets.items() if table.height},
            **super()._sheets(),
        }

    def _document(self) -> Mapping[str, Any]:
        return self.model

    def _html(self) -> str:
        from quakerank.report.calibration import calibration_page

        notes = {"summary": self.summary, "warnings": self.warnings, "problems": self.problems}
        return calibration_page(self._calibration, self._provenance, **notes)


def calibrate(
    inventory: InventoryLike,
    *,
    variables: str | Sequence[str] | None = None,
    split: str | Sequence[str] | None = None,
    by: str | None = None,
    catch: float | None = None,
    **shared: Unpack[SharedOptions],
) -> CalibrateResult:
    """Fit discriminant functions, and the methods' cut-offs, to the `damage` column.

    `variables` are numeric columns: by default those of Askan and Yucemen's seven that the inventory gives. `split`
    names the states at which a new group begins: by default light, moderate and severe. `by` is the column that names
    the earthquake. `catch` is the share of severe damage that each cut-off must catch, in place of the best balance.
    """
    with start(shared, calibration={"variables": variables, "split": split, "by": by, "catch": catch}) as run:
        buildings = run.read(inventory)
        calibration = calibrate_inventory(
            buildings,
            run.settings.calibration,
            run.settings,
            lambda done, total: run.advance("common.stage.scoring", done, total),
        )
        return CalibrateResult(
            table=tables.coefficients_table(calibration.model),
            _run=run,
            _inventory=buildings,
            _warnings=calibration.warnings,
            _calibration=calibration,
        )
