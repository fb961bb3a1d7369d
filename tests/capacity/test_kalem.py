"""Kalem's (2010) printed tables. docs/assess.md lists the rows that are not met."""

from pathlib import Path

import polars as pl
import pytest
from support import PUBLISHED, published

from quakerank.api.assess import assess
from quakerank.capacity.adrs import spectral_displacement
from quakerank.capacity.defaults import mean_curves
from quakerank.capacity.performance import atc40_level, performance_level
from quakerank.capacity.statistics import group_statistics

CAPACITY = published("schools.capacity")
PRINTED = published("schools.targets").join(published("schools").select("id", "storeys", "height"), on="id")
STATISTICS = pl.read_csv(Path(__file__).with_name("kalem-statistics.csv"))
# The thesis does not list its groups. For each number of storeys, one split of the schools gives its printed means.
GROUPS = {
    "2-3": (19, 3, 4, 9, 10, 20, 26, 28, 5, 6, 22),
    "2-4": (2, 7, 11, 12, 13, 23, 1, 8, 17, 24, 25, 16),
    "2-5": (21, 14, 15, 18, 27),
}
# Each printed parameter's column, and how many printed units make one of ours.
COLUMNS = {
    "sdy_cm": ("yield_spectral_displacement", 100),
    "say_g": ("yield_spectral_acceleration", 1),
    "sdu_cm": ("ultimate_spectral_displacement", 100),
    "sau_g": ("ultimate_spectral_acceleration", 1),
    "cs": ("base_shear_coefficient", 1),
    "te": ("effective_period", 1),
    "alpha": ("modal_mass_ratio", 1),
    "gamma": ("yield_overstrength", 1),
    "lambda": ("ultimate_overstrength", 1),
    "mu": ("ductility", 1),
}


def names(table):
    return {f"{row['id']} {row['direction']}" for row in table.iter_rows(named=True)}


@pytest.fixture(scope="module")
def compared():
    table = assess(PUBLISHED / "schools.curves.csv", hazard_scale=1.5).table
    assert table.select("id", "direction").equals(published("schools.curves").select("id", "direction"))
    both = table.cast({pl.Enum: pl.String}).join(PRINTED, on=["id", "direction"], suffix="_printed")
    return both.with_columns(error=(pl.col("target_displacement") / pl.col("target_displacement_printed") - 1).abs())


@pytest.fixture(scope="module")
def from_table_a21():
    """Table A.2-1 as roof curves, with a participation factor that the conversion has to take out again."""
    strength = pl.col("cs") * pl.col("gamma")
    groups = {f"BLD{number}": table for table, numbers in GROUPS.items() for number in numbers}
    curves = CAPACITY.select(
        "id",
        "direction",
        "storeys",
        mechanism=pl.col("id").replace_strict(groups),
        effective_period="te",
        base_shear_coefficient="cs",
        participation_factor=1.3,
        modal_mass_ratio=strength / pl.col("say_g"),
        yield_shear_coefficient=strength,
        ultimate_shear_coefficient=strength * pl.col("lambda"),
        yield_displacement=pl.col("sdy_cm") * 0.013,
        ultimate_displacement=pl.col("sdu_cm") * 0.013,
    )
    return assess(curves, set={"seismic_zone": 1, "site_class": "Z2"})


def test_table_3_4_targets_of_long_periods(compared):
    errors = compared.filter(pl.col("effective_period") > 1.16)["error"]
    assert len(errors) == 18
    assert errors.max() < 0.005


def test_table_3_4_targets_of_all_periods(compared):
    assert (compared.height, (compared["error"] < 0.05).sum()) == (56, 36)
    assert names(compared.filter(pl.col("error") >= 0.10)) == {
        *("BLD1 x", "BLD1 y", "BLD7 x", "BLD12 x", "BLD17 x", "BLD17 y"),
        *("BLD19 x", "BLD19 y", "BLD20 x", "BLD23 y", "BLD28 x", "BLD28 y"),
    }


def test_table_3_4_levels(compared):
    assert names(compared.filter(pl.col("performance") != pl.col("performance_printed"))) == {"BLD26 y"}


