"""A sheet's blocks as inventory columns. Only a block of text is held at a time, which spares the memory."""

import os
from collections import defaultdict
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace

import polars as pl

from quakerank.formats.readers.sheet import PADDED, SHORT, SPILLED, Block, Sheet
from quakerank.inventory.columns import COLUMNS
from quakerank.inventory.numbers import Cells, Mark
from quakerank.inventory.plan import Plan
from quakerank.inventory.problems import blanked, gathered, problems_at
from quakerank.inventory.values import Parsed, Value, code_key, read_values
from quakerank.inventory.vocabulary import section
from quakerank.messages import InputError, Message

_COORDINATES = ("latitude", "longitude")
_LARGE = (
    "total_floor_area",
    "ground_floor_area",
    "weight",
    "occupants",
    "replacement_cost",
    "number",
    "year_built",
    "vs30",
)
_SAMPLE_ROWS = 2_000
_GLOSSARY_LENGTH = 40


@dataclass
class Converted:
    columns: dict[str, pl.Series] = field(default_factory=dict)
    passed: dict[str, pl.Series] = field(default_factory=dict)
    rows: list[pl.Series] = field(default_factory=list)
    problems: list[pl.DataFrame] = field(default_factory=list)
    # For each block, the damage codes of unknown meaning.
    unmapped: list[pl.Series] = field(default_factory=list)
    glossaries: dict[str, dict[str, Value]] = field(default_factory=lambda: defaultdict(dict))
    stray_marks: dict[str, str] = field(default_factory=dict)
    count: int = 0


def _grow(columns: dict[str, pl.Series], name: str, values: pl.Series) -> None:
    """Each column stays one chunk: Polars copies a whole table whose columns are chunked differently."""
    if name in columns:
        columns[name].extend(values)
    else:
        columns[name] = values.alias(name).rechunk()


