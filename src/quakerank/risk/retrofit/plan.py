"""The whole plan: needs, costs, benefits, the choice within a budget, and the result table."""

import math
from dataclasses import dataclass

import numpy as np
import polars as pl

from quakerank.inventory.doubts import joined
from quakerank.inventory.remarks import Array, Index, Mask, Remark, gathered, in_words
from quakerank.inventory.result_table import identity, with_inputs
from quakerank.messages import Language
from quakerank.risk.retrofit.benefit import Benefits
from quakerank.risk.retrofit.costs import Costs
from quakerank.risk.retrofit.knapsack import best_choice
from quakerank.risk.retrofit.needs import Needs
from quakerank.screening.remarks import worded
from quakerank.screening.run import Screening

ACTIONS = ("retrofit", "demolish", "infeasible", "passes", "unassessed")
CURVE_POINTS = 400
CURVE_SCHEMA = pl.Schema({"budget": pl.Float64(), "benefit": pl.Float64(), "buildings": pl.Int64()})


@dataclass(frozen=True, eq=False)
class Plan:
    """Every array is in the order of the screening."""

    screening: Screening
    needs: Needs
    costs: Costs
    benefits: Benefits
    budget: float | None
    # The works that have a cost and a benefit, best value first.
    candidates: Index
    # With no budget, every candidate.
    chosen: Mask
    bound: float

    @property
    def cost(self) -> float:
        return math.fsum(self.costs.cost[self.chosen])

    @property
    def benefit(self) -> float:
        return math.fsum(self.benefits.benefit[self.chosen])

    @property
    def actions(self) -> dict[str, Mask]:
        needs, demolish = self.needs, self.costs.demolish
        masks = (needs.sized & ~demolish, demolish, needs.infeasible, needs.passes, ~needs.work & ~needs.passes)
        return dict(zip(ACTIONS, masks, strict=True))

    @property
    def still_high(self) -> dict[str, Mask]:
        """As `Needs.still_high`, of the buildings that are to remain."""
        return {name: mask & ~self.costs.demolish for name, mask in self.needs.still_high.items()}

    @property
    def gaps(self) -> tuple[Remark, ...]:
        return gathered((*self.needs.gaps, *self.costs.gaps, *self.benefits.gaps))

    @property
    def assumed(self) -> tuple[Remark, ...]:
        return gathered((*self.needs.assumed, *self.costs.assumed, *self.benefits.assumed))

    def curve(self) -> pl.DataFrame:
        """The works added one by one, best value first. Each point is the best that its own budget can buy."""
        if not len(self.candidates):
            return pl.DataFrame(schema=CURVE_SCHEMA)
        budget, benefit = (
            np.append(0, np.cumsum(v[self.candidates])) for v in (self.costs.cost, self.benefits.benefit)
        )
        kept = np.arange(len(budget))
        if len(kept) > CURVE_POINTS:
            kept = np.unique(np.searchsorted(budget, np.linspace(0, budget[-1], CURVE_POINTS)))
        return pl.DataFrame([budget[kept], benefit[kept], kept], schema=CURVE_SCHEMA, orient="col")


def make_plan(screening: Screening, needs: Needs, costs: Costs, benefits: Benefits, budget: float | None) -> Plan:
    cost, benefit = costs.cost, benefits.benefit
    candidates = np.flatnonzero(needs.work & (cost > 0) & (benefit > 0))
    # Rounded, so that equal values stay in the screening's order.
    value = pl.Series(benefit[candidates] / cost[candidates]).round_sig_figs(12).to_numpy()
    candidates = candidates[np.argsort(-value, kind="stable")]
    choice = best_choice(cost[candidates], benefit[candidates], math.inf if budget is None else budget)
    chosen = np.zeros(len(cost), dtype=bool)
    chosen[candidates[choice.chosen]] = True
    return Plan(screening, needs, costs, benefits, budget, candidates, chosen, choice.bound)


def result_table(plan: Plan, lang: Language) -> pl.DataFrame:
    """The plan's works by value for money, the other works, the unassessed, and last the buildings that pass."""
    screened, inventory, needs, costs = plan.screening.table, plan.screening.inventory, plan.needs, plan.costs
    count, method = len(inventory), plan.screening.methods[0]
    action = np.argmax(list(plan.actions.values()), axis=0)

    def numbers(**columns: Array) -> list[pl.Series]:
        return [pl.Series(name, values, nan_to_null=True) for name, values in columns.items()]

    def with_remarks(name: str, remarks: tuple[Remark, ...]) -> pl.Series:
        return joined(screened[name], in_words(remarks, count, lang)).alias(name)

    results = [
        *identity(inventory),
        pl.Series("action", ACTIONS, pl.Enum(ACTIONS)).gather(action),
        *([] if plan.budget is None else [pl.Series("selected", plan.chosen)]),
        *needs.table.select("add_wall_x", "add_wall_y"),
        *numbers(cost=costs.cost, benefit=plan.benefits.benefit),
        screened["risk"],
        needs.table["risk_after"],
        worded({name: pl.Series(mask) for name, mask in plan.still_high.items()}, ", ".join, count).alias("still_high"),
        screened[f"{method.name}_score"].alias("score"),
        *needs.table.select("score_after", "shortfall"),
        *numbers(retrofit_cost=costs.retrofit, rebuild_cost=costs.rebuild, cost_ratio=costs.ratio),
        *numbers(**plan.benefits.columns),
        with_remarks("assumed", plan.assumed),
        with_remarks("problems", plan.gaps),
        *needs.updated,
    ]
    return with_inputs(results, inventory)[_order(plan)]


def _order(plan: Plan) -> Index:
    count = len(plan.chosen)
    place = count + np.arange(count)
    place[plan.candidates] = np.arange(len(plan.candidates))
    group = np.select([plan.chosen, plan.needs.work, plan.needs.passes], [0, 1, 3], 2)
    return np.lexsort((place, group))
