"""What the server refuses. Every path and socket named here is the test's own."""

import io
import select
import sqlite3
import zipfile
from contextlib import closing
from pathlib import PurePath
from typing import get_args

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import BaseModel
from support import EXAMPLES

from quakerank.app.server import listening
from quakerank.formats.uploads import Uploads, plain_name
from quakerank.settings import Settings

AFYON = (EXAMPLES / "afyon.csv").read_bytes()


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 200),
        ({"host": "localhost:8765", "origin": "http://localhost:8765", "sec-fetch-site": "same-origin"}, 200),
        ({"host": "elsewhere.invalid:8765"}, 403),
        ({"host": "127.0.0.1.elsewhere.invalid"}, 403),
        ({"origin": "http://elsewhere.invalid"}, 403),
        ({"origin": "http://127.0.0.1:8766"}, 403),
        ({"origin": "null"}, 403),
        ({"sec-fetch-site": "cross-site"}, 403),
    ],
)
def test_only_its_own_pages_are_answered(client, headers, status):
    answer = client.post("/api/config", json={}, headers=headers)
    assert answer.status_code == status
    assert "default-src 'none'" in answer.headers["content-security-policy"]
    assert "access-control-allow-origin" not in answer.headers


def test_it_listens_on_this_computer_only():
    with listening(0) as listener:
        assert listener.getsockname()[0] == "127.0.0.1"


def test_no_request_can_name_a_path(client, tmp_path):
    own = tmp_path / "private.csv"
    own.write_bytes(AFYON)
    path, example = str(own), {"inventory": "example:afyon"}
    refusals = [
        client.ask("check", 404, inventory=own.name),
        client.ask("check", 404, inventory="example:../examples/afyon"),
        client.ask("config", 404, file="../private.csv"),
        client.ask("results", 404, command="screen", members="../private.csv", **example),
        client.ask("results", 404, command="damage", files={"model": ["../private.csv"]}, **example),
    ]
    assert {refusal["code"] for refusal in refusals} == {"app.error.file_gone"}
    for command in ("damage", "retrofit"):
        failure = client.ask("results", 422, command=command, settings={"damage": {"model": path, "mmi": 8}}, **example)
        assert failure["code"] == "damage.model_in_config"
    for settings in ({"members": path}, {"config": path}, {"pushover": {"checkpoint": path}}):
        assert (
            client.ask("results", 422, command="screen", settings=settings, **example)["code"] == "common.bad_settings"
        )
    assert client.get("/static/%2e%2e/routes.py").status_code == 404


def test_no_request_can_name_an_address(client):
    with listening(0) as listener:
        settings = {"pushover": {"scheduler": f"tcp://127.0.0.1:{listener.getsockname()[1]}"}}
        assert client.ask("curves", 422, inventory="example:afyon", building=0, settings=settings)
        assert select.select([listener], [], [], 0)[0] == []


def free_text_settings(model, prefix=""):
    def kinds(annotation):
        return [annotation, *(kind for part in get_args(annotation) for kind in kinds(part))]

    for name, field in model.model_fields.items():
        classes = [kind for kind in kinds(field.annotation) if isinstance(kind, type)]
        for table in (kind for kind in classes if issubclass(kind, BaseModel)):
            yield from free_text_settings(table, f"{prefix}{name}.")
        if any(issubclass(kind, str | PurePath) for kind in classes):
            yield prefix + name


def test_no_setting_can_hold_a_path_or_an_address():
    """Requests carry settings. Add a new one of free text here only once sure that nothing opens what it names."""
    reading = ("read.sheet", "read.encoding", "read.delimiter", "map")
    assert set(free_text_settings(Settings)) <= {
        *(*reading, *(f"members.{name}" for name in reading), "sum", "set", "units", "damage_codes", "ranking.methods"),
        *("validation.by", "calibration.by", "calibration.variables", "calibration.refit"),
        *("damage.model", "damage.ratios", "damage.fit_measure", "retrofit.method", "retrofit.rates_source"),
    }


@given(st.text() | st.sampled_from(["../../a.csv", "C:\\Users\\a.csv", "..", "con.csv", "ş" * 400 + ".csv"]))
def test_a_files_name_is_only_ever_a_name(name):
    plain = plain_name(name)
    assert plain not in ("", ".", "..", "con.csv")
    assert not set(plain) & set("/\\:\0\n")


def test_an_upload_stays_in_its_folder(client, workspace):
    stored = workspace.uploads.find(client.upload("../../out.csv", AFYON)).path
    assert (stored.parent.parent, stored.name) == (workspace.uploads.folder, "out.csv")


@pytest.mark.parametrize("content", [b"x" * 1001, iter([b"x" * 600, b"x" * 600])], ids=["stated", "chunked"])
def test_too_large_an_upload_leaves_nothing_behind(client, workspace, content):
    workspace.uploads.largest = 1000
    answer = client.post("/api/files?name=a.csv", content=content)
    assert (answer.status_code, answer.json()["code"]) == (413, "app.error.too_large")
    assert list(workspace.uploads.folder.iterdir()) == []


def test_any_other_body_must_be_small(client):
    assert client.ask("config", 413, settings={"map": {"a": "x" * 1_000_000}})
    assert client.post("/api/config", content=iter([b"{}"])).status_code == 413


@pytest.mark.parametrize("limit", [{"most_files": 2}, {"most_bytes": 2 * len(AFYON)}])
def test_old_uploads_make_room_for_new_ones(client, workspace, limit):
    workspace.uploads = Uploads(workspace.uploads.folder, **limit)
    files = [client.upload("a.csv", AFYON) for _ in range(3)]
    assert sorted(folder.name for folder in workspace.uploads.folder.iterdir()) == sorted(files[1:])
    assert client.ask("check", 404, inventory=files[0])["code"] == "app.error.file_gone"


def test_no_upload_reaches_gdal_under_any_name(client, tmp_path):
    with closing(sqlite3.connect(tmp_path / "layer")) as database:
        database.execute("create table buildings (id)")
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("layer.shp", "")
    for name, content in (("a.csv", (tmp_path / "layer").read_bytes()), ("a.xlsx", packed.getvalue()), ("a.gpkg", b"")):
        assert client.post(f"/api/files?name={name}", content=content).json()["code"] == "app.error.gis_file"


def test_two_files_of_one_name_do_not_mix(client):
    files = [client.upload("a.csv", (EXAMPLES / f"{name}.csv").read_bytes()) for name in ("afyon", "bingol")]
    assert [client.ask("check", inventory=file)["buildings"] for file in (*files, files[0])] == [18, 27, 18]
