"""Every format holds one exact bilinear curve, so the expected parameters are its corners."""

import numpy as np
import polars as pl
import pytest
import xlsxwriter
from support import shared_file

from quakerank.api.assess import assess
from quakerank.messages import InputError

D = np.linspace(0, 0.2, 21)
V = np.interp(D, [0, 0.03, 0.2], [0, 1500, 1800])
BUILDING = {"weight": 10000, "storeys": 4, "height": 12, "sds": 0.8, "sd1": 0.3}
NAMES = ("yield_displacement", "ultimate_displacement", "yield_shear_coefficient", "ultimate_shear_coefficient")
CORNERS = pytest.approx((0.03, 0.2, 0.15, 0.18), rel=1e-4)
SI = {"units.roof_displacement": "m", "units.base_shear": "kN"}


def points(**columns):
    return pl.DataFrame({"roof_displacement": D, "base_shear": V}).with_columns(**columns)


def corners(source, **shared):
    return assess(source, **{"set": BUILDING} | shared).table.select(NAMES).rows()


def written(folder, text, name="curve.csv"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def recorders(folder, roof, reactions):
    for name, values in (("roof.out", roof), ("base.out", reactions)):
        np.savetxt(folder / name, np.column_stack(values), fmt="%.9g")
    return folder / "roof.out", folder / "base.out"


@pytest.mark.parametrize(
    ("headers", "scales", "shared"),
    [
        (("roof_displacement", "base_shear"), (1, 1), {}),
        (("Roof displacement (mm)", "Base shear [tonf]"), (1000, 1 / 9.80665), {}),
        (("Tepe Yer Değiştirmesi (cm)", "Taban Kesme Kuvveti (kN)"), (100, 1), {}),
        (("Roof drift (%)", "Base shear (N)"), (100 / 12, 1000), {}),
        (("roof_drift", "base_shear"), (1 / 12, 1), {}),
        (("U (mm)", "F"), (1000, 1), {"map": {"U (mm)": "roof_displacement", "F": "base_shear"}}),
        (("disp", "force"), (1 / 0.0254, 1), {"options": {"units.roof_displacement": "in"}}),
    ],
)
def test_headers_and_units(tmp_path, headers, scales, shared):
    table = pl.DataFrame({headers[0]: D * scales[0], headers[1]: V * scales[1]})
    assert corners(written(tmp_path, table.write_csv()), **shared) == [CORNERS]


def test_a_turkish_spreadsheet_with_decimal_commas(tmp_path):
    text = points().write_csv(separator=";", decimal_comma=True, float_precision=4)
    assert corners(written(tmp_path, text)) == [CORNERS]


@pytest.mark.parametrize(
    ("title", "headers", "units"),
    [
        (
            "TABLE:  Pushover Capacity Curve",
            ("LoadCase", "Step", "Displacement", "BaseForce", "AtoB"),
            ("Text", "Unitless", "mm", "KN", "Unitless"),
        ),
        (
            "TABLE:  Base Shear vs Monitored Displacement",
            ("Output Case", "Step", "Monitored Displ", "Base Force", "A-B"),
            (None, None, "mm", "kN", None),
        ),
    ],
)
def test_an_export_of_sap2000_or_etabs(tmp_path, title, headers, units):
    cases = {"PUSH-X": (1, 0.4), "PUSH-Y": (-1, -1.2)}
    steps = [
        (case, step, offset + sign * 1000 * D[step], sign * V[step], 99 - step)
        for case, (sign, offset) in cases.items()
        for step in sorted(range(len(D)), key=str)
    ]
    with xlsxwriter.Workbook(tmp_path / "export.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([(title,), headers, units, *steps]):
            sheet.write_row(number, 0, row)
    result = assess(tmp_path / "export.xlsx", set=BUILDING | {"period_x": 0.7, "period_y": 0.9})
    assert result.table.select(NAMES).rows() == [CORNERS, CORNERS]
    assert result["direction"].to_list() == list(cases)
    assert result["effective_period"].to_list() == pytest.approx([0.7, 0.9])


def test_what_pushover_writes_needs_no_option():
    own = {"period": 0.75, "participation_factor": 1.28, "modal_mass_ratio": 0.85, "id": pl.lit("A")}
    result = assess(pl.concat(points(direction=pl.lit(axis), **BUILDING, **own) for axis in "xy"))
    assert result.table.select("id", "direction", "participation_factor").rows() == [("A", "x", 1.28), ("A", "y", 1.28)]
    assert result["effective_period"].to_list() == pytest.approx([0.75, 0.75])
    assert result.problems.is_empty()


def test_labels_and_building_values_may_stand_on_the_first_row_only():
    first = pl.when(pl.int_range(pl.len()) == 0)
    x = points(id=first.then(pl.lit("A")), direction=first.then(pl.lit("x")), weight=first.then(10000))
    y = x.with_columns(id=pl.lit(None, pl.String), direction=first.then(pl.lit("y")), weight=pl.lit(None, pl.Int32))
    assert corners(pl.concat([x, y]), set=BUILDING | {"weight": 1e5}) == [CORNERS, CORNERS]


def test_a_period_stands_in_for_the_weight():
    without = {name: cell for name, cell in BUILDING.items() if name != "weight"}
    row = assess(points(), set=without | {"period": 0.8}).table.row(0, named=True)
    assert row["yield_shear_coefficient"] == pytest.approx(0.9 * 0.03 / 1.35 * (2 * np.pi / 0.8) ** 2 / 9.81)
    assert row["ultimate_overstrength"] == pytest.approx(1.2)
    assert "strength from the period" in row["assumed"]


def test_a_bare_curve_is_told_everything_to_set():
    with pytest.raises(InputError, match=r"--set weight=.*--set storeys=.*--set sds="):
        assess(points())


def test_one_bad_curve_keeps_its_row_and_stops_no_other():
    result = assess(pl.concat([points(case=pl.lit("a")).head(3), points(case=pl.lit("b"))]), set=BUILDING)
    assert result["performance"].to_list() == [None, "LS"]
    assert "no yield" in result["problems"][0]
    assert result.problems.select("row", "severity").rows() == [(2, "error")]


def test_a_curve_that_stops_short_of_its_target_counts_as_collapse():
    row = assess(points().head(6), set=BUILDING).table.row(0, named=True)
    assert (row["performance"], "push further" in row["problems"]) == ("Collapse", True)


def test_a_tail_of_nan_is_cut_and_reported(tmp_path):
    result = assess(written(tmp_path, points().write_csv() + "0.21,-nan(ind)\nNaN,inf\n"), set=BUILDING)
    assert result.table.select(NAMES).rows() == [CORNERS]
    assert any("Diverged steps left out: 2" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("roof_displacement,V\n0,0\n0.1,5\n", "no column base_shear.*--map"),
        ("roof_displacement (yd),base_shear\n0,0\n0.1,5\n", '"yd" is not one of'),
        ("roof_displacement,base_shear\n0,0\n0.1,x\n0.2,5\n", "row 3, column base_shear"),
        ("roof_displacement,base_shear\n0,0\n0.1,\n0.2,5\n", "row 3, column base_shear"),
        ("roof_displacement,base_shear\n0,0\n0.1,5\n", "2 usable points"),
        ("roof_displacement,base_shear\n0,0\n30,1500\n200,1800\n", "read as metres"),
        ("roof_displacement,base_shear,weight\n0,0,900\n0.1,5,800\n", "column weight: the value changes"),
    ],
)
def test_a_bad_table_names_its_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        assess(written(tmp_path, text), set=BUILDING)


@pytest.mark.parametrize("timed", [True, False])
def test_opensees_recorders(tmp_path, timed):
    time = [V / 100] * timed
    roof, base = recorders(tmp_path, [*time, D], [*time, -0.3 * V + 40, -0.7 * V - 40])
    assert corners(roof, reactions=base, options=SI) == [CORNERS]


def test_a_recorder_cut_off_in_its_last_line(tmp_path):
    roof, base = recorders(tmp_path, [[*V, 1801], [*D, 0.21]], [V, -V / 2, -V / 2])
    base.write_text(base.read_text() + "1801 -90")
    assert corners(roof, reactions=base, options=SI) == [CORNERS]


@pytest.mark.parametrize(
    ("roof", "base", "cause"),
    [
        ([V, -V / 2, -V / 2], [V, D], "swapped"),
        ([V, D], [-V], "has none"),
        ([V, D], [-V / 2, -V / 2], "line 2: the time differs"),
        ([V, D], [V[:9], -V[:9]], "21 steps"),
        ([V, D], [V, D], "same content"),
    ],
)
def test_recorders_that_do_not_belong_together(tmp_path, roof, base, cause):
    roof, base = recorders(tmp_path, roof, base)
    with pytest.raises(InputError, match=cause):
        corners(roof, reactions=base, options=SI)


@pytest.mark.parametrize(
    ("text", "cause"), [("", "no steps"), ("0 0\n1 abc\n", "line 2: 'abc'"), ("0 0\n1\n2 3\n", "line 2: 1 values")]
)
def test_a_broken_recorder(tmp_path, text, cause):
    roof, _ = recorders(tmp_path, [V, D], [V, -V])
    with pytest.raises(InputError, match=cause):
        corners(roof, reactions=written(tmp_path, text, "base.out"), options=SI)


def test_a_recorder_needs_its_partner_and_its_units(tmp_path):
    roof, base = recorders(tmp_path, [V, D], [V, -V])
    with pytest.raises(InputError, match="--reactions FILE"):
        corners(roof)
    with pytest.raises(InputError, match=r"--option units\.roof_displacement"):
        corners(roof, reactions=base)


def test_a_real_pair_with_gravity_steps_and_a_diverged_end():
    roof, base = (shared_file(f"formats/opensees-{name}.out") for name in ("roof-drift", "reactions"))
    units = {"units.roof_displacement": "drift", "units.base_shear": "kip"}
    result = assess(roof, reactions=base, set=BUILDING, options=units)
    drift, reactions = np.loadtxt(roof)[-2, 1], np.loadtxt(base)[-2, 1:]
    assert result["ultimate_displacement"][0] == pytest.approx(12 * drift, rel=1e-5)
    assert result["ultimate_shear_coefficient"][0] == pytest.approx(-reactions.sum() * 4.4482216 / 10000, rel=1e-5)
    assert any("Diverged steps left out: 1," in warning for warning in result.warnings)


def test_a_straight_curve_is_brittle_where_pushover_says_that_a_member_failed():
    result = assess(points(stop_reason=pl.lit("member_failure")).head(3), set=BUILDING)
    assert result.table.select("yield_displacement", "performance", "problems").row(0) == (0.02, "Collapse", None)
