"""Costs, benefits and the budget plan of `retrofit`, with its command and report."""

import itertools

import numpy as np
import polars as pl
import pytest
from buildings import AREAS, frame
from support import ROOT, cli, published

import quakerank
from quakerank import InputError

RATES = {"wall_rate": 1000, "floor_rate": 100, "rebuild_rate": 1000}
# Needs 0.79 m² along x, which lifts the score from 1.71 to 2.5 parts in 960.
WEAK = AREAS | {"storeys": 4, "height": 12.5, "occupants": 40.0, "replacement_cost": 1e6}
GAIN = 2.5 / 1.71
COST = 0.79 * 12.5 * 1000 + 960 * 100


def planned(building, **arguments):
    return quakerank.retrofit(frame(building), **arguments).table.row(0, named=True)


def test_no_price_is_invented():
    result = quakerank.retrofit(frame(WEAK))
    row = result.table.row(0, named=True)
    assert (row["add_wall_x"], row["cost"], row["retrofit_cost"], row["cost_ratio"]) == (0.79, None, None, None)
    assert "retrofit.wall_rate" in row["problems"]
    assert result.curve.is_empty()
    with pytest.raises(InputError, match=r"--wall-rate.*retrofit\.floor_rate"):
        quakerank.retrofit(frame(WEAK), budget=1e6)


def test_costs_by_hand():
    assert planned(WEAK, **RATES)["cost"] == COST
    assert planned(WEAK, wall_rate=1000)["cost"] == 9875
    many = planned(WEAK | {"number": 3, "height": None, "replacement_cost": None}, **RATES)
    assert (many["add_wall_x"], many["cost"], many["rebuild_cost"]) == (0.79, 3 * (9480 + 96_000), 3 * 960_000)
    assert "height = 3 m × storeys" in many["assumed"]
    assert "no cost without height" in planned(AREAS, **RATES)["problems"]


def test_demolition_begins_above_forty_percent():
    """Kalem (2010) §3.4: where the ratio "exceeded 40 percent"."""
    at, over = (planned(WEAK | {"replacement_cost": COST / 0.4 - less}, **RATES) for less in (0, 1))
    assert (at["action"], at["cost"], at["cost_ratio"]) == ("retrofit", COST, 0.4)
    assert (over["action"], over["cost"], over["retrofit_cost"]) == ("demolish", COST / 0.4 - 1, COST)


@pytest.mark.parametrize(("cell", "rate"), [(0.0, None), (-5.0, 1000)])
def test_an_unusable_replacement_cost_decides_nothing(cell, rate):
    result = quakerank.retrofit(frame(WEAK | {"replacement_cost": cell}), wall_rate=1000, rebuild_rate=rate)
    assert (result["action"][0], result["cost_ratio"][0]) == ("retrofit", None)
    assert any("not tested for demolition" in warning for warning in result.warnings)


def test_a_building_beyond_walls_competes_as_a_new_one():
    row = planned(WEAK, budget=1e6, pga=0.4, options={"retrofit.max_wall_share": 0.001}, **RATES)
    assert (row["action"], row["cost"], row["selected"]) == ("infeasible", 1e6, True)
    at_cutoff = quakerank.damage(frame(WEAK), model="reliability", pga=0.4 * 1.71 / 2.496)
    assert row["loss_after"] == pytest.approx(at_cutoff["loss"][0])


@pytest.mark.parametrize("model", ["reliability", "dpm", "capacity"])
def test_damage_after_is_that_of_weaker_shaking_before(model):
    row = planned(WEAK, model=model, pga=0.3, **RATES)
    before, after = (quakerank.damage(frame(WEAK), model=model, pga=pga).table for pga in (0.3, 0.3 / GAIN))
    for name in ("mean_damage_ratio", "loss", "occupants_at_risk"):
        assert (row[name], row[f"{name}_after"]) == pytest.approx((before[name][0], after[name][0]))
    assert row["benefit"] == pytest.approx(row["loss"] - row["loss_after"])
    assert 0 < row["benefit"] < planned(WEAK, model=model, pga=0.3, target="low", **RATES)["benefit"]


def test_simulated_fields_are_averaged(tmp_path):
    sites, field = tmp_path / "sites.csv", tmp_path / "gmf.csv"
    sites.write_text("site_id,lon,lat\n0,29,41\n")
    field.write_text("sid,eid,gmv_PGA\n0,0,0.1\n0,1,0.5\n")
    row = planned(WEAK | {"longitude": 29.0, "latitude": 41.0}, field=field, sites=sites)
    assert row["benefit"] == pytest.approx(np.mean([planned(WEAK, pga=pga)["benefit"] for pga in (0.1, 0.5)]))


def hazard_file(path):
    """The annual rate of exceeding a PGA of a is 1e-6 a^-2.5."""
    levels = np.geomspace(0.005, 30, 30)
    rates = 1e-6 * levels**-2.5
    header = ",".join(f"poe-{level:.9f}" for level in levels)
    cells = ",".join(f"{p:.9e}" for p in -np.expm1(-rates))
    path.write_text(f"#,,\"investigation_time=1.0, imt='PGA'\"\nlon,lat,depth,{header}\n29,41,0,{cells}\n")
    return path


@pytest.mark.parametrize("model", ["reliability", "dpm"])
def test_annual_loss_follows_the_closed_form(model, tmp_path):
    """Under a power law of slope k, a building g times as strong has g^-k of the annual loss."""
    result = quakerank.retrofit(frame(WEAK), model=model, hazard=hazard_file(tmp_path / "h.csv"), **RATES)
    assert result["loss_after"][0] == pytest.approx(result["loss"][0] * GAIN**-2.5, rel=0.01)
    assert any("per year" in line for line in result.summary)


