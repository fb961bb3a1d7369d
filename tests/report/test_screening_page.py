"""The screening report and the calculation sheet, as text and in a browser."""

import html
import re
import shutil

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import published

import quakerank
from quakerank.evidence.record import record_of
from quakerank.report import screening_figures, screening_tables
from quakerank.report.sheet import typeset

MARKUP = '</td></script><script>document.title="ran"</script><img src=x>{{ 7*7 }}$\\x_$'


def inventory(*indices, **columns):
    """Buildings with these priority indices: 100 × (column area / 2) / 1000 m², with no walls."""
    walls = dict.fromkeys(("wall_area_x", "wall_area_y", "infill_area_x", "infill_area_y"), 0.0)
    areas = pl.Series([index and 20.0 * index for index in indices], dtype=pl.Float64)
    ids = [f"B{position}" for position in range(len(indices))]
    return pl.DataFrame({"id": ids, "storeys": 4, "total_floor_area": 1000.0, "column_area": areas, **walls, **columns})


def report(result, folder):
    result.write_report(path := folder / "report.html")
    return path


def words(path):
    page = re.sub(r"<(style|script)>.*?</\1>", "", path.read_text(encoding="utf-8"), flags=re.S)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", re.sub(r"</?su[bp]>", "", page))).split())


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    if not (program := shutil.which("chromium") or shutil.which("google-chrome")):
        pytest.skip("needs Chromium on PATH")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program)


def opened(browser, path):
    """The page, and a list of whatever it asked for or complained of."""
    page, events = browser.new_page(), []
    page.on("request", lambda request: request.url == path.as_uri() or events.append(request.url))
    page.on("console", lambda message: events.append(message.text))
    page.on("pageerror", lambda error: events.append(error))
    page.goto(path.as_uri())
    return page, events


@pytest.mark.parametrize(
    ("indices", "lang", "answer"),
    [
        ((0.6, 0.2, 0.1, 0.4), "en", "2 of 4 buildings are at high risk. First in line: B2, B1, B3."),
        ((0.6, 0.2), "tr", "2 binadan 1 tanesi yüksek riskli. İlk sıradakiler: B1, B0."),
        ((0.6, 0.4), "en", "None of the 2 buildings is at high risk."),
        ((0.6, None), "en", "1 with a verdict. First in line: B0. Could not be ranked, which does not mean safe: 1."),
        ((0.4,), "en", "The building is at moderate risk."),
    ],
)
def test_it_opens_with_the_answer(tmp_path, indices, lang, answer):
    assert answer in words(report(quakerank.screen(inventory(*indices), lang=lang), tmp_path))[:300]


def test_a_ranking_with_no_verdicts_claims_none(tmp_path):
    survey = pl.DataFrame({"id": ["a", "b"], "storeys": [2, 7], "sds": 1.2, "soft_storey": True})
    text = words(report(quakerank.screen(survey, options={"ranking.methods": ["ryteie"]}), tmp_path))
    assert "pass no verdict" in text[:300]
    assert "Low risk 0" not in text
    assert "at high risk" not in text


def test_erzincan_has_the_plot_the_credit_and_the_limits(tmp_path):
    result = quakerank.screen("example:erzincan")
    text = words(report(result, tmp_path))
    for part in ("Column index (%)", "Observed damage", "high risk below 0.26", "1 to 5 storeys", "Limits"):
        assert part in text
    assert f"quakerank {quakerank.__version__}" in text
    assert " ".join(record_of("hassan_sozen", "en")) in text
    assert "Data credit: Hassan and Sozen (1997)" in text
    assert re.search(r"SHA-256 [0-9a-f]{64}", text)
    counts = screening_tables.against_damage(result._screening, "en").frame
    assert counts["severe"].sum() == (published("erzincan")["damage"] == "severe").sum()


def test_several_methods_bring_the_rankings_own_record_and_star_the_reserve(tmp_path):
    text = words(report(quakerank.screen(inventory(0.2, 0.4, concrete_strength=12.0)), tmp_path))
    assert f"The default ranking on real damage. {record_of('rank', 'en')[0]}" in text
    assert "Hassan-Sozen JBDPA*" in text


