"""Random inventories in random dialects read back equal, or are refused with the cause."""

import csv
import os
import random

import pytest
from reading import delimited, faults, read, said, saved, workbook

from quakerank.inventory.columns import COLUMNS
from quakerank.messages import InputError, translate

SEEDS = int(os.environ.get("QUAKERANK_SEEDS", "80"))
NAMES = ["Şişli İlkokulu", 'Blok "A"; arka', "Peña, 2", "iki\nsatır", "None", "1.250", "a\tb"]
RANGES = {"total_floor_area": (600, 4000), "column_area": (1, 9), "wall_area_x": (0, 4), "concrete_strength": (8, 30)}
# From the standard unit to the one written.
UNITS = {"column_area": ("cm²", 1e4), "wall_area_x": ("cm2", 1e4)}


def random_buildings(rng):
    digits = {name: rng.choice([0, 0, 1, 3]) for name in RANGES}
    buildings = [
        {
            "id": rng.choice(["00{}", "1-{}", "B {}"]).format(number),
            "name": rng.choice(NAMES),
            "storeys": rng.randint(1, 8),
            **{name: round(rng.uniform(*span), digits[name]) for name, span in RANGES.items()},
            "soft_storey": rng.random() < 0.5,
            "quality": rng.choice(COLUMNS["quality"].choices),
        }
        for number in range(rng.randint(1, 8))
    ]
    names = ["id", *rng.sample(list(buildings[0])[1:], rng.randint(2, 8))]
    return [{name: None if name != "id" and rng.random() < 0.1 else b[name] for name in names} for b in buildings]


def written(rng, buildings, mark, as_text):
    lang, grouped, units_row = rng.choice(["en", "tr"]), rng.random() < 0.5, rng.random() < 0.3
    units = {name: UNITS[name] for name in UNITS if rng.random() < 0.3}
    case = rng.choice([str, str.upper, str.lower])

    def cell(name, value):
        if value is None or COLUMNS[name].kind == "text":
            return value
        if COLUMNS[name].kind != "number":
            key = {True: "common.yes", False: "common.no"}.get(value, f"columns.choice.{name}.{value}")
            return case(translate(key, lang))
        value = round(value * units.get(name, ("", 1))[1], 3)
        text = format(value, ",.10g" if grouped else ".10g")
        return (text.translate(str.maketrans(",.", ".,")) if mark == "," else text) if as_text else value

    unit = {name: units.get(name, (COLUMNS[name].unit,))[0] for name in buildings[0]}
    labels = [case(rng.choice([name, COLUMNS[name].label(lang)])) for name in unit]
    if units_row and any(unit.values()):
        head = [labels, list(unit.values())]
    else:
        head = [[f"{label}\n({u})" if u else label for label, u in zip(labels, unit.values(), strict=True)]]
    rows = [[cell(*item) for item in building.items()] for building in buildings]
    rows.insert(rng.randrange(len(rows) + 1), [])
    title = rng.choice([[], [["Envanter, 2023"], []], [["Tarih", "12.03.2023"]]])
    return [*title, *head, *rows, *rng.choice([[], [["Toplam", *[None] * (len(unit) - 2), 5]]])]


@pytest.mark.parametrize("seed", range(SEEDS))
def test_a_random_inventory_in_a_random_dialect(tmp_path, seed):
    rng = random.Random(seed)
    buildings, mark = random_buildings(rng), rng.choice(".,")
    if rng.random() < 0.2:
        rows = written(rng, buildings, mark, as_text=rng.random() < 0.5)
        path = workbook(tmp_path / rng.choice(["b.xlsx", "b.xls"]), {"S": rows})
    else:
        dialect = rng.choice(",;\t"), rng.choice(["\n", "\r\n"]), rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
        content = delimited(written(rng, buildings, mark, as_text=True), *dialect)
        path = saved(tmp_path, content, encoding=rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1254"]))
    try:
        inventory = read(path)
        cause = said(inventory.warnings) if faults(inventory) else ""
    except InputError as error:
        cause = str(error)
    if cause:
        assert "read.decimal" in cause
        inventory = read(path, read={"decimal": mark})
    assert inventory.table.to_dicts() == buildings
    assert faults(inventory) == []


@pytest.mark.parametrize("seed", range(SEEDS // 2))
def test_a_damaged_file_is_read_or_refused_but_never_crashes(tmp_path, seed):
    rng = random.Random(seed)
    data = bytearray(delimited(written(rng, random_buildings(rng), ",", as_text=True), ";").encode())
    for _ in range(rng.randint(1, 6)):
        at = rng.randrange(len(data))
        data[at : at + rng.randrange(3)] = bytes([rng.choice(b'";,\n\r\0\xff\x81[{*^')])
    try:
        inventory = read(saved(tmp_path, bytes(data)))
    except InputError as error:
        assert "survey.csv" in str(error)
    else:
        assert len(inventory.rows) == len(inventory) > 0
