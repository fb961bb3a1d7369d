"""One building's calculation sheet, from the same steps that scored it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import polars as pl

from quakerank.inventory.columns import COLUMNS
from quakerank.inventory.doubts import cell_problems
from quakerank.inventory.model import Inventory
from quakerank.inventory.steps import OTHER_MATERIAL, Step, filled_flag, working_table
from quakerank.messages import Language, Message, translate
from quakerank.screening.annotations import annotate
from quakerank.screening.method import Limit, Method
from quakerank.screening.options import RankingOptions
from quakerank.screening.ranking import column, combine, counted_groups
from quakerank.screening.scoring import evaluate, fails, missing_flag, unknown_flag
from quakerank.screening.wording import (
    citation,
    in_language,
    needs_message,
    standing_message,
    step_label,
    symbol_in,
    symbols,
)


@dataclass(frozen=True)
class Line:
    """`equation` is in symbols, and `numbers` is the same with the values put in. Both are empty for a given value."""

    name: str
    label: str
    symbol: str
    equation: str
    numbers: str
    value: float | bool | str | None
    result: str
    unit: str
    source: str
    # "given", "derive", "assume" or "compute".
    kind: str


@dataclass(frozen=True)
class Section:
    """One method. Where it could not run, `score` is None, `lines` is empty and `remarks` says what it needs."""

    method: Method
    title: str
    score: float | None
    risk: str | None
    lines: tuple[Line, ...]
    # The verdict, then each reason to doubt it.
    remarks: tuple[str, ...]


@dataclass(frozen=True)
class Sheet:
    """Every text is already in the user's language."""

    id: str
    name: str | None
    # None for an unranked building, and for one looked at apart from its inventory.
    rank: int | None
    ranked: int
    risk: str | None
    tier: str | None
    margin: float | None
    given: tuple[Line, ...]
    sections: tuple[Section, ...]
    problems: str | None


def calculation_sheet(
    building: Inventory,
    methods: Sequence[Method],
    ranking: RankingOptions,
    lang: Language,
    rank: int | None = None,
    ranked: int = 0,
) -> Sheet:
    """The sheet of an inventory of one building."""
    table = working_table(building)
    cells = building.table.row(0, named=True)
    outcomes = {method: _outcome(method, table, ranking.near) for method in methods}
    overall = _overall(building, outcomes, ranking, lang)
    return Sheet(
        id=cells["id"],
        name=cells.get("name"),
        rank=rank,
        ranked=ranked,
        risk=overall.get("risk"),
        tier=overall.get("tier"),
        margin=overall.get("margin"),
        given=tuple(
            _given(name, cells[name], lang)
            for name in COLUMNS
            if cells.get(name) is not None and name not in ("id", "name")
        ),
        sections=tuple(_section(method, outcome, lang) for method, outcome in outcomes.items()),
        problems=overall.get("problems") or cell_problems(building, lang).item(),
    )


def shown(value: object, lang: Language) -> str:
    """Five significant figures: enough for a calculator to reach the same result."""
    if value is None:
        return "–"
    if isinstance(value, bool):
        return translate("common.yes" if value else "common.no", lang)
    if isinstance(value, float):
        return (f"{value:.0f}" if abs(value) >= 1e5 else f"{round(value, 12) + 0:.5g}").replace("-", "−")
    return str(value)


def _given(name: str, value: Any, lang: Language) -> Line:
    given = COLUMNS[name]
    result = f"{value:.10g}" if isinstance(value, float) else shown(value, lang)
    return Line(
        name,
        given.label(lang),
        symbol_in(given.symbol, lang) or name,
        "",
        "",
        value,
        result,
        given.unit,
        "",
        "given",
    )


def _outcome(method: Method, table: pl.DataFrame, near: float) -> pl.DataFrame:
    failures = (fails(method, limit).alias(f"fails:{limit.cutoff}") for limit in method.limits)
    return evaluate(method, table, near).with_columns(failures).collect(engine="in-memory")


def _overall(
    building: Inventory, outcomes: Mapping[Method, pl.DataFrame], ranking: RankingOptions, lang: Language
) -> Mapping[str, Any]:
    """The combined verdict and the problems, as a ranking would give them. Empty where no method that counts ran."""
    scored = [method for method, outcome in outcomes.items() if outcome["score"].item() is not None]
    if not counted_groups(scored, ranking):
        return {}
    votes = pl.DataFrame(
        [series.alias(column(method, series.name)) for method in scored for series in outcomes[method]]
    )
    combined = combine(building, votes, list(outcomes), ranking)
    notes, _ = annotate(building, scored, votes.hstack(combined), lang)
    return combined.hstack(notes).row(0, named=True)


