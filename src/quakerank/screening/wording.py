"""Names and reasons, in the user's language, for the parts of a method."""

import re
from collections.abc import Iterable

from quakerank.inventory.columns import COLUMNS
from quakerank.inventory.steps import Step
from quakerank.messages import Language, Message, has_entry, translate
from quakerank.screening.method import Method

_FUNCTION = re.compile(r"\b(if|and|or|table|first_known)\(")
_SYMBOL_WORDS = ("year", "zone", "code", "soil", "region")
_CITATION_WORD = re.compile(r"\b(Eq|Fig|Table|Step|Annex|and|et al|in)\b")


def need_names(method: Method, needs: Iterable[str]) -> list[Message | str]:
    """What to supply: a column's name, with its alternatives where it has any."""
    values = {
        "low": f"{method.options.min_storeys:g}",
        "high": f"{method.options.max_storeys:g}",
        "defects": [
            unknown.column
            for unknown in method.unknowns
            if COLUMNS[unknown.column].group == "defects" or unknown.column == "quality"
        ],
    }
    needs = list(needs)
    if "concrete_strength" in needs and "concrete_tensile_strength" in needs:
        needs.remove("concrete_tensile_strength")
    return [
        Message(f"screening.need.{need}", **values) if has_entry(f"screening.need.{need}") else need for need in needs
    ]


def needs_message(method: Method, needs: Iterable[str]) -> Message:
    return Message("screening.needs", method=method.name, needs=need_names(method, needs))


def step_label(method: Method, step: Step, lang: Language) -> str:
    if step.name in COLUMNS:
        return COLUMNS[step.name].label(lang)
    stem, _, direction = step.name.rpartition("_")
    stem, suffix = (stem, f", {direction}") if direction in ("x", "y") else (step.name, "")
    # A code's steps carry its name in front, which their source already shows.
    for key in (f"methods.{method.name}.{stem}", f"methods.step.{stem}", f"methods.step.{stem.partition('_')[2]}"):
        if has_entry(key):
            return translate(key, lang) + suffix
    # One of a series, such as a fitted model's function_2.
    series, _, member = step.name.partition("_")
    key = f"methods.{method.name}.{series}"
    return f"{translate(key, lang)}, {member}" if has_entry(key) else step.name


def symbol_in(symbol: str, lang: Language) -> str:
    return translate(f"screening.symbol.{symbol}", lang) if symbol in _SYMBOL_WORDS else symbol


def symbols(method: Method, lang: Language = "en") -> dict[str, str]:
    named = {name: column.symbol or name for name, column in COLUMNS.items()}
    named |= {step.name: step.symbol or step.name for step in method.all_steps}
    return {name: symbol_in(symbol, lang) for name, symbol in named.items()}


def citation(source: str, lang: Language) -> str:
    return _CITATION_WORD.sub(lambda match: translate(f"screening.citation.{match[1].replace(' ', '_')}", lang), source)


def standing_message(method: Method, lang: Language) -> Message:
    return Message(f"screening.standing.{method.standing}", source=citation(method.source, lang))


def in_language(equation: str, lang: Language) -> str:
    return _FUNCTION.sub(lambda match: translate(f"screening.function.{match[1]}", lang) + "(", equation)


def assumption_text(step: Step, lang: Language) -> str:
    return f"{step.name} = {in_language(step.term.written(str), lang)}"
