"""pelicun's fragility table, whose Theta_0 is the median and Theta_1 the log standard deviation."""

import re
from collections.abc import Mapping

import polars as pl

from quakerank.hazard.intensity import PGA, PGV
from quakerank.messages import InputError
from quakerank.risk.fragility import Curves, Lognormal

_DEMANDS = {PGA: ("Peak Ground Acceleration", "g"), PGV: ("Peak Ground Velocity", "cmps")}


def pelicun_text(functions: Mapping[str, Curves]) -> str:
    return pl.DataFrame([_row(name, curves) for name, curves in functions.items()]).write_csv()


def _row(name: str, curves: Curves) -> dict[str, object]:
    period = re.fullmatch(r"SA\((.*)\)", curves.measure)
    if not isinstance(curves, Lognormal) or not (period or curves.measure in _DEMANDS):
        raise InputError("exchange.export.pelicun", name=name)
    demand, unit = (f"Spectral Acceleration|{period[1]}", "g") if period else _DEMANDS[curves.measure]
    row: dict[str, object] = {
        # pelicun splits an id at each hyphen, and a spreadsheet would run one that starts with a sign.
        "ID": re.sub(r"^[=+@]|-", "_", name),
        "Incomplete": 0,
        "Demand-Type": demand,
        "Demand-Unit": unit,
        "Demand-Offset": 0,
        # A non-directional demand would be multiplied by 1.2.
        "Demand-Directional": 1,
    }
    for number, (median, beta) in enumerate(zip(curves.medians[0], curves.betas[0], strict=True), start=1):
        parameters = {
            "Family": "lognormal",
            "Theta_0": float(median),
            "Theta_1": float(beta),
            "DamageStateWeights": None,
        }
        row |= {f"LS{number}-{key}": each for key, each in parameters.items()}
    return row
