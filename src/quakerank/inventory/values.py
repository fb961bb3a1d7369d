"""From the cells of one column, as typed, to values of an inventory column."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache

import polars as pl

from quakerank.inventory.columns import COLUMNS, Column
from quakerank.inventory.notation import from_notation
from quakerank.inventory.numbers import Cells, needs_mark, other_mark, parse_numbers, reads_two_ways
from quakerank.inventory.problems import blanked, problems_at
from quakerank.inventory.slips import out_of_range
from quakerank.inventory.units import converted, factor_for, unit_named
from quakerank.inventory.vocabulary import fold, is_blank, meanings, section, words
from quakerank.messages import LANGUAGES, Message, translate

Value = bool | float | str | None
_WITH_UNIT = re.compile(r"\s*(%?)\s*([+-]?[\d.,]*\d)\s*([^\d\s.,].*)?", re.DOTALL)
_MONEY = re.compile(r"\s*[$€£₺]?\s*([\d.,]*\d)\s*(?:[$€£₺]|TL|TRY|USD|EUR)?\s*")
_DATE = r"^\s*\d{4}-\d\d-\d\d"
_TICKS = ("✓", "✔", "☑", "√")
_EXAMPLES_KEPT = 20
_FIRST_ROWS = 500


@dataclass(frozen=True)
class Parsed:
    """Rejected cells are null in `values`."""

    values: pl.Series
    problems: tuple[pl.DataFrame, ...] = ()
    # How words and notations were understood, for the user to check.
    glossary: Mapping[str, Value] = field(default_factory=dict)
    # A cell with the other decimal mark than its column's.
    stray_mark: str | None = None
    # The cells, as typed, that hold a damage code of unknown meaning.
    unmapped: pl.Series | None = None


def read_values(cells: Cells, column: Column, factor: float = 1.0, codes: Mapping[str, Value] | None = None) -> Parsed:
    """`factor` turns numbers into the standard unit. `codes`, by `code_key`, come before the vocabulary."""
    if column.kind == "number":
        return _read_numbers(cells, column, factor)
    if column.kind == "text":
        text = cells.text().str.strip_chars()
        return Parsed(blanked(text, (text == "").arg_true()))
    return _read_words(cells, column, codes or {})


def code_key(text: str) -> str:
    """One spelling for "2", "2.0" and "2,0", and for a word in any case."""
    if re.fullmatch(r"\s*[+-]?[0-9]+([.,][0-9]+)?\s*", text):
        return f"{float(text.replace(',', '.')):g}"
    return fold(text) or text.strip()


def in_words(name: str, value: Value) -> Message | str:
    """A value of the named column, for a message."""
    if value is None or isinstance(value, bool):
        return Message({None: "common.unknown", True: "common.yes", False: "common.no"}[value])
    if isinstance(value, str):
        return Message(f"columns.choice.{name}.{value}") if COLUMNS[name].choices else value
    return f"{value:.10g}"


@cache
def known_words(name: str) -> dict[str, Value]:
    """What each word means in a flag or choice column, by `code_key`."""
    column = COLUMNS[name]
    if column.kind == "flag":
        return dict.fromkeys((*words("yes"), *_TICKS, "1"), True) | dict.fromkeys((*words("no"), "0"), False)
    known: dict[str, Value] = {fold(word): None for word in section("silent").get(name, ())}
    known |= meanings(f"value.{name}")
    for choice in column.choices:
        labels = [translate(f"columns.choice.{name}.{choice}", lang) for lang in LANGUAGES]
        spaced = [" ".join(choice), f"class {choice}"] if name == "site_class" else []
        known |= {fold(label): choice for label in (choice, *labels, *spaced)}
    return known


def _distinct(text: pl.Series) -> tuple[list[str], pl.Series]:
    """The different words, and each cell's position among them. The first rows nearly always show them all."""
    distinct = sorted(set(text.head(_FIRST_ROWS).to_list()) - {None})
    coded = text.cast(pl.Enum(distinct), strict=False)
    if coded.null_count() > text.null_count():
        distinct = sorted({*distinct, *text.filter(coded.is_null()).unique()} - {None})
        coded = text.cast(pl.Enum(distinct))
    return distinct, coded.to_physical()


def _read_words(cells: Cells, column: Column, codes: Mapping[str, Value]) -> Parsed:
    if cells.typed.dtype == column.dtype and not codes:
        return Parsed(cells.typed)
    text = cells.text()
    known = known_words(column.name) | dict(codes)
    distinct, positions = _distinct(text)
    understood = {word: known.get(key) for word in distinct if (key := code_key(word)) in known or is_blank(word)}
    lookup = pl.Series([understood.get(word) for word in distinct], dtype=column.dtype)
    values = lookup.gather(positions) if distinct else lookup.clear(len(text))
    glossary = {
        word.strip(): meaning
        for word, meaning in understood.items()
        if word.strip().lower() not in ("", "yes", "no", "true", "false", str(meaning).lower())
        or (meaning is None and word.strip())
    }
    if len(understood) == len(distinct):
        return Parsed(values, glossary=glossary)
    strange = ~text.is_in(list(understood))
    if column.name == "damage":
        unmapped = pl.select(pl.when(strange).then(text.str.strip_chars())).to_series()
        return Parsed(values, glossary=glossary, unmapped=unmapped)
    at = strange.arg_true()
    typed = text.gather(at)
    problems = [problems_at(at, column.name, f"problems.not_a_{column.kind}", typed)]
    if column.name == "structural_system":
        foreign = typed.is_in([word for word in distinct if words("not_concrete") & set(fold(word).split())])
        code = "problems.suspect_material"
        problems.append(problems_at(at.filter(foreign), column.name, code, typed.filter(foreign), severity="warning"))
    return Parsed(values, tuple(problems), glossary)


