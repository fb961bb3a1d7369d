import polars as pl
import pytest
import tomli_w
from frame_models import example, portal
from support import ROOT, cli

import quakerank

APARTMENT = ROOT / "examples" / "apartment.toml"


@pytest.fixture(scope="module")
def apartment():
    return quakerank.pushover(APARTMENT)


@pytest.fixture
def saved(tmp_path):
    def save(data):
        (tmp_path / "b.toml").write_text(tomli_w.dumps(data), encoding="utf-8")
        return tmp_path / "b.toml"

    return save


@pytest.mark.parametrize("extension", ["csv", "xlsx", "json", "parquet"])
def test_assess_reads_the_curves_with_no_options(apartment, tmp_path, extension):
    apartment.write(path := tmp_path / f"curves.{extension}")
    assert apartment.table.columns[:3] == ["direction", "roof_displacement", "base_shear"]
    assessed = quakerank.assess(path)
    for name in ("yield_displacement", "effective_period", "target_displacement"):
        assert assessed[name].to_list() == pytest.approx(apartment.directions[name].to_list(), rel=1e-3)
    assert assessed["performance"].to_list() == apartment.directions["performance"].to_list()


def test_the_tables_tell_of_the_soft_storey_and_its_short_columns(apartment):
    drifts = apartment.drifts.filter(direction="x", stage="ultimate")
    assert drifts.sort("drift")["storey"][-1] == 1
    sheared = apartment.hinges.filter(direction="x", stage="ultimate", action="shear", state="failure")
    assert sheared.select("member", "at", "storey").rows() == [("column", "D3", 1), ("column", "D4", 1)]
    assert "the column at D3 in storey 1" in apartment.warnings[0]
    assert apartment.directions["equilibrium_residual"].max() < 1e-9
    assert apartment.modes["period"].is_sorted(descending=True)


def test_the_command_takes_a_pattern_directions_and_a_site(tmp_path):
    arguments = "--pattern", "uniform", "--direction", "y-", "--set", "seismic_zone=1", "--set", "site_class=Z2"
    run = cli("pushover", ROOT / "examples" / "school-frame.toml", *arguments, "-o", tmp_path / "c.csv")
    assert run.exit_code == 0
    assert "Target displacement" in run.stderr
    assert pl.read_csv(tmp_path / "c.csv").select("direction", "site_class").unique().rows() == [("y-", "Z2")]
    assert [path.name for path in tmp_path.iterdir()] == ["c.csv"]


