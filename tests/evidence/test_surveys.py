"""Figures worked out apart from this program, on the published and the third-party surveys."""

import pytest
from support import ROOT, shared_file

import quakerank
from quakerank.evidence.record import record_of, surveys
from quakerank.screening.methods.ozcebe import VARIABLES
from quakerank.screening.registry import FORMS

SOURCES = {
    "Erzincan 1992": "example:erzincan",
    "Düzce 1999": "duzce-1999",
    "Afyon 2002": "example:afyon",
    "Bingöl 2003": "example:bingol",
    "Ecuador 2016": "ecuador-2016",
    "Türkiye 2023": "turkiye-2023",
}


def run(command, source, **arguments):
    if source.startswith("example:"):
        return command(source, **arguments)
    return command(shared_file(f"field/{source}.csv"), config=ROOT / "examples" / f"{source}.toml", **arguments)


@pytest.mark.parametrize(
    ("split", "scaled", "published", "right"),
    [
        ("severe", [-0.39, -0.30, -1.15, 5.44, 4.33], [-0.397, -0.294, -1.127, 5.273, 4.400], 0.684),
        ("moderate", [-0.42, -0.13, -0.86, 0.64, 4.92], [-0.413, -0.132, -0.850, 0.629, 4.807], 0.721),
    ],
)
def test_duzce_gives_back_ozcebes_coefficients(split, scaled, published, right):
    """`published` is Kalem (2010) Eq. 1.26 and 1.27, scaled to storeys = 1."""
    result = run(quakerank.calibrate, "duzce-1999", variables=VARIABLES, split=split)
    storeys, *others = result.coefficients.values()
    assert [c / storeys for c in others] == pytest.approx(scaled, abs=0.005)
    assert [c / storeys for c in others] == pytest.approx(published, rel=0.05)
    assert result.accuracy == pytest.approx(right, abs=0.0005)


def test_ozcebes_rates_in_duzce():
    severe, moderate = (
        run(quakerank.validate, "duzce-1999", split=s).methods["ozcebe"] for s in ("severe", "moderate")
    )
    assert severe["n"] == 481
    assert [severe["accuracy"], severe["auc"], moderate["accuracy"]] == pytest.approx([0.713, 0.769, 0.717], abs=0.0005)


def test_ozcebes_cutoff_is_shifted_to_catch_the_share_asked_for(tmp_path):
    run(quakerank.calibrate, "duzce-1999", catch=0.9).write(tmp_path / "m.json")
    assert run(quakerank.validate, "duzce-1999", model=tmp_path / "m.json").methods["ozcebe"]["high_rate"] == 108 / 120


@pytest.mark.parametrize(
    ("name", "n", "index", "storeys", "digits"),
    [
        ("Erzincan 1992", 51, 0.92, 0.76, 2),
        ("Afyon 2002", 18, 0.58, 0.27, 2),
        ("Bingöl 2003", 27, 0.66, 0.40, 2),
        ("Türkiye 2023", 242, 0.652, 0.593, 3),
        ("Ecuador 2016", 171, 0.653, 0.676, 3),
    ],
)
def test_the_aucs_of_the_priority_index_and_of_storeys(name, n, index, storeys, digits):
    methods = run(quakerank.validate, SOURCES[name]).methods
    assert methods["hassan_sozen"]["n"] == n
    assert [methods[m]["auc"] for m in ("hassan_sozen", "storeys")] == pytest.approx(
        [index, storeys], abs=0.6 / 10**digits
    )


def test_the_aucs_in_turkiye_under_eight_storeys():
    table = run(quakerank.screen, "turkiye-2023")._screening.inventory.table
    methods = quakerank.validate(table.filter(table["storeys"] < 8)).methods
    assert methods["hassan_sozen"]["n"] == 154
    assert [methods[m]["auc"] for m in ("hassan_sozen", "storeys")] == pytest.approx([0.760, 0.725], abs=0.0005)


@pytest.mark.parametrize("survey", surveys(), ids=lambda survey: SOURCES[survey["name"]])
def test_the_record_that_reports_quote_is_up_to_date(survey):
    """If this fails after a change to a method, run tools/record.py."""
    methods = run(quakerank.validate, SOURCES[survey["name"]]).methods
    for name in methods.keys() - {"storeys"}:
        for key in ("n", "auc", "damaged_rated_low"):
            assert survey["methods"][name][key] == pytest.approx(methods[name][key], abs=1e-4), (name, key)


@pytest.mark.parametrize("lang", ["en", "tr"])
def test_every_method_has_a_record_or_says_that_it_has_none(lang):
    assert "Erzincan 1992 0.92" in record_of("hassan_sozen", lang)[0]
    assert all(record_of(name, lang) for name in (*FORMS, "rank", "model"))
    assert "no record" in record_of("a_new_method", "en")[0]
