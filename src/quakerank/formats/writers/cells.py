"""What the result workbook and the inventory template share: the file, the header style and safe text."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from quakerank.formats.colours import INK

HEADER_STYLE = {"bold": True, "font_color": "#ffffff", "bg_color": INK, "valign": "vcenter", "text_wrap": True}
_A4 = 9


@contextmanager
def new_workbook(path: Path, *, row_by_row: bool = False) -> Iterator[Any]:
    """A workbook that is packed only if the block finishes. Its own scratch files stay beside `path`."""
    options = {"constant_memory": row_by_row, "tmpdir": str(path.parent), "remove_timezone": True, "use_zip64": True}
    book = Workbook(str(path), options)
    try:
        yield book
        book.close()
    except FileCreateError as error:
        raise error.args[0] from error
    finally:
        # Windows cannot clear the scratch folder while a sheet's rows are open.
        for sheet in book.worksheets():
            if sheet.row_data_fh:
                sheet.row_data_fh.close()


def new_sheet(book: Any, name: str) -> Any:
    sheet = book.add_worksheet(name)
    sheet.set_paper(_A4)
    sheet.set_landscape()
    return sheet


def write_text(sheet: Any, row: int, column: int, text: str, style: Any = None) -> None:
    """Text as text: never a formula, a link or markup."""
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would copy such a string into the file as XML; in two runs it is escaped.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], *([style] if style else []))
    else:
        sheet.write_string(row, column, text, style)
