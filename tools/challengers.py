"""Attempts to beat the priority index on an earthquake that they have not seen.

The candidates and the rule were fixed before any was run. Each earthquake with member areas is left out in turn, and a
candidate's gain is its AUC there less the priority index's. It wins if it gains in most earthquakes, and if the mean
gain, weighted by buildings, has an interval above zero after allowing for the number of candidates (Bonferroni).
"""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl
from sklearn.ensemble import RandomForestClassifier
from surveys import Survey

from quakerank.evidence.discriminant import fit
from quakerank.evidence.measures import Estimate, estimate, ranking
from quakerank.evidence.observed import damage_levels
from quakerank.inventory.columns import DAMAGE_STATES
from quakerank.inventory.derived import completed

RESAMPLES = 10_000
MEMBERS = ("column_area", "wall_area_x", "wall_area_y", "infill_area_x", "infill_area_y")
# Buildings within one cell of this many degrees felt much the same shaking.
TOWN_DEGREES = 0.25

_storeys = pl.col("storeys")


def _percent(name: str) -> pl.Expr:
    return pl.col(name) * 100 / pl.col("total_floor_area")


def _weaker(of: Callable[[str], pl.Expr]) -> pl.Expr:
    return pl.min_horizontal(of("x"), of("y"))


def _walls(d: str) -> pl.Expr:
    return _percent(f"wall_area_{d}") + _percent(f"infill_area_{d}") / 10


def _yakut(d: str) -> pl.Expr:
    return (_columns + _percent(f"wall_area_{d}")) * (1 + 0.46 * _percent(f"infill_area_{d}"))


def _penalty(defect: str) -> pl.Expr:
    return pl.when(pl.col(defect)).then(1.4).otherwise(1.0)


_columns = _percent("column_area") / 2
PRIORITY_INDEX = _columns + _weaker(_walls)
# With stiffness in proportion to the index, T² goes as n / PI. At constant spectral velocity drift goes as T / n.
_drift = 1 / (_storeys * PRIORITY_INDEX).sqrt()

# Higher is more dangerous. None of these has a fitted value.
MECHANICAL = {
    "Column index alone": -_columns,
    "Wall index averaged over both directions": -(_columns + (_walls("x") + _walls("y")) / 2),
    "Yakut's yield shear over weight, with infill": -_weaker(_yakut) / (0.125 * _storeys).exp(),
    "Code spectrum at T = 0.1 n, over the index": (4 / _storeys).pow(0.8).clip(upper_bound=1) / PRIORITY_INDEX,
    "Drift at constant spectral velocity, 1 / √(n PI)": _drift,
    "Index divided by 1.4 for a soft storey and for short columns": (
        _penalty("soft_storey") * _penalty("short_column") / PRIORITY_INDEX
    ),
}
SHAKING = {
    "PGV alone": pl.col("pgv_max"),
    "PGA over the index": pl.col("pga_max") / PRIORITY_INDEX,
    "PGV over the index": pl.col("pgv_max") / PRIORITY_INDEX,
    "Sa(T₁) over the index": pl.col("sa_t1_max") / PRIORITY_INDEX,
    "Drift, PGV / √(n PI)": pl.col("pgv_max") * _drift,
}

# The small numbers keep the logarithm finite where a building has none of a kind of member.
_TWO = ((PRIORITY_INDEX + 0.01).log(), _storeys.log())
_FOUR = (
    (_columns + 0.01).log(),
    (_weaker(lambda d: _percent(f"wall_area_{d}")) + 0.05).log(),
    (_weaker(lambda d: _percent(f"infill_area_{d}")) + 0.5).log(),
    _storeys.log(),
)


def _discriminant(values, damaged, unseen):
    names = [str(i) for i in range(values.shape[1])]
    return fit(values, damaged.astype(int), names).scores(unseen)[:, 0]


def _forest(values, damaged, unseen):
    forest = RandomForestClassifier(300, min_samples_leaf=10, monotonic_cst=[-1, -1, -1, 0], random_state=0)
    return forest.fit(values, damaged).predict_proba(unseen)[:, 1]


STATISTICAL = {
    "Discriminant function of the index and storeys": (_discriminant, _TWO),
    "Discriminant function of columns, walls, infill and storeys": (_discriminant, _FOUR),
    "Monotonic random forest of the same four": (_forest, _FOUR),
}


@dataclass(frozen=True)
class Trial:
    name: str
    gains: dict[str, float]
    mean: float
    interval: tuple[float, float]
    corrected: tuple[float, float]

    @property
    def wins(self) -> bool:
        return self.corrected[0] > 0 and sum(gain > 0 for gain in self.gains.values()) > len(self.gains) / 2


