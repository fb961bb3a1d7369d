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
# Askan and Yucemen's Eq. 8, along x.
RESISTANCE_GAIN = (10 * 3.02 + 12 * 0.79) / (10 * 3.02)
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


@pytest.mark.parametrize("model", ["dpm", "capacity"])
def test_damage_after_is_that_of_weaker_shaking_before(model):
    row = planned(WEAK, model=model, pga=0.3, **RATES)
    before, after = (quakerank.damage(frame(WEAK), model=model, pga=pga).table for pga in (0.3, 0.3 / GAIN))
    for name in ("mean_damage_ratio", "loss", "occupants_at_risk"):
        assert (row[name], row[f"{name}_after"]) == pytest.approx((before[name][0], after[name][0]))
    assert row["benefit"] == pytest.approx(row["loss"] - row["loss_after"])
    assert 0 < row["benefit"] < planned(WEAK, model=model, pga=0.3, target="low", **RATES)["benefit"]
    assert "likely optimistic" in row["assumed"]


def test_damage_after_is_never_below_that_of_the_model_run_on_the_strengthened_rows():
    result = quakerank.retrofit("example:erzincan", mmi=9, **RATES)
    works = result.table.filter(action="retrofit")
    rows = works.select("total_floor_area", "column_area", **{f"wall_area_{d}": f"wall_area_{d}_after" for d in "xy"})
    rerun = quakerank.damage(rows, model="reliability", mmi=9)["mean_damage_ratio"]
    margin = works["mean_damage_ratio_after"] - rerun
    assert margin.min() == pytest.approx(0, abs=1e-9)
    assert (works["mean_damage_ratio_after"] <= works["mean_damage_ratio"]).all()
    assert not any("optimistic" in line for line in result.summary)


def test_the_score_governs_where_it_rises_less_than_the_resistance():
    infilled = WEAK | {"column_area": 1.0, "wall_area_y": 3.0, "infill_area_x": 15.0}
    row = planned(infilled, pga=0.2, **RATES)
    gain = row["score_after"] / row["score"]
    assert gain < 1 + 1.2 * row["add_wall_x"]
    assert row["loss_after"] == pytest.approx(
        quakerank.damage(frame(infilled), model="reliability", pga=0.2 / gain)["loss"][0]
    )


def test_walls_that_the_model_does_not_credit_are_named_and_a_rebuilding_still_counts():
    # Infill carries y for the score, but y is the weaker direction of the reliability model, which reads none.
    lopsided = WEAK | {"wall_area_x": 0.1, "wall_area_y": 0.0, "infill_area_y": 20.0}
    given = frame(lopsided, WEAK, lopsided | {"replacement_cost": 2e5})
    result = quakerank.retrofit(given, mmi=9, budget=1e9, **RATES)
    table = result.table.sort("id")
    assert table.select("action", "selected").rows() == [("retrofit", False), ("retrofit", True), ("demolish", True)]
    assert (table["benefit"][0], table["loss_after"][0]) == (0, table["loss"][0])
    assert "still needs work" in table["problems"][0]
    assert any("no benefit in the damage model: 1" in warning for warning in result.warnings)


def test_walls_that_shorten_the_period_never_raise_the_damage():
    flexible = WEAK | {"period_x": 1.5, "period_y": 0.2, "site_class": "Z1", "column_area": 1.0, "wall_area_y": 30.0}
    row = planned(flexible | {"infill_area_x": 19.0}, pga=0.3, options={"damage.reliability.spectrum": "period"})
    assert (row["action"], row["loss_after"]) == ("retrofit", row["loss"])


def test_the_total_says_what_it_leaves_out_and_what_it_clips():
    given = frame(
        *(WEAK | {"mmi": mmi} for mmi in (7.0, 9.4, 10.0, 10.0)), WEAK | {"mmi": 7.0, "replacement_cost": None}
    )
    result = quakerank.retrofit(given, model="dpm", budget=1e6, wall_rate=1000)
    assert "Buildings left out of both totals, for want of a figure: 3." in result.summary
    assert any("above the matrix" in warning and ": 2 (id" in warning for warning in result.warnings)
    assert any("no usable replacement_cost" in warning and ": 1 (id" in warning for warning in result.warnings)
    assert any("though the intensity is higher" in line for line in result.summary)
    assert any("likely optimistic" in line for line in result.summary)


def test_the_conversion_is_that_of_damage(tmp_path):
    expected = quakerank.damage(frame(WEAK), model="reliability", mmi=8, conversion="worden")["loss"][0]
    assert planned(WEAK, mmi="VIII", conversion="worden")["loss"] == pytest.approx(expected)
    cli("retrofit", "example:erzincan", "--mmi", 8, "--conversion", "worden", "-o", tmp_path / "plan.csv")
    assert "Worden" in pl.read_csv(tmp_path / "plan.csv", infer_schema=False)["assumed"][0]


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


@pytest.mark.parametrize(("model", "gain"), [("reliability", RESISTANCE_GAIN), ("dpm", GAIN)])
def test_annual_loss_follows_the_closed_form(model, gain, tmp_path):
    """Under a power law of slope k, a building g times as strong has g^-k of the annual loss."""
    result = quakerank.retrofit(frame(WEAK), model=model, hazard=hazard_file(tmp_path / "h.csv"), **RATES)
    assert result["loss_after"][0] == pytest.approx(result["loss"][0] * gain**-2.5, rel=0.01)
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
