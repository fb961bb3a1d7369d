import subprocess
import sys

import numpy as np
import polars as pl
import pytest
from support import cli, published

import quakerank
from quakerank.api import pushover_workers
from quakerank.api.pushover_inventory import estimate_row
from quakerank.formats.inventory import read_inventory
from quakerank.frame import estimate
from quakerank.settings import Settings

SITE = {"seismic_zone": 1, "site_class": "Z2"}


def houses(count):
    areas = np.linspace(0.8, 1.6, count)
    return pl.DataFrame(
        {"id": [f"H{i}" for i in range(count)], "storeys": 2, "total_floor_area": 128.0, "column_area": areas, **SITE}
    )


@pytest.fixture(scope="module")
def expected():
    return quakerank.pushover(houses(8), workers=1)


def interrupt_after(count):
    def progress(stage, done, total):
        if total > 1 and done == count:
            raise KeyboardInterrupt

    return progress


def test_generated_schools_meet_42_of_the_theses_56_yield_strengths_within_a_factor_of_one_and_a_half():
    thesis = published("schools.curves")
    table = quakerank.pushover(published("schools").head(28), workers=1).table
    ours = {(row["id"], d): row[f"yield_shear_coefficient_{d}"] for row in table.iter_rows(named=True) for d in "xy"}
    ratios = [
        ours[name, d] / printed
        for name, d, printed in thesis.select("id", "direction", "yield_shear_coefficient").rows()
    ]
    assert np.sum(np.abs(np.log(ratios)) <= np.log(1.5)) >= 42


def test_no_row_is_lost_and_one_failure_stops_nothing(tmp_path):
    table = houses(5).with_columns(
        storeys=pl.Series([2, None, 2, 9, 60]),
        total_floor_area=pl.Series([128.0, 128, 128, 2000, 9000]),
        concrete_strength=pl.Series(["12", "12", "C?", "8", "30"]),
        owner=pl.lit("Ayşe"),
    )
    result = quakerank.pushover(table, workers=1)
    assert result.table.select("id", "owner", "estimate").rows() == [(f"H{i}", "Ayşe", True) for i in range(5)]
    assert result["performance"].is_not_null().to_list() == [True, False, False, False, False]
    causes = ("storeys is missing", "concrete_strength was rejected", "cannot stand", "the limit is 40 storeys")
    assert [cause in problem for cause, problem in zip(causes, result["problems"][1:], strict=True)] == [True] * 4
    assert any("need attention first" in warning for warning in result.warnings)
    result.write_report(tmp_path / "r.html")
    assert "not analyses of the real buildings" in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_a_fault_in_the_program_costs_one_building_and_is_tried_again(monkeypatch, tmp_path, expected):
    generate = estimate.generate
    with monkeypatch.context() as patched:
        patched.setattr(estimate, "generate", lambda survey: generate(survey) if survey.column_area > 0.81 else 1 / 0)
        result = quakerank.pushover(houses(8), workers=1, checkpoint=tmp_path / "c")
    assert "ZeroDivisionError" in result["problems"][0]
    assert result.table[1:].equals(expected.table[1:])
    assert quakerank.pushover(houses(8), checkpoint=tmp_path / "c").table.equals(expected.table)


def test_a_good_level_says_why_it_clears_nothing(tmp_path):
    surveyed = {"soft_storey": "no", "short_column": "no", "torsion": "none"}
    house = {"storeys": 2, "total_floor_area": 128.0, "column_area": 1.6, "seismic_zone": 4, "site_class": "Z1"}
    cases = [
        ({}, "not surveyed, so modelled as absent: soft_storey, short_column, torsion"),
        (surveyed | {"wall_area_x": 1.5}, "generated walls err on the unsafe side"),
        (surveyed | {"heavy_overhang": "yes", "adjacency": "end_offset"}, "modelled: heavy_overhang, adjacency"),
        (surveyed | {"soft_storey": "yes", "ground_storey_height": 3.0}, "partly modelled: soft_storey"),
        (surveyed | {"torsion": "severe"}, "torsion or higher modes"),
        (surveyed | {"weight": 150.0}, "if it is in tonnes"),
    ]
    table = pl.DataFrame([house | cells for cells, _ in [*cases, (surveyed, "")]])
    result = quakerank.pushover(table, workers=1)
    assert set(result["performance"]) <= {"IO", "LS"}
    for (_, caution), problems in zip(cases, result["problems"], strict=False):
        assert caution in problems and "not a clearance" in problems
    assert result["problems"][-1] == "an estimate, not a clearance"
    assert "walls err on the unsafe side" in result.summary[-1]
    assert "soft_storey=no" in result["assumed"][0]
    result.write_report(tmp_path / "r.html")
    for text in (" ".join(result.warnings), (tmp_path / "r.html").read_text(encoding="utf-8")):
        assert all(part in text for part in ("with walls: 1.", "not surveyed: 1.", "fully model: 2."))
    result.write(tmp_path / "curves.csv")
    assessed = quakerank.assess(tmp_path / "curves.csv").table.filter(direction="x")
    assert assessed["assumed"].str.contains("unsafe side").arg_true().to_list() == [1]
    row = estimate_row(read_inventory(table, Settings()), 1, Settings())
    assert row.assessment["problems"].str.contains("unsafe side").all()


