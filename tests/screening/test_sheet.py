import math
import re

import pytest
from buildings import BUILDING, frame, scored

import quakerank

SPELLING = {"×": "*", "−": "-", "^": "**", "√": "sqrt", "≤": "<=", "≥": ">=", "≠": "!=", " = ": " == "}
FUNCTIONS = {
    "sqrt": math.sqrt,
    "exp": math.exp,
    "if_": lambda condition, yes, no: yes if condition else no,
    "or_": lambda *conditions: any(conditions),
    "and_": lambda *conditions: all(conditions),
    "yes": True,
    "no": False,
}


class Words(dict):
    def __missing__(self, word):
        return {"min": min, "max": max, "abs": abs}.get(word, word)


def calculator(numbers):
    for sign, python in SPELLING.items():
        numbers = numbers.replace(sign, python)
    numbers = re.sub(r"\b(if|or|and)\(", r"\1_(", re.sub(r"\|(.*?)\|", r"abs(\1)", numbers))
    return eval(numbers, {}, Words(FUNCTIONS))


@pytest.mark.parametrize(
    ("year", "code"),
    [
        (1960, "year_built"),
        (1990, "year_built"),
        (2005, "year_built"),
        (2020, "year_built"),
        (1990, "ec8"),
        (1990, "asce7"),
    ],
)
def test_a_calculator_gets_every_printed_result_from_the_printed_numbers(year, code):
    building = BUILDING | {
        "year_built": year,
        "soft_storey": True,
        "quality": "average",
        "pga": 0.3,
        "short_column": None,
        "column_area_square": None,
    }
    steps = quakerank.explain(frame(building), "b0", options={"demand.code": code}).table
    lines = [
        line
        for line in steps.iter_rows(named=True)
        if line["numbers"] and not line["numbers"].startswith("table(") and not line["numbers"].startswith("basic(")
    ]
    checked = [line for line in lines if line["value"] is not None]
    assert len(checked) > 100
    for line in checked:
        assert calculator(line["numbers"]) == pytest.approx(line["value"], rel=2e-3, abs=2e-4), line


def test_the_sheet_and_the_ranking_agree():
    steps = quakerank.explain(frame(BUILDING), "b0").table.filter(step="score")
    row = scored()
    assert steps.height == 10
    assert dict(steps.select("method", "value").rows()) == {name: row[f"{name}_score"] for name in steps["method"]}


def test_the_sheet_shows_only_the_code_that_applied():
    steps = quakerank.explain(frame(BUILDING), "b0").table.filter(method="yakut")
    assert "TEC 1975" in steps["source"]
    assert "TEC 1998/2007" not in steps["source"]


@pytest.mark.parametrize("lang", ["en", "tr"])
def test_every_step_has_a_label(lang):
    steps = quakerank.explain(frame(BUILDING), "b0", lang=lang).table
    assert steps.filter(steps["label"] == steps["step"]).is_empty()
