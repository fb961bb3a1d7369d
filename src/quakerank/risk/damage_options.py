"""The `[damage]` table of the config file."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from quakerank.inventory.options import Options
from quakerank.messages import InputError

Share = Annotated[float, Field(ge=0, le=1)]
Dispersion = Annotated[float, Field(ge=0, le=3)]


def _degree(given: object) -> object:
    """An intensity may be written as in the `mmi` column: VIII, or VII-VIII for the half between."""
    if not isinstance(given, str):
        return given
    try:
        return float(given)
    except ValueError:
        from quakerank.inventory.columns import COLUMNS
        from quakerank.inventory.notation import from_notation

        if (degree := from_notation(given, COLUMNS["mmi"])) is None:
            raise InputError("damage.not_an_intensity", value=given) from None
        return degree


class ReliabilityOptions(Options):
    # The paper prints no coefficient of variation for the force index; 0.55 reproduces its Table 6a.
    force_cov: Annotated[float, Field(ge=0.01, le=3)] = 0.55
    # Of one building's resistance index. The paper's only scatter in resistance is that between buildings.
    resistance_cov: Dispersion = 0.0
    damping: Annotated[float, Field(gt=0, le=0.5)] = 0.10
    # "period" is the paper's S(T). It lowers the force on a flexible building and charges nothing for its drift.
    spectrum: Literal["plateau", "period"] = "plateau"


class CapacityFragilityOptions(Options):
    # Natural-log standard deviations, combined as the root of the sum of squares.
    demand_beta: Annotated[float, Field(ge=0.01, le=3)] = 0.5
    capacity_beta: Dispersion = 0.4
    # Added where a building takes the mean curve for its storeys in place of its own.
    mean_curve_beta: Dispersion = 0.4


class DamageOptions(Options):
    # The name of a built-in model. A file is given as an argument instead.
    model: str | None = None
    mmi: Annotated[float, Field(ge=1, le=12), BeforeValidator(_degree)] | None = None
    pga: Annotated[float, Field(ge=0, le=4)] | None = None
    # None: Arıoğlu et al. for PGA, and Bilal and Askan for other measures.
    conversion: Literal["arioglu", "bilal_askan", "trifunac_brady", "wald", "worden"] | None = None
    # The weight of expert opinion in a matrix. None leaves the matrix as it is.
    expert_weight: Share | None = None
    beyond_matrix: Literal["leave_out", "nearest"] = "leave_out"
    # Where `code_compliant` is blank, a building of this year or later counts as compliant.
    compliant_from: Annotated[int, Field(ge=1900, le=2200)] = 1998
    # Central damage ratios in percent, by state.
    ratios: dict[str, Annotated[float, Field(ge=0, le=100)]] = Field(default_factory=dict)
    # The uncertainty of the shaking in natural-log units, where its source states none.
    sigma: Dispersion = 0.0
    # Of that uncertainty between buildings. Askan and Yucemen take it as perfect.
    correlation: Share = 1.0
    # In km, from a building to the nearest site of a field or hazard file.
    site_distance: Annotated[float, Field(gt=0)] = 15.0
    # The span that state probabilities cover under a hazard curve.
    years: Annotated[float, Field(gt=0, le=10_000)] = 1.0
    # The measure that fragility is fitted on. None: the first of PGA, PGV and MMI that the shaking has.
    fit_measure: str | None = None
    reliability: ReliabilityOptions = ReliabilityOptions()
    capacity: CapacityFragilityOptions = CapacityFragilityOptions()
