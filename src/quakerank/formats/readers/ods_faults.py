"""Failed formulas in an OpenDocument workbook, which the workbook library reads as blanks."""

import io
import zipfile
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from defusedxml import ElementTree

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_MARK = b'value-type="error"'
_MOST_REPEATS = 10_000


def ods_faults(data: bytes, sheet: str) -> Iterator[tuple[int, int, str]]:
    """Row and column from 0, and text, of each cell that LibreOffice marked as an error. None in other formats."""
    if not data.startswith(b"PK"):
        return
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "content.xml" not in archive.namelist() or _MARK not in (xml := archive.read("content.xml")):
            return
    row, name = 0, None
    for event, element in ElementTree.iterparse(io.BytesIO(xml), ("start", "end")):
        if event == "start" and element.tag == f"{_TABLE}table":
            row, name = 0, element.get(f"{_TABLE}name")
        elif event == "end" and element.tag == f"{_TABLE}table-row":
            repeats = int(element.get(f"{_TABLE}number-rows-repeated", 1))
            for column, text in _in_row(element) if name == sheet else ():
                yield from ((row + offset, column, text) for offset in range(min(repeats, _MOST_REPEATS)))
            row += repeats
            element.clear()


def _in_row(row: Element) -> Iterator[tuple[int, str]]:
    column = 0
    for cell in row:
        repeats = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        if cell.get(_TYPE) == "error":
            text = "".join(cell.itertext()).strip() or "#VALUE!"
            yield from ((column + offset, text) for offset in range(min(repeats, _MOST_REPEATS)))
        column += repeats
