"""CSV and its relatives. Polars parses each chunk; Python's csv module takes only the chunks that Polars refuses."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice

import polars as pl

from quakerank.formats.readers import limits
from quakerank.formats.readers.file import UserFile
from quakerank.formats.readers.layout import HEAD_ROWS, familiarity, filled, find_layout
from quakerank.formats.readers.pruning import pruned
from quakerank.formats.readers.sheet import PADDED, SHORT, SPILLED, Block, Recogniser, Remarks, Sheet, row_numbers
from quakerank.formats.readers.text import utf8_chunks
from quakerank.inventory.numbers import Mark
from quakerank.inventory.options import ReadOptions
from quakerank.messages import InputError, Message

# In order of preference: a comma that is also the decimal mark splits lines just as evenly as the real delimiter.
_DELIMITERS = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma", " ": "space"}
_EXCEL_HINT = re.compile(rb'"?sep=([^\r\n])"?\r?\n', re.IGNORECASE)
_SPACES = re.compile(rb'("[^"]*")|(?m:^[ \t]+|[ \t]+(?=\r?$))|([ \t]+)')
# The apostrophe that keeps a spreadsheet from running text as a formula.
_GUARD = r"^'('*(?:[\t\r\n]| *[=+\-@]))"
_SNIFFED_BYTES = 1 << 18


def read_delimited(file: UserFile, options: ReadOptions, recognise: Recogniser | None) -> Sheet:
    remarks = Remarks()
    chunks = utf8_chunks(file, options.encoding, remarks)
    first = next(chunks)
    hint = _EXCEL_HINT.match(first)
    first = first[hint.end() :] if hint else first
    delimiter = _given(options.delimiter) or (hint[1].decode() if hint else _sniffed(first, recognise))
    if delimiter in _DELIMITERS and delimiter != "," and not options.delimiter:
        remarks.notes.append(Message(f"reading.note.{_DELIMITERS[delimiter]}"))
    if delimiter == " ":
        first, chunks = _single_spaced(first), map(_single_spaced, chunks)
    stream = io.BytesIO(first)
    records = islice(_records(stream, delimiter, file.name, 1), HEAD_ROWS + (options.header_row or 0))
    located = [(record, stream.tell()) for record in records]
    head = [[re.sub(_GUARD, r"\1", cell) for cell in record] for record, _ in located]
    layout = find_layout(head, options.header_row, recognise, file.name)
    remarks.notes += layout.notes
    headings = list(layout.headings)
    below = Counter(len(record) for record in head[layout.start :] if filled(record))
    usual_width = max(below, key=below.__getitem__, default=0)
    # Polars would keep the quotes of a cell that starts after a space.
    spaced_quotes = f'{delimiter} "'.encode() in first[: located[-1][1]]
    numeric: dict[str, Mark] = {}
    parser = _Parser(file.name, delimiter, [each.header for each in headings], usual_width, spaced_quotes, numeric)
    blocks = parser.blocks(chain([first[located[layout.start - 1][1] :]], chunks), layout.start + 1)
    blocks = pruned(blocks, headings, recognise, remarks, file.name)
    return Sheet(layout.headings, blocks, remarks, "." if delimiter == "," else None, numeric=numeric)


def _given(typed: str | None) -> str | None:
    if typed is None:
        return None
    delimiter = {"\\t": "\t", **{name: sign for sign, name in _DELIMITERS.items()}}.get(typed.lower(), typed)
    if len(delimiter.encode()) != 1 or delimiter in '"\r\n\0':
        raise InputError("reading.bad_delimiter", delimiter=typed)
    return delimiter


def _single_spaced(data: bytes) -> bytes:
    return _SPACES.sub(lambda match: match[1] or (b" " if match[2] else b""), data)


def _sniffed(data: bytes, recognise: Recogniser | None) -> str:
    """The delimiter that yields the most known headers, or else the most lines of one width."""
    lines = data[:_SNIFFED_BYTES].decode(errors="ignore").split("\n")[: 2 * HEAD_ROWS]

    def merit(delimiter: str) -> tuple[int, int]:
        rows: list[list[str]] = []
        with suppress(csv.Error):
            text = (line.strip(" \r") + "\n" for line in lines)
            rows.extend(islice(csv.reader(text, delimiter=delimiter, skipinitialspace=True), HEAD_ROWS))
        widths = Counter(len(row) for row in rows if 1 < len(row) <= limits.COLUMNS)
        return familiarity(rows, recognise) if widths else 0, max(widths.values(), default=0)

    merits = {delimiter: merit(delimiter) for delimiter in _DELIMITERS if delimiter != " "}
    best = max(merits, key=merits.__getitem__)
    count = sum(bool(line.strip()) for line in lines[:HEAD_ROWS])
    if merits[best][0] == 0 and merits[best][1] < count and re.search(r"\d +[-+\d]", "\n".join(lines)):
        spaced = merit(" ")
        if spaced > merits[best] and spaced[1] >= count - 2:
            return " "
    return best if any(merits[best]) else ","


def _records(lines: Iterable[bytes], delimiter: str, file: str, first_row: int) -> Iterator[list[str]]:
    """A quote in the middle of a cell is plain text. One that swallows the next lines by mistake is an error."""
    taken: list[str] = []

    def remembered() -> Iterator[str]:
        for line in lines:
            taken.append(line.decode())
            yield taken[-1]

    row = first_row
    try:
        for record in csv.reader(remembered(), delimiter=delimiter, skipinitialspace=True):
            if len(taken) > 1:
                next(csv.reader(taken, delimiter=delimiter, skipinitialspace=True, strict=True))
            yield record
            taken.clear()
            row += 1
    except csv.Error as error:
        if len(taken) == 1 and len(taken[0]) > limits.CELL_CHARACTERS:
            raise InputError("reading.limit.long_row", file=file, row=row, limit=limits.CELL_CHARACTERS) from error
        raise InputError("reading.open_quote", file=file, row=row) from error


@dataclass(frozen=True)
class _Parser:
    file: str
    delimiter: str
    headers: Sequence[str]
    # How many cells most lines have. It exceeds the header's count where each line ends in a delimiter.
    usual_width: int
    slowly: bool
    numeric: Mapping[str, Mark]

    def blocks(self, chunks: Iterable[bytes], row: int) -> Iterator[Block]:
        for chunk in chunks:
            cells, widths = (None if self.slowly else self._by_polars(chunk)) or self._by_python(chunk, row)
            misfit = self._misfit(cells, widths)
            cells = cells[:, : len(self.headers)]
            cells.columns = list(self.headers)
            if b"'" in chunk:
                guarded = (column for column in cells.select(pl.col(pl.String)) if column.str.starts_with("'").any())
                cells = cells.with_columns(column.str.replace(_GUARD, "${1}") for column in guarded)
            yield Block(cells, row_numbers(row, len(cells)), misfit=misfit)
            row += len(cells)

    def _parsed(self, chunk: bytes, numeric: Mapping[str, Mark]) -> pl.DataFrame | None:
        headers = [*self.headers, *[""] * (self.usual_width - len(self.headers))]
        schema = {str(place): pl.Float64 if header in numeric else pl.String for place, header in enumerate(headers)}
        # A header of our own fixes the width, and keeps the first bytes from being taken for a compressed stream.
        data = self.delimiter.join(schema).encode() + b"\n" + chunk
        comma = "," in numeric.values()
        try:
            return pl.read_csv(
                data, separator=self.delimiter, schema=schema, decimal_comma=comma, truncate_ragged_lines=False
            )
        except pl.exceptions.PolarsError:
            return None

    def _by_polars(self, chunk: bytes) -> tuple[pl.DataFrame, pl.Series | None] | None:
        # With a decimal comma Polars still accepts a point, and would read 1.250 as 1.25.
        plain = "," if "," in self.numeric.values() and self.delimiter != "," and b"." not in chunk else "."
        numeric = {header: mark for header, mark in self.numeric.items() if mark == plain}
        cells = self._parsed(chunk, numeric) if numeric else None
        if cells is None and (cells := self._parsed(chunk, {})) is None:
            return None
        # Polars pads a short line in silence, which always leaves the last column blank.
        if not cells[:, len(self.headers) - 1].has_nulls():
            return cells, None
        widths = _widths(chunk, self.delimiter)
        return (cells, widths) if len(widths) == len(cells) else None

    def _by_python(self, chunk: bytes, row: int) -> tuple[pl.DataFrame, pl.Series]:
        records = list(_records(io.BytesIO(chunk), self.delimiter, self.file, row))
        count = len(self.headers)
        widths = pl.Series([len(record) for record in records], dtype=pl.Int64)
        for record in records:
            record[count:] = ["".join(record[count:])] if len(record) >= count else [""] * (count + 1 - len(record))
        cells = pl.DataFrame(records, schema={str(position): pl.String for position in range(count + 1)}, orient="row")
        return cells.select(pl.all().replace("", None)), widths

    def _misfit(self, cells: pl.DataFrame, widths: pl.Series | None) -> pl.Series | None:
        count = len(self.headers)
        if widths is None and cells.width == count:
            return None
        beyond = [pl.col(name).str.strip_chars() != "" for name in cells.columns[count:]]
        width = pl.lit(count if widths is None else widths)
        kind = (
            pl.when(pl.any_horizontal(False, *beyond))
            .then(pl.lit(SPILLED))
            .when((width > max(count, self.usual_width)) & pl.nth(count - 1).is_not_null())
            .then(pl.lit(PADDED))
            .when(width < min(count, self.usual_width))
            .then(pl.lit(SHORT))
        )
        misfit = cells.with_columns(misfit=kind)["misfit"]
        return misfit if misfit.count() else None


def _widths(chunk: bytes, delimiter: str) -> pl.Series:
    """The number of cells in each row."""
    import numpy as np

    data = np.frombuffer(chunk if chunk.endswith(b"\n") else chunk + b"\n", np.uint8)
    is_delimiter, is_end = data == ord(delimiter), data == ord("\n")
    if b'"' in chunk:
        outside = ~np.logical_xor.accumulate(data == ord('"'))
        is_delimiter, is_end = is_delimiter & outside, is_end & outside
    before_end = np.searchsorted(np.flatnonzero(is_delimiter), np.flatnonzero(is_end))
    return pl.Series(np.diff(before_end, prepend=0) + 1)
