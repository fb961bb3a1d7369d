"""Screening a whole inventory: every method that can run, the ranking, and the result table."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import polars as pl

from quakerank.inventory.model import Inventory
from quakerank.inventory.result_table import identity, with_inputs
from quakerank.inventory.steps import working_table
from quakerank.messages import InputError, Language, translate
from quakerank.screening.annotations import annotate, flag_names
from quakerank.screening.method import Method
from quakerank.screening.options import RankingOptions
from quakerank.screening.ranking import column, combine, counted_groups, rank_order
from quakerank.screening.scoring import evaluate, unmet_needs
from quakerank.screening.wording import needs_message


@dataclass(frozen=True)
class Screening:
    """`table`, `inventory` and `positions` are all in rank order."""

    table: pl.DataFrame
    inventory: Inventory
    # Where each building stood in the inventory as it was given.
    positions: pl.Series
    # The methods that scored a building, and what each of the others needs.
    methods: tuple[Method, ...]
    idle: dict[Method, tuple[str, ...]]
    # Each default or unknown defect: `assumption`, `methods`, `buildings`.
    assumptions: pl.DataFrame
    ranking: RankingOptions

    def values(self, method: Method, *names: str) -> pl.DataFrame:
        """Any columns of `scoring.evaluate`, such as "cutoff" or "column_index", in rank order."""
        return evaluate(method, working_table(self.inventory), self.ranking.near).select(names).collect()

    def counts(self) -> dict[str, int]:
        """Buildings by risk, and those that are ranked with no verdict or not ranked."""
        risk, rank = self.table["risk"], self.table["rank"]
        by_risk = {name: int((risk == name).sum()) for name in ("high", "moderate", "low")}
        return by_risk | {"no_verdict": risk.null_count() - rank.null_count(), "unranked": rank.null_count()}


def idle_methods(inventory: Inventory, methods: Sequence[Method]) -> dict[Method, tuple[str, ...]]:
    table = working_table(inventory)
    return {method: needs for method in methods if (needs := unmet_needs(method, table))}


def screen_inventory(
    inventory: Inventory,
    methods: Sequence[Method],
    ranking: RankingOptions,
    *,
    lang: Language = "en",
    details: bool = False,
    advance: Callable[[int, int], None] = lambda done, total: None,
) -> Screening:
    idle = idle_methods(inventory, methods)
    running = tuple(method for method in methods if method not in idle)
    if not counted_groups(running, ranking):
        raise nothing_runs(
            inventory, {m: needs for m, needs in idle.items() if m.name in (ranking.methods or [m.name])}, lang
        )

    outcomes = _outcomes(inventory, running, ranking.near, details=details, advance=advance)
    combined = combine(inventory, outcomes, methods, ranking).rechunk()
    steps = [outcomes[column(method, name)] for method in running for name in _details(method) if details]
    outcomes = outcomes.drop(column(method, "margin") for method in running).hstack(combined)
    positions = rank_order(combined["order"], inventory.table["id"])
    notes, assumptions = annotate(inventory, running, outcomes, lang)
    shown = (column(method, name) for method in running for name in (method.scores[0], "risk", *method.scores[1:]))
    results = [*(outcomes[name] for name in ("risk", *shown, "tier", "margin", "methods_disagree")), *notes, *steps]
    # From here each column is the only copy of itself, so ten million rows are reordered without doubling in memory.
    given, extra = inventory.table.get_columns(), inventory.extra.get_columns()
    inventory = replace(inventory, table=pl.DataFrame(), extra=pl.DataFrame())
    del outcomes, combined, notes, steps
    inventory = replace(
        inventory,
        table=_reordered(given, positions),
        extra=_reordered(extra, positions),
        rows=inventory.rows.gather(positions),
        problems=_renumbered(inventory.problems, positions),
    )
    table = _result_table(_reordered(results, positions), inventory)
    return Screening(table, inventory, positions, running, idle, assumptions, ranking)


def nothing_runs(inventory: Inventory, idle: dict[Method, tuple[str, ...]], lang: Language) -> InputError:
    """The nearest methods first, then whatever went wrong in reading, since that is often the cause."""
    one_per_family = {method.family: method for method in reversed(idle)}.values()
    nearest = sorted(one_per_family, key=lambda method: (method.name != "hassan_sozen", len(idle[method])))
    lines = [needs_message(method, idle[method]).text(lang) for method in nearest]
    lines += [warning.text(lang) for warning in inventory.warnings]
    errors = inventory.listed_problems(lang).filter(severity="error").head(5)
    lines += [translate("common.problem", lang, file=inventory.name, **row) for row in errors.iter_rows(named=True)]
    return InputError("screening.nothing_runs", file=inventory.name, reasons="".join(f"\n  - {line}" for line in lines))


def _details(method: Method) -> list[str]:
    names = dict.fromkeys(step.name for step in method.all_steps if step.symbol and step.name not in method.scores)
    return [*names, *(("worst_score", "worst_risk") if method.unknowns else ()), "margin"]


def _outcomes(
    inventory: Inventory, methods: Sequence[Method], near: float, *, details: bool, advance: Callable[[int, int], None]
) -> pl.DataFrame:
    table = working_table(inventory)
    columns: list[pl.Series] = []
    for done, method in enumerate(methods):
        advance(done, len(methods) + 1)
        names = dict.fromkeys(
            (*method.scores, "risk", "margin", *flag_names(method), *(_details(method) if details else ()))
        )
        # In one chunk each, because Polars copies a whole table whose columns are chunked differently.
        outcome = evaluate(method, table, near).select(*names).collect().rechunk()
        columns += [series.alias(column(method, series.name)) for series in outcome]
    advance(len(methods), len(methods) + 1)
    return pl.DataFrame(columns)


def _reordered(columns: list[pl.Series], positions: pl.Series, batch: int = 4) -> pl.DataFrame:
    """Empties `columns` as it goes."""
    ordered: list[pl.Series] = []
    while columns:
        ordered += pl.DataFrame(columns[:batch]).rechunk()[positions].get_columns()
        del columns[:batch]
    return pl.DataFrame(ordered)


def _renumbered(problems: pl.DataFrame, positions: pl.Series) -> pl.DataFrame:
    if problems.is_empty():
        return problems
    return problems.with_columns(index=positions.arg_sort().gather(problems["index"]))


def _result_table(results: pl.DataFrame, inventory: Inventory) -> pl.DataFrame:
    rank = results.select(rank=pl.when(pl.col("margin").is_not_null()).then(pl.int_range(1, pl.len() + 1)))
    return with_inputs((*rank, *identity(inventory), *results), inventory)
