"""The options that name a damage model and an earthquake, for `damage` and `retrofit`."""

import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from quakerank.api.result import Result

_MODELS = (
    "dpm (damage probability matrices; also dpm:subjective, dpm:empirical), reliability (also reliability:stock), "
    "capacity, or a file: NRML fragility or a saved model."
)
_CONVERSIONS = "Between MMI and PGA or PGV: arioglu, bilal_askan, trifunac_brady, wald or worden."


def _scenario_parameters(
    model: Annotated[str | None, typer.Option(metavar="NAME|FILE", help=_MODELS)] = None,
    mmi: Annotated[str | None, typer.Option(metavar="DEGREE", help="One intensity for all: 8 or VIII.")] = None,
    pga: Annotated[float | None, typer.Option(metavar="G", help="One peak ground acceleration for all.")] = None,
    shakemap: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="A ShakeMap grid.xml. Repeat for its uncertainty.xml.")
    ] = None,
    field: Annotated[Path | None, typer.Option(metavar="FILE", help="OpenQuake ground-motion fields.")] = None,
    sites: Annotated[Path | None, typer.Option(metavar="FILE", help="The sites of --field.")] = None,
    hazard: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="OpenQuake hazard curves, for results per year.")
    ] = None,
    conversion: Annotated[str | None, typer.Option(metavar="NAME", help=_CONVERSIONS)] = None,
    taxonomy_map: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Which NRML functions each taxonomy takes.")
    ] = None,
) -> None:
    """Only the signature is used."""


def with_scenario(function: Callable[..., "Result"]) -> Callable[..., "Result"]:
    """Put this under `@command`. The function's `shared` then holds the API's `ScenarioOptions`."""
    added = inspect.signature(_scenario_parameters).parameters

    @wraps(function)
    def run(*, shared: dict[str, Any], **given: Any) -> "Result":
        scenario = {name: given.pop(name) for name in added}
        return function(shared=shared | scenario, **given)

    first, *rest = inspect.signature(function).parameters.values()
    parameters = [each.replace(kind=each.KEYWORD_ONLY) for each in (first, *added.values(), *rest)]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    return run
