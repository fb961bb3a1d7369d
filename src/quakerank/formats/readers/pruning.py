"""Rows of a hand-kept sheet that are not records: blank rows, repeated headers, totals and footnotes."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache

import polars as pl

from quakerank.formats.readers.layout import filled
from quakerank.formats.readers.margins import Row, unit_in
from quakerank.formats.readers.sheet import Block, Recogniser, Remarks
from quakerank.inventory.numbers import MARKS, parse_numbers
from quakerank.inventory.plan import Heading
from quakerank.inventory.vocabulary import fold, section, words
from quakerank.messages import InputError, Message

_FOOTER_ROWS = 12
_ROWS_LISTED = 10


def pruned(
    blocks: Iterator[Block], headings: Sequence[Heading], recognise: Recogniser | None, remarks: Remarks, file: str
) -> Iterator[Block]:
    """The blocks without such rows. All but the blank ones are noted, so that none vanishes unseen."""
    # "Average" is also a quality, so a label counts only in a column that may hold any text.
    free = [(recognise(heading.label) if recognise else None) in (None, "id", "name") for heading in headings]
    dropped: dict[str, list[int]] = defaultdict(list)
    block, is_first = next(blocks, None), True
    while block is not None:
        following = next(blocks, None)
        kinds = _strays(block, headings, free, recognise, file)
        if following is None:
            kinds |= _closing(block, kinds)
            kinds |= _footnotes(block, kinds)
            if is_first and "total" not in kinds.values():
                kinds |= _bare_total(block, headings, kinds)
        for index, kind in sorted(kinds.items()):
            if kind != "blank":
                dropped[kind].append(block.rows[index])
        keep = pl.repeat(True, len(block), eager=True)
        yield block.filter(keep.scatter(sorted(kinds), False)) if kinds else block
        block, is_first = following, False
    for kind, rows in dropped.items():
        listed = [*rows[:_ROWS_LISTED], "…"] if len(rows) > _ROWS_LISTED else rows
        remarks.notes.append(Message(f"reading.note.{kind}", rows=listed))


@cache
def _label_pattern() -> str:
    first_words = {word.split()[0] for name in ("total", "summary") for word in section("words")[name]}
    return "|".join(sorted(re.sub("[ıi]", "[ıiİI]", word) for word in first_words))


def _texts(block: Block, index: int) -> list[str]:
    return filled([None if cell is None else str(cell) for cell in block.cells.row(index)])


def _anchor(headings: Sequence[Heading]) -> Heading:
    return next((heading for heading in headings if heading.label), headings[0])


def _strays(
    block: Block, headings: Sequence[Heading], free: Sequence[bool], recognise: Recogniser | None, file: str
) -> dict[int, str]:
    """One test of the first column finds the few rows that are worth a closer look."""
    anchor = _anchor(headings)
    header_start = pl.escape_regex(anchor.label.partition(" ")[0])
    first = block.cells[anchor.header]
    pattern = rf"(?i)^[\s\ufeff]*(?:$|{_label_pattern()}|{header_start})"
    odd = first.str.contains(pattern).fill_null(True) if first.dtype == pl.String else first.is_null()
    if not odd.any():
        return {}
    at = odd.arg_true()
    rows = block.cells[at].cast(pl.String).select(pl.all().str.strip_chars().replace("", None))
    blank = rows.select(pl.all_horizontal(pl.all().is_null())).to_series()
    kinds = dict.fromkeys(at.filter(blank), "blank")
    label = rows.select(pl.coalesce(pl.all())).to_series()
    worded = label.str.contains(rf"(?i)^\ufeff?(?:{_label_pattern()}|{header_start}(?:\s|$))").fill_null(False)
    for index, row in zip(at.filter(worded), rows.filter(worded).iter_rows(), strict=True):
        if _repeats_header(row, headings):
            kinds[index] = "repeated_header"
        elif _is_total(block, index, row, free):
            kinds[index] = "total"
        elif recognise and (known := _known_pairs(row, headings, recognise)):
            for cell, heading in known:
                if _differs(cell, heading, recognise):
                    place = {"file": file, "row": block.rows[index]}
                    raise InputError("reading.second_table", **place, found=cell, header=heading.header)
            kinds[index] = "repeated_header"
    return kinds


def _known_pairs(row: Row, headings: Sequence[Heading], recognise: Recogniser) -> list[tuple[str, Heading]]:
    """The cells that are known headers, each with the header above it; none unless the row is a header."""
    if fold(filled(row)[0]) != fold(_anchor(headings).label):
        return []
    pairs = [(cell, heading) for cell, heading in zip(row, headings, strict=True) if cell and recognise(cell)]
    return pairs if len(pairs) > 1 and not any(cell[0].isdigit() for cell in filled(row)) else []


def _differs(cell: str, heading: Heading, recognise: Recogniser) -> bool:
    if fold(cell) in fold(heading.label):
        return False
    unit = unit_in(heading.label) or unit_in(heading.unit)
    return recognise(cell) != recognise(heading.label) or unit_in(cell) not in ("", unit)


def _repeats_header(row: Row, headings: Sequence[Heading]) -> bool:
    return all(
        fold(cell or "") == fold(heading.label) for cell, heading in zip(row, headings, strict=True) if heading.label
    )


def _is_total(block: Block, index: int, row: Row, free: Sequence[bool]) -> bool:
    position, text = next((position, cell) for position, cell in enumerate(row) if cell)
    # "Total (27 buildings)" and "Total: 27" are labels; "Total station 4" is a name.
    label = fold(re.split(r"[(:]", text)[0])
    if label in words("summary"):
        return free[position]
    if label not in words("total"):
        return False
    return index >= len(block) - _FOOTER_ROWS or len(filled(row)) < len(_texts(block, index - 1))


def _closing(block: Block, known: dict[int, str]) -> dict[int, str]:
    """A legend or a block of signatures: set apart, announced by a word such as "Legend", and with no figures."""
    start = len(block)
    for index in reversed(range(max(1, len(block) - 2 * _FOOTER_ROWS), len(block))):
        if index in known:
            continue
        first, *rest = _texts(block, index) or [""]
        if any(re.fullmatch(r"[-+\d.,\s]*\d", text) for text in rest):
            break
        label = fold(first.partition(":")[0])
        if index - 1 in known and label.removesuffix(" by") in words("footnote"):
            start = index
    return {index: "footnote" for index in range(start, len(block)) if index not in known}


def _footnotes(block: Block, known: dict[int, str]) -> dict[int, str]:
    """Lone sentences at the end, after a blank row, a total, or a word such as "Note"."""
    start = len(block)
    while start and (start - 1 in known or len(_texts(block, start - 1)) == 1):
        start -= 1
        if start not in known and len(block) - len(known) - start > _FOOTER_ROWS:
            return {}
    notes: dict[int, str] = {}
    apart = False
    for index in range(start, len(block)) if start and block.cells.width > 1 else ():
        if index in known:
            apart = True
            continue
        text = _texts(block, index)[0]
        announced = text[0] in "*#" or fold(text).partition(" ")[0] in words("footnote")
        # A few words alone may be the name of a building that is yet to be surveyed.
        is_sentence = text.endswith(":") or len(text.split()) > (1 if announced or notes else 3)
        if (announced or apart) and is_sentence:
            notes[index], apart = "footnote", True
    return notes


def _bare_total(block: Block, headings: Sequence[Heading], known: dict[int, str]) -> dict[int, str]:
    """A last row with no label, in which two or more columns hold the sum of those above."""
    last = next((index for index in reversed(range(len(block))) if index not in known), 0)
    names = block.cells[_anchor(headings).header]
    if last < 2 or filled([names[last]]) or not filled([names[last - 1], names[last - 2]]):
        return {}
    for mark in MARKS:
        columns = (parse_numbers(block.column(header, mark))[0] for header in block.cells.columns)
        sums = [column for column in columns if column[last] and (column.head(last) != 0).sum() > 1]
        if sum(abs(column.head(last).sum() / column[last] - 1) < 1e-3 for column in sums) > 1:
            return {last: "total"}
    return {}
