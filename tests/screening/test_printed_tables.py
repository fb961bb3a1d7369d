"""Each printed table against what the equations give. The rows that differ are listed in docs/validation.md."""

import polars as pl
import pytest
from support import published

import quakerank

PRINTED = published("schools.printed")


def details(inventory, **options):
    return quakerank.screen(inventory, details=True, options=options).table


def differing(ours, printed, pairs, *, tolerance=0.0, relative=0.0):
    both = ours.join(printed.rename(lambda name: name if name == "id" else f"printed {name}"), on="id")
    assert both.height == printed.height
    gaps = [
        ((pl.col(mine) - pl.col(f"printed {theirs}")).abs() > tolerance + relative * pl.col(f"printed {theirs}").abs())
        for mine, theirs in pairs.items()
    ]
    return set(both.filter(pl.any_horizontal(gaps).fill_null(True))["id"])


def schools(*numbers):
    return {f"BLD{number}" for number in numbers}


INDICES = {f"hassan_sozen_{name}": name for name in ("column_index", "wall_index_x", "wall_index_y")}


def test_hassan_and_sozen_tables_1_and_3():
    assert differing(details("example:erzincan"), published("erzincan.printed"), INDICES, tolerance=0.006) == set()


def test_kalem_table_3_2_indices():
    assert differing(details("example:schools"), PRINTED, INDICES, tolerance=0.0002) == schools(3, 22, 29)


@pytest.mark.parametrize("direction", ["x", "y"])
def test_kalem_table_3_2_verdicts_from_its_printed_indices(direction):
    walls = pl.col(f"wall_index_{direction}") * 10
    buildings = PRINTED.select(
        "id",
        total_floor_area=1000,
        column_area=pl.col("column_index") * 20,
        wall_area_x=walls,
        wall_area_y=walls,
        infill_area_x=0,
        infill_area_y=0,
    )
    levels = {"Collapse": "high", "LS": "moderate", "IO": "low"}
    expected = {id: levels[level] for id, level in PRINTED.select("id", f"hassan_sozen_{direction}").rows()}
    assert dict(details(buildings).select("id", "hassan_sozen_risk").rows()) == expected


def test_kalem_table_a31_yield_shear_without_infill():
    ours = details("example:schools", **{"methods.yakut.infill": False})
    printed = PRINTED.with_columns(pl.col("vy_x_t", "vy_y_t") * 10)
    pairs = {"yakut_yield_shear_x": "vy_x_t", "yakut_yield_shear_y": "vy_y_t"}
    assert differing(ours, printed, pairs, relative=0.01) == schools(4, 15, 26, 29)


def test_kalem_table_3_3_scores_and_cutoffs():
    ours = details("example:schools")
    pairs = {"ozcebe_score_io": "di_io", "ozcebe_cutoff_io": "cutoff_io", "ozcebe_cutoff": "cutoff_ls"}
    assert differing(ours, PRINTED, pairs, tolerance=0.003) == set()
    assert differing(ours, PRINTED, {"ozcebe_score": "di_ls"}, tolerance=0.003) == schools(29, 30, 31, 32)


def test_kalem_table_3_3_verdicts():
    expected = {id: {"IO": "low", "LS": "moderate"}[level] for id, level in PRINTED.select("id", "ozcebe").rows()}
    assert dict(details("example:schools").select("id", "ozcebe_risk").rows()) == expected


def test_kalem_table_a32_strength_index_from_member_areas():
    printed = published("schools")
    ours = details(printed.drop("strength_index"))
    pairs = {"ozcebe_strength_index": "strength_index"}
    assert differing(ours, printed, pairs, relative=0.01) == schools(3, 4, 5, 10, 22, 26, 29)
