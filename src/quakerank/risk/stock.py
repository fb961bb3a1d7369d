"""A stock's damage at each degree of intensity: the matrix that follows from any model, and models side by side."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl

from quakerank.hazard.fields import uniform_field
from quakerank.hazard.intensity import MMI, relation_for
from quakerank.inventory.columns import DAMAGE_STATES
from quakerank.inventory.model import Inventory
from quakerank.messages import Message
from quakerank.risk.damage_options import DamageOptions
from quakerank.risk.estimate import estimate_with
from quakerank.risk.fragility import is_matrix
from quakerank.risk.matrices import Matrix
from quakerank.risk.vulnerability import Vulnerability, building_counts, consequences_of

DEGREES = range(5, 11)


@dataclass(frozen=True, eq=False)
class Method:
    """One line of Askan and Yucemen's Table 10. `matrix`: mmi, `p_<state>` and mean_damage_ratio."""

    name: str
    label: Message
    matrix: pl.DataFrame


def matrix_table(shares: Mapping[int | None, Mapping[str, float]], chosen_ratios: Mapping[str, float]) -> pl.DataFrame:
    """From the share of each state at each degree."""
    states = list(next(iter(shares.values()), {}))
    table = pl.DataFrame(
        [(degree, *row.values()) for degree, row in shares.items()],
        schema={"mmi": pl.Int64, **{f"p_{state}": pl.Float64 for state in states}},
        orient="row",
    )
    own = {state: ratio for state, ratio in chosen_ratios.items() if state in states}
    ratios = consequences_of(states, own).ratios if states else None
    means = [None if ratios is None else float(np.dot(list(row.values()), ratios)) for row in shares.values()]
    return table.with_columns(mean_damage_ratio=pl.Series(means, dtype=pl.Float64))


def printed_matrix(matrix: Matrix, options: DamageOptions) -> pl.DataFrame:
    shares: dict[int | None, dict[str, float]] = {
        degree: dict(zip(DAMAGE_STATES, column.shares, strict=True)) for degree, column in matrix.items()
    }
    return matrix_table(shares, options.ratios)


def stock_matrix(vulnerability: Vulnerability, inventory: Inventory, options: DamageOptions) -> pl.DataFrame:
    """The mean over the buildings, as in Table 6a. A degree is listed only where the model covers all of them."""
    curves = [part.curves for part in vulnerability.parts if len(part.rows)]
    if not all(each.measure == MMI or relation_for(MMI, each.measure, options.conversion) for each in curves):
        return matrix_table({}, {})
    degrees = sorted({int(level) for each in filter(is_matrix, curves) for level in each.sample_levels()}) or DEGREES
    exact, shares, covered = options.model_copy(update={"sigma": 0.0}), {}, {}
    for degree in degrees:
        estimate = estimate_with(vulnerability, inventory, uniform_field(len(inventory), MMI, degree), exact)
        weights = building_counts(inventory) * estimate.estimated
        if weights.any():
            covered[degree] = estimate.estimated.sum()
            by_state = {state: estimate.table[f"p_{state}"].fill_null(0).to_numpy() for state in vulnerability.states}
            shares[degree] = {state: float(np.average(each, weights=weights)) for state, each in by_state.items()}
    return matrix_table({at: row for at, row in shares.items() if covered[at] == max(covered.values())}, options.ratios)
