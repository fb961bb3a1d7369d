"""A calculation sheet as plain text."""

from collections.abc import Iterator

from quakerank.messages import Language, translate
from quakerank.screening.sheet import Line, Sheet


def sheet_text(sheet: Sheet, lang: Language) -> str:
    return "\n".join(_lines(sheet, lang)) + "\n"


def _heading(text: str, rule: str = "-") -> list[str]:
    return ["", text, rule * len(text)]


def _lines(sheet: Sheet, lang: Language) -> Iterator[str]:
    yield from _heading(f"{sheet.id}  {sheet.name or ''}".strip(), "=")[1:]
    if sheet.problems:
        yield sheet.problems
    yield from _heading(translate("screening.sheet.given", lang))
    width = max((len(line.label) for line in sheet.given), default=0)
    for line in sheet.given:
        yield f"  {line.label:<{width}}  {line.symbol} = {line.result} {line.unit}".rstrip()
    for section in sheet.sections:
        if section.lines:
            yield from _heading(section.title)
            for line in section.lines:
                yield from _step(line, lang)
            yield ""
            yield from (f"  {remark}" for remark in section.remarks)
    if idle := [section for section in sheet.sections if not section.lines]:
        yield from _heading(translate("screening.sheet.not_run", lang))
        yield from (f"  {section.remarks[0]}" for section in idle)


def _step(line: Line, lang: Language) -> Iterator[str]:
    notes = [line.source] if line.source else []
    if line.kind == "assume":
        notes.insert(0, translate("screening.sheet.assumed", lang))
    yield f"  {line.label}" + (f"  [{'; '.join(notes)}]" if notes else "")
    *working, _ = dict.fromkeys((line.equation, line.numbers, line.result))
    result = f"{line.result} {line.unit}".rstrip()
    one_line = " = ".join((line.symbol, *working, result))
    if len(one_line) <= 94:
        yield f"      {one_line}"
    else:
        for position, part in enumerate((*working, result)):
            yield f"      {'' if position else line.symbol:<{len(line.symbol)}} = {part}"
