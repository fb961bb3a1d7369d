"""The app in Chromium. Any console error or outside request fails a test (see `faults` in conftest.py)."""

import re

import openpyxl
import pytest
from support import EXAMPLES

try:
    from playwright.sync_api import expect
except ImportError:  # The `browser` fixture says so.
    expect = None

RANKED = ["K-1", "K-2", "K-3", "K-4", "K-5", "K-6"]
MARKUP = "<img src=x onerror=console.error(1)>"


def listed(page):
    return page.locator("#ranking tbody .building b")


def by_id(page, id):
    return page.locator(f'[id="{id}"]')


def settle(page, action):
    """Do something that has the data checked again, and wait for the page that shows it."""
    old = page.wait_for_selector("main > :first-child")
    action()
    old.wait_for_element_state("hidden")


def meaning_of(page, header):
    return page.locator("#columns tr", has=page.get_by_role("rowheader", name=header)).locator('[id^="map-"]')


def open_ranking(page, survey):
    page.set_input_files("#inventory", survey)
    meaning_of(page, "Kesit").select_option("column_area")
    page.click("#rank")
    expect(listed(page)).to_have_text(RANKED)
    return page


def downloaded(page, selector, folder):
    with page.expect_download() as download:
        page.click(selector)
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path


@pytest.fixture
def ranking(new_page, survey):
    return open_ranking(new_page(), survey)


def test_a_turkish_workbook_becomes_a_ranked_workbook_and_an_offline_report(new_page, address, survey, tmp_path):
    page = open_ranking(new_page(f"{address}?lang=tr"), survey)
    expect(page.locator("h1")).to_have_text("Öncelik sıralaması")
    expect(page.locator("#risk-high")).to_contain_text(re.compile("^2Yüksek risk"))
    expect(page.locator("#ranking")).to_contain_text(MARKUP)

    workbook = downloaded(page, "#download-xlsx", tmp_path)
    assert workbook.name == "Okullar İzmit-siralama.xlsx"
    assert [row[1] for row in openpyxl.load_workbook(workbook).worksheets[0].values][1:] == RANKED
    assert 'Kesit = "column_area"' in downloaded(page, "#download-toml", tmp_path).read_text(encoding="utf-8")

    path = downloaded(page, "#download-html", tmp_path)
    page.context.set_offline(True)
    report = new_page(path.as_uri())
    expect(report.locator("html")).to_have_attribute("lang", "tr")
    expect(report.locator("main")).to_contain_text(MARKUP)
    expect(report.locator("figure svg").first).to_be_visible()
    table = report.locator(".sortable").first
    table.get_by_role("button").first.dblclick()
    expect(table.locator("tbody tr").first).to_contain_text("K-5")


def test_units_codes_and_blanks_are_corrected_without_a_terminal(new_page, tmp_path):
    """30 000 cm² of columns under 1000 m² is a priority index of 100 × 0.5 × 3 / 1000 = 0.15."""
    headers = (
        "Bina No;Kat Sayısı;Toplam Kat Alanı;Kolon Alanı;Perde Alanı X;Dolgu Duvar Alanı X;Dolgu Duvar Alanı Y;Hasar"
    )
    (path := tmp_path / "saha.csv").write_text(f"{headers}\nŞ1;4;1.000;30000;0;0;0;3\n", encoding="cp1254")
    page = new_page()
    page.set_input_files("#inventory", path)
    expect(page.get_by_role("alert")).to_contain_text('"1.000"')
    expect(page.locator("#rank")).to_be_disabled()
    assert "--" not in page.inner_text("main")

    settle(page, lambda: page.get_by_role("alert").get_by_role("button", name="File layout").click())
    expect(page.locator("#reading")).to_be_focused()
    settle(page, lambda: by_id(page, "read.decimal").select_option(","))
    expect(page.locator("#problems tbody tr")).to_contain_text("cm²")
    settle(page, lambda: page.get_by_label("unit of Kolon Alanı").select_option("cm²"))
    settle(page, lambda: page.get_by_label("Code 3").select_option("severe"))
    page.select_option("#fill-column", "wall_area_y")
    page.fill("#fill-value", "0")
    page.click("#fill")
    page.click("#rank")
    expect(page.locator("#ranking tbody tr")).to_contain_text(re.compile(r"Ş1.*high.*severe.*0\.150"))


def test_the_table_plot_and_map_follow_one_filter(ranking):
    page = ranking
    page.click("#risk-low")
    expect(listed(page)).to_have_text(["K-4", "K-5"])
    for chart in ("#plot", "#map"):
        expect(page.locator(chart)).to_have_attribute("data-matching", "2")
    page.click("#clear")
    page.fill("#search", "sisli")
    expect(listed(page)).to_have_text(["K-1"])
    expect(page.locator("#map")).to_have_attribute("data-matching", "1")
    page.click("#clear")
    expect(page.locator("#map")).to_have_attribute("data-matching", "6")

    # The two buildings in Düzce are the only ones in the map's eastern half.
    box = page.locator("#map").bounding_box()
    page.mouse.move(box["x"] + 0.65 * box["width"], box["y"] + 10)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] - 5, box["y"] + box["height"] - 25, steps=3)
    page.mouse.up()
    expect(listed(page)).to_have_text(["K-5", "K-6"])
    page.click("#sort-id")
    expect(page.locator("th[aria-sort=ascending]")).to_have_text("Building")
    page.click("#sort-id")
    expect(listed(page)).to_have_text(["K-6", "K-5"])


