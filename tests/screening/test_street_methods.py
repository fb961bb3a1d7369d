"""Expected values are added up by hand from each method's score table."""

import pytest
from buildings import NO_DEFECTS, scored

STREET = {**NO_DEFECTS, "storeys": 4, "sds": 1.1, "ss": 1.2, "s1": 0.45, "site_class": "ZD", "year_built": 1990}


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, 70),
        ({"soft_storey": True, "quality": "average"}, 25),
        ({"structural_system": "frame_wall"}, 145),
        ({"taxonomy": "CR/LDUAL+CDL/H:4"}, 145),
        ({"storeys": 7, "quality": "poor", "adjacency": "end_level"}, 50 - 60 - 10),
        ({"storeys": 5, "quality": "average", "slope": True, "short_column": True}, 60 - 25 - 3 - 5),
        ({"storeys": 2, "heavy_overhang": True, "frame_irregularity": True, "torsion": "severe"}, 90 - 10 - 5 - 5),
        ({"adjacency": "attached"}, 55),
        ({"site_class": "ZB"}, 90),
        ({"sds": 0.75}, 90),
        ({"sds": 0.6}, 130),
        ({"sds": 0.3, "site_class": "ZA"}, 160),
        ({"sds": None, "ss": None, "seismic_zone": 2, "site_class": "Z2"}, 130),
    ],
)
def test_ryteie(changes, expected):
    row = scored(STREET, **changes)
    assert (row["ryteie_score"], row["ryteie_risk"]) == (expected, None)


@pytest.mark.parametrize(
    ("changes", "score", "risk"),
    [
        ({}, 88, "low"),
        ({"soft_storey": True, "quality": "average"}, 51, "high"),
        ({"storeys": 6, "heavy_overhang": True, "quality": "poor", "pgv": 50.0}, 76 - 33 - 23, "high"),
        ({"storeys": 3, "pgv": 30.0}, 147, "low"),
    ],
)
def test_sucuoglu(changes, score, risk):
    row = scored(STREET, **changes)
    assert (row["sucuoglu_score"], row["sucuoglu_risk"]) == (score, risk)


def test_sucuoglu_fails_on_its_cutoff():
    assert scored(STREET, {"methods.sucuoglu.cutoff": 88})["sucuoglu_risk"] == "high"


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, 1.2),
        ({"taxonomy": "C1"}, 1.5),
        ({"taxonomy": "C2", "year_built": 2005, "soft_storey": True, "slope": True}, 2.0 + 2.1 - 1.0),
        ({"taxonomy": "C2", "year_built": 2005, "code_compliant": False, "slope": True}, 2.0 - 0.6),
        ({"taxonomy": "C2", "year_built": 1960, "site_class": "ZB"}, 2.0 - 0.7 + 0.5),
        ({"taxonomy": "C1", "site_class": "ZE"}, 1.0),
        ({"taxonomy": "C1", "site_class": "ZE", "storeys": 3}, 1.5),
        ({"soft_storey": True, "plan_irregularity": True}, 0.3),
        ({"ss": 0.3, "s1": 0.6}, 0.9),
        ({"ss": 0.1, "s1": 0.05}, 3.5),
    ],
)
def test_fema_p154(changes, expected):
    assert scored(STREET, **changes)["fema_p154_score"] == pytest.approx(expected)


def test_fema_p154_does_not_score_soil_f():
    assert "fema_p154_score" not in scored(STREET, site_class="ZF")


def test_a_table_is_not_stretched_to_storeys_that_it_lacks():
    assert {"ryteie_score", "sucuoglu_score"}.isdisjoint(scored(STREET, storeys=8))


def test_fema_p154_is_not_low_on_a_compliance_that_nobody_checked():
    modern = STREET | {"taxonomy": "C1", "year_built": 2005}
    assert scored(modern, code_compliant=True)["fema_p154_risk"] == "low"
    assert scored(modern)["fema_p154_risk"] == "moderate"
