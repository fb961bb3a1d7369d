"""Expected values are worked by hand, or come from simulating every building."""

import numpy as np
import polars as pl
import pytest
from damage_files import continuous, fragility_file, frames, written
from pytest import approx
from scipy.stats import binom

from quakerank import InputError, damage


def interval(result, name):
    return result.totals.select(f"{name}_low", f"{name}_high").row(0)


def test_cost_and_occupants_are_totals_of_a_row_and_number_counts_its_buildings():
    stock = frames(number=[10, 30], replacement_cost=[1000, 5000], occupants=[100, 200], code_compliant=["no", "yes"])
    result = damage(stock, mmi=8)
    total = result.totals.row(0, named=True)
    assert result["loss"].to_list() == approx([188.5, 700])
    assert [total[name] for name in ("buildings", "n_collapse", "heavy_damage", "loss", "occupants_at_risk")] == approx(
        [40, 0.6, 1.3 + 3, 888.5, 13 + 20]
    )
    assert total["mean_damage_ratio"] == approx((10 * 18.85 + 30 * 14) / 40)


def test_groups_keep_blanks_and_what_was_left_out():
    stock = frames(District=["A", "A", None, "B"], mmi=[8.0, None, 8.0, None], replacement_cost=[100, 100, None, 100])
    result = damage(stock, by="district")
    assert result.totals.select("District", "buildings", "left_out", "loss").rows() == [
        ("A", 1, 1, approx(18.85)),
        ("B", 0, 1, None),
        (None, 1, 0, None),
    ]
    assert any("Rows without replacement_cost" in warning for warning in result.warnings)
    with pytest.raises(InputError, match="closest are: District"):
        damage(stock, by="Distrct")


def test_under_known_shaking_the_count_is_binomial():
    for stock in (frames(400), frames(number=400)):
        assert interval(damage(stock, mmi=8), "heavy_damage") == approx(binom.ppf([0.05, 0.95], 400, 0.13), abs=1)


@pytest.mark.parametrize("correlation", [0, 0.3, 1])
def test_the_interval_of_the_loss_is_that_of_a_simulation(tmp_path, correlation):
    model = fragility_file(tmp_path, continuous("A", {"minor": (0.2, 0.5), "major": (0.6, 0.5)}))
    random = np.random.default_rng(6)
    pga, cost = random.uniform(0.1, 0.5, 120), random.uniform(1, 10, 120)
    options = {"damage.sigma": 0.6, "damage.correlation": correlation, "damage.ratios": {"minor": 20, "major": 100}}
    result = damage(frames(pga=pga, replacement_cost=cost, taxonomy="A"), model=model, options=options)
    shared, own, capacity = random.normal(size=(20_000, 1)), *random.normal(size=(2, 20_000, 120))
    demand = pga * np.exp(0.6 * (correlation**0.5 * shared + (1 - correlation) ** 0.5 * own) + 0.5 * capacity)
    losses = np.select([demand > 0.6, demand > 0.2], [1, 0.2]) @ cost
    assert result.totals["loss"][0] == approx(losses.mean(), rel=0.015)
    assert interval(result, "loss") == approx(np.quantile(losses, [0.05, 0.95]), abs=0.012 * cost.sum())


def test_the_force_index_is_shared_so_a_large_stock_keeps_a_wide_interval():
    stock = frames(column_area=np.linspace(2, 12, 5000))
    result = damage(stock, pga=0.25, model="reliability")
    beta, resistance = np.log(1 + 0.55**2) ** 0.5, stock["column_area"].to_numpy() / 13
    forces = 2.5 * 0.75 * 0.25 * np.exp(-(beta**2) / 2 + beta * np.array([-1.645, 1.645]))
    expected = [(resistance < force / 3**0.5).sum() for force in forces]
    assert interval(result, "heavy_damage") == approx(expected, abs=50)


def test_simulated_fields_are_averaged_and_spread_the_interval(tmp_path):
    gmf = written(tmp_path / "gmf.csv", "eid,sid,gmv_MMI\n0,0,6\n1,0,9\n")
    sites = written(tmp_path / "sites.csv", "site_id,lon,lat\n0,30,40\n")
    result = damage(frames(number=1e6, longitude=30.0, latitude=40.0), field=gmf, sites=sites)
    assert result.totals["mean_damage_ratio"][0] == approx((6.15 + 40.65) / 2)
    assert interval(result, "mean_damage_ratio") == approx((6.15, 40.65), abs=0.1)


def test_groups_add_up_to_the_whole():
    stock = frames(
        column_area=np.linspace(2, 9, 30), block=np.arange(30) % 4, storeys=np.arange(30) % 3 + 1, occupants=9
    )
    grouped, whole = (damage(stock, pga=0.3, model="reliability", by=by).totals for by in ("block,storeys", None))
    names = ("buildings", "n_moderate", "heavy_damage", "occupants_at_risk")
    assert grouped.height == 12
    assert grouped.select(pl.col(names).sum()).row(0) == approx(whole.select(names).row(0))


def test_very_many_groups_keep_their_totals_and_say_that_they_have_no_intervals():
    result = damage(frames(5001), mmi=8, by="id")
    assert result.totals["heavy_damage"].sum() == approx(0.13 * 5001)
    assert "heavy_damage_low" not in result.totals and "too many" in result.warnings[0]
