import re
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import matplotlib
import numpy as np
import polars as pl
import pytest
from matplotlib.path import Path

from quakerank.report import figures, maps, outline, tables
from quakerank.report.numbers import number, percent

AWKWARD = '$\\x_$ <script> --> id="a" url(#b) 1.23456 漢'


def texts(svg):
    tree = ElementTree.fromstring(svg.replace("xlink:", ""))
    return [node.text for node in tree.iter("text")]


def line_chart(label, top=1):
    with figures.chart(label=label) as drawn:
        drawn.axes.semilogx([1, 100], [0, top], "o-", label=label)
        figures.legend(drawn)
    return drawn.svg


def buildings(longitudes, latitudes, risk="high"):
    return pl.DataFrame({"longitude": longitudes, "latitude": latitudes}).with_columns(risk=pl.lit(risk), loss=1.0)


def risk_map(table, lang="en"):
    return maps.category_map(table, "risk", maps.risk_categories(lang), lang)


@pytest.mark.parametrize(
    ("value", "digits", "text"),
    [
        (0.12345, None, "0.123"),
        (100.0, None, "100"),
        (1998, None, "1998"),
        (1234567.8, None, "1\u202f234\u202f568"),
        (-1.5, 2, "−1.50"),
        (-0.001, 1, "0.0"),
        (None, None, "–"),
        (float("nan"), 2, "–"),
    ],
)
def test_numbers(value, digits, text):
    assert number(value, digits) == text


def test_turkish_puts_the_percent_sign_first():
    assert (percent(0.254, "en"), percent(0.254, "tr", 1)) == ("25%", "%25.4")


def test_a_few_are_not_none_and_nearly_all_are_not_all():
    shares = (0, 0.001, 0.007, 0.999, 1)
    assert [percent(share, "en") for share in shares] == ["0%", "<1%", "1%", ">99%", "100%"]


def test_a_column_shares_its_decimals_and_risk_sorts_by_urgency():
    frame = pl.DataFrame({"height": [4.0, 2.5, None], "yakut_risk": ["low", "high", "moderate"]})
    heights, risks = zip(*tables.rows(frame, {}, {}, "tr"), strict=True)
    assert [cell.text for cell in heights] == ["4.0", "2.5", "–"]
    assert [cell.text for cell in sorted(risks, key=lambda cell: cell.order)] == ["yüksek", "orta", "düşük"]


def test_users_text_is_drawn_as_typed_and_log_axes_are_plain():
    assert {AWKWARD, "1", "10", "100"} <= set(texts(line_chart(AWKWARD)))


def test_figures_share_no_ids_and_every_reference_resolves():
    first, second = line_chart("a"), line_chart("a", top=2)
    ids = [set(re.findall(r' id="([^"]+)"', svg)) for svg in (first, second)]
    assert not ids[0] & ids[1]
    assert set(re.findall(r'(?:href="#|url\(#)(\w+)', first)) == ids[0] != set()


def test_threads_and_the_callers_style_change_nothing():
    alone = [line_chart(label) for label in "abcd"]
    with matplotlib.rc_context({"font.size": 30, "axes.facecolor": "black"}), ThreadPoolExecutor(4) as pool:
        assert list(pool.map(line_chart, "abcd")) == alone
        assert (matplotlib.rcParams["font.size"], matplotlib.rcParams["text.parse_math"]) == (30, True)


def test_a_million_points_make_a_small_map():
    points = np.random.default_rng(1).normal((32, 39), 1, (1_000_000, 2))
    svg = risk_map(buildings(*points.T))
    assert len(svg) < 600_000
    assert any("random sample" in text for text in texts(svg))


def test_no_coordinates_no_map():
    table = buildings([30.0, None], [None, 40.0])
    assert risk_map(table) is risk_map(table.drop("latitude")) is maps.value_map(table, "loss", "", "en") is None


def test_map_counts_what_it_cannot_place_and_keeps_unknown_classes():
    shown = texts(risk_map(buildings([29.0, None], [41.0, None], risk="other"), "tr"))
    assert {"Koordinatı olmadığı için gösterilmeyen: 1", "bilinmiyor", "41°K", "29°D"} <= set(shown)


def test_buildings_that_fall_on_one_spot_are_counted():
    assert {"17", "5"} <= set(texts(risk_map(buildings([29.0] * 17 + [35.0] * 5, [41.0] * 17 + [38.0] * 5))))


def test_outline_is_credited_and_left_off_a_town_map():
    assert "Natural Earth" in maps.value_map(buildings([27.0, 40.0], [38.0, 40.0]), "loss", "", "en")
    assert "Natural Earth" not in risk_map(buildings([28.9, 29.0], [41.0, 41.1]))


def test_scale_bar_is_true_to_the_graticule():
    # A degree of longitude on the 60th parallel is half of 111.2 km.
    with figures.chart(maps.MAP_SIZE) as drawn:
        maps._draw_ground(drawn.axes, pl.DataFrame({"x": [10.0, 10.4], "y": [60.0, 60.0]}), 2, maps.MAP_SIZE, "en")
        degrees = np.ptp(drawn.axes.lines[-1].get_xdata()) * np.ptp(drawn.axes.get_xlim())
    assert "5 km" in texts(drawn.svg)
    assert degrees * 55.6 == pytest.approx(5, rel=0.001)


def test_map_across_the_180th_meridian_stays_local():
    assert "50 km" in texts(risk_map(buildings([178.4, -179.0], [-18.1, -17.5])))


@pytest.mark.parametrize(("place", "on_land"), [((32.85, 39.93), True), ((-78.5, -0.2), True), ((34, 43), False)])
def test_outline_has_ankara_and_quito_on_land_and_the_black_sea_not(place, on_land):
    assert sum(Path(ring).contains_point(place) for ring in outline.lines("land")) % 2 == on_land
