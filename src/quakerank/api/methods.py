"""The methods of one run: the published ones, and those of a fitted model."""

from quakerank.api.run import FilePath, Run
from quakerank.screening.method import Method
from quakerank.screening.options import build_methods


def methods_for(run: Run, model: FilePath | None = None) -> tuple[Method, ...]:
    return build_methods(run.settings)
