import polars as pl

import quakerank

SITE = {"storeys": 4, "site_class": "ZC", "sds": 1.0, "sd1": 0.5}
CURVE = {"yield_shear_coefficient": 0.2, "yield_displacement": 0.06, "ultimate_displacement": 0.12}


def assessed(*rows):
    return quakerank.assess(pl.DataFrame([SITE | row for row in rows])).table.rows(named=True)


def test_a_period_that_the_curve_cannot_have_is_refused_without_a_modal_mass():
    # By hand, the yield point implies 0.9 s.
    consistent, contradictory = assessed(CURVE | {"effective_period": 0.9}, CURVE | {"effective_period": 0.3})
    assert (consistent["performance"], contradictory["performance"]) == ("Collapse", None)


def test_a_bad_cell_is_named_in_its_row():
    assert "fault_distance" in assessed(CURVE | {"fault_distance": "near"})[0]["problems"]


def test_masonry_gets_no_concrete_curve():
    concrete, masonry = assessed({"taxonomy": "CR/LFINF"}, {"taxonomy": "MUR/LWAL"})
    assert concrete["performance"] is not None
    assert masonry["performance"] is None
    assert "concrete" in masonry["problems"]
