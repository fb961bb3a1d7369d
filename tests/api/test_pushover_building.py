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
    assert "lower bound" in result.warnings[0]
    result.write_report(tmp_path / "r.html")


def more(table, *entries, storeys=1):
    frame = portal()
    frame["grid"]["storey_heights"] = [3] * storeys
    return frame | {table: [*frame.get(table, []), *entries]}


CANTILEVER = {"bays_x": [6, 4], "bays_y": [4], "storey_heights": [3]}
BAD = [
    ({}, "it must start with version = 1"),
    (portal(version=2), "version 2 is not one"),
    (portal({"size_z": 0.3}), "columns.0.size_z is not a known setting"),
    (portal({"size_x": 300}), "columns.0.size_x must be at most 5"),
    (portal({"size_x": True}), "columns.0.size_x must be a number"),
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