def test_a_masonry_building_gets_no_concrete_frame():
    result = quakerank.pushover(houses(2).with_columns(structural_system=pl.Series(["frame", "masonry"])), workers=1)
    assert result["effective_period_x"].is_null().to_list() == [False, True]
    assert result["problems"][1].startswith("not reinforced concrete")


def test_an_inventory_without_areas_says_what_is_missing():
    with pytest.raises(quakerank.InputError, match="column_area is missing"):
        quakerank.pushover(houses(2).drop("column_area"))


def test_assess_and_damage_read_the_result(expected, tmp_path):
    expected.write(path := tmp_path / "curves.csv")
    assessed = quakerank.assess(path).table.filter(direction="y")
    assert assessed["target_displacement"].to_list() == pytest.approx(expected["target_displacement_y"].to_list())
    assert assessed["default_curve"].is_null().all()
    ratios = quakerank.damage(path, pga=0.3, model="capacity").table.sort("column_area")["mean_damage_ratio"]
    assert ratios[0] > ratios[-1] > 0


def test_its_own_output_can_be_run_again(expected):
    again = quakerank.pushover(expected.table.head(2), workers=1).table
    assert again.columns == expected.table.columns
    assert again["effective_period_x"].equals(expected["effective_period_x"].head(2))


def test_one_row_gives_the_same_curve_in_this_process(expected):
    row = estimate_row(read_inventory(houses(8), Settings()), 3, Settings())
    assert row.assessment["target_displacement"][0] == expected["target_displacement_x"][3]
    assert row.analysis.responses[0].push.displacement[-1] >= expected["ultimate_displacement_x"][3] * 0.999


def test_an_interrupted_run_resumes_and_only_changed_rows_run_again(tmp_path, expected):
    checkpoint = tmp_path / "run.checkpoint"
    with pytest.raises(KeyboardInterrupt):
        quakerank.pushover(houses(8), workers=2, checkpoint=checkpoint, progress=interrupt_after(5))
    with checkpoint.open("a") as file:
        file.write('0123 {"x": {"effective_per')
    resumed = quakerank.pushover(houses(8), workers=1, checkpoint=checkpoint)
    assert resumed.table.equals(expected.table)
    assert resumed.summary[-1].endswith(": 5.")
    changed = houses(8).with_columns(storeys=pl.Series([1] + [2] * 7))
    assert quakerank.pushover(changed, checkpoint=checkpoint).summary[-1].endswith(": 7.")
    assert "checkpoint" not in quakerank.pushover(houses(2), pattern="uniform", checkpoint=checkpoint).summary[-1]


def test_the_command_resumes_beside_its_output_and_then_tidies_up(tmp_path):
    houses(4).write_csv(tmp_path / "in.csv")
    with pytest.raises(KeyboardInterrupt):
        quakerank.pushover(tmp_path / "in.csv", checkpoint=tmp_path / "out.csv.checkpoint", progress=interrupt_after(3))
    assert "checkpoint: 3." in cli("pushover", tmp_path / "in.csv", "-o", tmp_path / "out.csv").stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in.csv", "out.csv"]


def test_another_file_is_never_used_as_a_checkpoint(tmp_path):
    houses(2).write_csv(path := tmp_path / "in.csv")
    before = path.read_bytes()
    run = cli("pushover", path, "--checkpoint", path)
    assert (run.exit_code, path.read_bytes()) == (2, before)
    assert "not a checkpoint" in run.stderr


def test_a_killed_process_is_replaced(monkeypatch, expected):
    started, popen = [], subprocess.Popen
    monkeypatch.setattr(
        subprocess, "Popen", lambda *args, **kwargs: started.append(popen(*args, **kwargs)) or started[-1]
    )
    ask = pushover_workers._Worker._ask

    def kill_once(worker, text):
        if worker.process is not None and worker.process is started[0]:
            worker.process.kill()
        return ask(worker, text)

    monkeypatch.setattr(pushover_workers._Worker, "_ask", kill_once)
    assert quakerank.pushover(houses(8), workers=2).table.equals(expected.table)
    assert all(process.poll() is not None for process in started)


def test_a_script_without_a_main_guard_runs_once_under_spawn(tmp_path):
    houses(4).write_csv(tmp_path / "in.csv")
    script = "import multiprocessing, quakerank\nmultiprocessing.set_start_method('spawn')\nprint('started')\n"
    (tmp_path / "run.py").write_text(script + "print(quakerank.pushover('in.csv', workers=2)['performance'].count())")
    run = subprocess.run([sys.executable, "run.py"], cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert run.stdout.split() == ["started", "4"]
