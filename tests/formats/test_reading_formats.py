"""Workbooks, JSON, map layers and frames. The expected table is always the clean CSV's."""

import json
import struct
import subprocess
import sys
import zipfile

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal
from reading import delimited, faults, read, refusal, said, saved, workbook
from support import ROOT, published, shared_file

import quakerank
from quakerank.formats.readers import frames, limits
from quakerank.formats.tables import read_table

BINGOL = published("bingol")
TURKISH = [
    "Bina No",
    "Kat Sayısı",
    "Toplam Kat\nAlanı (m²)",
    "KOLON ALANI",
    *(f"{member} Alanı {axis}" for member in ("Kolon", "Perde", "Dolgu Duvar") for axis in "XY"),
    "Beton Dayanımı",
    "Görünen Kalite",
    "Kısa Kolon",
    "Planda Düzensizlik",
    "Çerçeve Düzensizliği",
    "Yumuşak Kat",
    "Hasar Durumu",
]
WORDS = {"yes": "var", "no": "yok", "good": "İyi", "average": "Orta", "poor": "Kötü", "moderate": "orta"}
WORDS |= {"none/light": "az", "heavy/collapse": "ağır"}


def kept_by_hand(figure=lambda number: number):
    rows = [[WORDS.get(c, c) if isinstance(c, str) else figure(c) for c in row] for row in BINGOL.rows()]
    units = ["", "adet", "", *["m2"] * 7, "MPa"]
    return [["Bingöl bina envanteri"], [], TURKISH, units, *rows[:9], [], *rows[9:], ["TOPLAM", None, 31000]]


def with_comma(number):
    return f"{number:,}".translate(str.maketrans(",.", ".,"))


def map_layer(path, table=BINGOL, crs="EPSG:32637", **options):
    """Points 10 m apart from (500000, 4300000), which in UTM zone 37 lies on the meridian 39° E."""
    raw = pytest.importorskip("pyogrio.raw")
    points = np.array([struct.pack("<BIdd", 1, 1, 500_000, 4_300_000 + 10 * n) for n in range(len(table))], object)
    raw.write(
        str(path), points, [c.to_numpy() for c in table], table.columns, geometry_type="Point", crs=crs, **options
    )
    return path


def features(table):
    point = {"type": "Point", "coordinates": [40.5, 38.9]}
    found = [{"type": "Feature", "id": row.pop("id"), "geometry": point, "properties": row} for row in table.to_dicts()]
    return {"type": "FeatureCollection", "features": found}


def zipped_shapefile(folder):
    map_layer(folder / "b.shp")
    parts = list(folder.glob("b.*"))
    with zipfile.ZipFile(folder / "layer.zip", "w") as archive:
        for part in parts:
            archive.write(part, f"inner/{part.name}")
    return folder / "layer.zip"


def parquet(folder):
    BINGOL.write_parquet(folder / "b[1].parquet")
    return folder / "b[1].parquet"


COVER = {"Kapak": [["Rapor"], ["Tarih", "2003"]]}
FORMS = {
    "xlsx": lambda folder: workbook(folder / "b.xlsx", COVER | {"Veri": kept_by_hand()}),
    "xls": lambda folder: workbook(folder / "b.xls", COVER | {"Veri": kept_by_hand()}),
    "ods": lambda folder: workbook(folder / "b.ods", COVER | {"Veri": kept_by_hand()}),
    "xlsx of text": lambda folder: workbook(folder / "b.xlsx", {"Veri": kept_by_hand(with_comma)}),
    "windows csv": lambda folder: saved(folder, delimited(kept_by_hand(with_comma), ";", "\r\n"), encoding="cp1254"),
    "unicode text": lambda folder: saved(folder, delimited(kept_by_hand(with_comma), "\t"), "b.xls", "utf-16"),
    "quoted commas": lambda folder: saved(folder, delimited(kept_by_hand(with_comma)), encoding="utf-8-sig"),
    "thousands": lambda folder: saved(folder, delimited(kept_by_hand("{:,}".format))),
    "parquet": parquet,
    "json": lambda folder: saved(folder, BINGOL.write_json(), "b.json"),
    "json lines": lambda folder: saved(folder, BINGOL.write_ndjson(), "b.jsonl"),
    "json columns": lambda folder: saved(folder, json.dumps(BINGOL.to_dict(as_series=False)), "b.json", "utf-16"),
    "geojson": lambda folder: saved(folder, json.dumps(features(BINGOL)), "b.geojson"),
    "geopackage": lambda folder: map_layer(folder / "b.gpkg"),
    "shapefile": lambda folder: map_layer(folder / "b.shp"),
    "zipped shapefile": zipped_shapefile,
    "lazy frame": lambda folder: BINGOL.cast({pl.Float64: pl.Float32}).lazy(),
    "pandas": lambda folder: BINGOL.to_pandas().set_index("id"),
}
pytestmark = pytest.mark.filterwarnings("ignore:Normalized/laundered", "ignore:'crs' was not provided")


