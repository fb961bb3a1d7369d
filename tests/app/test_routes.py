"""The JSON routes. Expected scores are those worked by hand beside the survey in conftest.py."""

import io
import shlex
import tomllib

import openpyxl
import polars as pl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from support import cli

import quakerank
from quakerank.app import ranking
from quakerank.app.memory import Memory


def rows(client, study, **request):
    result = client.ask("results", command="screen", **study)["id"]
    return client.ask(f"results/{result}/rows", **request)


def ids(client, study, **request):
    return [row["id"] for row in rows(client, study, **request)["rows"]]


def test_check_shows_each_header_and_what_is_lacking(client, study):
    reading = client.ask("check", inventory=study["inventory"])
    headers = {each["header"]: each for each in reading["headers"]}
    assert reading["sheets"] == ["Binalar", "Notlar"]
    assert headers["Kat Sayısı"]["column"] == "storeys"
    assert (headers["Kesit"]["column"], headers["Kesit"]["samples"]) == (None, ["8", "3", "12", "4"])
    assert reading["methods"][0] == {"method": "hassan_sozen", "buildings": 0, "needs": "Column area"}
    assert reading["unmapped_damage"] == ["1", "2", "3"]
    assert [warning["controls"] for warning in reading["warnings"]] == [["damage_codes"]]


def test_a_problem_names_its_row_and_header(client, study):
    [problem] = client.ask("check", **study)["problems"]
    assert [problem[key] for key in ("row", "id", "column", "severity", "value")] == [
        9,
        "K-6",
        "Kesit",
        "error",
        "dört",
    ]


def test_a_file_that_cannot_be_read_keeps_the_controls_that_mend_it(client):
    file = client.upload("a.csv", b"id,storeys,Kesit (kN)\nA,3,40000\n")
    mapped = {"map": {"Kesit (kN)": "column_area", "storeys": "column_area"}}
    reading = client.ask("check", inventory=file, settings=mapped)
    assert reading["failure"]["code"] == "reading.mapped_twice"
    assert [each["header"] for each in reading["headers"]] == ["id", "storeys", "Kesit (kN)"]


def test_a_missing_sheet_still_lists_the_sheets(client, study):
    reading = client.ask("check", inventory=study["inventory"], settings={"read": {"sheet": "Sayfa9"}})
    assert "Sayfa9" in reading["failure"]["text"]
    assert reading["sheets"] == ["Binalar", "Notlar"]


def test_a_member_schedule_gives_the_areas(client):
    """Ten columns of 0.5 × 0.5 m are 2.5 m²."""
    inventory = client.upload("a.csv", b"id,storeys,total_floor_area\nA,3,500\n")
    members = client.upload("m.csv", b"building,kind,size,count\nA,column,50*50,10\n")
    assert client.ask("sheet", inventory=inventory, members=members, building=0)["values"]["column_area"] == 2.5
    assert client.ask("check", inventory=inventory, members=members)["member_headers"][2] == "size"


def test_the_ranking_is_that_of_the_hand_calculation(client, study):
    listed = rows(client, study)["rows"]
    assert [row["id"] for row in listed] == ["K-1", "K-2", "K-3", "K-4", "K-5", "K-6"]
    assert [row["hassan_sozen_score"] for row in listed] == pytest.approx([0.15, 0.2, 0.4, 0.6, 0.7, None])
    assert [row["risk"] for row in listed] == ["high", "high", "moderate", "low", "low", "unranked"]
    assert [row["building"] for row in listed] == [1, 3, 0, 2, 4, 5]
    assert [row["id"] for row in listed if "problems" in row["flags"]] == ["K-6"]


@pytest.mark.parametrize(
    ("request_", "expected"),
    [
        ({"risks": ["low", "unranked"]}, ["K-4", "K-5", "K-6"]),
        ({"text": "SISLI"}, ["K-1"]),
        ({"text": "izmit"}, ["K-1", "K-2"]),
        ({"text": ".*"}, []),
        ({"flags": ["problems"]}, ["K-6"]),
        ({"ranges": {"storeys": [4, None], "longitude": [None, 29.91]}}, ["K-2", "K-3"]),
        ({"sort": "hassan_sozen_score", "descending": True}, ["K-5", "K-4", "K-3", "K-2", "K-1", "K-6"]),
        ({"sort": "storeys", "offset": 1, "limit": 3}, ["K-5", "K-6", "K-2"]),
        ({"offset": 50}, []),
    ],
)
def test_filters_sorting_and_pages(client, study, request_, expected):
    assert ids(client, study, **request_) == expected


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=10)
@given(sort=st.sampled_from(["rank", "id", "risk", "storeys", "damage"]), down=st.booleans(), limit=st.integers(9, 60))
def test_the_pages_hold_every_building_once(client, sort, down, limit):
    study, order = {"inventory": "example:erzincan"}, {"sort": sort, "descending": down, "limit": limit}
    paged = [id for offset in range(0, 51, limit) for id in ids(client, study, offset=offset, **order)]
    assert sorted(paged) == sorted(quakerank.screen("example:erzincan")["id"])


def test_points_mark_the_filtered_and_leave_out_the_unscored(client, study):
    outcome = client.ask("results", command="screen", **study)
    [plot] = outcome["ranking"]["plots"]
    points = client.ask(f"results/{outcome['id']}/points", x=plot["x"], y=plot["y"], risks=["high"])
    assert points["y"] == pytest.approx([0.15, 0.2, 0.4, 0.6, 0.7])
    assert points["matches"] == [True, True, False, False, False]
    assert [guide["start"] for guide in plot["guides"]] == [[0, 0.26], [0, 0.5]]
    assert client.ask(f"results/{outcome['id']}/points", 422, x="id", y="rank")["code"] == "app.error.unknown_column"


