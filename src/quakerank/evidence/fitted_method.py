"""A fitted model as one more screening method, and its cut-offs as settings of the published ones."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce
from math import dist, log
from typing import Any

from quakerank.evidence.model import Cutoff, FittedModel
from quakerank.evidence.variables import step_names, variable_steps, variable_terms
from quakerank.inventory.columns import DAMAGE_STATES
from quakerank.inventory.formula import Term, constant, maximum, value, weighted_sum
from quakerank.inventory.steps import Step
from quakerank.messages import InputError, Language, translate
from quakerank.screening.method import Limit, Method, MethodOptions
from quakerank.screening.options import FITTED_METHOD, ScreeningOptions
from quakerank.screening.registry import FORMS

MODERATE, SEVERE = DAMAGE_STATES.index("moderate"), DAMAGE_STATES.index("severe")
# Settings that leave a method's scores as they are.
_APART_FROM_SCORE = {"cutoff", "cutoff_low", "cutoff_shift", "min_storeys", "max_storeys"}


def first_high_group(levels: Sequence[int]) -> int:
    """Groups from here on are high risk: the first that holds severe damage only, or else the worst."""
    return next((group for group, level in enumerate(levels) if group and level >= SEVERE), len(levels) - 1)


def _log_odds(levels: Sequence[int], first: int) -> Term:
    """Of the likeliest group from `first` on, against the likeliest before it."""
    weights = [value(f"group_{DAMAGE_STATES[level]}") for level in levels]
    return reduce(maximum, weights[first:]) - reduce(maximum, weights[:first])


def _function_steps(model: FittedModel, file: str) -> Iterator[Step]:
    terms = variable_terms(model.variables)
    for number, function in enumerate(model.functions, 1):
        parts = ((coefficient, terms[name]) for name, coefficient in function.coefficients.items())
        yield Step(f"function_{number}", f"D_{number}", weighted_sum(*parts, (function.constant, None)), "", file)
    for group in model.groups:
        parts = ((mean, value(f"function_{number}")) for number, mean in enumerate(group.centroid, 1))
        offset = log(group.prior) - sum(mean**2 for mean in group.centroid) / 2
        yield Step(
            f"group_{DAMAGE_STATES[group.level]}", f"L_{group.name}", weighted_sum(*parts, (offset, None)), "", file
        )


def fitted_method(model: FittedModel, file: str, lang: Language) -> Method:
    """High risk where the likeliest group is severe damage, moderate where it is moderate damage, and else low."""
    levels = [group.level for group in model.groups]
    high = first_high_group(levels)
    cutoff = model.cutoffs[FITTED_METHOD].value if FITTED_METHOD in model.cutoffs else 0.0
    steps = [
        *_function_steps(model, file),
        Step("score", "Λ", _log_odds(levels, high), "", file),
        Step("cutoff", "Λ_limit", constant(cutoff), "", file),
    ]
    limits = [Limit(fails_when_equal=True)]
    if MODERATE in levels[1:high]:
        steps += [
            Step("score_moderate", "Λ_moderate", _log_odds(levels, levels.index(MODERATE)), "", file),
            Step("cutoff_moderate", "Λ_moderate,limit", constant(min(cutoff, 0)), "", file),
        ]
        limits.append(Limit("score_moderate", "cutoff_moderate", fails_when_equal=True))
    elif levels[0] >= MODERATE or "severe" in model.groups[0].states:
        # No group stands for a building that did well, so a limit that always fails keeps every verdict off low.
        steps += [
            Step("group_worst_state", "DS", constant(max(map(DAMAGE_STATES.index, model.groups[0].states))), "", file),
            Step("cutoff_moderate", "DS_limit", constant(MODERATE - 1), "", file),
        ]
        limits.append(Limit("group_worst_state", "cutoff_moderate"))
    lowest, highest = model.fitted_on.storeys or (1, 100)
    source = translate(
        "evidence.model.source",
        lang,
        file=file,
        survey=model.fitted_on.name,
        n=model.fitted_on.n,
        accuracy=100 * model.cross_validated_accuracy,
        auc=model.cross_validated_auc,
    )
    return Method(
        name=FITTED_METHOD,
        family=FITTED_METHOD,
        source=source,
        standing="fitted",
        options=MethodOptions(min_storeys=lowest, max_storeys=highest),
        inputs=variable_steps(model.variables),
        needs=tuple(step_names(model.variables).values()),
        steps=tuple(steps),
        limits=tuple(limits),
        # Two within-group standard deviations of the log odds, as for Özcebe's score.
        scale=2 * dist(model.groups[0].centroid, model.groups[-1].centroid) or 1,
        higher_is_safer=False,
    )


def scoring_settings(method: Method, options: ScreeningOptions) -> dict[str, Any]:
    """The settings that make the method's scores differ from the default ones, by their dotted names."""
    tables = {f"methods.{method.name}": method.options.model_dump(mode="json", exclude_defaults=True)}
    if "seismic_coefficient_x" in method.needs:
        tables["demand"] = options.demand.model_dump(mode="json", exclude_defaults=True)
    return {
        f"{table}.{key}": setting
        for table, settings in tables.items()
        for key, setting in settings.items()
        if key not in _APART_FROM_SCORE
    }


def options_with(method: Method, option: str, number: float) -> MethodOptions:
    """The method's settings with a new cut-off. Raises a ValueError if the method cannot take it."""
    settings = method.options.model_dump() | {option: number}
    if "cutoff_low" in settings:
        settings["cutoff_low"] = max(settings["cutoff_low"], number)
    return type(method.options).model_validate(settings)


def refitted(method: Method, cutoff: Cutoff, options: ScreeningOptions, file: str) -> Method:
    now = scoring_settings(method, options)
    if differing := [key for key in {**cutoff.settings, **now} if cutoff.settings.get(key) != now.get(key)]:
        then = [f"{key}={setting}" for key, setting in cutoff.settings.items()] or "–"
        raise InputError("evidence.model.other_settings", file=file, method=method.name, keys=differing, then=then)
    try:
        rebuilt = FORMS[method.name].build(options_with(method, cutoff.option, cutoff.value), options.demand)
    except ValueError as error:
        raise InputError("evidence.model.bad_cutoff", file=file, method=method.name, value=cutoff.value) from error
    steps = (replace(step, source=file) if step.name == "cutoff" else step for step in rebuilt.steps)
    return replace(rebuilt, steps=tuple(steps))
