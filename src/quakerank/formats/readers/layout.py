"""Where the table starts: its header, below any title, and a row of units below that."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from quakerank.formats.readers import limits
from quakerank.formats.readers.margins import Row, cell_at, continues_header, numbers_the_columns, with_units_above
from quakerank.formats.readers.sheet import Recogniser, unique_headings
from quakerank.inventory.plan import Heading
from quakerank.inventory.units import unit_named
from quakerank.messages import InputError, Message

HEAD_ROWS = 60
_NUMBER = re.compile(r"[+-]?[\d.,\s]*\d([eE][+-]?\d+)?")


@dataclass(frozen=True)
class Layout:
    headings: tuple[Heading, ...]
    # How many rows lie above the first row of data.
    start: int
    notes: tuple[Message, ...]


def filled(row: Row) -> list[str]:
    return [cell.strip() for cell in row if cell and cell.strip()]


def _figures(row: Row) -> int:
    return sum(bool(_NUMBER.fullmatch(cell)) for cell in filled(row))


def _all_words(row: Row) -> bool:
    return bool(cells := filled(row)) and not any(map(_NUMBER.fullmatch, cells))


def _recognised(row: Row, recognise: Recogniser | None) -> int:
    cells = filled(row)
    if recognise is None or 2 * _figures(cells) > len(cells):
        return 0
    return len({recognise(" ".join(cell.split())) for cell in cells} - {None})


def familiarity(head: Sequence[Row], recognise: Recogniser | None) -> int:
    """The most headers that one row, or several rows of merged cells, are known by."""
    found = _known_header(head, recognise)
    return _recognised(found[2], recognise) if found else 0


def _is_units(row: Row) -> bool:
    cells = filled(row)
    units = [cell for cell in cells if unit_named(cell) is not None or cell[0] + cell[-1] in ("()", "[]")]
    telling = any(map(unit_named, units)) or len(units) == len(cells) > 0
    return telling and not _figures(row) and 2 * len(units) >= len(cells)


def _above_numbers(rest: Sequence[Row]) -> bool:
    return any(map(_figures, rest)) or not any(map(filled, rest))


def _joined(upper: Row, lower: Row, recognise: Recogniser) -> list[str | None]:
    """Two rows as one header. A merged cell such as "Wall area" holds its text only above the first of "X" and "Y"."""
    labels: list[str | None] = []
    span = ""
    for position in range(max(len(upper), len(lower))):
        top, below = (" ".join(filled(row[position : position + 1])) for row in (upper, lower))
        span = top or (span if below else "")
        both = " ".join(f"{span} {below}".split())
        labels.append(both if recognise(both) or not below or (top and not recognise(below)) else below)
    return labels


def _stacked(upper: Row, middle: Row, lowest: Row) -> list[str]:
    """The upper two rows of a header of three, as one."""
    labels, span = [], ""
    for position in range(max(len(upper), len(middle))):
        top, below = cell_at(upper, position), cell_at(middle, position)
        span = top or (span if below or cell_at(lowest, position) else "")
        labels.append(f"{span} {below}".strip() if top or below else "")
    return labels


def _known_header(head: Sequence[Row], recognise: Recogniser | None) -> tuple[int, int, Row] | None:
    """The first and last row of the header that names the most columns, and its cells."""
    if recognise is None:
        return None
    options = [(position, position, row) for position, row in enumerate(head)]
    for position, (upper, lower) in enumerate(pairwise(head)):
        if _all_words(upper) and _all_words(lower) and len(filled(upper)) > 1 and not _is_units(lower):
            options.append((position, position + 1, _joined(upper, lower, recognise)))
    for first, last, _ in options[len(head) :]:
        if last + 1 < len(head) and _all_words(lowest := head[last + 1]) and not _is_units(lowest):
            options.append((first, last + 1, _joined(_stacked(head[first], head[last], lowest), lowest, recognise)))
    counts = [_recognised(option[2], recognise) for option in options]
    return options[counts.index(max(counts))] if max(counts, default=0) > 1 else None


def _likely_header(head: Sequence[Row], file: str) -> int:
    """With no known header to go by: the widest row of words above the first full row with numbers."""
    rows = {position: row for position, row in enumerate(head) if filled(row)}
    if not rows:
        raise InputError("reading.empty_file", file=file)
    rows = {position: row for position, row in rows.items() if not _is_comment(row)} or rows
    widest = max(len(filled(row)) for row in rows.values())
    full = [position for position, row in rows.items() if 2 * len(filled(row)) > widest]
    data = next((position for position in full if 3 * _figures(rows[position]) >= len(filled(rows[position]))), None)
    above = [position for position in rows if data is None or position < data]
    if not above:
        if 2 * _figures(rows[full[0]]) < len(filled(rows[full[0]])):
            return full[0]
        raise InputError("reading.no_header", file=file, row=full[0] + 1)
    above = [position for position in above if not _is_units(rows[position])] or above
    first_wide = max(above, key=lambda position: len(filled(rows[position])))
    # A title with a comma in it is as wide as a header of two columns.
    if widest <= 3 and data is not None and len(above) == 2 and len(filled(rows[above[1]])) == widest:
        return first_wide if _figures(rows[above[1]]) else above[1]
    return first_wide


def _is_comment(row: Row) -> bool:
    first = filled(row)[0]
    return first.startswith("# ") or (first == "#" and len(filled(row)) < len(row) and len(filled(row)) <= 2)


def find_layout(head: Sequence[Row], header_row: int | None, recognise: Recogniser | None, file: str) -> Layout:
    limits.check_shape(file, columns=max(map(len, head), default=0))
    if header_row and not (header_row <= len(head) and filled(head[header_row - 1])):
        raise InputError("reading.blank_header_row", file=file, row=header_row)
    if header_row:
        found = _known_header(head[header_row - 1 : header_row + 2], recognise)
        first = header_row - 1
        last, labels = (first + found[1], found[2]) if found and found[0] == 0 else (first, head[first])
    elif found := _known_header(head, recognise):
        first, last, labels = found
    else:
        first = last = _likely_header(head, file)
        labels = head[first]
    notes = [Message("reading.note.two_row_header", row=first + 1, next=last + 1)] if last > first else []
    if not header_row and any(map(filled, head[:first])):
        notes.insert(0, Message("reading.note.title", row=first + 1))
    start, units = last + 1, None
    for position in _rows_below(head, last, labels, recognise):
        start, row = position + 1, head[position]
        is_units = not numbers_the_columns(row) and (units is None or _is_units(row) or not _is_units(head[units]))
        units = position if is_units else units
    for position in range(last + 1, start):
        if filled(head[position]):
            notes.append(
                Message(f"reading.note.{'units_row' if position == units else 'sub_header'}", row=position + 1)
            )
    headings = unique_headings(labels, () if units is None else head[units])
    if recognise and last:
        headings = with_units_above(headings, head[:last], head[last], recognise)
    return Layout(headings, start, tuple(notes))


def _rows_below(head: Sequence[Row], last: int, labels: Row, recognise: Recogniser | None) -> Iterator[int]:
    """The rows between the header and the data: units, symbols, and the columns' numbers."""
    has_units = False
    for position in [position for position in range(last + 1, len(head)) if filled(head[position])][:3]:
        row = head[position]
        # Units stand above numbers. In a table of words, "B1, M" is a building.
        if not _above_numbers(head[position + 1 :]):
            return
        if recognise and numbers_the_columns(row) and _recognised(labels, recognise) > 1:
            yield position
        elif not has_units and (_is_units(row) or (recognise and continues_header(row, labels, recognise))):
            # A row of symbols such as N and T looks like units, and the real ones may follow it.
            has_units = _is_units(row) and not any(map(str.isupper, filled(row)))
            yield position
        else:
            return