def _read_numbers(cells: Cells, column: Column, factor: float) -> Parsed:
    numbers, harder = parse_numbers(cells)
    numbers = converted(numbers, factor)
    problems: list[pl.DataFrame] = []
    glossary: dict[str, Value] = {}
    stray = None
    if len(harder):
        text = cells.text().gather(harder)
        stray = _stray_mark(text, cells)
        unread = numbers.gather(harder).is_null()
        at, text = harder.filter(unread), text.filter(unread)
        understood = _understood(text.unique().sort().to_list(), cells, column, factor)
        found = {word: number for word, number in understood.items() if number is not None}
        if found:
            numbers = numbers.scatter(at, text.replace_strict(found, default=None, return_dtype=pl.Float64))
        glossary = {word.strip(): understood[word] for word in list(understood)[:_EXAMPLES_KEPT] if word.strip()}
        strange = ~text.is_in(list(understood))
        if strange.any():
            problems.append(_not_numbers(at.filter(strange), text.filter(strange), column))
    faults = _impossible(numbers, cells, column)
    for fault in faults:
        numbers = blanked(numbers, fault["index"])
    return Parsed(numbers, (*problems, *faults), glossary, stray)


def _stray_mark(text: pl.Series, cells: Cells) -> str | None:
    if not cells.mark:
        return None
    strays = text.filter(pl.select(needs_mark(pl.lit(text), other_mark(cells.mark))).to_series())
    return strays[0].strip() if len(strays) else None


def _understood(texts: list[str], cells: Cells, column: Column, factor: float) -> dict[str, float | None]:
    """Those of the texts that mean a blank (None), or a number in a notation or with a unit of its own."""
    understood: dict[str, float | None] = {}
    with_unit: list[tuple[str, str, float]] = []
    for text in texts:
        if is_blank(text):
            understood[text] = None
        elif (number := from_notation(text, column)) is not None:
            understood[text] = number
        elif column.name == "replacement_cost" and (match := _MONEY.fullmatch(text)):
            with_unit.append((text, match[1], 1.0))
        elif (match := _WITH_UNIT.fullmatch(text)) and bool(match[1]) != bool(match[3]):
            word = match[1] or match[3]
            unit = unit_named(word) if word == "%" or fold(word) else None
            if unit is not None and (multiplier := factor_for(unit, column) if unit else factor):
                with_unit.append((text, match[2], multiplier))
    figures, _ = parse_numbers(Cells(pl.Series([entry[1] for entry in with_unit], dtype=pl.String), mark=cells.mark))
    for (text, _, multiplier), figure in zip(with_unit, figures, strict=True):
        if figure is not None:
            understood[text] = float(f"{figure * multiplier:.13g}")
    return understood


def _not_numbers(at: pl.Series, text: pl.Series, column: Column) -> pl.DataFrame:
    code = (
        pl.when(reads_two_ways(text))
        .then(pl.lit("problems.two_readings"))
        .when(text.str.contains(_DATE))
        .then(pl.lit("problems.date"))
        .when(text.str.starts_with("="))
        .then(pl.lit("problems.formula"))
        .otherwise(pl.lit("problems.not_a_number"))
    )
    return problems_at(at, column.name, pl.select(code).to_series(), text)


def _impossible(numbers: pl.Series, cells: Cells, column: Column) -> list[pl.DataFrame]:
    """Values that are not finite, lie outside the column's range, or should be whole."""
    low, high = -math.inf if column.low is None else column.low, math.inf if column.high is None else column.high
    least, most = numbers.min(), numbers.max()
    faults = {}
    # A sum is the quickest sign of a NaN, which min and max pass over.
    if not math.isfinite(numbers.sum()):
        faults["problems.not_a_number"] = ~numbers.is_finite()
    if isinstance(least, float) and isinstance(most, float) and (least < low or most > high):
        faults["problems.out_of_range"] = numbers.is_finite() & ~numbers.is_between(low, high)
    if column.whole and (broken := numbers != numbers.floor()).any():
        faults["problems.not_whole"] = broken & numbers.is_between(low, high)
    problems = []
    for code, mask in faults.items():
        at = mask.arg_true()
        typed = Cells(cells.typed.gather(at)).text()
        if code == "problems.out_of_range":
            problems.append(out_of_range(at, numbers.gather(at), typed, column))
        else:
            problems.append(problems_at(at, column.name, code, typed))
    return problems
