"""The app's sentences, and the controls that it offers in place of flags."""

import re
from string import Formatter

import pytest

from quakerank.app.application import STATIC
from quakerank.app.catalogue import page_catalogue
from quakerank.app.wording import notice, reworded_page
from quakerank.messages import LANGUAGES, catalogue

SCRIPTS = "\n".join(path.read_text(encoding="utf-8") for path in STATIC.rglob("*.js"))


def fields(entry):
    return {name for _, name, _, _ in Formatter().parse(entry) if name}


@pytest.mark.parametrize(
    ("text", "expected", "controls"),
    [
        ('Use --map "Alan (m2)=total_floor_area".', "Use “Columns: Alan (m2) = Total floor area”.", ["columns"]),
        ("add --set wall_area_x=0", "add “Fill blanks: Concrete wall area X = 0”", ["blanks"]),
        ("Choose one with --option read.sheet=NAME.", "Choose one with “File layout: Sheet”.", ["reading"]),
        ("give --option units.weight=t", "give “Columns: unit of Weight = t”", ["columns"]),
        ("set damage.site_distance", "set “Settings: damage.site_distance”", ["settings"]),
        ("such as --mmi 8.", "such as “Intensity (MMI) = 8”.", []),
        ("hassan_sozen needs column_area", "Hassan-Sozen needs Column area", []),
        ('damage.csv has "wall_area_x" as a value', 'damage.csv has "wall_area_x" as a value', []),
    ],
)
def test_a_flag_becomes_its_control(text, expected, controls):
    assert notice(text, "en").model_dump() == {"text": expected, "controls": controls}


@pytest.mark.parametrize("lang", LANGUAGES)
@pytest.mark.parametrize("area", ["reading", "problems", "screening", "capacity"])
def test_no_message_about_input_leaves_only_a_flag(area, lang):
    for name, entry in catalogue(area, lang).items():
        entry = catalogue("app", lang).get(f"instead.{area}.{name}", entry)
        said = notice(re.sub(r"\{[^}]*\}", "x", entry), lang)
        assert not re.search(r"--[a-z]|`quakerank", said.text), name
        assert said.controls or not re.search(r"--(map|set|option read|option units|members)", entry), name


def test_a_rewording_asks_only_for_fields_that_the_original_has():
    instead = {key: entry for key, entry in catalogue("app", "en").items() if key.startswith("instead.")}
    assert instead
    for key, entry in instead.items():
        _, area, name = key.split(".", 2)
        assert fields(entry) <= fields(catalogue(area, "en")[name]), key


def test_a_report_is_reworded_without_turning_text_into_markup():
    page = "<style>--set</style><main><p>&lt;b&gt;Fill it with --set storeys=3</p></main>"
    assert reworded_page(page, "en") == page.replace("--set storeys=3", "“Fill blanks: Storeys = 3”")


def test_the_page_is_sent_every_entry_that_it_spells_out():
    keys = set(re.findall(r'"((?:app|common|report|screening|frame|assess|methods\.step)\.[a-z_.]+)"', SCRIPTS))
    assert len(keys) > 100
    assert keys - page_catalogue("tr", 1).messages.keys() == set()


def test_the_page_never_parses_markup_or_names_a_host():
    assert not re.search(r"innerHTML|outerHTML|insertAdjacentHTML|document\.write|srcdoc|eval\(|https?://", SCRIPTS)
