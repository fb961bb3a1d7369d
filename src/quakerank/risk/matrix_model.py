"""Matrices as a damage model: each building takes that for compliant buildings, or that for the rest."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from quakerank.hazard.sites import column_values
from quakerank.inventory.columns import DAMAGE_STATES
from quakerank.inventory.model import Inventory
from quakerank.inventory.remarks import Mask, Remark
from quakerank.inventory.taxonomy import taxonomy_facts
from quakerank.messages import InputError, Message
from quakerank.risk.matrices import Matrix, as_curves, blended, falling, pooled
from quakerank.risk.published_matrices import SUBJECTIVE, SUBJECTIVE_COMPLIANT
from quakerank.risk.vulnerability import Part, Vulnerability, not_concrete, rejected


@dataclass(frozen=True)
class MatrixModel:
    """`general` holds for compliant buildings too, at each intensity that `compliant` lacks."""

    label: Message
    general: Matrix
    compliant: Matrix
    compliant_from: int
    warnings: tuple[Message, ...] = ()

    @property
    def for_compliant(self) -> Matrix:
        """The columns that a compliant building takes."""
        return {**self.general, **self.compliant}

    def applied_to(self, inventory: Inventory) -> Vulnerability:
        gaps, falls = not_concrete(inventory), sorted({*falling(self.general), *falling(self.compliant)})
        warnings = (*self.warnings, *([Message("damage.warning.falling_matrix", degrees=falls)] if falls else []))
        if not self.compliant:
            everything = Part("RC", as_curves(self.general), np.arange(len(inventory)))
            return Vulnerability(DAMAGE_STATES, (everything,), gaps, warnings=warnings)
        compliant, assumed = compliance(inventory, self.compliant_from)
        parts = (
            Part("RC.NAC", as_curves(self.general), np.flatnonzero(~compliant)),
            Part("RC.AC", as_curves(self.for_compliant), np.flatnonzero(compliant)),
        )
        return Vulnerability(DAMAGE_STATES, parts, gaps, assumed, warnings)

    def pooled_with(self, others: Sequence["MatrixModel"]) -> "MatrixModel":
        models = (self, *others)
        for model in models:
            if not all(column.count for matrix in (model.general, model.compliant) for column in matrix.values()):
                raise InputError("damage.cannot_pool", model=model.label)
        of_compliant = pooled([model.for_compliant for model in models])
        return replace(
            self,
            label=Message("damage.model.pooled", models=[model.label for model in models]),
            general=pooled([model.general for model in models]),
            compliant={degree: of_compliant[degree] for model in models for degree in model.compliant},
        )

    def with_opinion(self, weight: float) -> "MatrixModel":
        """Blended with the subjective matrices of Table 2."""
        return replace(
            self,
            label=Message("damage.model.blended", model=self.label, weight=weight),
            general=blended(self.general, SUBJECTIVE, weight),
            compliant=blended(self.for_compliant, SUBJECTIVE_COMPLIANT, weight),
        )


def compliance(inventory: Inventory, from_year: int) -> tuple[Mask, tuple[Remark, ...]]:
    """Which buildings take the compliant matrix: by `code_compliant`, else the year, else a taxonomy's code level.

    The paper prints that matrix for zone 1 only, and finds more damage in the other zones, whose design forces are
    lower. Buildings there take the matrix for the rest, which is the same in every zone.
    """
    stated, year, zone = (
        column_values(inventory.table, name) for name in ("code_compliant", "year_built", "seismic_zone")
    )
    unstated = np.isnan(stated)
    open_to_inference = unstated & ~rejected(inventory, "code_compliant") & ~rejected(inventory, "year_built")
    by_year = open_to_inference & (year >= from_year)
    high_code = taxonomy_facts(inventory.table)["code_level"].eq_missing("CDH").to_numpy()
    by_taxonomy = open_to_inference & np.isnan(year) & high_code
    compliant = (stated == 1) | by_year | by_taxonomy
    lower_zone = compliant & ((zone > 1) | rejected(inventory, "seismic_zone"))
    return compliant & ~lower_zone, (
        Remark(unstated & ~compliant, Message("damage.assumed.not_compliant")),
        Remark(by_year & ~lower_zone, Message("damage.assumed.compliant_by_year", year=from_year)),
        Remark(by_taxonomy & ~lower_zone, Message("damage.assumed.compliant_by_taxonomy")),
        Remark(compliant & ~lower_zone & np.isnan(zone), Message("damage.assumed.zone_one")),
        Remark(lower_zone, Message("damage.assumed.lower_zone")),
    )
