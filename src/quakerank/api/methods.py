"""The methods of one run: the published ones, and those of a fitted model."""

from pathlib import Path

from quakerank.api.run import FilePath, Run
from quakerank.evidence.fitted_method import fitted_method, refitted
from quakerank.evidence.model import FittedModel
from quakerank.formats.fitted_model import read_model
from quakerank.screening.method import Method
from quakerank.screening.options import build_methods


def load_model(run: Run, path: FilePath) -> FittedModel:
    model, source = read_model(Path(path))
    run.sources.append(source)
    return model


def methods_for(run: Run, model: FilePath | None = None) -> tuple[Method, ...]:
    if model is None:
        return build_methods(run.settings)
    return methods_with(run, load_model(run, model), Path(model).name)


def methods_with(run: Run, model: FittedModel, file: str) -> tuple[Method, ...]:
    """The published methods under the model's cut-offs, then its own function."""
    published = (
        refitted(method, model.cutoffs[method.name], run.settings, file) if method.name in model.cutoffs else method
        for method in build_methods(run.settings)
    )
    return (*published, fitted_method(model, file, run.lang))
