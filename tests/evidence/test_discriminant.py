import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from sklearn.datasets import load_iris
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from quakerank.evidence.discriminant import classification_table, fit, left_out_log_weights

IRIS, SPECIES = load_iris(return_X_y=True)
NAMES = ["sepal_length", "sepal_width", "petal_length", "petal_width"]


def posterior(logs):
    weights = np.exp(logs - logs.max(axis=1, keepdims=True))
    return weights / weights.sum(axis=1, keepdims=True)


def sample(seed, groups, variables):
    generator = np.random.default_rng(seed)
    labels = np.repeat(np.arange(groups), generator.integers(4, 15, groups))
    mixing = generator.normal(size=(variables, variables)) + 3 * np.eye(variables)
    values = (
        generator.normal(size=(len(labels), variables)) + generator.normal(size=(groups, variables))[labels]
    ) @ mixing
    return values, labels, [f"v{i}" for i in range(variables)]


SAMPLES = st.builds(sample, st.integers(0, 10**6), st.integers(2, 5), st.integers(1, 4))


def test_fishers_iris_gives_the_textbook_functions():
    """As SPSS, SAS CANDISC and R's MASS print them for Fisher (1936)."""
    analysis = fit(IRIS, SPECIES, NAMES)
    assert_allclose(analysis.eigenvalues, [32.192, 0.285], atol=6e-4)
    assert_allclose(analysis.coefficients.T, [[-0.829, -1.534, 2.201, 2.810], [0.024, 2.165, -0.932, 2.839]], atol=6e-4)
    assert_allclose(analysis.constants, [-2.105, -6.661], atol=6e-4)
    assert_allclose(analysis.standardised.T, [[-0.427, -0.521, 0.947, 0.575], [0.012, 0.735, -0.401, 0.581]], atol=6e-4)
    assert_allclose(analysis.structure.T, [[0.223, -0.119, 0.706, 0.633], [0.311, 0.864, 0.168, 0.737]], atol=6e-4)
    assert_allclose(analysis.centroids.T, [[-7.608, 1.825, 5.783], [0.215, -0.728, 0.513]], atol=6e-4)


def test_fishers_iris_gives_the_textbook_tests_and_three_errors():
    analysis = fit(IRIS, SPECIES, NAMES)
    wilks, chi_square, freedom, p = analysis.bartlett_tests()
    assert_allclose(wilks, [0.0234, 0.7780], atol=6e-5)
    assert_allclose(chi_square, [546.115, 36.530], atol=6e-4)
    assert freedom.tolist() == [8, 3]
    assert p[1] == pytest.approx(5.786e-8, rel=1e-3)
    for logs in (analysis.log_weights(IRIS), left_out_log_weights(analysis, IRIS, SPECIES)):
        assert classification_table(SPECIES, logs).tolist() == [[50, 0, 0], [0, 48, 2], [0, 1, 49]]


@given(SAMPLES, st.booleans())
@settings(max_examples=40, deadline=None)
def test_agrees_with_scikit_learn(drawn, equal):
    values, labels, names = drawn
    analysis = fit(values, labels, names, equal_priors=equal)
    peer = LinearDiscriminantAnalysis(solver="eigen").fit(values, labels)
    # scikit-learn's covariance divides by n, and weights each group by its prior: compare under observed priors.
    unbiased = (len(labels) - len(analysis.counts)) / len(labels)
    linear = values @ peer.coef_.T + peer.intercept_
    linear = np.column_stack([0 * linear, linear]) if linear.shape[1] == 1 else linear
    expected = (linear - np.log(peer.priors_)) * unbiased + np.log(analysis.priors)
    assert_allclose(posterior(analysis.log_weights(values)), posterior(expected), atol=1e-7)
    shares = analysis.eigenvalues / analysis.eigenvalues.sum()
    assert_allclose(shares, peer.explained_variance_ratio_[: len(shares)], atol=1e-7)


@given(SAMPLES)
@settings(max_examples=20, deadline=None)
def test_leaving_one_out_in_closed_form_equals_refitting(drawn):
    values, labels, names = drawn
    refits = [
        fit(np.delete(values, i, axis=0), np.delete(labels, i), names).log_weights(values[[i]])[0]
        for i in range(len(labels))
    ]
    quick = left_out_log_weights(fit(values, labels, names), values, labels)
    assert_allclose(posterior(quick), posterior(np.array(refits)), atol=1e-7)


def test_a_defect_of_one_building_is_ignored_when_that_building_is_left_out():
    values, labels, names = sample(1, 2, 2)
    with_defect = np.column_stack([values, np.eye(len(labels))[0]])
    quick = left_out_log_weights(fit(with_defect, labels, [*names, "defect"]), with_defect, labels)
    refit = fit(values[1:], labels[1:], names).log_weights(values[[0]])
    assert_allclose(posterior(quick[[0]]), posterior(refit), atol=1e-7)


@given(SAMPLES, st.floats(1e-6, 1e6), st.floats(-100, 100))
@settings(max_examples=20, deadline=None)
def test_units_play_no_part(drawn, factor, offset):
    values, labels, names = drawn
    converted = values.copy()
    converted[:, 0] = (values[:, 0] + offset) * factor
    first, second = fit(values, labels, names), fit(converted, labels, names)
    assert_allclose(second.standardised, first.standardised, atol=1e-6)
    assert_allclose(posterior(second.log_weights(converted)), posterior(first.log_weights(values)), atol=1e-6)
