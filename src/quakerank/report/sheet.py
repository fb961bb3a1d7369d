"""One building's calculation sheet as a page."""

import re
from functools import cache

from markupsafe import Markup, escape

from quakerank.formats.provenance import Provenance
from quakerank.inventory.columns import COLUMNS
from quakerank.messages import Language, has_entry, translate
from quakerank.report.page import render_page
from quakerank.screening.ranking import counted_groups
from quakerank.screening.sheet import Line, Sheet, shown

# A symbol has a short stem, as in V_code or PI_x. Longer words with an underscore are names or values.
_SUBSCRIPTED = re.compile(r"\b([^\W\d_]{1,7})_(\w+(?:,\w+)?)")
_POWER = re.compile(r"\^(-?[\d.]+)")


def sheet_page(sheet: Sheet, provenance: Provenance) -> str:
    lang = provenance.lang
    groups = counted_groups(
        [section.method for section in sheet.sections if section.lines], provenance.settings.ranking
    )
    return render_page(
        "sheet",
        provenance,
        title=translate("report.sheet.title", lang, id=sheet.id),
        sheet=sheet,
        counted=groups[0] if groups else [],
        typeset=typeset,
        working=working,
        result=lambda line: _result(line, lang),
        shown=lambda value: shown(value, lang),
    )


def working(line: Line) -> list[str]:
    """The equation, then the same with its numbers, leaving out whichever only repeats the result."""
    return [text for text in dict.fromkeys((line.equation, line.numbers)) if text and text != line.result]


def typeset(equation: str) -> Markup:
    """Subscripts and powers as they are printed."""
    text = _SUBSCRIPTED.sub(
        lambda found: found[0] if found[0] in _words() else f"{found[1]}<sub>{found[2].replace('_', ',')}</sub>",
        str(escape(equation)),
    )
    return Markup(_POWER.sub(r"<sup>\1</sup>", text))


@cache
def _words() -> frozenset[str]:
    choices = (choice for column in COLUMNS.values() for choice in column.choices)
    return frozenset((*COLUMNS, *choices, "first_known"))


def _result(line: Line, lang: Language) -> str:
    key = f"columns.choice.{line.name}.{line.value}"
    return translate(key, lang) if has_entry(key) else line.result