def _section(method: Method, outcome: pl.DataFrame, lang: Language) -> Section:
    row = outcome.row(0, named=True)
    if row["score"] is None:
        needs = tuple(need for need in method.needs if row[missing_flag(need)])
        missing = Message("screening.not_concrete") if row[OTHER_MATERIAL] else needs_message(method, needs)
        return Section(method, method.title(lang), None, None, (), (missing.text(lang),))
    lines = tuple(_line(method, step, outcome, lang) for step in _steps_taken(method, outcome))
    remarks = tuple(remark.text(lang) for remark in _remarks(method, row, lang))
    return Section(method, method.title(lang), row["score"], row["risk"], lines, remarks)


def _steps_taken(method: Method, outcome: pl.DataFrame) -> list[Step]:
    """Back from the score, leaving out defaults that were not needed and codes that did not apply."""
    row = outcome.row(0, named=True)
    wanted = {*method.scores, *(limit.cutoff for limit in method.limits if method.gives_verdict)}
    taken: list[Step] = []
    for position, step in reversed(list(enumerate(method.all_steps))):
        acted = row[step.name] is not None if step.kind == "compute" else row[filled_flag(position)]
        if step.name in wanted and acted:
            known = (term for term in step.term.alternatives if outcome.select(term.expr).item() is not None)
            taken.append(replace(step, term=next(known, step.term)))
            wanted.discard(step.name)
            wanted.update(taken[-1].term.written_inputs)
            if "design_code" in step.term.inputs:
                wanted.add("design_code")
    return taken[::-1]


def _line(method: Method, step: Step, outcome: pl.DataFrame, lang: Language) -> Line:
    row = outcome.row(0, named=True)

    def number(value: object) -> str:
        text = shown(value, lang)
        return f"({text})" if text.startswith("−") else text

    filled = step.term.text
    for table in step.term.tables:
        if table.text != step.term.text:
            filled = filled.replace(table.text, number(outcome.select(table.expr).item()))
    names = symbols(method, lang)
    equation = in_language(step.term.written(names.__getitem__), lang)
    numbers = in_language(replace(step.term, text=filled).written(lambda name: number(row[name])), lang)
    value = row[step.name]
    label = step_label(method, step, lang)
    return Line(
        step.name,
        label,
        names[step.name],
        equation,
        numbers,
        value,
        shown(value, lang),
        step.unit,
        citation(step.source, lang),
        step.kind,
    )


def _comparison(method: Method, limit: Limit, row: Mapping[str, Any], lang: Language) -> str:
    names = symbols(method, lang)
    below = row[f"fails:{limit.cutoff}"] == method.higher_is_safer
    inclusive = row[f"fails:{limit.cutoff}"] == limit.fails_when_equal
    sign = ("<≤" if below else ">≥")[inclusive]
    return f"{names[limit.score]} = {shown(row[limit.score], lang)} {sign} {shown(row[limit.cutoff], lang)}"


def _remarks(method: Method, row: Mapping[str, Any], lang: Language) -> list[Message]:
    if method.gives_verdict:
        comparisons = [_comparison(method, limit, row, lang) for limit in method.limits]
        remarks = [
            Message("screening.sheet.verdict", comparisons=comparisons, risk=Message(f"common.risk.{row['risk']}"))
        ]
    else:
        remarks = [Message("screening.sheet.no_verdict")]
    if unknown := [u.column for u in method.unknowns if row[unknown_flag(u.column)]]:
        remarks.append(Message("screening.sheet.unknown", columns=unknown, score=shown(row["worst_score"], lang)))
    if row["flips"]:
        remarks.append(Message("screening.sheet.flips", risk=Message(f"common.risk.{row['worst_risk']}")))
    if row["near"]:
        remarks.append(Message("screening.sheet.near"))
    if row["outside"]:
        remarks.append(
            Message("screening.sheet.outside", low=method.options.min_storeys, high=method.options.max_storeys)
        )
    if row.get("design_code") in ("pre1975", "tec1975"):
        remarks.append(Message("screening.sheet.old_code"))
    return [*remarks, standing_message(method, lang)]
