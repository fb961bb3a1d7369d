"""Each output is read back by a library other than the one that wrote it."""

import csv
import datetime
import json
import sqlite3
from decimal import Decimal

import numpy as np
import openpyxl
import polars as pl
import pyarrow.parquet
import pytest
from hypothesis import given
from hypothesis import strategies as st

from quakerank import InputError, __version__
from quakerank.formats import output
from quakerank.formats.inventory import read_inventory
from quakerank.formats.output import WRITERS, check_format, write_result
from quakerank.formats.provenance import Provenance
from quakerank.formats.writers import workbook
from quakerank.inventory.model import Source
from quakerank.settings import Settings

PROVENANCE = Provenance("screen", Settings(set={"storeys": 4}), (Source("survey.csv", "ab" * 32),))
TABLE = pl.DataFrame(
    {
        "rank": [1, 2, None],
        "id": ["007", "1-1", "Şişli"],
        "risk": pl.Series(["high", "low", "unranked"], dtype=pl.Enum(["high", "low", "unranked"])),
        "score": [0.123456789, float("inf"), float("nan")],
        "latitude": [39.75, None, 38.5],
        "longitude": [39.5, 30.0, 27.25],
        "soft_storey": [True, None, False],
    }
)
FORMULAS = ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", " =1", "'=1"]


def saved(folder, extension, table=TABLE, provenance=PROVENANCE, **more):
    write_result(path := folder / f"result{extension}", table, provenance, **more)
    return path


def csv_rows(path, **dialect):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file, **dialect))


def strict_json(path):
    return json.loads(path.read_text(encoding="utf-8"), parse_constant=pytest.fail)


def never():
    pytest.fail("worked out though the format has no use for it")


@pytest.mark.parametrize(("extension", "delimiter"), [(".csv", ","), (".TSV", "\t")])
def test_delimited_text_keeps_ids_and_digits(tmp_path, extension, delimiter):
    rows = csv_rows(saved(tmp_path, extension, sheets=never, document=never), delimiter=delimiter)
    assert rows[0] == TABLE.columns
    assert rows[1] == ["1", "007", "high", "0.123456789", "39.75", "39.5", "true"]
    assert rows[3] == ["", "Şişli", "unranked", "", "38.5", "27.25", "false"]


@pytest.mark.parametrize("dtype", [pl.String, pl.Categorical])
def test_csv_defuses_formulas_but_not_numbers(tmp_path, dtype):
    plain = ["-5", "+90", "-1,5", "-1e-3", "-", "a=b", "'quoted"]
    rows = csv_rows(saved(tmp_path, ".csv", pl.DataFrame({"=name": pl.Series(FORMULAS + plain, dtype=dtype)})))
    assert [cell for (cell,) in rows] == ["'=name", *(f"'{text}" for text in FORMULAS), *plain]


def test_the_reader_undoes_the_apostrophe(tmp_path):
    names = [text for text in FORMULAS if text == text.strip()] + ["'quoted", "-5"]
    path = saved(tmp_path, ".csv", pl.DataFrame({"id": names, "name": names, "storeys": 3}))
    assert read_inventory(path, Settings()).table.select("id", "name").rows() == [(name, name) for name in names]


def test_parquet_is_exact_and_carries_provenance(tmp_path):
    path = saved(tmp_path, ".parquet", sheets=never, document=never)
    assert pl.read_parquet(path).equals(TABLE)
    record = json.loads(pyarrow.parquet.read_metadata(path).metadata[b"quakerank"])
    assert (record["quakerank"], record["inputs"]) == (__version__, [{"name": "survey.csv", "sha256": "ab" * 32}])
    assert "storeys = 4" in record["settings"]


def test_json_is_a_list_of_records_without_nan(tmp_path):
    records = strict_json(saved(tmp_path, ".json", sheets=never))
    assert [(record["id"], record["score"]) for record in records] == [
        ("007", 0.123456789),
        ("1-1", None),
        ("Şişli", None),
    ]