def test_table_3_4_levels_from_the_printed_targets():
    # 0.110 m against a limit of 0.11025 m: the printed rounding decides.
    level = performance_level(pl.col("target_displacement")).cast(pl.String)
    assert names(PRINTED.filter(level != pl.col("performance"))) == {"BLD26 y"}


def test_tables_3_5_and_3_6_atc40_from_the_printed_targets():
    levels = PRINTED.select(atc40_level(pl.col("target_displacement") / pl.col("height"))).to_series()
    assert len(levels) == 66
    assert levels.to_list() == PRINTED["atc40_performance"].to_list()


def test_tables_3_5_and_3_6_atc40_from_our_targets(compared):
    differing = compared.filter(pl.col("atc40_performance") != pl.col("atc40_performance_printed"))
    assert names(differing) == {"BLD8 y", "BLD12 x", "BLD17 y", "BLD28 x", "BLD28 y"}


def test_table_a21_equation_1_2():
    computed = CAPACITY.select(100 * spectral_displacement(pl.col("say_g"), pl.col("te"))).to_series()
    assert computed.to_list() == pytest.approx(CAPACITY["sdy_cm"].to_list(), rel=0.01)


@pytest.mark.parametrize(
    ("printed", "tolerance"), [("sdy_cm", 1e-9), ("say_g", 1e-9), ("gamma", 1e-9), ("sau_g", 0.012), ("mu", 0.01)]
)
def test_table_a21_equations_1_1_1_3_and_1_4(from_table_a21, printed, tolerance):
    column, scale = COLUMNS[printed]
    assert (from_table_a21[column] * scale).to_list() == pytest.approx(CAPACITY[printed].to_list(), rel=tolerance)


def unmet(statistics, table, printed_names):
    misses = []
    for row in STATISTICS.filter(pl.col("table") == table, pl.col("parameter").is_in(printed_names)).to_dicts():
        column, scale = COLUMNS[row["parameter"]]
        group = pl.col("mechanism").eq_missing(None if table == "2-2" else table)
        ours = statistics.filter(group, storeys=row["storeys"], parameter=column).row(0, named=True)
        misses += [
            (row["storeys"], row["parameter"], figure)
            for figure in ("mean", "standard_deviation")
            if abs(ours[figure] * scale - row[figure]) > 0.011
        ]
    return misses


@pytest.mark.parametrize("table", ["2-2", "2-3", "2-4", "2-5"])
def test_tables_2_2_to_2_5(from_table_a21, table):
    assert unmet(from_table_a21.statistics, table, list(COLUMNS)) == []


@pytest.mark.parametrize(
    ("parameter", "means", "deviations"),
    [
        ("yield_drift", (0.00196, 0.00142, 0.00213, 0.00264), (0.00111, 0.00075)),
        ("ultimate_drift", (0.00639, 0.00486, 0.00659, 0.00937), (0.00373, 0.00156)),
    ],
)
def test_table_2_6_drifts(from_table_a21, parameter, means, deviations):
    """The printed means are of all 66 curves, and the deviations of the 56 in Table A.2-1."""
    blanks = {name: pl.lit(None, pl.Float64) for name in from_table_a21.statistics["parameter"].unique()}
    curves = PRINTED.with_columns(pl.col("storeys").cast(pl.Float64), mechanism=pl.lit(None, pl.String), **blanks)
    assert group_statistics(curves).filter(parameter=parameter)["mean"].to_list() == pytest.approx(means, rel=0.005)
    of_56 = group_statistics(curves.head(56)).filter(parameter=parameter)["standard_deviation"]
    assert of_56.tail(2).to_list() == pytest.approx(deviations, rel=0.01)


def test_the_default_school_curves_are_the_means_of_table_a21():
    ours = mean_curves().filter(stock="school").select("sdy_cm", "say_g", "sdu_cm", "sau_g", "te_s")
    means = CAPACITY.group_by("storeys").agg(pl.col("sdy_cm", "say_g", "sdu_cm", "sau_g", "te").mean()).sort("storeys")
    assert ours.to_numpy() == pytest.approx(means.drop("storeys").to_numpy(), abs=0.011)
