"""The `[validation]` and `[calibration]` tables of the config file."""

from typing import Annotated, Literal, Self

from pydantic import Field, NonNegativeInt, PositiveFloat, field_validator, model_validator

from quakerank.inventory.options import Options
from quakerank.messages import InputError
from quakerank.screening.registry import FORMS

# The state at which a group begins.
Split = Literal["light", "moderate", "severe", "collapse"]


def _state(word: object) -> object:
    """The papers' "heavy" is the inventory's "severe"."""
    return word.strip().lower().replace("heavy", "severe") if isinstance(word, str) else word


def _listed(given: object) -> object:
    return [part.strip() for part in given.split(",") if part.strip()] if isinstance(given, str) else given


class ValidationOptions(Options):
    split: Split = "severe"
    by: str | None = None
    resamples: Annotated[int, Field(ge=100, le=20_000)] = 2000
    seed: NonNegativeInt = 0
    # The baseline flags buildings of at least this many storeys: where mid-rise begins in HAZUS.
    storeys_cutoff: PositiveFloat = 4

    _split = field_validator("split", mode="before")(_state)


class CalibrationOptions(Options):
    # None: those of Askan and Yucemen's seven that the inventory gives.
    variables: Annotated[tuple[str, ...], Field(min_length=1, max_length=50)] | None = None
    split: Annotated[tuple[Split, ...], Field(min_length=1)] = ("light", "moderate", "severe")
    priors: Literal["equal", "observed"] = "equal"
    # The column that names the earthquake. None: `event` or `earthquake`, if there is one.
    by: str | None = None
    # The methods whose cut-off is refitted. None: every one that can be.
    refit: tuple[str, ...] | None = None
    # The share of severe damage that a cut-off must catch. None: the best balance.
    catch: Annotated[float, Field(gt=0, le=1)] | None = None
    seed: NonNegativeInt = 0

    _lists = field_validator("variables", "refit", mode="before")(_listed)

    @field_validator("split", mode="before")
    @classmethod
    def _states(cls, given: object) -> object:
        words = _listed(given)
        return [_state(word) for word in words] if isinstance(words, list | tuple) else words

    @model_validator(mode="after")
    def _known_methods(self) -> Self:
        for name in self.refit or ():
            if name not in FORMS:
                raise InputError("screening.unknown_method", name=name, known=list(FORMS))
        return self
