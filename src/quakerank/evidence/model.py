"""A fitted model: what `calibrate` saves, and `screen --model` applies. Its fields are the keys of the JSON file."""

from typing import Annotated, Any, Final, Literal, Self

from pydantic import Field, NonNegativeFloat, NonNegativeInt, PositiveFloat, PositiveInt, model_validator

from quakerank.evidence.variables import can_be_variable
from quakerank.inventory.columns import DAMAGE_STATES
from quakerank.inventory.damage_states import central_ratios
from quakerank.inventory.options import Options
from quakerank.messages import InputError
from quakerank.screening.registry import FORMS

FORMAT: Final = "quakerank-model"
Share = Annotated[float, Field(ge=0, le=1)]
State = Literal["none", "light", "moderate", "severe", "collapse"]


class Origin(Options):
    name: str
    sha256: str
    # Buildings in the fit, and those left out by cause.
    n: PositiveInt
    left_out: dict[str, NonNegativeInt]
    # The lowest and highest building, beyond which a verdict is flagged.
    storeys: tuple[PositiveFloat, PositiveFloat] | None


class Group(Options):
    name: str
    # Buildings by observed state, mildest first. "severe" takes in collapse unless the split tells them apart.
    states: Annotated[dict[State, NonNegativeInt], Field(min_length=1)]
    prior: Annotated[float, Field(gt=0, lt=1)]
    # The group's mean score on each function.
    centroid: tuple[Annotated[float, Field(gt=-1e100, lt=1e100)], ...]
    means: dict[str, float]

    @property
    def n(self) -> int:
        return sum(self.states.values())

    @property
    def level(self) -> int:
        """The position of its mildest state."""
        return min(map(DAMAGE_STATES.index, self.states))


class Function(Options):
    """Scores have a mean of 0 and a within-group variance of 1, and are higher for the worst group than the mildest."""

    coefficients: dict[str, float]
    constant: float
    standardised: dict[str, float]
    structure: dict[str, float]
    eigenvalue: NonNegativeFloat
    variance_share: Share
    canonical_correlation: Share
    # These test this function and all after it.
    wilks_lambda: Share
    chi_square: NonNegativeFloat
    degrees_of_freedom: PositiveInt
    p_value: Share


class HeldOut(Options):
    """One earthquake, classed by functions fitted to the others. The figures are None where those allow no fit."""

    name: str
    n: PositiveInt
    accuracy: Share | None
    auc: Share | None


class Rates(Options):
    """Erdil and Ceylan (2019) Table 7: the shares classed right of all buildings, the damaged and the others."""

    accuracy: Share
    high_rate: Share
    low_rate: Share


class Cutoff(Options):
    # The method's setting: its name, its value before, and its value now.
    option: Literal["cutoff", "cutoff_shift"]
    previous: float
    value: float
    n: PositiveInt
    before: Rates
    fitted: Rates
    cross_validated: Rates
    leave_one_group_out: Rates | None = None
    # The method's other settings, where they were not the defaults. The cut-off holds under these alone.
    settings: dict[str, Any] = Field(default_factory=dict)


class FittedModel(Options):
    format: Literal["quakerank-model"]
    version: Literal[1]
    fitted_on: Origin
    # Of the first function.
    coefficients: Annotated[dict[str, float], Field(min_length=1, max_length=50)]
    accuracy: Share
    # Each building classed by functions fitted to all the others.
    cross_validated_accuracy: Share
    # What always naming the largest group would get right.
    majority_share: Share
    auc: Share
    cross_validated_auc: Share
    leave_one_group_out_accuracy: Share | None = None
    leave_one_group_out: tuple[HeldOut, ...] = ()
    groups: Annotated[tuple[Group, ...], Field(min_length=2)]
    functions: Annotated[tuple[Function, ...], Field(min_length=1)]
    # Rows are observed groups, and columns predicted ones.
    classification: tuple[tuple[NonNegativeInt, ...], ...]
    cross_validated_classification: tuple[tuple[NonNegativeInt, ...], ...]
    # Of the predicted states, and in percent: Askan and Yucemen (2010) Tables 9 and 10.
    damage_shares: dict[State, Share]
    mean_damage_ratio: NonNegativeFloat
    observed_mean_damage_ratio: NonNegativeFloat
    catch: Share | None = None
    cutoffs: dict[str, Cutoff] = Field(default_factory=dict)

    @property
    def variables(self) -> tuple[str, ...]:
        return tuple(self.coefficients)

    @property
    def states(self) -> tuple[str, ...]:
        """Four, or five where collapse is told apart."""
        return tuple(central_ratios([state for group in self.groups for state in group.states]))

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        levels = [group.level for group in self.groups]
        sound = {
            "coefficients": self.coefficients == self.functions[0].coefficients,
            "functions": len(self.functions) == min(len(self.groups) - 1, len(self.coefficients))
            and all(function.coefficients.keys() == self.coefficients.keys() for function in self.functions),
            "groups.centroid": all(len(group.centroid) == len(self.functions) for group in self.groups),
            "groups.prior": abs(sum(group.prior for group in self.groups) - 1) < 1e-6,
            "groups.states": levels == sorted(set(levels)) and all(group.n for group in self.groups),
            "functions.coefficients": all(map(can_be_variable, self.coefficients)),
            "cutoffs": all(name in FORMS or name == "model" for name in self.cutoffs),
        }
        for key, holds in sound.items():
            if not holds:
                raise InputError("evidence.model.inconsistent", key=key)
        return self