@pytest.mark.parametrize("form", FORMS)
def test_bingol_reads_the_same_in_every_form(tmp_path, form):
    inventory = read(FORMS[form](tmp_path))
    assert_frame_equal(inventory.table.drop("latitude", "longitude", strict=False), read("example:bingol").table)
    assert (faults(inventory), inventory.extra.width) == ([], 0)


def test_bingol_ranks_the_same_from_a_turkish_workbook(tmp_path):
    clean, kept = (quakerank.screen(s, set={"seismic_zone": 1}) for s in ("example:bingol", FORMS["xlsx"](tmp_path)))
    assert_frame_equal(*(result.table.select("id", "rank", "risk", "^.*_score$") for result in (clean, kept)))


@pytest.mark.parametrize("lang", ["en", "tr"])
@pytest.mark.parametrize("suffix", ["csv", "xlsx", "json", "geojson", "parquet"])
def test_a_result_reads_back_as_its_inventory(tmp_path, suffix, lang):
    survey = BINGOL.with_columns(name=pl.lit("=1+1"), latitude=38.884, longitude=40.498, code=pl.lit("'-007"))
    quakerank.screen(survey, lang=lang).write(tmp_path / f"ranked.{suffix}")
    given, again = read(survey), read(tmp_path / f"ranked.{suffix}")
    assert_frame_equal(again.table, given.table, check_row_order=False, check_column_order=False)
    assert (again.extra["code"][0], faults(again), again.warnings) == ("'-007", [], ())


def test_a_stored_number_is_never_in_doubt_but_the_same_figure_as_text_is(tmp_path):
    rows = [["id", "wall_area_x", "inertia_x"], [7, 1.251, 1 / 3], ["007", "1.251", True], [8.5, 4.5, 2]]
    path = workbook(tmp_path / "b.xlsx", {"S": rows})
    inventory = read(path)
    assert inventory.table.rows() == [("7", 1.251, pytest.approx(1 / 3, 1e-14)), ("007", None, None), ("8.5", 4.5, 2)]
    assert faults(inventory) == [(3, "wall_area_x", "two_readings"), (3, "inertia_x", "not_a_number")]
    rows[2][1] = "2,5"
    assert read_table(workbook(path, {"S": rows})).numbers("wall_area_x").to_list() == [1.251, 2.5, 4.5]


def test_a_failed_formula_is_not_a_blank_for_set_to_fill(tmp_path):
    import openpyxl

    book = openpyxl.Workbook()
    for row in (["id", "wall_area_x", "storeys"], ["A", "#DIV/0!", 3], ["B", "=0.2*3", 3], ["C", None, 3]):
        book.active.append(row)
    book.save(tmp_path / "b.xlsx")
    inventory = read(tmp_path / "b.xlsx", set={"wall_area_x": 1})
    assert inventory.table["wall_area_x"].to_list() == [None, None, 1]
    assert faults(inventory) == [(2, "wall_area_x", "not_a_number"), (3, "wall_area_x", "formula")]


def test_merged_cells_make_one_header_of_two_rows(tmp_path):
    rows = [
        [None, "Bina No", "Boyutlar", None, "Perde Alanı (cm²)", None],
        [None, None, "Kat Sayısı", "Toplam Alan", "X", "Y"],
        [None, "A", 4, 1200, 5000, 0],
    ]
    assert read(workbook(tmp_path / "b.xlsx", {"S": rows})).table.to_dicts() == [
        {"id": "A", "storeys": 4, "total_floor_area": 1200, "wall_area_x": 0.5, "wall_area_y": 0}
    ]