def test_the_report_draws_every_distinct_frame_and_keeps_the_name_as_text(saved, tmp_path):
    path = saved(portal(name="<script>x</script>"))
    quakerank.pushover(path, directions="x", lang="tr").write_report(tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "<script>x" not in page
    assert "Aks: A, B." in page
    assert page.count("<svg") == 4


def test_a_push_that_ends_before_yield_gives_its_curve_and_no_verdict(saved, tmp_path):
    result = quakerank.pushover(saved(example("school-frame")), directions="x", options={"pushover.max_drift": 0.001})
    assert result.directions.select("mechanism", "stop_reason", "performance").row(0) == (None, "drift_limit", None)
    assert result["roof_displacement"].max() == pytest.approx(0.0128)
    assert "lower bound" in result.warnings[-1]
    assert "No performance level: the curve shows no yield" in result.summary[0]
    assert result.summary[1].startswith("Not pushed along y, x-, y-.")
    result.write_report(tmp_path / "r.html")


def test_whatever_flatters_a_model_gets_a_warning(saved):
    def warnings(data, **options):
        return " ".join(quakerank.pushover(saved(data), directions="x", options=options).warnings)

    # 10 kN/m on 20 m of beams is 8.3 kN/m² of the 24 m² floor.
    plain = warnings(portal(hinges={}))
    assert not [word for word in ("weighs", "Ac fc", "left out") if word in plain]
    assert "weighs only 0.8 kN per m²" in warnings(portal(beam={"load": 1}))
    assert "Shear failure is left out" in warnings(portal())
    assert "P-Delta is left out" in warnings(portal(), **{"pushover.p_delta": False})
    # 150 kN on each column of 0.2 m by 0.2 m and 5 MPa is 0.75 Ac fc.
    slender = {"size_x": 0.2, "size_y": 0.2, "concrete_strength": 5, "reinforcement_ratio": 0.03}
    assert "over 0.7 Ac fc: 4." in warnings(portal(slender, {"load": 30}))


def test_a_good_level_does_not_hide_a_column_that_has_already_failed(saved):
    """The short columns shear at about 21 mm, well before the push ends."""

    def pushed(sd1):
        frame = example("apartment")
        frame["site"] |= {"sds": 0.3, "sd1": sd1}
        result = quakerank.pushover(saved(frame), directions="x")
        return result.directions["performance"][0], any("already failed" in warning for warning in result.warnings)

    assert pushed(0.04) == ("IO", False)
    assert pushed(0.085) == ("LS", True)


def test_a_version_in_quotes_and_equal_wall_bays_in_two_entries_are_read(saved):
    walls = [{"at": at, "thickness": 0.2} for at in ("A1:A2", "A2:A3")]
    split = quakerank.pushover(saved(portal(version="1", grid=CANTILEVER, walls=walls)), directions="x")
    whole = quakerank.pushover(saved(portal(grid=CANTILEVER, walls=[{**walls[0], "at": "A1:A3"}])), directions="x")
    assert split.table.equals(whole.table)


def more(table, *entries, storeys=1):
    frame = portal()
    frame["grid"]["storey_heights"] = [3] * storeys
    return frame | {table: [*frame.get(table, []), *entries]}


CANTILEVER = {"bays_x": [6, 4], "bays_y": [4], "storey_heights": [3]}
BAD = [
    ({}, "version is missing"),
    (portal(version=2), "version 2 is not one"),
    (portal({"size_z": 0.3}), "[[columns]] number 1: size_z is not a known setting"),
    (portal({"size_x": 300}), "[[columns]] number 1: size_x must be at most 5"),
    (portal({"size_x": True}), "size_x must be a number"),
    (portal({"reinforcement_ratio": 1}), "reinforcement_ratio must be at most 0.08"),
    (portal({"size_x": 0.08}), "the column at A1 in storey 1 is too thin for its cover"),
    (portal({"size_y": 4.5}), "the beam at A1:B1 above storey 1 has no length left"),
    (portal({"clear_height": 4}), "more than its storey's 3 m"),
    (portal(columns=[{"size_x": 0.3}]), "the column at A1 in storey 1 has no size_y"),
    (portal(beam={"load": 0}), "has no weight"),
    (portal(site={"sds": 90}), "sds"),
    (portal(site={"zone": 1}), "zone is not one of"),
    (
        more("columns", {"at": "C7"}),
        '[[columns]] number 2 is at "C7", which is not a grid point or range between A1 and B2',
    ),
    (more("columns", {"storeys": [4]}), "names storey 4, but the storeys are 1 to 1"),
    (more("walls", {"at": "A1", "thickness": 0.2}), "[[walls]] number 1 applies to nothing"),
    (
        more("floors", {"at": "A1:B2", "load": 10}) | {"grid": CANTILEVER},
        "the floor panel at A2:B3 above storey 1 has no load",
    ),
    (
        more("walls", {"at": "A1:A3", "thickness": 0.4}, {"at": "A2:A3", "thickness": 0.15}) | {"grid": CANTILEVER},
        "the wall at A1:A3 in storey 1 is one wall, but its bays have different sections",
    ),
    (more("floors", {"remove": True}), "all of the floor above storey 1 is removed"),
    (more("columns", {"remove": True}), "floats: no chain of members joins it to the ground"),
    (more("columns", {"storeys": 2, "remove": True}, storeys=3), "in storey 3 floats"),
    (portal({"size_x": 0.15, "size_y": 0.15}, {"load": 200}), "the column at A1 in storey 1 is crushed by gravity"),
    (portal({"size_x": 0.12, "size_y": 0.12, "stiffness": 0.05}), "sways over under its own weight"),
    (portal(beam={"load": 150}), "the beam at A1:A2 above storey 1 becomes a mechanism under gravity"),
    (
        more("columns", {"at": "A3:B3", "remove": True}) | {"grid": CANTILEVER, "floors": [{"load": 6}]},
        "mechanism under gravity",
    ),
    (portal(grid={"bays_x": [4] * 26, "bays_y": [4], "storey_heights": [3]}), "there must be 1 to 25"),
    (portal(grid={"bays_x": [4] * 20, "bays_y": [4] * 20, "storey_heights": [3] * 9}), "the limit is 5000"),
]


@pytest.mark.parametrize(("data", "cause"), BAD, ids=[cause[:40] for _, cause in BAD])
def test_a_bad_building_names_its_file_and_the_cause(saved, data, cause):
    run = cli("pushover", saved(data))
    assert run.exit_code == 2
    assert "b.toml" in run.stderr
    assert cause in run.stderr


def test_an_error_is_in_the_users_language(saved):
    assert (
        "1. katta A1 kolonu paspayına göre çok ince"
        in cli("pushover", saved(portal({"size_x": 0.08})), "--lang", "tr").stderr
    )


def test_a_column_that_stands_on_nothing_is_named(saved):
    frame = more("columns", {"at": "A1", "storeys": 1, "remove": True}, storeys=2)
    frame["beams"].append({"at": ["A1:A2", "A1:B1"], "storeys": 1, "remove": True})
    with pytest.raises(quakerank.InputError, match="the column at A1 in storey 2 floats: no column, wall or beam"):
        quakerank.pushover(saved(frame))
