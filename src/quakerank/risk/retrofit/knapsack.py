"""The set of works with the most benefit within a budget: the 0-1 knapsack problem."""

import math
from dataclasses import dataclass

import numpy as np

from quakerank.inventory.remarks import Array, Index, Mask
from quakerank.risk.retrofit.silence import silenced_stdout

# The solver weighs this many of the closest calls. Its limit is in nodes, not seconds, so that a run repeats.
CORE = 100
_NODE_WORK = 100_000
_FEW, _NODES_FOR_FEW = 20, 200_000
# With more close calls than the core holds, a greedy choice this near its bound is kept.
GOOD_ENOUGH = 1e-4
_TOLERANCE = 1e-9
_SCALE = 1e6
_RETRIES = 20


@dataclass(frozen=True, eq=False)
class Choice:
    chosen: Mask
    # No set within the budget has more benefit. It is the choice's own benefit where that is proved the best.
    bound: float


def best_choice(cost: Array, benefit: Array, budget: float) -> Choice:
    """Costs and benefits are above zero. Among equals, the earlier row comes first."""
    order = np.flatnonzero(cost <= budget)
    order = order[np.argsort(-benefit[order] / cost[order], kind="stable")]
    taken, bound = _best_of_sorted(cost[order], benefit[order], budget)
    chosen = np.zeros(len(cost), dtype=bool)
    chosen[order[taken]] = True
    total = math.fsum(benefit[chosen])
    return Choice(chosen, total if bound <= total * (1 + _TOLERANCE) else bound)


def _best_of_sorted(cost: Array, benefit: Array, budget: float) -> tuple[Mask, float]:
    if math.fsum(cost) <= budget:
        return np.ones(len(cost), dtype=bool), 0.0
    # Dantzig (1957): take the best value first, and a fraction of the first that does not fit.
    split = min(int(np.searchsorted(np.cumsum(cost), budget, side="right")), len(cost) - 1)
    price = benefit[split] / cost[split]
    surplus = benefit - price * cost
    bound = float(price * budget + surplus[:split].sum())
    greedy = _greedy(cost, benefit, budget, split)
    gap = bound - benefit[greedy].sum()
    # To go against Dantzig's verdict on a work lowers his bound by its surplus, so a better plan can differ in few.
    close = np.flatnonzero(np.abs(surplus) <= gap + _TOLERANCE * bound)
    if gap <= bound * (GOOD_ENOUGH if len(close) > CORE else _TOLERANCE):
        return greedy, bound
    core = np.sort(close[np.lexsort((np.abs(close - split), np.abs(surplus[close])))[:CORE]])
    settled = np.arange(len(cost)) < split
    settled[core] = False
    solved, core_bound = _solve(cost, benefit, budget, settled, core)
    best = solved if benefit[solved].sum() > benefit[greedy].sum() else greedy
    return best, min(bound, core_bound) if len(close) <= CORE else bound


def _greedy(cost: Array, benefit: Array, budget: float, split: int) -> Mask:
    """Best value first, passing over what does not fit; or the one greatest benefit, which keeps half the optimum."""
    taken = np.arange(len(cost)) < split
    left = budget - math.fsum(cost[:split])
    later = split + np.flatnonzero(cost[split:] <= left)
    for position, amount in zip(later.tolist(), cost[later].tolist(), strict=True):
        if amount <= left:
            taken[position], left = True, left - amount
    # Running sums round, and the budget is a hard limit.
    while math.fsum(cost[taken]) > budget:
        taken[np.flatnonzero(taken)[-1]] = False
    return taken if benefit[taken].sum() >= benefit.max() else np.arange(len(cost)) == benefit.argmax()


def _solve(cost: Array, benefit: Array, budget: float, settled: Mask, core: Index) -> tuple[Mask, float]:
    """The settled works with the best of the core, and a bound on any such set; none if the solver fails."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    # The solver's tolerances are absolute, so the answer must not hang on the currency.
    per_cost, per_benefit = _SCALE / cost[core].max(), _SCALE / benefit[core].max()
    left = budget - math.fsum(cost[settled])
    limits = [LinearConstraint(cost[core] * per_cost, ub=left * per_cost + 1e-6)]
    options = {"mip_rel_gap": 0, "node_limit": _NODES_FOR_FEW if len(core) <= _FEW else _NODE_WORK // len(core)}
    for _ in range(_RETRIES):
        with silenced_stdout():
            answer = milp(
                -benefit[core] * per_benefit,
                constraints=limits,
                integrality=np.ones(len(core)),
                bounds=Bounds(0, 1),
                options=dict(options),
            )
        if answer.x is None:
            break
        taken, picked = settled.copy(), answer.x > 0.5
        taken[core] = picked
        if math.fsum(cost[taken]) <= budget:
            most = benefit[core[picked]].sum() if answer.success else -answer.mip_dual_bound / per_benefit
            return taken, float(benefit[settled].sum() + most)
        # Over the budget by less than the solver's tolerance: rule that set out.
        limits.append(LinearConstraint(picked.astype(float), ub=picked.sum() - 1))
    return np.zeros_like(settled), math.inf