def test_a_row_is_marked_on_the_plot_and_opens_from_there(ranking):
    page = ranking
    expect(page.locator("#plot")).to_have_attribute("data-matching", "5")
    page.focus("#building-1")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("ArrowDown")
    expect(page.locator("#plot ~ .tip")).to_contain_text("K-3")
    ring = page.locator("#plot ~ .ring").bounding_box()
    page.mouse.click(ring["x"] + ring["width"] / 2, ring["y"] + ring["height"] / 2)
    expect(page.locator("#sheet-title")).to_have_text("K-3Çınar Lisesi")


def test_what_if_by_keyboard(ranking):
    page, verdict = ranking, ranking.locator("#verdict")
    page.press("#building-1", "Enter")
    expect(verdict).to_have_text("High risk")
    page.fill("#value-wall_area_x", "4,5")
    page.fill("#value-wall_area_y", "4")
    expect(verdict).to_have_text("Low risk")
    # 100 × (0.5 × 3 + 4) / 1000.
    expect(page.locator(".verdict tbody tr").first).to_contain_text(re.compile(r"0\.150.*0\.550"))
    page.fill("#value-storeys", "4")
    expect(page.locator("#value-total_floor_area")).to_have_value("800")
    page.fill("#value-wall_area_y", "-4")
    expect(verdict).to_have_text("Unranked")
    expect(page.locator("#value-wall_area_y")).to_have_attribute("aria-invalid", "true")
    page.press("#undo", "Enter")
    expect(verdict).to_have_text("High risk")
    page.keyboard.press("Escape")
    expect(page.locator("#building-1")).to_be_focused()


def test_a_method_that_an_edit_stops_is_named_and_the_curve_is_drawn(new_page):
    page = new_page()
    page.click("#example-schools")
    listed(page).first.click()
    page.fill("#value-wall_area_x", "6")
    expect(page.locator(".verdict .callout.high")).to_contain_text("Özcebe")
    page.click("#tab-pushover")
    expect(page.locator(".curve canvas")).to_have_count(2)


def test_one_building_at_tablet_width_in_both_languages(new_page, tmp_path):
    page = new_page()
    page.set_viewport_size({"width": 768, "height": 1024})
    page.click("#one")
    areas = dict.fromkeys(("wall_area_x", "wall_area_y", "infill_area_x", "infill_area_y"), "0")
    for name, typed in {"storeys": "3", "total_floor_area": "1000", "column_area": "8", **areas}.items():
        page.fill(f"#value-{name}", typed)
    expect(page.locator("#verdict")).to_have_text("Moderate risk")
    page.click("#lang-tr")
    expect(page.locator("#verdict")).to_have_text("Orta risk")
    expect(page.get_by_label("Yumuşak kat", exact=True)).to_have_value("")
    assert page.evaluate("document.documentElement.scrollWidth") <= 768
    assert "0.4" in downloaded(page, "#download-html", tmp_path).read_text(encoding="utf-8")


def test_damage_retrofit_and_validation(new_page, faults):
    page = new_page()
    report = page.frame_locator("iframe").locator("main")
    page.click("#example-erzincan")
    page.click("#nav-damage")
    by_id(page, "damage.mmi").fill("8")
    page.click("#calculate")
    expect(report).to_contain_text("51 buildings")
    assert not re.search(r"--[a-z]", report.inner_text())

    page.click("#nav-retrofit")
    by_id(page, "retrofit.budget").fill("250.000")
    page.keyboard.press("Tab")
    expect(page.get_by_role("alert")).to_contain_text("Give “New wall, per m³”")
    assert "422" in faults.pop()
    page.keyboard.type("1500")
    page.keyboard.press("Enter")
    expect(report).to_contain_text(re.compile(r"250\s000"))

    page.click("#nav-validation")
    expect(report).to_contain_text("AUC")


def test_two_tabs_do_not_mix_and_each_outlives_a_reload(new_page, ranking):
    other = new_page()
    other.set_input_files("#inventory", EXAMPLES / "afyon.csv")
    other.click("#rank")
    expect(listed(other)).to_have_count(18)
    ranking.reload()
    expect(listed(ranking)).to_have_text(RANKED)


def test_a_config_file_is_loaded_and_edited(new_page, survey, tmp_path):
    (config := tmp_path / "ayar.toml").write_text('[map]\nKesit = "column_area"', encoding="utf-8")
    page = new_page()
    page.set_input_files("#inventory", survey)
    page.set_input_files("#config-file", config)
    expect(meaning_of(page, "Kesit")).to_have_value("column_area")
    page.click("#nav-settings")
    page.fill("#config-text", "methods.hassan_sozen.cutoff = 0.45\n" + page.input_value("#config-text"))
    settle(page, lambda: page.click("#apply"))
    page.click("#nav-ranking")
    expect(page.locator("#risk-high strong")).to_have_text("3")


def test_a_file_of_the_wrong_kind_gets_a_plain_error(new_page, faults):
    page = new_page()
    page.set_input_files("#inventory", {"name": "plan.dwg", "mimeType": "image/x-dwg", "buffer": b"AC1032"})
    expect(page.get_by_role("alert")).to_contain_text("plan.dwg is not a kind of file")
    assert "422" in faults.pop()
