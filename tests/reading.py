"""Small files in the forms in which people keep them, and short ways to read them."""

import csv
import io

import pytest

from quakerank.formats.inventory import read_inventory
from quakerank.inventory.options import InventoryOptions
from quakerank.messages import LANGUAGES, InputError


def read(source, members=None, schedule=None, **options):
    """The inventory, after checking that all it has to say can be said in every language."""
    inventory = read_inventory(source, InventoryOptions(members=schedule or {}, **options), members)
    for lang in LANGUAGES:
        messages = (*inventory.notes, *inventory.warnings, *(r.note for r in inventory.readings if r.note))
        assert all(message.text(lang) for message in messages)
        assert not inventory.listed_problems(lang)["cause"].has_nulls()
    return inventory


def refusal(source, **options):
    with pytest.raises(InputError) as caught:
        read(source, **options)
    assert caught.value.message.text("tr") != str(caught.value)
    return str(caught.value)


def saved(folder, content, name="survey.csv", encoding="utf-8"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
    return path


def faults(inventory, severity="error"):
    """Row, column and short code of each problem."""
    found = inventory.problems.filter(severity=severity).select("index", "column", "code").rows()
    return [(inventory.rows[index], column, code.removeprefix("problems.")) for index, column, code in found]


def said(messages):
    return " ".join(map(str, messages))


def delimited(rows, delimiter=",", ending="\n", quoting=csv.QUOTE_MINIMAL):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=ending, quoting=quoting).writerows(rows)
    return text.getvalue()


def workbook(path, sheets):
    """Rows by sheet name as xlsx, xls or ods. Text is stored as text and numbers as numbers."""
    {".xlsx": _xlsx, ".xls": _xls, ".ods": _ods}[path.suffix](path, sheets)
    return path


def _cells(rows):
    return [(r, c, cell) for r, row in enumerate(rows) for c, cell in enumerate(row) if cell not in (None, "")]


def _xlsx(path, sheets):
    import xlsxwriter

    with xlsxwriter.Workbook(path, {"strings_to_formulas": False, "in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for cell in _cells(rows):
                sheet.write(*cell)


def _xls(path, sheets):
    import xlwt

    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for cell in _cells(rows):
            sheet.write(*cell)
    book.save(path)


def _ods(path, sheets):
    from odf import opendocument, table, text

    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        for row in rows:
            line = table.TableRow()
            for cell in row or [None]:
                if isinstance(cell, str) and cell:
                    element = table.TableCell(valuetype="string")
                    element.addElement(text.P(text=cell))
                else:
                    element = (
                        table.TableCell() if cell in (None, "") else table.TableCell(valuetype="float", value=cell)
                    )
                line.addElement(element)
            sheet.addElement(line)
        book.spreadsheet.addElement(sheet)
    book.save(str(path))
