"""A formatted workbook: the result first, then the command's further sheets, then the provenance."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import polars as pl

from quakerank.formats.colours import RISK_TINTS
from quakerank.formats.provenance import Provenance
from quakerank.formats.writers.cells import HEADER_STYLE, new_sheet, new_workbook, write_text
from quakerank.formats.writers.content import Content, flat_columns
from quakerank.messages import InputError, translate

# Excel's limits. One row goes to the header.
MAX_ROWS = 1_048_575
MAX_COLUMNS = 16_384
MAX_CELL_LENGTH = 32_767
_WIDEST = 60
_FILTER_BUTTON = 4
_COLUMNS_ON_A_PAGE = 10
_EXACT_INTEGERS = 10**15

CellWriter = Callable[[int, int, Any], None]


def write(path: Path, content: Content) -> None:
    lang = content.provenance.lang
    # The result is checked before the further sheets are even worked out.
    name = translate("writing.sheet.result", lang)
    tables = {name: _fitting(content.table, name, content.file)}
    for key, table in content.sheets().items():
        name = translate(key, lang)
        tables[name] = _fitting(table, name, content.file)
    with new_workbook(path, row_by_row=True) as book:
        for name, columns in tables.items():
            _add_table(book, name, columns)
        _add_provenance(book, content.provenance)


def _fitting(table: pl.DataFrame, sheet: str, file: str) -> dict[str, pl.Series]:
    """The table in types that a sheet holds, or a refusal: nothing is ever cut."""
    if table.height > MAX_ROWS:
        raise InputError("writing.too_many_rows", file=file, sheet=sheet, count=table.height, limit=MAX_ROWS)
    if table.width > MAX_COLUMNS:
        raise InputError("writing.too_many_columns", file=file, sheet=sheet, count=table.width, limit=MAX_COLUMNS)
    columns = {name: _storable(column) for name, column in flat_columns(table).items()}
    for name, column in columns.items():
        if column.dtype == pl.String and (long := (column.str.len_chars() > MAX_CELL_LENGTH).arg_true()).len():
            raise InputError("writing.cell_too_long", file=file, row=long[0] + 2, column=name, limit=MAX_CELL_LENGTH)
    return columns


def _storable(column: pl.Series) -> pl.Series:
    # Excel keeps 15 digits, so a longer parcel or identity number survives only as text.
    too_long = column.dtype.is_integer() and (column.cast(pl.Float64).abs() >= _EXACT_INTEGERS).any()
    native = column.dtype.is_numeric() or column.dtype in (pl.Boolean, pl.Date, pl.Datetime)
    return column if native and not too_long else column.cast(pl.String)


def _add_table(book: Any, title: str, columns: dict[str, pl.Series]) -> None:
    sheet = new_sheet(book, title)
    table = pl.DataFrame(columns)
    header = book.add_format(HEADER_STYLE)
    sheet.set_row(0, 24)
    for position, (name, column) in enumerate(columns.items()):
        sheet.set_column(position, position, _width(name, column))
        write_text(sheet, 0, position, name, header)
    writers = [_cell_writer(book, sheet, name, column) for name, column in columns.items()]
    for row, cells in enumerate(table.iter_rows(), start=1):
        for position, cell in enumerate(cells):
            if cell is not None:
                writers[position](row, position, cell)
    leading = table.columns[:2]
    frozen = leading.index("id") + 1 if "id" in leading else 0
    sheet.freeze_panes(1, frozen)
    sheet.repeat_rows(0)
    if table.width <= _COLUMNS_ON_A_PAGE:
        sheet.fit_to_pages(1, 0)
    elif frozen:
        sheet.repeat_columns(0, frozen - 1)
    if table.width:
        sheet.autofilter(0, 0, table.height, table.width - 1)


def _cell_writer(book: Any, sheet: Any, name: str, column: pl.Series) -> CellWriter:
    if column.dtype == pl.Boolean:
        return partial(sheet.write_boolean, cell_format=book.add_format({"align": "center"}))
    if column.dtype.is_numeric():
        style = book.add_format({"num_format": _number_format(name, column), "align": "right", "indent": 1})
        return partial(sheet.write_number, cell_format=style)
    if column.dtype.is_temporal():
        pattern = "yyyy-mm-dd" if column.dtype == pl.Date else "yyyy-mm-dd hh:mm"
        return partial(sheet.write_datetime, cell_format=book.add_format({"num_format": pattern}))
    if name == "risk" or name.endswith("_risk"):
        styles = {
            risk: book.add_format({"bg_color": fill, "font_color": ink}) for risk, (fill, ink) in RISK_TINTS.items()
        }
        return lambda row, position, risk: write_text(sheet, row, position, risk, styles.get(risk))
    return partial(write_text, sheet)


def _number_format(name: str, column: pl.Series) -> str:
    """Three or four significant figures for a typical cell. The cell itself keeps every digit."""
    if name in ("latitude", "longitude"):
        return "0.00000"
    sizes = column.cast(pl.Float64).abs()
    typical = sizes.filter(sizes > 0).median()
    if column.dtype.is_integer() or not isinstance(typical, float):
        return "0"
    if typical >= 10_000:
        return "#,##0"
    if (sizes == sizes.round()).all():
        return "0"
    steps = ((100, "#,##0.0"), (10, "0.00"), (0.01, "0.000"), (0.0005, "0.00000"))
    return next((pattern for least, pattern in steps if typical >= least), "0.00E+00")


def _width(name: str, column: pl.Series) -> int:
    if column.dtype.is_float():
        lengths = column.abs().clip(1).log10() * 4 / 3 + 8
    else:
        lengths = column.cast(pl.String).str.len_chars()
    longest = int(lengths.cast(pl.Int64).max() or 0)  # type: ignore[arg-type]
    return min(max(longest + 3, len(name) + _FILTER_BUTTON), _WIDEST)


def _add_provenance(book: Any, provenance: Provenance) -> None:
    lang, record = provenance.lang, provenance.as_dict()
    lines = [("quakerank", record["quakerank"]), (translate("writing.command", lang), provenance.command)]
    for source in provenance.sources:
        facts = {"writing.input": source.name, "writing.checksum": source.sha256, "writing.credit": source.credit}
        lines += [(translate(key, lang), fact) for key, fact in facts.items() if fact]
    first, *others = record["settings"].splitlines()
    lines += [(translate("writing.settings", lang), first), *(("", line) for line in others)]
    sheet = new_sheet(book, translate("writing.sheet.provenance", lang))
    sheet.fit_to_pages(1, 0)
    sheet.set_column(0, 0, 16, book.add_format({"bold": True, "valign": "top"}))
    sheet.set_column(1, 1, 90, book.add_format({"text_wrap": True}))
    for row, line in enumerate(lines):
        for position, text in enumerate(line):
            write_text(sheet, row, position, text)
