from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import bootstrap
from sklearn.metrics import roc_auc_score

from quakerank.evidence import measures
from quakerank.evidence.cutoffs import threshold
from quakerank.evidence.measures import Confusion, estimate, ranking


@st.composite
def surveys(draw, most=30):
    """Scores with many ties, and both classes."""
    rows = draw(st.lists(st.tuples(st.integers(0, 5), st.booleans()), min_size=2, max_size=most))
    danger, damaged = (np.array(column) for column in zip(*rows, strict=True))
    damaged[:2] = True, False
    return danger.astype(float), damaged


def noisy(size):
    generator = np.random.default_rng(3)
    damaged = np.arange(size) % 3 == 0
    return (generator.normal(size=size) + damaged).round(1), damaged


@given(surveys())
@settings(deadline=None, max_examples=50)
def test_auc_agrees_with_scikit_learn(survey):
    danger, damaged = survey
    ranked = ranking(danger, damaged)
    assert ranked.auc == pytest.approx(roc_auc_score(damaged, danger))
    assert np.trapezoid(*ranked.roc()[::-1]) == pytest.approx(ranked.auc)


@given(surveys(most=5), st.integers(1, 5))
@settings(deadline=None, max_examples=30)
def test_capture_is_the_mean_over_every_order_of_tied_buildings(survey, inspected):
    danger, damaged = survey
    inspected = min(inspected, len(danger))
    orders = (sorted(order, key=lambda i: -danger[i]) for order in permutations(range(len(danger))))
    expected = np.mean([damaged[order[:inspected]].sum() for order in orders]) / damaged.sum()
    assert ranking(danger, damaged).caught(inspected / len(danger)) == pytest.approx(expected)


def test_the_rates_of_erdil_and_ceylans_table_7():
    """MVP Method 2: 171 of 192 right, which is 84 of 94 HV and 87 of 98 LV buildings."""
    rates = Confusion(84, 10, 11, 87).rates()
    assert [round(100 * rate, 1) for rate in rates.values()] == [89.1, 89.4, 88.8]


def test_the_interval_agrees_with_scipys_bootstrap():
    danger, damaged = noisy(90)

    def auc(hits, others, axis):
        return (np.sign(hits[..., :, None] - others[..., None, :]).mean(axis=(-1, -2)) + 1) / 2

    peer = bootstrap((danger[damaged], danger[~damaged]), auc, n_resamples=4000, method="percentile", random_state=1)
    ours = estimate(ranking(danger, damaged), damaged, 4000, 0)
    assert ours.interval == pytest.approx(tuple(peer.confidence_interval), abs=0.01)


def test_the_seed_fixes_the_interval_and_pairs_the_samples():
    danger, damaged = noisy(90)
    first, again, other = (estimate(ranking(danger, damaged), damaged, 300, seed) for seed in (0, 0, 1))
    assert first.interval == again.interval != other.interval
    assert (first - estimate(ranking(np.exp(danger), damaged), damaged, 300, 0)).interval == (0, 0)


def test_delongs_interval_continues_the_bootstrap(monkeypatch):
    danger, damaged = noisy(1500)

    def intervals():
        fine, coarse = (estimate(ranking(d, damaged), damaged, 2000, 0) for d in (danger, danger.round()))
        return [*fine.interval, *(fine - coarse).interval]

    resampled = intervals()
    monkeypatch.setattr(measures, "MOST_RESAMPLED", 100)
    assert intervals() == pytest.approx(resampled, abs=0.002)


@given(surveys(), st.floats(0.01, 1))
@settings(deadline=None, max_examples=60)
def test_thresholds_are_the_best_of_all_by_exhaustive_search(survey, catch):
    danger, damaged = survey
    every = [danger >= level for level in np.unique(danger)]

    def balance(flagged):
        return flagged[damaged].mean() + (~flagged)[~damaged].mean()

    assert balance(danger > threshold(danger, damaged, None)) == pytest.approx(max(map(balance, every)))
    enough = [flagged.sum() for flagged in every if flagged[damaged].mean() >= catch - 1e-12]
    assert (danger > threshold(danger, damaged, catch)).sum() == min(enough)