def test_doubts_guesses_problems_and_settings_are_shown(tmp_path):
    table = inventory(0.25, 0.6, -1, storeys=[4, 9, 4], latitude=40.0, longitude=29.0, weight=None).rename(
        {"column_area": "Ac1"}
    )
    result = quakerank.screen(table, map={"Ac1": "column_area"})
    found = {doubt.name: doubt.buildings for doubt in screening_tables.doubts(result._screening, "en")}
    assert (found["near_cutoff"], found["outside_range"], found["problem"]) == (["B0"], ["B1"], ["B2"])
    text = words(report(result, tmp_path))
    for part in (
        "Ac1 Column area",
        "B2 Ac1 rejected",
        'Ac1 = "column_area"',
        "40°N",
        "no usable value: weight",
        "Unranked buildings",
    ):
        assert part in text


def test_a_large_inventory_shows_its_top_and_stays_small(tmp_path):
    path = report(quakerank.screen(inventory(*np.linspace(0.1, 0.9, 50_000))), tmp_path)
    assert "The first 100 of 50 000 rows" in words(path)
    assert path.stat().st_size < 500_000


@given(st.lists(st.floats(-1e3, 1e3), min_size=1, max_size=30), st.lists(st.floats(0.1, 5), max_size=2))
def test_histogram_bins_are_few_and_break_at_the_cut_off(scores, cutoffs):
    edges = screening_figures.bin_edges(np.array(scores), cutoffs, 0.26)
    assert 2 < len(edges) < 100
    assert (np.diff(edges) > 0).all()
    assert all(edges[0] < cutoff < edges[-1] for cutoff in cutoffs)
    assert not cutoffs or np.isclose(edges, cutoffs[0]).any()


@pytest.mark.parametrize("lang", ["en", "tr"])
def test_the_sheet_shows_the_working(tmp_path, lang):
    text = words(report(quakerank.explain(inventory(0.6, 0.2), "B1", lang=lang), tmp_path))
    source = {"en": "Hassan and Sozen (1997) Eq. 2", "tr": "Hassan ve Sozen (1997) Denk. 2"}[lang]
    assert f"CI = 100 × 0.5 × Ac / Atf = 100 × 0.5 × 4 / 1000 0.2 % {source}" in text
    assert "1 / 2" in text


def test_the_sheet_of_an_unranked_building_says_so(tmp_path):
    assert "B1 is unranked" in words(report(quakerank.explain(inventory(0.6, None), "B1"), tmp_path))


def test_symbols_are_typeset_and_names_are_not():
    assert typeset("V_code_x < n^2 + soft_storey") == "V<sub>code,x</sub> &lt; n<sup>2</sup> + soft_storey"


def test_table_sorts_and_searches_offline(browser, tmp_path):
    names = ["Işık İlkokulu", *(f"Blok {number}" for number in range(19))]
    result = quakerank.screen(inventory(None, *np.linspace(0.1, 1, 19), name=names))
    page, events = opened(browser, report(result, tmp_path))
    table = page.locator(".sortable").first
    ids = table.locator("tbody tr:visible td:nth-child(2)")
    heading = table.get_by_role("button", name="Hassan-Sozen")
    heading.click()
    heading.press("Enter")
    assert ids.all_inner_texts() == [f"B{number}" for number in range(19, -1, -1)]
    table.get_by_role("searchbox").fill("isik ilk")
    assert ids.all_inner_texts() == ["B0"]
    assert table.locator("output").inner_text() == "1 of 20 rows match"
    assert events == []


@pytest.mark.parametrize("command", [quakerank.screen, lambda table: quakerank.explain(table, MARKUP)])
def test_users_text_stays_text(browser, tmp_path, command):
    table = inventory(0.2, 0.3, id=[MARKUP, "b"], name=MARKUP, quality=MARKUP, **{MARKUP: 1})
    page, events = opened(browser, report(command(table), tmp_path))
    assert MARKUP in page.inner_text("body")
    assert (page.locator("script").count(), page.locator("img").count(), events) == (1, 0, [])


def test_it_fits_the_width_of_a4(browser, tmp_path):
    page, _ = opened(browser, report(quakerank.screen("example:schools", lang="tr"), tmp_path))
    page.emulate_media(media="print")
    # 182 mm between the margins, at 96 pixels to the inch.
    page.set_viewport_size({"width": 688, "height": 1000})
    assert page.evaluate("document.documentElement.scrollWidth") == 688