@dataclass
class Converter:
    plan: Plan
    file: str
    damage_codes: Mapping[str, Value]
    marks: dict[str, Mark | None] = field(default_factory=dict)
    flag_codes: dict[str, Value] | None = None

    def convert(self, sheet: Sheet, decimal: Mark | None) -> Converted:
        numeric = [name for name in self.plan.columns if COLUMNS[name].kind == "number" and name not in _COORDINATES]
        parts = [(name, part) for name in numeric for part in self.plan.columns[name]]
        large = {part.header for name, part in parts if name in _LARGE or part.factor < 1}
        self.marks = sheet.decimal_marks(list(dict.fromkeys(part.header for _, part in parts)), decimal, large)
        places = [part.header for name in _COORDINATES for part in self.plan.columns.get(name, ())]
        of_places: Mark = "," if "," in self.marks.values() else "."
        marks = self.marks | dict.fromkeys(places, of_places)
        sheet.numeric.update({h: mark for h, mark in marks.items() if mark and h not in self.plan.passed})
        result = Converted()
        with ThreadPoolExecutor(min(8, os.cpu_count() or 1)) as pool:
            for block in sheet.blocks:
                if self.flag_codes is None:
                    self.flag_codes = self._initials(block)
                parsed = pool.map(self._column, self.plan.columns, [block] * len(self.plan.columns))
                self._add(result, block, dict(zip(self.plan.columns, parsed, strict=True)))
        for columns in (result.columns, result.passed):
            for name, values in columns.items():
                # Text grows by whole chunks.
                columns[name] = values.rechunk()
        self._remark_on_marks(result, sheet, decimal)
        return result

    def _initials(self, block: Block) -> dict[str, Value]:
        """ "Y" is yes beside "N", but no beside the Turkish "V". A file that has both leaves it unknown."""
        flags = [parts[0].header for name, parts in self.plan.columns.items() if COLUMNS[name].kind == "flag"]
        texts = (Cells(block.cells[header].head(_SAMPLE_ROWS)).text() for header in flags)
        seen = {code_key(word) for text in texts for word in text.unique().drop_nulls()}
        (yes,), (no,) = section("initials")["yes"], section("initials")["no"]
        return {} if yes not in seen else {no: None if "n" in seen else False}

    def _column(self, name: str, block: Block) -> Parsed:
        column, parts = COLUMNS[name], self.plan.columns[name]
        codes = self.damage_codes if name == "damage" else self.flag_codes if column.kind == "flag" else None
        if len(parts) == 1:
            return read_values(self._cells(block, parts[0].header, name), column, parts[0].factor, codes)
        # A part may be less than its whole's least value. A blank part leaves the sum unknown.
        each = replace(column, low=min(0.0, column.low or 0.0), whole=False)
        terms = [read_values(self._cells(block, part.header, name), each, part.factor) for part in parts]
        total = sum((term.values for term in terms[1:]), terms[0].values).round_sig_figs(13)
        whole = read_values(Cells(total), column)
        problems = (*(problem for term in terms for problem in term.problems), *whole.problems)
        return Parsed(whole.values, problems, stray_mark=next(filter(None, (t.stray_mark for t in terms)), None))

    def _cells(self, block: Block, header: str, name: str) -> Cells:
        if name not in _COORDINATES or block.cells.schema[header] != pl.String:
            return block.column(header, self.marks.get(header))
        # No coordinate reaches a thousand, so either mark is the decimal one.
        cells = block.column(header, ".")
        has_commas = cells.typed.str.contains(",", literal=True).any()
        return replace(cells, typed=cells.typed.str.replace(",", ".", literal=True)) if has_commas else cells

    def _add(self, result: Converted, block: Block, parsed: dict[str, Parsed]) -> None:
        problems = [problem for each in parsed.values() for problem in each.problems]
        values = {name: each.values for name, each in parsed.items()}
        if block.misfit is not None:
            values, problems = self._with_misfits(block, block.misfit, values, problems)
        for name, each in parsed.items():
            _grow(result.columns, name, values[name])
            if len(result.glossaries[name]) < _GLOSSARY_LENGTH:
                result.glossaries[name].update(each.glossary)
            if each.stray_mark:
                result.stray_marks.setdefault(self.plan.columns[name][0].header, each.stray_mark)
        for header in self.plan.passed:
            _grow(result.passed, header, block.cells[header])
        if "damage" in parsed:
            unmapped = parsed["damage"].unmapped
            result.unmapped.append(pl.Series(dtype=pl.String).clear(len(block)) if unmapped is None else unmapped)
        result.problems += [problem.with_columns(pl.col("index") + result.count) for problem in problems]
        result.rows.append(block.rows)
        result.count += len(block)

    def _with_misfits(
        self, block: Block, misfit: pl.Series, values: dict[str, pl.Series], problems: list[pl.DataFrame]
    ) -> tuple[dict[str, pl.Series], list[pl.DataFrame]]:
        """In a row with too many cells, any value after the first may stand under the wrong header."""
        spilled = (misfit == SPILLED).arg_true()
        if len(spilled) > max(2, len(block) / 2) or len(spilled) == len(block) > 0:
            raise InputError("reading.spilled", file=self.file, row=block.rows[spilled[0]])
        problems = [gathered(problems).filter(~pl.col("index").is_in(spilled.implode()))]
        for name in values:
            if COLUMNS[name].kind != "text" and len(spilled):
                values[name] = blanked(values[name], spilled)
                typed = block.cells[self.plan.columns[name][0].header].gather(spilled)
                problems.append(problems_at(spilled, name, "problems.spilled", typed))
        for kind, code in ((PADDED, "problems.suspect_long_row"), (SHORT, "problems.short_row")):
            problems.append(problems_at((misfit == kind).arg_true(), "id", code, severity="warning"))
        return values, problems

    def _remark_on_marks(self, result: Converted, sheet: Sheet, decimal: Mark | None) -> None:
        unsettled = gathered(result.problems).filter(pl.col("code") == "problems.two_readings")
        if len(unsettled):
            first = unsettled.row(0, named=True)
            place = {
                "row": pl.concat(result.rows)[first["index"]],
                "column": self.plan.columns[first["column"]][0].header,
            }
            cause = Message("problems.two_readings", value=first["value"])
            # Where nothing in the file shows a mark, no figure with one can be trusted, and a ranking would mislead.
            if sheet.settles_nothing:
                raise InputError("reading.cell", file=self.file, **place, cause=cause)
            sheet.remarks.warnings.append(Message("reading.unsettled", count=len(unsettled), value=first["value"]))
        if "," in self.marks.values() and not decimal:
            sheet.remarks.notes.append(Message("reading.note.decimal_comma"))
        for header, value in result.stray_marks.items():
            mark = self.marks.get(header) or "."
            sheet.remarks.warnings.append(Message("reading.stray_mark", column=header, value=value, mark=mark))
