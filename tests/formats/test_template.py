import openpyxl
import pytest
from support import cli

import quakerank
from quakerank.formats.inventory import read_inventory
from quakerank.formats.template import FIRST_NEEDED, _ordered
from quakerank.inventory.columns import COLUMNS
from quakerank.messages import LANGUAGES
from quakerank.settings import Settings

NAMES = [column.name for column in _ordered()]


def opened(folder, lang):
    quakerank.template(path := folder / "survey.xlsx", lang=lang)
    book = openpyxl.load_workbook(path)
    rules = {
        NAMES[area.min_col - 1]: rule
        for rule in book.active.data_validations.dataValidation
        for area in rule.sqref.ranges
    }
    return path, book, rules


def entries(rule):
    return rule.formula1.strip('"').split(",")


@pytest.mark.parametrize("lang", LANGUAGES)
def test_every_column_has_its_unit_help_and_rule(tmp_path, lang):
    _, book, rules = opened(tmp_path, lang)
    assert set(rules) == set(COLUMNS)
    for name, heading in zip(NAMES, next(book.active.values), strict=True):
        column, rule = COLUMNS[name], rules[name]
        assert column.label(lang) in heading
        assert column.unit in heading
        assert rule.prompt == column.help(lang)
        if column.kind == "number":
            assert (float(rule.formula1), float(rule.formula2)) == (column.low, column.high)
        elif column.kind != "text":
            assert len(entries(rule)) == (len(column.choices) or 2)
    assert book.active.column_dimensions["A"].number_format == "@"


@pytest.mark.parametrize("lang", LANGUAGES)
def test_every_heading_and_list_entry_reads_back(tmp_path, lang):
    path, book, rules = opened(tmp_path, lang)
    count = max(len(column.choices) for column in COLUMNS.values())
    expected = {}
    for position, name in enumerate(NAMES, start=1):
        column = COLUMNS[name]
        if column.kind == "number":
            typed = meant = [1 if name.startswith("column_area_") else 3 if name == "column_area" else column.high]
        elif column.kind == "text":
            typed = meant = [f"{row:03}" for row in range(count)]
        else:
            typed, meant = entries(rules[name]), column.choices or (True, False)
        expected[name] = [meant[row % len(meant)] for row in range(count)]
        for row in range(count):
            book.active.cell(row + 2, position, typed[row % len(typed)])
    book.save(path)
    assert read_inventory(path, Settings()).table.to_dict(as_series=False) == expected


@pytest.mark.parametrize("lang", LANGUAGES)
def test_the_yellow_columns_are_enough_to_rank(tmp_path, lang):
    path, book, _ = opened(tmp_path, lang)
    for name, cell in zip(FIRST_NEEDED, ("007", 4, 1000, 3, 1, 2, 5, 0), strict=True):
        book.active.cell(2, NAMES.index(name) + 1, cell)
    book.save(path)
    # By hand: 100 × (3 / 2 + 1 + 5 / 10) / 1000.
    assert quakerank.screen(path).table.select("id", "hassan_sozen_score").row(0) == ("007", pytest.approx(0.3))


def test_an_existing_file_is_left_alone(tmp_path):
    (path := tmp_path / "survey.xlsx").write_text("a week in the field")
    run = cli("template", path, "--lang", "tr")
    assert (run.exit_code, path.read_text(), list(tmp_path.iterdir())) == (2, "a week in the field", [path])
    assert "zaten var" in run.stderr


def test_the_command_writes_only_workbooks(tmp_path):
    assert cli("template", tmp_path / "a.csv").exit_code == 2
    assert cli("template", tmp_path / "a.xlsx").exit_code == 0
    assert [path.name for path in tmp_path.iterdir()] == ["a.xlsx"]
