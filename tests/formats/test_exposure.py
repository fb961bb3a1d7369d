import re

import polars as pl
import pytest
from damage_files import frames, nrml, written
from pytest import approx
from support import shared_file

from quakerank import InputError, damage

ASSETS = 'id,lon,lat,taxonomy,number,area,structural,contents,day,night\na,30,40,"CR/HBET:1,3",4,100,5,9,1,20\n'


def exposure(folder, cost="aggregated", area="", assets="assets.csv", fields="", table=ASSETS):
    written(folder / "assets.csv", table)
    kinds = f'<costType name="structural" type="{cost}" unit="TRY"/>'
    kinds += '<costType name="contents" type="aggregated" unit="TRY"/>'
    body = f"<conversions>{area}<costTypes>{kinds}</costTypes></conversions>{fields}<assets>{assets}</assets>"
    return written(folder / "exposure.xml", nrml(f'<exposureModel id="e">{body}</exposureModel>'))


@pytest.mark.parametrize(
    ("cost", "area", "total"),
    [("aggregated", "", 5), ("per_asset", "", 20), ("per_area", "aggregated", 500), ("per_area", "per_asset", 2000)],
)
def test_costs_become_totals_for_the_row(tmp_path, cost, area, total):
    path = exposure(tmp_path, cost, area and f'<area type="{area}" unit="SQM"/>')
    table = damage(path, mmi=8).table
    assert table.select("replacement_cost", "occupants", "number", "longitude").row(0) == (total, 20, 4, 30)


def test_renamed_columns_and_inline_assets_are_read(tmp_path):
    fields = '<exposureFields><field oq="value" type="structural" input="COST"/>'
    fields += '<field oq="id" input="REF"/></exposureFields>'
    renamed = exposure(tmp_path, fields=fields, table="REF,lon,lat,taxonomy,number,COST\nx,30,40,CR,1,7\n")
    assert damage(renamed, mmi=8).table.select("id", "replacement_cost").row(0) == ("x", 7)
    asset = '<asset id="y" taxonomy="CR" number="2"><location lon="30" lat="40"/>'
    asset += '<costs><cost type="structural" value="8"/></costs></asset>'
    assert damage(exposure(tmp_path, assets=asset), mmi=8).table.select("id", "replacement_cost").row(0) == ("y", 8)


def test_a_model_cannot_name_a_file_outside_its_folder(tmp_path):
    (folder := tmp_path / "model").mkdir()
    written(tmp_path / "other.csv", ASSETS)
    with pytest.raises(InputError, match="outside its folder"):
        damage(exposure(folder, assets="../other.csv"), mmi=8)


def test_a_bare_table_sums_the_costs_of_the_building_unless_the_user_maps_one(tmp_path):
    path = written(tmp_path / "a.csv", "id,lon,lat,taxonomy,structural,nonstructural,contents\na,30,40,CR,5,7,100\n")
    assert [damage(source, mmi=8)["replacement_cost"][0] for source in (path, pl.read_csv(path))] == [12, 12]
    assert damage(path, mmi=8, map={"contents": "replacement_cost"})["replacement_cost"][0] == 100


@pytest.mark.parametrize("model", ["dpm", "reliability", "reliability:stock", "capacity"])
def test_other_materials_are_counted_and_never_estimated(model):
    stock = frames(taxonomy=["CR/H:4", None, "MUR+ADO/H:1", "tower"], number=[1, 1, 50, 1], storeys=4)
    result = damage(stock, mmi=8, model=model)
    assert result["mean_damage_ratio"].is_null().to_list() == [False, False, True, True]
    assert result.totals.select("buildings", "left_out").row(0) == (2, 51)
    assert "not reinforced concrete: 50 buildings in 1 rows" in result.warnings[0]
    assert "unknown taxonomy" in result.warnings[1]


def test_a_structural_system_of_masonry_is_not_estimated_either():
    result = damage(frames(structural_system=["frame", "yığma"]), mmi=8)
    assert result["mean_damage_ratio"].is_null().to_list() == [False, True]
    assert result["problems"][1].startswith("not reinforced concrete")


def test_the_real_esrm20_exposure_is_read_as_it_is():
    path = shared_file("formats/esrm20-turkey-residential.csv")
    result, source = damage(path, mmi=8, by="NAME_1"), pl.read_csv(path, infer_schema_length=None)
    concrete = source.filter(pl.col("TAXONOMY").str.starts_with("CR"))
    ours = result.totals.select(pl.col("buildings", "replacement_cost", "occupants", "left_out").sum()).row(0)
    theirs = concrete.select(pl.col("BUILDINGS", "TOTAL_REPL_COST_EUR", "OCCUPANTS_PER_ASSET").sum()).row(0)
    assert ours == approx((*theirs, source["BUILDINGS"].sum() - theirs[0]))
    assert len(result) == source.height
    assert result.problems.filter(severity="error").is_empty()


def test_exported_ids_suit_the_engine_and_the_originals_are_kept(tmp_path):
    ids = ["Şişli 1", "Sisli_1", "x" * 80, "=1+1", "far"]
    stock = frames(
        id=ids, longitude=[30.0, 30.0, 30.0, 30.0, None], latitude=40.0, storeys=4, occupants=[1, 1, None, 1, 1]
    )
    result = damage(stock, mmi=8, export={"exposure": tmp_path / "my stock.xml"})
    assets = pl.read_csv(tmp_path / "my_stock_assets.csv")
    assert all(re.fullmatch(r"[A-Za-z0-9_:-]{1,50}", name) for name in assets["id"]) and assets["id"].n_unique() == 4
    assert assets["original_id"].to_list() == [*ids[:3], "'=1+1"]
    assert set(assets["taxonomy"]) == {"CR/H:4"} and "night" not in assets
    assert "the first is id far" in result.warnings[-2] and "takes no blanks" in result.warnings[-1]