def test_a_second_sheet_of_buildings_is_not_left_out_in_silence(tmp_path):
    sheets = {"Okullar": [["id", "storeys"], ["A", 4]], "Yurtlar": [["id", "storeys"], ["B", 5]]}
    path = workbook(tmp_path / "b.xlsx", sheets)
    assert (read(path).table["id"][0], "Yurtlar" in said(read(path).warnings)) == ("A", True)
    assert [read(path, read={"sheet": name}).table["id"][0] for name in ("YURTLAR", "2")] == ["B", "B"]
    assert "Did you mean Yurtlar?" in refusal(path, read={"sheet": "Yurt"})


def test_the_limits_on_workbooks(tmp_path, monkeypatch):
    import xlsxwriter

    with xlsxwriter.Workbook(tmp_path / "b.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "id")
        sheet.write("XFD1048576", "stray")
    assert "reaches row 1048576 and column 16384" in refusal(tmp_path / "b.xlsx")
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)
    assert "unpacks to more than" in refusal(tmp_path / "b.xlsx")


def test_a_projected_layer_is_turned_into_degrees(tmp_path):
    inventory = read(map_layer(tmp_path / "b.gpkg"))
    # Northing / 0.9996 is a meridian arc of 4 301 721 m, which the WGS 84 series puts at 38.8488°.
    assert inventory.table.select("longitude", "latitude").row(0) == pytest.approx((39, 38.8488), abs=1e-4)
    assert "UTM zone 37N" in said(inventory.notes)
    bare = read(map_layer(tmp_path / "b.shp", crs=None))
    assert ("latitude" in bare.table.columns, "no coordinate system" in said(bare.warnings)) == (False, True)


def test_a_footprint_stands_at_its_middle_and_a_feature_without_one_stays(tmp_path):
    layer = features(BINGOL.head(2))
    layer["features"][0]["geometry"] = {"type": "Polygon", "coordinates": [[[40, 38], [41, 38], [41, 39], [40, 38]]]}
    layer["features"][1]["geometry"] = None
    table = read(saved(tmp_path, json.dumps(layer), "b.geojson")).table
    assert table.select("longitude", "latitude").rows() == [(40.5, 38.5), (None, None)]


def test_a_pandas_frame_needs_no_pyarrow():
    script = """
import sys
sys.modules["pyarrow"] = None
import pandas as pd
from reading import read
frame = pd.DataFrame({"id": [1.0, None], "storeys": pd.array([4, None], "Int64"), "height": [12.125, "9,5"]})
print(read(frame.assign(quality=pd.Categorical(["iyi", None]))).table.rows())
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=ROOT / "tests")
    assert done.stdout.strip() == "[('1', 4.0, 12.125, 'good'), ('#2', None, 9.5, None)]", done.stderr


def test_reading_leaves_the_callers_frame_alone():
    frame = pl.DataFrame({"id": ["A", ""], "storeys": [4.0, -1.0], "height": [float("nan"), 3.0]})
    before = frame.clone()
    assert len(faults(read(frame, set={"storeys": 2}))) == 2
    assert_frame_equal(frame, before)


def survey(name, configured=True):
    config = ROOT / "examples" / f"{name}.toml" if configured else None
    return quakerank.screen(shared_file(f"field/{name}.csv"), config=config).table


def test_turkiye_meets_its_own_priority_index_in_every_row():
    table = survey("turkiye-2023")
    own = 100 * table["priority_index_percent"].cast(pl.Float64)
    assert ((table["hassan_sozen_score"] - own).abs() < 1e-6).sum() == 242
    assert [table[name].count() for name in ("damage", "pga", "pgv", "vs30", "latitude")] == [242] * 5


@pytest.mark.parametrize(
    ("name", "method", "count"), [("ecuador-2016", "hassan_sozen", 171), ("duzce-1999", "ozcebe", 481)]
)
def test_a_field_survey_ranks_with_no_options_and_its_config_adds_the_damage(name, method, count):
    assert survey(name, configured=False)[f"{method}_score"].count() == count
    assert survey(name)["damage"].count() == count


def test_parquet_in_blocks_gives_whole_columns_and_true_row_numbers(tmp_path, monkeypatch):
    monkeypatch.setattr(frames, "PARQUET_ROWS", 10)
    inventory = read(parquet(tmp_path))
    assert_frame_equal(inventory.table, read("example:bingol").table)
    assert set(inventory.table.n_chunks("all")) == {1}
    assert faults(inventory, "warning") == [(22, "column_area", "parts_fall_short")]
