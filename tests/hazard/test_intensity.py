"""Expected values are each published relation worked by hand."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from quakerank import InputError
from quakerank.hazard.intensity import RELATIONS, converted, converted_sigma, measure_named

G = 981


@pytest.mark.parametrize(
    ("relation", "measure", "level", "mmi"),
    [
        ("arioglu", "PGA", np.exp(5) / G, 1.748 * 5 - 1.078),
        ("bilal_askan", "PGA", 100 / G, 0.132 + 2 * 3.884),
        ("bilal_askan", "PGV", 10, 2.673 + 4.340),
        ("bilal_askan", "SA(1.0)", 100 / G, -0.934 + 2 * 4.119),
        ("worden", "PGA", 10 / G, 1.78 + 1.55),
        ("worden", "PGA", 100 / G, -1.60 + 2 * 3.70),
        ("worden", "PGV", 1, 3.78),
        ("worden", "PGV", 100, 2.89 + 2 * 3.16),
        ("wald", "PGA", 10 / G, 3.2),
        ("wald", "PGA", 1000 / G, 3 * 3.66 - 1.66),
        ("wald", "PGV", 10, 3.47 + 2.35),
        ("trifunac_brady", "PGA", 10 ** (0.014 + 0.3 * 8) / G, 8),
        ("trifunac_brady", "PGV", 10 ** (-0.63 + 0.25 * 8), 8),
    ],
)
def test_published_relations(relation, measure, level, mmi):
    assert converted(np.array([level]), measure, "MMI", relation)[0] == approx(mmi)


@given(st.sampled_from([(name, measure) for name in RELATIONS for measure in RELATIONS[name]]), st.floats(1, 12))
def test_each_relation_inverts(choice, mmi):
    name, measure = choice
    assert converted(converted(np.array([mmi]), "MMI", measure, name), measure, "MMI", name)[0] == approx(mmi)


def test_no_shaking_is_the_lowest_intensity():
    assert converted(np.zeros(1), "PGA", "MMI", None)[0] == 1


def test_uncertainty_converts_by_the_slope():
    assert converted_sigma(np.array([0.2]), np.array([0.5]), "PGA", "MMI", "arioglu")[0] == approx(0.5 * 1.748)


def test_a_chosen_relation_is_never_swapped_for_another():
    assert converted(np.array([10.0]), "PGV", "MMI", None)[0] == approx(7.013)
    with pytest.raises(InputError, match="does not link"):
        converted(np.array([10.0]), "PGV", "MMI", "arioglu")


def test_a_measure_has_one_spelling():
    assert [measure_named(text) for text in ("pga", "SA(1)", "sa(.30)", "AvgSA")] == [
        "PGA",
        "SA(1.0)",
        "SA(0.3)",
        "AvgSA",
    ]
