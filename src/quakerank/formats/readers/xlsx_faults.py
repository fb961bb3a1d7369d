"""What the workbook library passes over in an xlsx file: failed formulas, and a stray cell far from the table."""

import html
import io
import posixpath
import re
import zipfile
from collections.abc import Iterator

from defusedxml import ElementTree

_CELL = rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d+)"'
_ERROR = re.compile(_CELL + rb'[^>]*? t="e"[^>]*(?<!/)>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>([^<]*)</v>')
_UNCALCULATED = re.compile(_CELL + rb'(?![^>]* t="str")[^>]*(?<!/)><f[^>]*?(?:/>|>([^<]*)</f>)(?:<v ?/>|<v></v>)?</c>')
_WITH_CONTENT = re.compile(_CELL + rb"[^>]*(?<!/)>")
_DIMENSION = re.compile(rb'dimension ref="[A-Z]+\d+:([A-Z]{1,3})(\d+)"')


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))


class Package:
    """The sheets' XML. A workbook of another format has none, and so no faults."""

    def __init__(self, data: bytes) -> None:
        self._parts: dict[str, str] = {}
        if not data.startswith(b"PK"):
            return
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        names = set(self._archive.namelist())
        if {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= names:
            links = ElementTree.fromstring(self._archive.read("xl/_rels/workbook.xml.rels"))
            targets = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")).lstrip("/") for link in links}
            for sheet in ElementTree.fromstring(self._archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
                link = next((value for key, value in sheet.attrib.items() if key.endswith("}id")), None)
                if targets.get(link) in names:
                    self._parts[sheet.get("name")] = targets[link]

    def _xml(self, sheet: str) -> Iterator[bytes]:
        """In pieces that end between rows."""
        if sheet not in self._parts:
            return
        rest = b""
        with self._archive.open(self._parts[sheet]) as part:
            while data := part.read(1 << 20):
                whole, _, rest = (rest + data).rpartition(b"row>")
                yield whole

    def extent(self, sheet: str, enough: int) -> tuple[int, int]:
        """The last row and column. The declared size, which counts formatted blanks, serves if its cells are few."""
        if declared := _DIMENSION.search(next(self._xml(sheet), b"")):
            rows, columns = int(declared[2]), _column_number(declared[1])
            if rows * columns <= enough:
                return rows, columns
        rows = columns = 0
        for xml in self._xml(sheet):
            if cells := _WITH_CONTENT.findall(xml):
                rows = max(rows, int(cells[-1][1]))
                columns = max(columns, *map(_column_number, {letters for letters, _ in cells}))
        return rows, columns

    def faults(self, sheet: str) -> Iterator[tuple[int, int, str]]:
        """Row and column from 0, and text, of each cell that holds an error or a formula without its result."""
        for xml in self._xml(sheet):
            errors = _ERROR.findall(xml) if b't="e"' in xml else []
            formulas = _UNCALCULATED.findall(xml) if b"<f" in xml else []
            for letters, row, text in (*errors, *((letters, row, b"=" + text) for letters, row, text in formulas)):
                yield int(row) - 1, _column_number(letters) - 1, html.unescape(text.decode(errors="replace"))