def test_each_building_keeps_its_own_shaking():
    given = frame(*(WEAK | {"pga": pga, "column_area": area} for pga, area in ((0.1, 3.0), (0.5, 2.0), (0.3, 2.5))))
    losses = quakerank.retrofit(given, **RATES).table.sort("id")["loss"]
    assert losses.to_list() == pytest.approx(quakerank.damage(given, model="reliability")["loss"].to_list())


def test_the_objective_is_the_first_that_the_inputs_allow():
    def objective(*without, **arguments):
        building = {name: cell for name, cell in WEAK.items() if name not in without}
        return quakerank.retrofit(frame(building), wall_rate=1, **arguments).objective

    assert objective(mmi=8) == "loss"
    assert objective("replacement_cost", mmi=8) == "occupants"
    assert objective("replacement_cost", "occupants", mmi=8) == "area"
    assert objective() == "shortfall"
    assert planned(WEAK)["benefit"] == pytest.approx(960 * (1 - 1.71 / 2.496))
    with pytest.raises(InputError, match="needs an earthquake"):
        objective(objective="loss")
    with pytest.raises(InputError, match="no benefit without occupants"):
        objective("occupants", objective="occupants", mmi=8)
    with pytest.raises(InputError, match="--mmi"):
        objective(model="dpm")


def test_a_building_with_no_benefit_is_left_out_and_counted():
    result = quakerank.retrofit(
        frame(WEAK, WEAK | {"occupants": None}), budget=1e9, mmi=8, objective="occupants", **RATES
    )
    assert result["selected"].to_list() == [True, False]
    assert "no benefit without occupants" in result["problems"][1]
    assert any("cannot enter a plan" in warning for warning in result.warnings)


@pytest.mark.parametrize("objective", ["loss", "occupants", "area", "shortfall"])
def test_the_plan_for_the_schools_equals_brute_force(objective):
    schools = published("schools").head(18).with_columns(occupants=200 + 137 * pl.int_range(18) % 700)
    for budget in (0, 1.1e6, 2e6, 1e8):
        result = quakerank.retrofit(schools, budget=budget, objective=objective, mmi=9, **RATES)
        works = result.table.filter(action="retrofit")
        sets = np.array(list(itertools.product((0, 1), repeat=works.height)))
        best = (sets @ works["benefit"].to_numpy())[sets @ works["cost"].to_numpy() <= budget].max()
        chosen = result.table.filter("selected")
        assert chosen["cost"].sum() <= budget
        assert chosen["benefit"].sum() == pytest.approx(best)
        totals = {"buildings": chosen.height, "cost": chosen["cost"].sum(), "benefit": best, "bound": best}
        assert result.totals == pytest.approx(totals)


def test_each_point_of_the_curve_is_the_plan_for_its_budget():
    curve = quakerank.retrofit("example:schools", mmi=9, **RATES).curve
    assert curve.row(0) == (0, 0, 0)
    for budget, benefit, _ in curve.gather_every(10).iter_rows():
        plan = quakerank.retrofit("example:schools", mmi=9, budget=budget + 0.001, **RATES)
        assert plan.totals["benefit"] == pytest.approx(benefit)


def test_the_order_of_the_rows_changes_nothing():
    twins = frame(*[WEAK] * 5)
    first, second = (quakerank.retrofit(rows, budget=2.5 * COST, **RATES).table for rows in (twins, twins.reverse()))
    assert first.equals(second)
    assert first["selected"].sum() == 2


@pytest.mark.parametrize("lang", ["en", "tr"])
def test_the_command_writes_a_plan_and_its_report(lang, tmp_path):
    given, output, report = (tmp_path / name for name in ("in.csv", "plan.xlsx", "plan.html"))
    rows = (WEAK | {"name": "<b>okul</b>"}, WEAK | {"replacement_cost": 2e5}, WEAK | {"column_area": None})
    frame(*rows).with_columns(cost=pl.lit("own"), latitude=41.0, longitude=29 + pl.int_range(3) / 50).write_csv(given)
    rates = ROOT / "examples" / "rates.toml"
    done = cli("retrofit", given, "--config", rates, "--budget", 3e5, "-o", output, "--report", report, "--lang", lang)
    assert done.exit_code == 0
    assert "not real prices" in done.stderr
    saved = pl.read_excel(output)
    assert sorted(saved["action"]) == ["demolish", "retrofit", "unassessed"]
    assert set(saved["input_cost"]) == {"own"}
    page = report.read_text(encoding="utf-8")
    assert page.count("<svg") == 4
    assert "&lt;b&gt;okul" in page
    assert "not real prices" in page


def test_a_stock_that_needs_nothing_has_a_report_too(tmp_path):
    result = quakerank.retrofit(frame(WEAK | {"wall_area_x": 3.0}), budget=1e6, mmi=8, **RATES)
    result.write_report(tmp_path / "plan.html")
    assert result.totals == {"buildings": 0, "cost": 0, "benefit": 0, "bound": 0}
    assert "0 of 1" in (tmp_path / "plan.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--budget", "1000"], "--wall-rate"),
        (["--wall-rate", "-1"], "retrofit.wall_rate must be above 0"),
        (["--wall-rate", "1", "--budget", "nan"], "retrofit.budget must be"),
        (["--method", "sucuoglu", "--lang", "tr"], "perde"),
    ],
)
def test_bad_arguments_exit_with_their_cause(arguments, cause):
    done = cli("retrofit", "example:schools", *arguments)
    assert done.exit_code == 2
    assert cause in done.stderr
