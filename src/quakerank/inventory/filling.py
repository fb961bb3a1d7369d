"""Values for blank cells, from ``--set`` or from a member schedule. A rejected cell is never filled."""

from collections.abc import Mapping
from dataclasses import replace

import polars as pl

from quakerank.inventory.columns import COLUMNS, DAMAGE_STATES
from quakerank.inventory.model import DAMAGE_CODE, Inventory
from quakerank.inventory.numbers import Cells
from quakerank.inventory.plan import column_called
from quakerank.inventory.problems import blanked, column_fields, gathered, rejected_in
from quakerank.inventory.values import Value, code_key, in_words, known_words, read_values
from quakerank.inventory.vocabulary import did_you_mean, is_blank
from quakerank.messages import InputError, Message


def set_values(given: Mapping[str, bool | float | str]) -> dict[str, pl.Series]:
    """Each ``--set`` value as a column of one cell, read as a cell of the file would be."""
    values = {}
    for typed_name, typed in given.items():
        column = COLUMNS[column_called(typed_name, "--set")]
        cell = pl.Series(column.name, [typed])
        parsed = read_values(Cells(cell, mark="."), column)
        # "0,250" is plain and "1.250" follows the command line's habit, but "1,250" could be either.
        unsure = isinstance(typed, str) and "," in typed and read_values(Cells(cell, mark=None), column).problems
        if parsed.values.has_nulls() or unsure:
            cause = _cause(gathered(unsure or parsed.problems), str(typed), column.name)
            hint = did_you_mean(str(typed), column.choices)
            raise InputError("reading.bad_set", name=typed_name, value=typed, cause=cause, hint=hint)
        values[column.name] = parsed.values.alias(column.name)
    return values


def _cause(problems: pl.DataFrame, typed: str, name: str) -> Message:
    if problems.is_empty():
        key = "reading.blank" if is_blank(typed) else "problems.not_a_choice"
        return Message(key, value=typed, choices=COLUMNS[name].choices)
    code = problems["code"][0]
    plainer = {"problems.other_unit": "problems.out_of_range", "problems.two_readings": "reading.set_two_readings"}
    return Message(plainer.get(code, code), value=typed, **column_fields(name))


def damage_meanings(codes: Mapping[str, str]) -> dict[str, Value]:
    """The config's damage codes by `code_key`. A code may be mapped to "" to say that it means not surveyed."""
    meanings: dict[str, Value] = {}
    for code, state in codes.items():
        meanings[code_key(code)] = known_words("damage").get(code_key(state))
        if meanings[code_key(code)] is None and not is_blank(state):
            hint = did_you_mean(state, DAMAGE_STATES)
            raise InputError("reading.bad_damage_code", code=code, state=state, states=DAMAGE_STATES, hint=hint)
    return meanings


def filled(table: pl.DataFrame, filler: pl.Series, rejected: pl.Series) -> tuple[pl.DataFrame, int]:
    """The table with the blanks of the filler's column filled, and how many were. One cell stands for all."""
    name = filler.name
    if name in table.columns and not table[name].has_nulls():
        return table, 0
    fill = pl.lit(filler[0], filler.dtype) if len(filler) == 1 else pl.lit(filler)
    before = table[name].count() if name in table.columns else 0
    values = table.with_columns((pl.col(name).fill_null(fill) if name in table.columns else fill).alias(name))[name]
    values = blanked(values, rejected)
    return table.with_columns(values), values.count() - before


def with_set_values(inventory: Inventory, fillers: Mapping[str, pl.Series]) -> Inventory:
    table, notes = inventory.table, []
    for name, filler in fillers.items():
        rejected = rejected_in(inventory.problems, name)
        if name == "damage" and inventory.unmapped_damage:
            rejected = inventory.extra[DAMAGE_CODE].is_not_null().arg_true()
        table, count = filled(table, filler, rejected)
        notes.append(Message("reading.note.set", column=name, value=in_words(name, filler[0]), count=count))
    return replace(inventory, table=table, notes=(*inventory.notes, *notes))
