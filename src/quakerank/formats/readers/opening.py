"""From a path or a frame to its sheet, by the reader that its content calls for."""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from quakerank.formats.readers import limits
from quakerank.formats.readers.delimited import read_delimited
from quakerank.formats.readers.file import Progress, UserFile
from quakerank.formats.readers.frames import read_frame, read_parquet
from quakerank.formats.readers.gis import read_gis
from quakerank.formats.readers.records import read_json
from quakerank.formats.readers.sheet import Block, Recogniser, Sheet
from quakerank.formats.readers.text import opening
from quakerank.inventory.model import Source
from quakerank.inventory.options import ReadOptions
from quakerank.messages import InputError

_JSON = re.compile(r'\{\s*["}]|\[\s*([{\[\]]|$)')
_MARKUP = re.compile(r"<(\?xml|!doctype|html|table|head|body|meta|kml)", re.IGNORECASE)


@dataclass(frozen=True)
class Opened:
    """`source` waits for the checksum, which is worked out while the blocks are read."""

    name: str
    sheet: Sheet
    source: Callable[[], Source]


@contextmanager
def opened(
    source: object, options: ReadOptions, recognise: Recogniser | None, progress: Progress | None = None
) -> Iterator[Opened]:
    if not isinstance(source, str | os.PathLike):
        name = "DataFrame"
        yield Opened(name, read_frame(source, name), lambda: Source(name))
        return
    file = UserFile(Path(source), progress)
    try:
        sheet = _read(file, options, recognise)
        sheet.blocks = _within_limits(sheet.blocks, file.name)
        yield Opened(file.name, sheet, file.source)
    finally:
        file.close()


def _read(file: UserFile, options: ReadOptions, recognise: Recogniser | None) -> Sheet:
    match file.kind():
        case "parquet":
            return read_parquet(file)
        case "gis":
            return read_gis(file, options, recognise)
        case "workbook":
            from quakerank.formats.readers.workbook import read_workbook

            return read_workbook(file, options, recognise)
    start = opening(file)
    if _JSON.match(start) or (start and file.path.suffix.lower() in (".json", ".geojson")):
        return read_json(file, options, recognise)
    if _MARKUP.match(start):
        raise InputError("reading.markup", file=file.name)
    return read_delimited(file, options, recognise)


def _within_limits(blocks: Iterator[Block], file: str) -> Iterator[Block]:
    count = 0
    for block in blocks:
        count += len(block)
        limits.check_shape(file, rows=count)
        limits.check_cells(file, block.cells, block.rows)
        yield block