def test_json_document_gains_provenance(tmp_path):
    document = {"auc": np.float64("nan"), "n": np.int64(3), "curve": np.array([1, np.inf]), "rows": TABLE[["score"]]}
    assert strict_json(saved(tmp_path, ".json", document=lambda: document)) == {
        "auc": None,
        "n": 3,
        "curve": [1, None],
        "rows": [{"score": 0.123456789}, {"score": None}, {"score": None}],
        "provenance": PROVENANCE.as_dict(),
    }


def test_geojson_keeps_rows_without_coordinates(tmp_path, monkeypatch):
    monkeypatch.setattr("quakerank.formats.writers.geojson._ROWS_AT_ONCE", 2)
    features = strict_json(saved(tmp_path, ".geojson"))["features"]
    assert [feature["geometry"] for feature in features] == [
        {"type": "Point", "coordinates": [39.5, 39.75]},
        None,
        {"type": "Point", "coordinates": [27.25, 38.5]},
    ]
    assert [feature["properties"]["id"] for feature in features] == ["007", "1-1", "Şişli"]
    features = strict_json(saved(tmp_path, ".geojson", TABLE.drop("latitude")))["features"]
    assert [feature["geometry"] for feature in features] == [None] * 3


def test_geopackage_keeps_blanks_and_clashing_names(tmp_path):
    pyogrio = pytest.importorskip("pyogrio")
    path = saved(tmp_path, ".gpkg", TABLE.with_columns(fid=pl.lit("mine"), ID=pl.lit(7), geom=pl.lit("x")))
    database = sqlite3.connect(path)
    rows = database.execute("select rank, id, soft_storey, fid, ID_, geom_ is null from screen").fetchall()
    database.close()
    assert rows == [(1, "007", 1, "mine", 7, 0), (2, "1-1", None, "mine", 7, 1), (None, "Şişli", 0, "mine", 7, 0)]
    info = pyogrio.read_info(path)
    assert (info["crs"], info["total_bounds"]) == ("EPSG:4326", (27.25, 38.5, 39.5, 39.75))


def test_geopackage_without_the_extra_names_it(tmp_path, monkeypatch):
    monkeypatch.setattr(output, "find_spec", lambda name: None)
    with pytest.raises(InputError, match="gis extra"):
        check_format(tmp_path / "a.gpkg")


def test_workbook_is_formatted(tmp_path):
    problems = pl.DataFrame({"row": [2], "cause": ["too tall"]})
    book = openpyxl.load_workbook(saved(tmp_path, ".xlsx", sheets=lambda: {"common.sheet.problems": problems}))
    assert book.sheetnames == ["Result", "Problems", "Provenance"]
    sheet = book["Result"]
    assert list(sheet.values)[1:3] == [
        (1, "007", "high", 0.123456789, 39.75, 39.5, True),
        (2, "1-1", "low", None, None, 30, None),
    ]
    assert (sheet.freeze_panes, sheet.auto_filter.ref, sheet["D2"].number_format) == ("C2", "A1:G4", "0.000")
    assert len({sheet[cell].fill.fgColor.rgb for cell in ("C2", "C3", "C4")}) == 3
    assert ("SHA-256", "ab" * 32) in list(book["Provenance"].values)


def test_turkish_workbook_keeps_the_column_names(tmp_path):
    book = openpyxl.load_workbook(saved(tmp_path, ".xlsx", provenance=Provenance("screen", Settings(lang="tr"), ())))
    assert book.sheetnames == ["Sonuç", "Künye"]
    assert list(next(book["Sonuç"].values)) == TABLE.columns


def test_workbook_text_stays_text(tmp_path):
    texts = [*FORMULAS, "{=1+1}", "https://example.org", "<script>", "<r><t>a & b</t></r>", "<r>&</r>"]
    cells = openpyxl.load_workbook(saved(tmp_path, ".xlsx", pl.DataFrame({"=name": texts}))).active["A"]
    assert [cell.value for cell in cells] == ["=name", *texts]
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}


