"""A first look at a table, even one that cannot be read as an inventory: its sheets, headers and first values."""

from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import fastexcel

from quakerank.formats.examples import find_example
from quakerank.formats.readers.file import UserFile
from quakerank.formats.readers.opening import opened
from quakerank.formats.readers.sheet import Recogniser
from quakerank.inventory.numbers import as_text
from quakerank.inventory.options import ReadOptions
from quakerank.messages import InputError

_ROWS_SEEN = 200
_SAMPLES = 4
_SAMPLE_LENGTH = 40


@dataclass(frozen=True)
class Preview:
    sheets: list[str] = field(default_factory=list)
    # By header, its first few different values.
    samples: dict[str, list[str]] = field(default_factory=dict)


def preview(source: Path | str, options: ReadOptions, recognise: Recogniser) -> Preview:
    """What cannot be found is left empty: the reader proper says why. A `str` names an example."""
    path, options = (source, options) if isinstance(source, Path) else (find_example(source)[1], ReadOptions())
    found = Preview()
    with suppress(InputError), opened(path, options, recognise) as file:
        for cells in next(file.sheet.blocks).cells.head(_ROWS_SEEN):
            texts = as_text(cells).str.strip_chars().str.head(_SAMPLE_LENGTH).replace("", None)
            found.samples[cells.name] = texts.drop_nulls().unique(maintain_order=True).head(_SAMPLES).to_list()
    with suppress(InputError, fastexcel.FastExcelError):
        workbook = UserFile(path)
        workbook.close()
        if workbook.kind() == "workbook":
            found.sheets.extend(fastexcel.read_excel(workbook.whole()).sheet_names)
    return found
