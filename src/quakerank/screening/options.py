"""The `[demand]`, `[ranking]` and `[methods.*]` tables of the config file."""

from functools import lru_cache
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import Field, create_model, field_validator

from quakerank.hazard.options import DemandOptions
from quakerank.inventory.options import Options
from quakerank.messages import InputError
from quakerank.screening.method import Method, MethodOptions
from quakerank.screening.registry import FORMS

FITTED_METHOD = "model"

if TYPE_CHECKING:
    MethodsOptions = Options
else:
    _tables: dict[str, Any] = {name: (form.options, form.options()) for name, form in FORMS.items()}
    MethodsOptions = create_model("MethodsOptions", __base__=Options, __module__=__name__, **_tables)


class RankingOptions(Options):
    # The methods that count. None: all of them.
    methods: Annotated[tuple[str, ...], Field(min_length=1)] | None = None
    # A score this close to a cut-off, as a share of the method's scale, is flagged.
    near: Annotated[float, Field(ge=0, le=1)] = 0.1

    @field_validator("methods")
    @classmethod
    def _known(cls, names: tuple[str, ...] | None) -> tuple[str, ...] | None:
        for name in names or ():
            if name not in (*FORMS, FITTED_METHOD):
                raise InputError("screening.unknown_method", name=name, known=list(FORMS))
        return names


class ScreeningOptions(Options):
    demand: DemandOptions = DemandOptions()
    ranking: RankingOptions = RankingOptions()
    methods: MethodsOptions = MethodsOptions()


def build_method(name: str, options: ScreeningOptions) -> Method:
    return _built(name, getattr(options.methods, name), options.demand)


@lru_cache(maxsize=100)
def _built(name: str, options: MethodOptions, demand: DemandOptions) -> Method:
    """Kept, because building the expressions takes as long as scoring one building does."""
    return FORMS[name].build(options, demand)


def build_methods(options: ScreeningOptions) -> tuple[Method, ...]:
    return tuple(build_method(name, options) for name in FORMS)