def test_workbook_keeps_every_digit_of_a_long_integer(tmp_path):
    sheet = openpyxl.load_workbook(saved(tmp_path, ".xlsx", pl.DataFrame({"parcel": [12345678901234567]}))).active
    assert sheet["A2"].value == "12345678901234567"


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (pl.select(a=pl.int_range(1_048_576)), "1048576 rows"),
        (pl.DataFrame({str(position): [1] for position in range(16_385)}), "16385 columns"),
        (pl.DataFrame({"note": ["", "x" * 32_768]}), "row 3, column note"),
    ],
)
def test_what_excel_cannot_hold_is_refused_not_cut(tmp_path, table, cause):
    with pytest.raises(InputError, match=cause):
        saved(tmp_path, ".xlsx", table, sheets=never)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("rows", [0, 1])
@pytest.mark.parametrize("extension", WRITERS)
def test_any_passed_through_column_can_be_written(tmp_path, extension, rows):
    moment = datetime.datetime(2023, 2, 6, 4, 17, tzinfo=datetime.UTC)
    cells = [[1, 2], {"a": 1}, b"\0", moment, moment.date(), moment.time(), moment - moment, Decimal("1.5"), None, "\1"]
    names = ["*", "^a$", *"bcdefghi"]
    table = pl.DataFrame({name: [cell] for name, cell in zip(names, cells, strict=True)}).head(rows)
    assert saved(tmp_path, extension, table).stat().st_size > 0


@pytest.mark.parametrize(("name", "cause"), [("a.txt", r"one of \.csv"), ("a", r"\.xlsx"), ("a.html", "--report")])
def test_unknown_extension_is_refused(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        check_format(tmp_path / name)


def test_interrupted_write_keeps_the_old_file_and_leaves_nothing(tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    path = saved(tmp_path, ".xlsx")
    before = path.read_bytes()
    monkeypatch.setattr(workbook, "_add_provenance", interrupt)
    with pytest.raises(KeyboardInterrupt):
        saved(tmp_path, ".xlsx", TABLE.head(1))
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], before)


@pytest.mark.parametrize("room", [3_000, 120_000])
@pytest.mark.parametrize("extension", WRITERS)
def test_a_full_disk_gives_a_message_and_no_file(tmp_path, monkeypatch, extension, room):
    # The limit would also cut short the bytecode of a module that is first imported under it.
    monkeypatch.setattr("sys.dont_write_bytecode", True)
    resource = pytest.importorskip("resource")
    table = pl.DataFrame(np.random.default_rng(0).random((10_000, 2)), schema=["latitude", "longitude"])
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, limits[1]))
    try:
        with pytest.raises(InputError, match=f"result{extension} (cannot be written|could not be finished)"):
            saved(tmp_path, extension, table)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert not list(tmp_path.iterdir())


def test_an_input_is_never_overwritten(tmp_path):
    (survey := tmp_path / "result.csv").write_text("id\n1\n")
    with pytest.raises(InputError, match="is an input"):
        saved(tmp_path, ".csv", provenance=Provenance("screen", Settings(), (Source("result.csv", path=survey),)))
    assert survey.read_text() == "id\n1\n"


@given(st.lists(st.text("=+-@'\t\r\n\", 1aş<", min_size=1, max_size=6), min_size=1, max_size=8))
def test_any_text_survives_and_none_starts_a_formula(tmp_path_factory, texts):
    folder, table = tmp_path_factory.mktemp("text"), pl.DataFrame({"name": texts})
    assert [record["name"] for record in strict_json(saved(folder, ".json", table))] == texts
    for (cell,), text in zip(csv_rows(saved(folder, ".csv", table))[1:], texts, strict=True):
        assert cell in (text, f"'{text}")
        assert cell[0] not in "=@\t\r"
        assert cell[0] not in "+-" or set(cell[1:]) <= set("1,")
