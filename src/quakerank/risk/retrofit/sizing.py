"""The wall area that brings each building to the target of one screening method, by scoring it again and again."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import polars as pl

from quakerank.inventory.columns import COLUMNS
from quakerank.inventory.derived import DIRECTIONS, derivation_of
from quakerank.inventory.remarks import Array, Index, Mask
from quakerank.inventory.steps import apply_steps, columns_read
from quakerank.risk.retrofit.search import Path, fewest_steps
from quakerank.risk.retrofit.walls import FLOORS, FOOTPRINT, MEMBERS, lead, with_walls
from quakerank.risk.retrofit_options import RetrofitOptions, Target
from quakerank.screening.method import Method
from quakerank.screening.scoring import distance, evaluate

_CHUNK = 250_000
_PASSING = {"moderate": ["moderate", "low"], "low": ["low"]}


def responds_to_walls(method: Method) -> bool:
    return method.gives_verdict and not set(MEMBERS).isdisjoint(columns_read(method.all_steps))


def passes(target: Target) -> pl.Expr:
    """Of `scoring.evaluate`: with unknown defects absent, and with them present."""
    return pl.all_horizontal(pl.col("risk", "worst_risk").is_in(_PASSING[target])).fill_null(False)


def shortfall(method: Method, target: Target) -> pl.Expr:
    """How far the score falls short, from 0 to 1: as a share of the cut-off, or else of the method's scale."""
    gaps = [
        -distance(method, limit) / (pl.col(limit.cutoff) if method.higher_is_safer else method.scale)
        for limit in method.limits
    ]
    return (pl.max_horizontal(gaps) if target == "low" else pl.min_horizontal(gaps)).clip(0, 1)


@dataclass(frozen=True)
class Sizer:
    """Its tables are those of `walls.ready_for_walls`."""

    method: Method
    options: RetrofitOptions

    def scored(self, table: pl.DataFrame) -> pl.DataFrame:
        """`score`, `risk`, `outside`, `passes`, `passes_as_seen`, `shortfall`, and the `capacity` that walls raise."""
        method, target = self.method, self.options.target
        return (
            apply_steps(evaluate(method, table), () if method.higher_is_safer else derivation_of("strength_index"))
            .with_columns(seen="score", score="worst_score")
            .select(
                "risk",
                "outside",
                score="seen",
                passes=passes(target),
                passes_as_seen=pl.when(pl.col("seen").is_not_null()).then(self._passes_as_seen()).fill_null(False),
                shortfall=pl.when(pl.col("score").is_not_null()).then(shortfall(method, target)),
                # A discriminant score has no natural zero, so its ratio would mean nothing.
                capacity="score" if method.higher_is_safer else "strength_index",
            )
            .collect()
        )

    def _passes_as_seen(self) -> pl.Expr:
        """With unknown defects absent. `risk` will not do, because it is held at moderate where they matter."""
        if not self.method.unknowns:
            return passes(self.options.target)
        return pl.col("seen") >= pl.col(self.method.limits[0].cutoff)

    def areas(self, table: pl.DataFrame, advance: Callable[[int, int], None]) -> tuple[Array, Mask]:
        """For buildings that fail: m² to add, by direction and row, and where that passes. Elsewhere it is the most."""
        read = columns_read(self.method.all_steps)
        table = table.select(name for name in table.columns if name not in COLUMNS or name in (*read, "storeys"))
        steps, found = np.zeros((2, table.height), dtype=np.intp), np.zeros(table.height, dtype=bool)
        for start in range(0, table.height, _CHUNK):
            advance(start, table.height)
            chunk = slice(start, start + _CHUNK)
            steps[:, chunk], found[chunk] = self._steps(table[chunk])
        return self._in_m2(steps), found

    def _in_m2(self, steps: Index) -> Array:
        return np.round(steps * self.options.wall_step, 9)

    def _steps(self, table: pl.DataFrame) -> tuple[Index, Mask]:
        def test(rows: Index, steps: Index) -> Mask:
            x, y = self._in_m2(steps)
            trial = with_walls(table if len(rows) == table.height else table[rows], x, y, self.options)
            return evaluate(self.method, trial).select(passes(self.options.target)).collect().to_series().to_numpy()

        step = self.options.wall_step
        most = np.floor(table[FOOTPRINT].to_numpy() * self.options.max_wall_share / step + 1e-9).astype(np.intp)
        share, offset = self._balance(table)
        return fewest_steps(test, Path(share, offset / step, most))

    def _balance(self, table: pl.DataFrame) -> tuple[Array, Array]:
        """The share and the offset, in m², of the split that leaves both directions equally strong."""
        if "score_x" not in self.method.scores:
            x, y = (pl.col(lead("strength_index", d)) for d in DIRECTIONS)
            ahead = table.select((y - x) * pl.col(FLOORS) / 1000).to_series().fill_null(0).to_numpy()
            return np.full(table.height, 0.5), ahead / 2
        worst = table.with_columns(
            (pl.col(u.column).fill_null(u.present) if u.column in table else pl.lit(u.present))
            .cast(COLUMNS[u.column].dtype)
            .alias(u.column)
            for u in self.method.unknowns
        )

        def imbalance(x: float, y: float) -> Array:
            trial = with_walls(worst, np.full(table.height, x), np.full(table.height, y), self.options)
            gap = evaluate(self.method, trial).select(pl.col("score_x") - pl.col("score_y"))
            return gap.collect().to_series().to_numpy()

        # Scores are linear in the areas, or nearly, except at none.
        base = imbalance(1, 1)
        per_x, per_y = np.maximum((imbalance(2, 1) - base, base - imbalance(1, 2)), 1e-12)
        share, offset = per_y / (per_x + per_y), (per_x - per_y - base) / (per_x + per_y)
        return np.clip(np.nan_to_num(share, nan=0.5), 0.01, 0.99), np.nan_to_num(offset)
