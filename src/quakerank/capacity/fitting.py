"""From a recorded pushover curve to the bilinear parameters that the assessment reads."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from quakerank.capacity.cleaning import Curve, cleaned
from quakerank.capacity.idealisation import Bilinear, idealise


@dataclass(frozen=True)
class Fit:
    curve: Curve
    bilinear: Bilinear

    def parameters(self, weight: float | None, period: float | None) -> dict[str, float | bool | None]:
        """One row for `assessment.assess_curves`, from the weight in kN and the elastic period in s."""
        line = self.bilinear
        return {
            "effective_period": line.effective_period(period) if period else None,
            "yield_shear_coefficient": line.yield_shear / weight if weight else None,
            "yield_displacement": line.yield_displacement,
            "ultimate_displacement": line.ultimate_displacement,
            "strength_gain": line.ultimate_shear / line.yield_shear,
            "cut_short": not line.failed,
        }


def fit(displacement: ArrayLike, shear: ArrayLike, strength_loss: float, *, failed: bool = False) -> Fit:
    """Clean and idealise a record in m and kN. An unusable one raises InputError with the cause."""
    curve = cleaned(displacement, shear)
    return Fit(curve, idealise(curve.displacement, curve.shear, strength_loss=strength_loss, failed=failed))
