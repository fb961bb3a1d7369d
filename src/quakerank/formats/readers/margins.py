"""The rows just above and below a header, which may say in what units its columns are."""

import re
from collections.abc import Sequence
from dataclasses import replace

from quakerank.formats.readers.sheet import Recogniser
from quakerank.inventory.columns import COLUMNS, Column
from quakerank.inventory.headers import split_unit
from quakerank.inventory.notation import from_notation
from quakerank.inventory.plan import Heading
from quakerank.inventory.units import factor_for, unit_named
from quakerank.inventory.vocabulary import fold, is_blank, section, words

Row = Sequence[str | None]
# Units that cannot be mistaken for a word of a title.
_TELLING = ("ft²", "in²", "cm²", "mm²", "ft", "cm", "mm", "psi", "ksi", "kgf/cm²", "kg/cm²", "kip")


def cell_at(row: Row, position: int) -> str:
    return (row[position] or "").strip() if position < len(row) else ""


def unit_in(text: str) -> str:
    """The unit that a cell is, or that it ends with; empty if none."""
    return unit_named(text) or next((unit for _, unit in split_unit(text) if unit), "")


def _column(label: str | None, recognise: Recogniser) -> Column | None:
    return COLUMNS.get(recognise(" ".join(label.split())) or "") if label else None


def numbers_the_columns(row: Row) -> bool:
    """Official forms put 1, 2, 3, … or (1), (2), (3), … below their headers."""
    cells = [cell.strip("()[] ") for cell in row if cell and cell.strip()]
    return len(cells) > 3 and cells == [str(number) for number in range(1, len(cells) + 1)]


def continues_header(row: Row, labels: Row, recognise: Recogniser) -> bool:
    """Whether a row with no first cell has words where numbers belong: symbols, unknown units or sub-headers."""
    first = next((position for position in range(len(labels)) if cell_at(labels, position)), 0)
    cells = {position: cell for position in range(len(row)) if not is_blank(cell := cell_at(row, position))}
    if len(cells) < 2 or min(cells) <= first or any(cell[0].isdigit() for cell in cells.values()):
        return False
    out_of_place = False
    for position, cell in cells.items():
        column = _column(label := cell_at(labels, position), recognise)
        if column and (column.kind == "text" or from_notation(cell, column) is not None):
            return False
        out_of_place |= column.kind == "number" if column else not label
    return out_of_place


def with_units_above(
    headings: Sequence[Heading], above: Sequence[Row], lowest: Row, recognise: Recogniser
) -> tuple[Heading, ...]:
    """A merged cell such as "Areas (ft²)" gives its unit to the columns below it. A unit in a title is only a hint.

    `above` holds every row above `lowest`, the header's last.
    """
    columns = [_column(heading.label, recognise) for heading in headings]

    def fits(unit: str, position: int) -> bool:
        column = columns[position]
        return bool(unit and column and cell_at(lowest, position) and factor_for(unit, column))

    units = dict[int, str]()
    # The last row of the header has at most two above it that belong to it.
    for row in above[-2:]:
        unit = ""
        for position in range(len(headings)):
            if cell := " ".join(cell_at(row, position).split()):
                # A cell that is joined into its headers has no more to say, and a lone capital is a symbol.
                is_spent = cell in headings[position].label or (len(cell) == 1 and cell.isupper())
                unit = "" if is_spent else unit_in(cell)
            if fits(unit, position):
                units[position] = unit
            else:
                unit = ""
    doubted = _walls_under_masonry(above[-1], columns)
    units |= doubted
    named = _units_named([cell for row in above if not _is_wide(row) for cell in row if cell])
    return tuple(
        heading
        if (heading.unit or unit_in(heading.label)) and place not in doubted
        else replace(heading, unit=units.get(place, ""), hint=next((u for u in named if fits(u, place)), ""))
        for place, heading in enumerate(headings)
    )


def _walls_under_masonry(row: Row, columns: Sequence[Column | None]) -> dict[int, str]:
    """Below "Infill", a "Wall area" is not concrete. The word stands in for its unit, so the header is queried."""
    masonry = {*map(fold, section("schedule.material")["masonry"]), *words("infill")}
    found, group = {}, ""
    for position, column in enumerate(columns):
        is_wall = column is not None and column.name.startswith("wall_area")
        group = cell_at(row, position) or (group if is_wall else "")
        if is_wall and masonry & set(fold(group).split()):
            found[position] = group
    return found


def _is_wide(row: Row) -> bool:
    return sum(bool(cell and cell.strip()) for cell in row) > 2


def _units_named(texts: Sequence[str]) -> list[str]:
    rest = re.findall(r"[^\s,;:()\[\]]+", " ".join(texts))[:500]
    found: list[str | None] = []
    while rest:
        word = rest.pop(0)
        # "square feet" is not also "feet".
        pair = unit_named(f"{word} {rest[0]}") if rest else None
        found.append(pair or unit_named(word))
        rest = rest[1:] if pair else rest
    return [unit for unit in _TELLING if unit in found]