def test_thinning_keeps_the_first_ranks(client, monkeypatch):
    monkeypatch.setattr(ranking, "MOST_POINTS", 30)
    result = client.ask("results", command="screen", inventory="example:erzincan")["id"]
    points = client.ask(f"results/{result}/points", x="rank", y="storeys")
    assert points["total"] == 51
    assert points["rank"][:3] == [1, 2, 3]
    assert 20 < len(points["rank"]) <= 30


def test_the_workbook_keeps_text_as_text(client, study):
    result = client.ask("results", command="screen", **study)["id"]
    answer = client.get(f"/api/results/{result}/files/xlsx")
    assert answer.headers["content-disposition"].endswith("Okullar%20%C4%B0zmit-ranking.xlsx")
    cells = [cell for row in openpyxl.load_workbook(io.BytesIO(answer.content)).worksheets[0] for cell in row]
    assert [cell.data_type for cell in cells if cell.value == "=1+1"] == ["s"]


@pytest.mark.parametrize(
    ("job", "table"),
    [
        ({"command": "screen"}, {"ranking": {"near": 0.3}}),
        ({"command": "damage", "by": "İlçe"}, {"damage": {"mmi": 8}}),
        ({"command": "retrofit"}, {"retrofit": {"wall_rate": 100, "budget": 5000}}),
        ({"command": "validate"}, {"damage_codes": {"1": "none", "2": "light", "3": "severe"}}),
    ],
)
def test_the_config_file_repeats_the_run_on_the_command_line(client, study, survey, monkeypatch, job, table):
    study["settings"] |= table
    result = client.ask("results", **job, **study)["id"]
    config = client.get(f"/api/results/{result}/files/toml").text
    _, *words = shlex.split(config.splitlines()[1].removeprefix("#"))
    monkeypatch.chdir(survey.parent)
    (survey.parent / words[-1]).write_text(config, encoding="utf-8")
    assert cli(*words, "-o", "again.csv").exit_code == 0
    assert pl.read_csv("again.csv").equals(pl.read_csv(client.get(f"/api/results/{result}/files/csv").content))


def test_a_config_file_is_read_and_written(client):
    file = client.upload("a.toml", 'lang = "tr"\n[map]\n"Kat Sayısı" = "storeys"'.encode("utf-16"))
    config = client.ask("config", file=file)
    assert config["settings"] == {"lang": "tr", "map": {"Kat Sayısı": "storeys"}}
    assert tomllib.loads(config["text"]) == {"version": 1, **config["settings"]}


def test_an_error_is_in_the_pages_language_and_names_no_folder(client):
    client.headers["accept-language"] = "tr-TR"
    failure = client.ask("config", 422, file=client.upload("bozuk.toml", b"= 1"))
    assert failure["text"].startswith("bozuk.toml geçerli bir TOML dosyası değil")


def test_a_wall_raises_the_estimated_curve(client):
    building = {"inventory": "example:schools", "building": 1}
    before, after = (client.ask("curves", **building, changes=c)["curves"] for c in ({}, {"wall_area_x": 6}))
    assert [curve["direction"] for curve in before] == ["x", "y"]
    assert max(after[0]["base_shear"]) > 1.2 * max(before[0]["base_shear"])


def test_a_curve_without_a_site_names_the_values_to_type(client):
    answer = client.ask("curves", inventory="example:erzincan", building=0)
    assert answer["curves"][0]["performance"] is None
    assert any("Seismic zone + Site class" in problem["text"] for problem in answer["problems"])


def test_the_template_comes_in_the_pages_language(client):
    answer = client.get("/api/template", headers={"accept-language": "tr"})
    assert openpyxl.load_workbook(io.BytesIO(answer.content)).sheetnames[0] == "Binalar"


def test_progress_is_kept_under_its_ticket(client):
    client.post(
        "/api/results", json={"command": "screen", "inventory": "example:afyon"}, headers={"Progress-Ticket": "a"}
    )
    assert client.get("/api/progress/a").json()["stage"] == "Scoring"
    assert client.get("/api/progress/b").json() == {"stage": "", "done": 0, "total": 0}


def test_a_forgotten_result_comes_back_under_the_same_id(client, workspace):
    workspace.results = Memory(1)
    first = client.ask("results", command="screen", inventory="example:afyon")["id"]
    client.ask("results", command="screen", inventory="example:bingol")
    assert client.ask(f"results/{first}/rows", 404)["code"] == "app.error.result_gone"
    assert client.ask("results", command="screen", inventory="example:afyon")["id"] == first


def test_memory_forgets_the_least_recently_used_but_never_the_newest():
    memory = Memory(10, most_bytes=100)
    for key in "abc":
        memory.put(key, key, 40)
        memory.get("a")
    assert [memory.get(key) for key in "abc"] == ["a", None, "c"]
    memory.put("d", "d", 500)
    assert [memory.get(key) for key in "acd"] == [None, None, "d"]


def test_the_description_lists_exactly_the_public_routes(client):
    paths = client.get("/api/openapi.json").json()["paths"]
    assert {path.removeprefix("/api/") for path in paths} == {
        *("catalogue", "template", "files", "config", "check", "sheet", "curves", "progress/{ticket}"),
        *("results", "results/{id}/rows", "results/{id}/points", "results/{id}/files/{format}"),
    }
    assert [client.get(page).status_code for page in ("/docs", "/redoc")] == [404, 404]
