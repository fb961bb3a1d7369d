import json
import subprocess
import sys

import pandas as pd
import polars as pl
import pytest
from support import cli, published, shared_file

import quakerank

HEADER = "id,total_floor_area,column_area,wall_area_x,wall_area_y,infill_area_x,infill_area_y,damage,note\n"


@pytest.fixture
def survey(tmp_path):
    path = tmp_path / "survey.csv"
    path.write_text(
        HEADER + "007,1000,4,0,0,0,0,None,01\n1-1,1000,abc,0,0,0,0,severe,02\n1.10,1000,2,0,0,0,0,light,03\n"
    )
    return path


def test_a_bad_cell_is_named_and_loses_no_row(survey, tmp_path):
    run = cli("screen", survey, "-o", tmp_path / "out.json")
    assert run.exit_code == 0
    assert "survey.csv, row 3 (id 1-1), column column_area" in run.stderr
    assert run.stdout == ""
    rows = json.loads((tmp_path / "out.json").read_text(encoding="utf-8"))
    assert [(row["rank"], row["id"], row["damage"], row["note"]) for row in rows] == [
        (1, "1.10", "light", "03"),
        (2, "007", "none", "01"),
        (None, "1-1", "severe", "02"),
    ]


def test_strict_exits_1_on_a_rejected_value(survey):
    assert cli("screen", survey, "--strict").exit_code == 1
    assert cli("screen", "example:erzincan", "--strict").exit_code == 0


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (["--set", "storeys"], "NAME=VALUE"),
        (["--option", "methods.yakut.cutof=1"], "did you mean cutoff"),
        (["--option", "methods.mvp.cutoff=-1"], "must be above 0"),
        (["--option", "methods.hassan_sozen.cutoff=0.9"], "cutoff_low"),
        (["--option", "ranking.methods=['yakoot']"], "yakoot"),
        (["--option", "version=2"], "newer release"),
        (["--config", "absent.toml"], "absent.toml"),
        (["-o", "absent/out.csv"], "does not exist"),
        (["-o", "out.docx"], "out.docx"),
        (["-o", "same.csv", "--report", "same.csv"], "same.csv"),
    ],
)
def test_unusable_options_exit_2_and_name_the_cause(arguments, named):
    run = cli("screen", "example:erzincan", *arguments)
    assert run.exit_code == 2
    assert named in run.stderr


@pytest.mark.parametrize("flag", ["-o", "--report"])
def test_an_input_is_never_overwritten(survey, flag):
    before = survey.read_bytes()
    assert cli("screen", survey, flag, survey).exit_code == 2
    assert survey.read_bytes() == before


def test_a_file_on_which_nothing_runs_says_what_is_missing(tmp_path):
    path = tmp_path / "thin.csv"
    path.write_text("id,total_floor_area,column_area\na,100,1\n")
    run = cli("screen", path)
    assert run.exit_code == 2
    assert "hassan_sozen needs wall_area_x, wall_area_y, infill_area_x, infill_area_y" in run.stderr
    assert "için gerekli" in cli("screen", path, "--lang", "tr").stderr
    assert "wall_area_x" in cli("check", path).stdout


def test_the_command_line_wins_over_the_config_file(tmp_path):
    config = tmp_path / "run.toml"
    config.write_text("version = 1\n[methods.hassan_sozen]\ncutoff = 0.01\ncutoff_low = 0.02\n", encoding="utf-8-sig")
    assert "High risk: 0." in cli("screen", "example:afyon", "--config", config).stdout
    assert (
        "High risk: 18."
        in cli(
            "screen", "example:afyon", "--config", config, "--option", "methods.hassan_sozen={cutoff=2, cutoff_low=3}"
        ).stdout
    )


def test_explain_prints_the_arithmetic_and_suggests_ids():
    assert "100 × 0.5 × 5.4 / 1276 = 0.2116 %" in cli("explain", "example:erzincan", "1-3").stdout
    missing = cli("explain", "example:schools", "BLD 17")
    assert missing.exit_code == 2
    assert "BLD17" in missing.stderr


def test_frames_give_the_same_ranking_as_files_and_nothing_is_printed(capsys):
    table = published("bingol")
    results = [quakerank.screen(source) for source in ("example:bingol", table, pd.DataFrame(table.to_dicts()))]
    assert len({tuple(result["id"]) for result in results}) == 1
    assert tuple(capsys.readouterr()) == ("", "")


def test_a_result_reads_back_as_an_inventory(tmp_path):
    first = quakerank.screen("example:schools")
    first.write(tmp_path / "ranked.csv")
    again = quakerank.screen(tmp_path / "ranked.csv")
    assert again.table.select("id", "margin").equals(first.table.select("id", "margin"))
    assert "input_rank" in again.table.columns


def test_a_misspelt_keyword_is_refused():
    with pytest.raises(TypeError, match="langauge"):
        quakerank.screen("example:afyon", langauge="tr")


def test_screening_imports_nothing_heavy():
    script = "import sys, quakerank.cli.main; quakerank.screen('example:erzincan'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert {"scipy", "matplotlib", "fastapi", "pandas", "jinja2"}.isdisjoint(loaded)


def test_turkiye_2023_meets_its_own_priority_index_where_it_has_no_aac_masonry():
    path = shared_file("field/turkiye-2023.csv")
    headers = {
        "total_floor_area_above_c_f": "total_floor_area",
        "c_f_column_area": "column_area",
        "c_f_concrete_wall_area_ns": "wall_area_x",
        "c_f_concrete_wall_area_ew": "wall_area_y",
        "c_f_masonry_wall_area_ns": "infill_area_x",
        "c_f_masonry_wall_area_ew": "infill_area_y",
    }
    table = quakerank.screen(path, map=headers).table
    assert table["rank"].count() == 242
    plain = table.filter(pl.all_horizontal(pl.col("^critical_aac.*$").cast(pl.Float64) == 0))
    assert plain.height > 200
    assert plain["hassan_sozen_score"].to_list() == pytest.approx(
        plain["priority_index_percent"].cast(pl.Float64) * 100
    )


@pytest.mark.parametrize(("lang", "cause"), [("en", "is not a number"), ("tr", "sayı")])
def test_check_writes_a_report(survey, tmp_path, lang, cause):
    assert cli("check", survey, "--lang", lang, "--report", tmp_path / "check.html").exit_code == 0
    page = (tmp_path / "check.html").read_text(encoding="utf-8")
    assert cause in page
    assert "stirrup_spacing" in page