def buildings(survey: Survey, folder: Path) -> pl.DataFrame:
    inventory = survey.read(folder)
    table = completed(inventory, ("storeys", "total_floor_area", *MEMBERS, "soft_storey", "short_column"))
    return table.with_columns(damaged=damage_levels(inventory) >= DAMAGE_STATES.index("severe"))


def _values(table: pl.DataFrame, *expressions: pl.Expr) -> np.ndarray:
    return table.select(expression.alias(str(i)) for i, expression in enumerate(expressions)).to_numpy()


def _centred(table: pl.DataFrame, features) -> np.ndarray:
    """About each earthquake's own mean, so that the fit learns from buildings and not from the earthquakes."""
    values = _values(table, *features)
    return values - values.mean(axis=0)


def _auc(danger: np.ndarray, table: pl.DataFrame, seed: int) -> Estimate:
    damaged = table["damaged"].to_numpy()
    return estimate(ranking(danger, damaged), damaged, RESAMPLES, seed)


def leave_one_earthquake_out(tables: dict[str, pl.DataFrame]) -> tuple[dict[str, float], list[Trial]]:
    """The priority index's AUC in each earthquake, and each candidate's gain over it."""
    tables = {name: table.drop_nulls(["storeys", "total_floor_area", *MEMBERS]) for name, table in tables.items()}
    seeds = {name: seed for seed, name in enumerate(tables)}
    index = {name: _auc(-_values(t, PRIORITY_INDEX)[:, 0], t, seeds[name]) for name, t in tables.items()}
    weights = [table.height for table in tables.values()]
    tail = 0.025 / (len(MECHANICAL) + len(STATISTICAL))

    def danger(candidate: str, earthquake: str) -> np.ndarray:
        if candidate in MECHANICAL:
            return _values(tables[earthquake], MECHANICAL[candidate])[:, 0]
        learn, features = STATISTICAL[candidate]
        others = [table for name, table in tables.items() if name != earthquake]
        values = np.vstack([_centred(table, features) for table in others])
        return learn(values, pl.concat(others)["damaged"].to_numpy(), _centred(tables[earthquake], features))

    def trial(candidate: str) -> Trial:
        gains = {name: _auc(danger(candidate, name), t, seeds[name]) - index[name] for name, t in tables.items()}
        scatter = np.average([gain.scatter for gain in gains.values()], axis=0, weights=weights)
        values = {name: gain.value for name, gain in gains.items()}
        mean = float(np.average(list(values.values()), weights=weights))
        plain, corrected = (tuple(np.quantile(scatter, (each, 1 - each))) for each in (0.025, tail))
        return Trial(candidate, values, mean, plain, corrected)

    return {name: auc.value for name, auc in index.items()}, [trial(name) for name in (*MECHANICAL, *STATISTICAL)]


@dataclass(frozen=True)
class ShakingTrial:
    name: str
    auc: float
    gain: float
    # Resampling buildings, and resampling whole towns.
    interval: tuple[float, float]
    by_town: tuple[float, float]


def with_shaking(survey: Survey, folder: Path) -> tuple[int, list[ShakingTrial]]:
    """The number of towns, and each ratio of demand to capacity against the priority index."""
    cells = survey.cells(folder)
    table = buildings(survey, folder).hstack(cells.select(pl.col("pga_max", "pgv_max", "sa_t1_max").cast(pl.Float64)))
    places = (cells.select("latitude", "longitude").cast(pl.Float64).to_numpy() / TOWN_DEGREES).round()
    town = np.unique(places, axis=0, return_inverse=True)[1].ravel()
    members = [np.flatnonzero(town == number) for number in range(town.max() + 1)]
    draws = np.random.default_rng(0).integers(len(members), size=(RESAMPLES // 5, len(members)))
    damaged, index = table["damaged"].to_numpy(), -_values(table, PRIORITY_INDEX)[:, 0]
    samples = [np.concatenate([members[number] for number in draw]) for draw in draws]
    samples = [rows for rows in samples if 0 < damaged[rows].sum() < len(rows)]
    trials = []
    for name, expression in SHAKING.items():
        danger = _values(table, expression)[:, 0]
        auc = _auc(danger, table, 0)
        gain = auc - _auc(index, table, 0)
        towns = [ranking(danger[r], damaged[r]).auc - ranking(index[r], damaged[r]).auc for r in samples]
        trials.append(
            ShakingTrial(name, auc.value, gain.value, gain.interval, tuple(np.quantile(towns, (0.025, 0.975))))
        )
    return len(members), trials
