"""From a user's file or frame to an inventory."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace

import polars as pl

from quakerank.formats.conversion import Converted, Converter
from quakerank.formats.examples import EXAMPLES, PREFIX, find_example
from quakerank.formats.readers.file import Progress
from quakerank.formats.readers.opening import Opened, opened
from quakerank.formats.readers.sheet import Block, Remarks, Sheet
from quakerank.formats.schedule import read_schedule
from quakerank.formats.tables import Table
from quakerank.inventory.checks import cross_checked
from quakerank.inventory.columns import COLUMNS
from quakerank.inventory.filling import damage_meanings, set_values, with_set_values
from quakerank.inventory.headers import column_named
from quakerank.inventory.ids import completed_ids, duplicate_ids
from quakerank.inventory.members import with_members
from quakerank.inventory.model import DAMAGE_CODE, Inventory, Reading
from quakerank.inventory.options import InventoryOptions, ReadOptions
from quakerank.inventory.plan import Heading, Plan, make_plan
from quakerank.inventory.problems import gathered
from quakerank.inventory.slips import coordinate_slips, percent_slips, serial_numbers, unit_slips
from quakerank.inventory.values import Value, in_words
from quakerank.inventory.vocabulary import fold
from quakerank.messages import InputError, Message

__all__ = ["EXAMPLES", "read_inventory"]
_LISTED = 12


def read_inventory(
    source: object, options: InventoryOptions, members: object = None, progress: Progress | None = None
) -> Inventory:
    """Read a path, ``example:NAME``, a Polars or pandas frame, or a `Table`. `members` is a member schedule."""
    fillers, codes = set_values(options.set), damage_meanings(options.damage_codes)
    with _opened(source, options, progress) as file:
        plan = make_plan(file.sheet.headings, options, file.name)
        decimal = options.read.decimal or (source.mark if isinstance(source, Table) else None)
        converted = Converter(plan, file.name, codes).convert(file.sheet, decimal)
        if not converted.count:
            raise InputError("reading.no_rows", file=file.name)
        inventory = _assembled(converted, plan, file)
    if members is not None:
        inventory = with_members(inventory, read_schedule(members, options.members))
    return _checked(with_set_values(inventory, fillers))


@contextmanager
def _opened(source: object, options: InventoryOptions, progress: Progress | None) -> Iterator[Opened]:
    if isinstance(source, Table):
        headings = tuple(Heading(header, header, source.units.get(header, "")) for header in source.headers)
        remarks = Remarks(list(source.notes), list(source.warnings))
        sheet = Sheet(headings, iter([Block(source.cells, source.rows)]), remarks)
        yield Opened(source.name, sheet, lambda: source.source)
        return
    mentioned = {fold(header) for header in (*options.map, *(part for parts in options.sum.values() for part in parts))}

    def recognise(header: str) -> str | None:
        return column_named(header) or (header if fold(header) in mentioned else None)

    if isinstance(source, str) and source.startswith(PREFIX):
        name, path, credit = find_example(source)
        with opened(path, ReadOptions(), recognise) as file:
            yield Opened(name, file.sheet, lambda: replace(file.source(), name=name, credit=credit))
    else:
        with opened(source, options.read, recognise, progress) as file:
            yield file


def _assembled(converted: Converted, plan: Plan, file: Opened) -> Inventory:
    columns, passed = converted.columns, converted.passed
    ids, id_notes = completed_ids(columns.pop("id", None), converted.count)
    unnamed = {heading.header for heading in file.sheet.headings if not heading.label}
    passed = {header: cells for header, cells in passed.items() if header not in unnamed or cells.count()}
    warnings = [*file.sheet.remarks.warnings, *plan.warnings]
    codes = pl.concat(converted.unmapped, rechunk=True) if converted.unmapped else pl.Series(dtype=pl.String)
    unmapped = tuple(codes.drop_nulls().unique().sort()) if codes.count() else ()
    names = _free_names(list(passed), [*columns, "id", *([DAMAGE_CODE] if unmapped else [])])
    extra = {names[header]: cells for header, cells in passed.items()}
    if unmapped:
        extra[DAMAGE_CODE] = codes
        warnings.append(Message("reading.damage_codes", codes=_few(unmapped), code=unmapped[0]))
    headers = [heading.header for heading in file.sheet.headings]
    return Inventory(
        table=pl.DataFrame({"id": ids, **columns}),
        rows=pl.concat(converted.rows, rechunk=True),
        sources=(file.source(),),
        extra=pl.DataFrame(extra),
        problems=gathered(converted.problems),
        readings=tuple(_readings(headers, plan, names, converted.glossaries)),
        notes=tuple(dict.fromkeys((*file.sheet.remarks.notes, *id_notes))),
        warnings=tuple(warnings),
        unmapped_damage=unmapped,
    )


def _few(items: Sequence[object]) -> list[object]:
    return [*items[:_LISTED], "…"] if len(items) > _LISTED else list(items)


def _free_names(headers: Sequence[str], used: Sequence[str]) -> dict[str, str]:
    """A name for each header that passes through: its own, unless an inventory column has that name or could get it."""
    names: dict[str, str] = {}
    for header in headers:
        name = header
        while name in COLUMNS or name.lower() in used or (name != header and name in {*headers, *names.values()}):
            name += "_source"
        names[header] = name
    return names


def _readings(
    headers: Sequence[str], plan: Plan, passed: Mapping[str, str], glossaries: Mapping[str, Mapping[str, Value]]
) -> Iterator[Reading]:
    uses = [(name, part) for name, parts in plan.columns.items() for part in parts]
    for header in headers:
        own = [(name, part) for name, part in uses if part.header == header]
        for name, part in own:
            yield Reading(header, name, part.unit, _in_one([*part.notes, *_glossary(name, glossaries.get(name, {}))]))
        if not own and header in passed:
            notes = [plan.doubts[header]] if header in plan.doubts else []
            notes += [Message("reading.header.renamed", name=passed[header])] if passed[header] != header else []
            yield Reading(header, None, note=_in_one(notes))


def _glossary(name: str, meanings: Mapping[str, Value]) -> list[Message]:
    pairs = [
        Message("reading.header.pair", typed=typed, value=in_words(name, value)) for typed, value in meanings.items()
    ]
    return [Message("reading.header.glossary", pairs=_few(pairs))] if pairs else []


def _in_one(notes: Sequence[Message]) -> Message | None:
    if len(notes) < 2:
        return next(iter(notes), None)
    return Message("reading.header.both", first=notes[0], second=_in_one(notes[1:]))


def _checked(inventory: Inventory) -> Inventory:
    slips, slip_warnings = unit_slips(inventory.table, inventory.problems)
    table, conflicts = cross_checked(inventory.table)
    swaps, swap_warnings = coordinate_slips(table)
    twins = duplicate_ids(table["id"], inventory.rows)
    return replace(
        inventory,
        table=table,
        problems=gathered([inventory.problems, *conflicts, *slips, *percent_slips(inventory), *swaps, *twins]),
        warnings=(*inventory.warnings, *slip_warnings, *swap_warnings, *serial_numbers(inventory)),
    )
