"""The columns that say how far to trust each row: flags by method, `assumed` and `problems`."""

from collections.abc import Sequence

import polars as pl

from quakerank.inventory.doubts import cell_problems, joined
from quakerank.inventory.model import Inventory
from quakerank.messages import Language, translate
from quakerank.screening.method import Method
from quakerank.screening.ranking import column
from quakerank.screening.remarks import worded
from quakerank.screening.scoring import assumed_flags, missing_flag, unknown_flag
from quakerank.screening.wording import assumption_text, need_names

METHOD_LISTS = {"near_cutoff": "near", "verdict_flips": "flips", "outside_range": "outside"}
# An assumption: its text, or for an unknown defect its column, and which of the two it is.
_Assumption = tuple[str, bool]


def flag_names(method: Method) -> list[str]:
    """The columns of `scoring.evaluate` that `annotate` reads."""
    unknowns = (unknown_flag(unknown.column) for unknown in method.unknowns)
    return [*METHOD_LISTS.values(), *map(missing_flag, method.needs), *unknowns, *assumed_flags(method)]


def annotate(
    inventory: Inventory, methods: Sequence[Method], outcomes: pl.DataFrame, lang: Language
) -> tuple[list[pl.Series], pl.DataFrame]:
    """The text columns, and a table of the assumptions with the number of buildings under each."""
    lists = [
        worded({m.name: outcomes[column(m, flag)] for m in methods}, ", ".join, outcomes.height).alias(name)
        for name, flag in METHOD_LISTS.items()
    ]
    assumed, assumptions = _assumed(methods, outcomes, lang)
    return [
        *lists,
        assumed.alias("assumed"),
        _problems(inventory, methods, outcomes, lang).alias("problems"),
    ], assumptions


def _assumed(methods: Sequence[Method], outcomes: pl.DataFrame, lang: Language) -> tuple[pl.Series, pl.DataFrame]:
    flags: dict[_Assumption, pl.Series] = {}
    users: dict[_Assumption, list[str]] = {}
    for method in methods:
        scored = outcomes[column(method, "score")].is_not_null()
        defaults = [((assumption_text(step, lang), False), flag) for flag, step in assumed_flags(method).items()]
        unknowns = [((unknown.column, True), unknown_flag(unknown.column)) for unknown in method.unknowns]
        for key, flag in defaults + unknowns:
            if (used := outcomes[column(method, flag)] & scored).any():
                flags[key] = flags[key] | used if key in flags else used
                users.setdefault(key, []).append(method.name)

    def word(keys: list[_Assumption]) -> str:
        unknown = [text for text, is_unknown in keys if is_unknown]
        defaults = [text for text, is_unknown in keys if not is_unknown]
        return "; ".join(
            defaults + ([translate("screening.unknown_defects", lang, columns=unknown)] if unknown else [])
        )

    rows = [(word([key]), ", ".join(users[key]), flags[key].sum()) for key in sorted(flags, key=lambda key: key[1])]
    schema = {"assumption": pl.String, "methods": pl.String, "buildings": pl.Int64}
    return worded(flags, word, outcomes.height), pl.DataFrame(rows, schema=schema, orient="row")


def _problems(inventory: Inventory, methods: Sequence[Method], outcomes: pl.DataFrame, lang: Language) -> pl.Series:
    flags: dict[tuple[Method | None, str], pl.Series] = {
        (None, "unranked"): outcomes["margin"].is_null(),
        (None, "not_concrete"): outcomes["not_concrete"],
        (None, "held_outside"): outcomes["held_outside"],
        (None, "held_doubted"): outcomes["held_doubted"],
    }
    flags |= {(m, need): outcomes[column(m, missing_flag(need))] for m in methods for need in m.needs}

    def word(keys: list[tuple[Method | None, str]]) -> str:
        # Two forms that lack the same things share one sentence.
        lacking: dict[str, list[str]] = {}
        for method in methods:
            if needs := [need for owner, need in keys if owner is method]:
                text = translate("screening.list", lang, items=need_names(method, needs))
                lacking.setdefault(text, []).append(method.name)
        general = [translate(f"screening.{name}", lang) for owner, name in keys if owner is None]
        reasons = [translate("screening.needs", lang, method=names, needs=text) for text, names in lacking.items()]
        return "; ".join(general + reasons)

    return joined(cell_problems(inventory, lang), worded(flags, word, outcomes.height))
