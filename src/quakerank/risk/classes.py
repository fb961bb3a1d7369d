"""A model as named functions and each building's name for its own, which is how other programs take it."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from quakerank.inventory.remarks import concerned
from quakerank.risk.fragility import Curves, Lognormal
from quakerank.risk.vulnerability import Vulnerability


@dataclass(frozen=True, eq=False)
class Classes:
    functions: dict[str, Curves]
    # Null for a building that has no curves.
    names: pl.Series


def classes_of(vulnerability: Vulnerability, count: int) -> Classes:
    """Buildings with curves of their own are numbered from the weakest, and those with equal curves share a number."""
    functions: dict[str, Curves] = {}
    position = np.full(count, -1)
    covered = ~concerned(vulnerability.gaps, count)
    for part in (part.among(covered) for part in vulnerability.parts):
        if isinstance(part.curves, Lognormal) and len(part.curves.medians) != 1:
            parameters = np.hstack((part.curves.medians, part.curves.betas))
            _, first, kind = np.unique(parameters, axis=0, return_index=True, return_inverse=True)
            position[part.rows] = len(functions) + kind
            functions |= {f"{part.name}.{n}": part.curves.take(np.array([at])) for n, at in enumerate(first, start=1)}
        else:
            position[part.rows] = len(functions)
            functions[part.name] = part.curves
    return Classes(functions, pl.Series([*functions, None], dtype=pl.String).gather(position))
