"""An empty inventory workbook: a sheet to fill in, and a guide to its columns."""

from itertools import groupby
from pathlib import Path
from textwrap import wrap
from typing import Any

from quakerank.formats.atomic import atomic_path, check_destination
from quakerank.formats.colours import INK, RULE
from quakerank.formats.writers.cells import HEADER_STYLE, new_sheet, new_workbook
from quakerank.formats.writers.workbook import MAX_ROWS
from quakerank.inventory.columns import COLUMNS, Column
from quakerank.messages import InputError, Language, translate
from quakerank.version import __version__

# What the priority index needs: the least that gives a ranking.
FIRST_NEEDED = (
    "id",
    "storeys",
    "total_floor_area",
    "column_area",
    "wall_area_x",
    "wall_area_y",
    "infill_area_x",
    "infill_area_y",
)
# These are also typed as "C16", "S220" and "VIII", so Excel asks rather than refuses.
_ALSO_WORDS = ("concrete_strength", "steel_strength", "mmi")
_NO_REAL_LIMIT = 1e8
_GROUP_COLOURS = (INK, "#46586b")
_NEEDED_STYLE = {"bg_color": "#fdd98a", "font_color": INK}
_GUIDE_WIDTHS = {"column": 32, "unit": 7, "help": 80, "accepted": 38, "key": 30}
# Excel's limits on a validation's title and text.
_TITLE_LENGTH, _TEXT_LENGTH = 32, 255


def write_template(path: Path, lang: Language) -> None:
    check_destination(path)
    if path.suffix.lower() != ".xlsx":
        raise InputError("writing.template.not_xlsx", file=str(path))
    with atomic_path(path) as scratch:
        with new_workbook(scratch) as book:
            book.set_properties({"comments": f"quakerank {__version__}"})
            _add_inventory(book, lang)
            _add_guide(book, lang)
        # Checked last, as close to the move as can be.
        if path.exists():
            raise InputError("writing.template.exists", file=str(path))


def _ordered() -> list[Column]:
    """The needed columns first, so that the quickest survey fits one screen."""
    return [COLUMNS[name] for name in dict.fromkeys((*FIRST_NEEDED[:1], "name", *FIRST_NEEDED, *COLUMNS))]


def _heading(column: Column, lang: Language) -> str:
    return f"{column.label(lang)} ({column.unit})" if column.unit else column.label(lang)


def _add_inventory(book: Any, lang: Language) -> None:
    sheet = new_sheet(book, translate("writing.template.buildings", lang))
    groups = list(dict.fromkeys(column.group for column in COLUMNS.values()))
    # Text cells keep "007" and "1-1" from becoming a number and a date.
    text = book.add_format({"num_format": "@"})
    sheet.set_row(0, 50)
    for position, column in enumerate(_ordered()):
        shade = {"bg_color": _GROUP_COLOURS[groups.index(column.group) % 2]}
        colours = _NEEDED_STYLE if column.name in FIRST_NEEDED else shade
        style = book.add_format(HEADER_STYLE | colours | {"align": "center", "right": 1, "right_color": "#ffffff"})
        sheet.write_string(0, position, _heading(column, lang), style)
        width = 28 if column.name == "name" else max(14, *(len(word) + 3 for word in ("", *_words(column, lang))))
        sheet.set_column(position, position, width, text if column.kind == "text" else None)
        sheet.data_validation(1, position, MAX_ROWS, position, _validation(column, lang))
    sheet.freeze_panes(1, 1)
    sheet.repeat_rows(0)


def _words(column: Column, lang: Language) -> list[str]:
    if column.kind == "flag":
        return [translate("common.yes", lang), translate("common.no", lang)]
    return [translate(f"columns.choice.{column.name}.{choice}", lang) for choice in column.choices]


def _accepted(column: Column, lang: Language) -> str:
    if column.kind != "number":
        return ", ".join(_words(column, lang)) or translate("writing.template.text", lang)
    low, high = (f"{bound:.10g}" for bound in (column.low, column.high))
    if (column.high or 0) >= _NO_REAL_LIMIT:
        return translate("writing.template.at_least", lang, low=low)
    return translate(f"writing.template.{'whole_range' if column.whole else 'range'}", lang, low=low, high=high)


def _validation(column: Column, lang: Language) -> dict[str, Any]:
    prompt = {"input_title": _heading(column, lang)[:_TITLE_LENGTH], "input_message": column.help(lang)[:_TEXT_LENGTH]}
    if column.kind == "text":
        return {"validate": "any", **prompt}
    accepted = f"{_accepted(column, lang)} {column.unit}".strip()
    refusal = {
        "error_title": prompt["input_title"],
        "error_message": translate("writing.template.refusal", lang, accepted=accepted)[:_TEXT_LENGTH],
        "error_type": "warning" if column.name in _ALSO_WORDS else "stop",
    }
    if column.kind != "number":
        return {"validate": "list", "source": _words(column, lang), **prompt, **refusal}
    limits = {"criteria": "between", "minimum": column.low, "maximum": column.high}
    return {"validate": "integer" if column.whole else "decimal", **limits, **prompt, **refusal}


def _add_guide(book: Any, lang: Language) -> None:
    sheet = new_sheet(book, translate("writing.template.guide", lang))
    sheet.hide_gridlines(2)
    sheet.fit_to_pages(1, 0)
    plain = {"text_wrap": True, "valign": "top", "bottom": 1, "bottom_color": RULE}
    cell, needed = book.add_format(plain), book.add_format(plain | _NEEDED_STYLE)
    band, header = book.add_format({"bold": True, "bg_color": RULE}), book.add_format(HEADER_STYLE)
    sheet.write_string(0, 0, translate("writing.template.title", lang), book.add_format({"bold": True, "size": 14}))
    advice = ("one_row", "needed", "blank", "directions", "own_columns", "next")
    for row, name in enumerate(advice, start=1):
        sheet.write_string(row, 0, translate(f"writing.template.advice.{name}", lang))
    row = len(advice) + 2
    for position, (name, width) in enumerate(_GUIDE_WIDTHS.items()):
        sheet.set_column(position, position, width)
        sheet.write_string(row, position, translate(f"writing.template.heading.{name}", lang), header)
    for group, columns in groupby(COLUMNS.values(), lambda column: column.group):
        row += 1
        sheet.write_row(row, 0, [translate(f"columns.group.{group}", lang), "", "", "", ""], band)
        for column in columns:
            row += 1
            sheet.write_string(row, 0, column.label(lang), needed if column.name in FIRST_NEEDED else cell)
            meaning, accepted = column.help(lang), _accepted(column, lang)
            sheet.write_row(row, 1, [column.unit, meaning, accepted, column.name], cell)
            # Not every spreadsheet program fits a row to its wrapped text.
            lines = max(len(wrap(meaning, _GUIDE_WIDTHS["help"])), len(wrap(accepted, _GUIDE_WIDTHS["accepted"])))
            sheet.set_row(row, 15 * lines + 2)
