"""Hassan and Sozen (1997): the priority index, from member areas alone."""

from typing import Self

from pydantic import NonNegativeFloat, PositiveFloat, model_validator

from quakerank.hazard.options import DemandOptions
from quakerank.inventory.derived import DIRECTIONS, derivation_of
from quakerank.inventory.formula import Term, constant, minimum, value
from quakerank.inventory.steps import Step
from quakerank.messages import InputError
from quakerank.screening.method import Form, Limit, Method, MethodOptions

SOURCE = "Hassan and Sozen (1997)"
NEEDS = ("total_floor_area", "column_area", "wall_area_x", "wall_area_y", "infill_area_x", "infill_area_y")


class HassanSozenOptions(MethodOptions):
    max_storeys: PositiveFloat = 5
    column_share: NonNegativeFloat = 0.5
    infill_share: NonNegativeFloat = 0.1
    cutoff: PositiveFloat = 0.26
    cutoff_low: PositiveFloat = 0.50

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.cutoff_low < self.cutoff:
            raise InputError("screening.cutoffs_crossed", cutoff=self.cutoff, cutoff_low=self.cutoff_low)
        return self


def _percent_of_floors(area: Term) -> Term:
    return 100 * area / value("total_floor_area")


def _wall_index(direction: str, options: HassanSozenOptions) -> Term:
    return _percent_of_floors(
        value(f"wall_area_{direction}") + options.infill_share * value(f"infill_area_{direction}")
    )


def build(options: HassanSozenOptions, _: DemandOptions) -> Method:
    columns = _percent_of_floors(options.column_share * value("column_area"))
    steps = (
        Step("column_index", "CI", columns, "%", f"{SOURCE} Eq. 2"),
        *(Step(f"wall_index_{d}", f"WI_{d}", _wall_index(d, options), "%", f"{SOURCE} Eq. 1") for d in DIRECTIONS),
        *(
            Step(f"score_{d}", f"PI_{d}", value("column_index") + value(f"wall_index_{d}"), "%", f"{SOURCE} Eq. 3")
            for d in DIRECTIONS
        ),
        Step("score", "PI", minimum(value("score_x"), value("score_y")), "%", f"{SOURCE} Fig. 7"),
        Step("cutoff", "PI_high", constant(options.cutoff), "%", "Yakut (2004) Fig. 3"),
        Step("cutoff_low", "PI_low", constant(options.cutoff_low), "%", "Kalem (2010) Table 3-2"),
    )
    return Method(
        name="hassan_sozen",
        family="hassan_sozen",
        source=SOURCE,
        standing="original",
        options=options,
        inputs=derivation_of(*NEEDS),
        needs=NEEDS,
        steps=steps,
        limits=(Limit(), Limit(cutoff="cutoff_low")),
        scale=options.cutoff,
    )


FORMS = (Form("hassan_sozen", HassanSozenOptions, build),)
