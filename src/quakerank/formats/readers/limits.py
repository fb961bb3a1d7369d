"""The largest inputs that are read. Each is far above real use, and stops a wrong file before it fills the memory."""

import polars as pl

from quakerank.messages import InputError

FILE_BYTES = 8_000_000_000
# Workbooks, JSON and pipes are held in memory whole.
WHOLE_FILE_BYTES = 1_000_000_000
UNPACKED_BYTES = 2_000_000_000
SHEET_CELLS = 100_000_000
LINE_BYTES = 20_000_000
ROWS = 50_000_000
COLUMNS = 5_000
CELL_CHARACTERS = 100_000


def check_size(file: str, size: int, limit: int, key: str = "reading.limit.file") -> None:
    if size > limit:
        raise InputError(key, file=file, megabytes=limit // 1_000_000)


def check_shape(file: str, rows: int = 0, columns: int = 0) -> None:
    if rows > ROWS:
        raise InputError("reading.limit.rows", file=file, limit=ROWS)
    if columns > COLUMNS:
        raise InputError("reading.limit.columns", file=file, count=columns, limit=COLUMNS)


def check_cells(file: str, cells: pl.DataFrame, rows: pl.Series) -> None:
    for longest in cells.select(pl.col(pl.String).str.len_bytes().max()):
        if (longest.item() or 0) > CELL_CHARACTERS:
            for index in (cells[longest.name].str.len_chars() > CELL_CHARACTERS).arg_true():
                place = {"file": file, "row": rows[index], "column": longest.name}
                raise InputError("reading.limit.cell", **place, limit=CELL_CHARACTERS)
