"""The budget plan against brute force and dynamic programming, and the wall search against a scan of every pair."""

import math
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from quakerank.risk.retrofit.knapsack import best_choice
from quakerank.risk.retrofit.search import Path, fewest_steps


def brute_force(cost, benefit, budget):
    sets = (np.arange(2 ** len(cost))[:, None] >> np.arange(len(cost))) & 1
    return (sets @ benefit)[sets @ cost <= budget].max()


def dynamic_programme(cost, benefit, budget):
    best = np.zeros(budget + 1)
    for price, gain in zip(cost, benefit, strict=True):
        best[price:] = np.maximum(best[price:], best[:-price] + gain)
    return best[-1]


@pytest.mark.parametrize("currency", [1e-6, 1, 1e9])
@pytest.mark.parametrize("spread", [0, 0.02, 0.9])
def test_small_plans_equal_brute_force(currency, spread):
    """With no spread in value for money it is a subset sum, the hardest kind."""
    random = np.random.default_rng(1)
    for count in (1, 2, 5, 8, 11, 13, 15):
        cost = random.uniform(1, 50, count) * currency
        benefit = cost * random.uniform(1 - spread, 1 + spread, count) / 7
        budget = cost.sum() * random.uniform(0.1, 0.9)
        choice = best_choice(cost, benefit, budget)
        assert math.fsum(cost[choice.chosen]) <= budget
        assert benefit[choice.chosen].sum() == pytest.approx(brute_force(cost, benefit, budget), rel=1e-9, abs=0)
        assert choice.bound == math.fsum(benefit[choice.chosen])


@settings(max_examples=100, deadline=None)
@given(st.lists(st.tuples(st.integers(1, 12), st.integers(1, 12)), max_size=9), st.integers(0, 60))
def test_ties_and_exact_fits_equal_brute_force(works, budget):
    cost, benefit = np.array(works, dtype=float).reshape(-1, 2).T
    chosen = best_choice(cost, benefit, budget).chosen
    assert cost[chosen].sum() <= budget
    assert benefit[chosen].sum() == brute_force(cost, benefit, budget)


def test_a_set_a_hair_over_the_budget_is_refused():
    """The first two are the best pair, and cost a kuruş too much: far inside the solver's tolerance."""
    cost, benefit = np.array([6e11, 4e11 + 0.01, 3.9e11, 7e11]), np.array([6.0, 4.0, 3.0, 7.5])
    assert best_choice(cost, benefit, 1e12).chosen.tolist() == [True, False, True, False]


@pytest.mark.parametrize("count", [80, 400, 3000])
def test_larger_plans_and_their_bounds_enclose_the_optimum(count):
    random = np.random.default_rng(count)
    cost = random.integers(5, 100, count)
    benefit, budget = cost * random.uniform(0.5, 1.5, count), int(cost.sum() // 5)
    choice = best_choice(cost.astype(float), benefit, budget)
    optimum, found = dynamic_programme(cost, benefit, budget), benefit[choice.chosen].sum()
    assert cost[choice.chosen].sum() <= budget
    assert found - 1e-6 <= optimum <= choice.bound + 1e-6
    assert found == pytest.approx(optimum, rel=1e-4)


def test_a_very_large_plan_is_greedy_and_close_to_its_bound():
    random = np.random.default_rng(0)
    cost = random.uniform(1e5, 5e6, 200_000)
    benefit, budget = cost * random.choice([0.5, 1.0], len(cost)), cost.sum() / 4
    choice = best_choice(cost, benefit, budget)
    assert math.fsum(cost[choice.chosen]) <= budget
    # Half of the works return what they cost and none returns more, so the budget itself is the bound.
    assert choice.bound == pytest.approx(budget)
    assert benefit[choice.chosen].sum() > 0.9999 * budget


def test_compiled_code_cannot_print_during_the_solve():
    """In a process of its own, because C's buffer is written only as it ends."""
    script = """
import ctypes, os, numpy as np, scipy.optimize
from quakerank.risk.retrofit.knapsack import best_choice
libc, milp, calls = ctypes.CDLL("ucrtbase" if os.name == "nt" else None), scipy.optimize.milp, []
def noisy(*arguments, **keywords):
    calls.append(libc.puts(b"noise"))
    return milp(*arguments, **keywords)
scipy.optimize.milp = noisy
print("before")
best_choice(np.array([6.0, 5, 5]), np.array([7.0, 5, 5]), 10)
print("after", len(calls))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert (done.stdout.split(), done.stderr) == (["before", "after", "1"], "")


@settings(max_examples=150, deadline=None)
@given(*[st.integers(0, 45)] * 2, st.booleans(), st.floats(0.05, 0.95), st.floats(-60, 60))
def test_any_path_finds_what_each_direction_needs(need_x, need_y, x_passes_bare, share, offset):
    """A direction that passes with no wall may fail with a little, as in JBDPA."""

    def passes(_, steps):
        return ((steps[0] >= need_x) | (x_passes_bare & (steps[0] == 0))) & (steps[1] >= need_y + 1)

    steps, found = fewest_steps(passes, Path(np.array([share]), np.array([offset]), np.array([40])))
    expected = [0 if x_passes_bare else need_x, need_y + 1]
    assert found[0] == (max(expected) <= 40)
    assert steps[:, 0].tolist() == (expected if found[0] else [40, 40])
