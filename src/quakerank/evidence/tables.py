"""The figures of a validation and of a fitted model, as tables."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields
from typing import Any

import polars as pl

from quakerank.evidence.measures import Confusion
from quakerank.evidence.model import FittedModel, Rates
from quakerank.evidence.validation import INSPECTED, PRIORITY_INDEX, STOREYS, Performance, Validation
from quakerank.inventory.damage_states import central_ratios

RATES = tuple(Rates.model_fields)
COUNTS = tuple(field.name for field in fields(Confusion))
CAUGHT = tuple(f"caught_{share}" for share in INSPECTED)
GAINS = tuple(f"gain_over_{name}{end}" for name in (STOREYS, PRIORITY_INDEX) for end in ("", "_low", "_high"))
_SCHEMA = {
    "method": pl.String,
    **dict.fromkeys(("n", "damaged"), pl.Int64),
    **dict.fromkeys(("auc", "auc_low", "auc_high", *RATES, *CAUGHT), pl.Float64),
    **dict.fromkeys((*COUNTS, "damaged_rated_low"), pl.Int64),
    **dict.fromkeys(GAINS, pl.Float64),
}


def figures(performance: Performance) -> dict[str, Any]:
    """Every figure of one method, None where it has none."""
    found: dict[str, Any] = {name: None for name in _SCHEMA if name != "method"}
    found |= {"n": performance.n, "damaged": performance.damaged, "damaged_rated_low": performance.damaged_rated_low}
    if (ranked := performance.ranking) and performance.interval:
        found |= {"auc": ranked.auc, "auc_low": performance.interval[0], "auc_high": performance.interval[1]}
        found |= {f"caught_{share}": ranked.caught(share / 100) for share in INSPECTED}
    if performance.confusion:
        found |= performance.confusion.rates() | asdict(performance.confusion)
    for name, gain in performance.gains.items():
        stem = f"gain_over_{name}"
        found |= {stem: gain.gain, f"{stem}_low": gain.interval[0], f"{stem}_high": gain.interval[1]}
    return found


def performance_table(methods: Mapping[str, Performance]) -> pl.DataFrame:
    return pl.DataFrame([{"method": name, **figures(each)} for name, each in methods.items()], schema=_SCHEMA)


def parts_table(validation: Validation) -> pl.DataFrame:
    tables = (
        performance_table(methods).select(pl.lit(value, pl.String).alias("group"), pl.all())
        for value, methods in validation.parts.items()
        if methods
    )
    return pl.concat(tables)


def coefficients_table(model: FittedModel) -> pl.DataFrame:
    """One row per function and variable. The constant's `variable` is null."""
    rows: list[tuple[Any, ...]] = []
    for number, function in enumerate(model.functions, 1):
        kinds = (function.coefficients, function.standardised, function.structure)
        rows += [(number, name, *(kind[name] for kind in kinds)) for name in model.variables]
        rows.append((number, None, function.constant, None, None))
    return pl.DataFrame(rows, ["function", "variable", "coefficient", "standardised", "structure"], orient="row")


def tests_table(model: FittedModel) -> pl.DataFrame:
    apart = {"coefficients", "constant", "standardised", "structure"}
    return pl.DataFrame([{"function": i, **f.model_dump(exclude=apart)} for i, f in enumerate(model.functions, 1)])


def groups_table(model: FittedModel) -> pl.DataFrame:
    return pl.DataFrame(
        [{"group": g.name, "n": g.n, "prior": g.prior, "centroid": g.centroid[0]} for g in model.groups]
    )


def classification_frame(model: FittedModel, counts: Sequence[Sequence[int]]) -> pl.DataFrame:
    names = [group.name for group in model.groups]
    rows = [(name, *row, row[i] / sum(row)) for i, (name, row) in enumerate(zip(names, counts, strict=True))]
    return pl.DataFrame(rows, ["observed", *names, "right"], orient="row")


def shares_table(model: FittedModel) -> pl.DataFrame:
    observed = {state: n for group in model.groups for state, n in group.states.items()}
    ratios = central_ratios(model.states)
    rows = [
        (state, ratios[state], observed.get(state, 0) / model.fitted_on.n, share)
        for state, share in model.damage_shares.items()
    ]
    return pl.DataFrame(rows, ["damage", "damage_ratio", "observed_share", "predicted_share"], orient="row")


def held_out_table(model: FittedModel) -> pl.DataFrame:
    schema = {"group": pl.String, "n": pl.Int64, "accuracy": pl.Float64, "auc": pl.Float64}
    return pl.DataFrame([(p.name, p.n, p.accuracy, p.auc) for p in model.leave_one_group_out], schema, orient="row")


def cutoffs_table(model: FittedModel) -> pl.DataFrame:
    """One row per method and test."""
    rows = [
        {"method": name, "option": cutoff.option, "n": cutoff.n, "test": test}
        | {"cutoff": cutoff.previous if test == "before" else cutoff.value}
        | rates.model_dump()
        for name, cutoff in model.cutoffs.items()
        for test in ("before", "fitted", "cross_validated", "leave_one_group_out")
        if (rates := getattr(cutoff, test))
    ]
    return pl.DataFrame(rows)
