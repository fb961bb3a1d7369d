"""Fitting a model to an inventory with observed damage: Askan and Yucemen (2010) §4, and the methods' cut-offs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from quakerank.evidence.cutoffs import refit, refit_method
from quakerank.evidence.discriminant import Analysis, Labels, classification_table, fit, left_out_log_weights
from quakerank.evidence.fitted_method import SEVERE, first_high_group, scoring_settings
from quakerank.evidence.measures import Flags, ranking
from quakerank.evidence.model import FORMAT, Cutoff, FittedModel, Function, Group, HeldOut, Origin
from quakerank.evidence.observed import UNKNOWN, damage_levels, parts_by
from quakerank.evidence.options import CalibrationOptions
from quakerank.evidence.prediction import Floats, spread_over_states
from quakerank.evidence.sample import Sample, draw_sample, group_name, group_title
from quakerank.evidence.validation import has_both
from quakerank.inventory.damage_states import mean_damage_ratio
from quakerank.inventory.derived import completed
from quakerank.inventory.model import Inventory
from quakerank.inventory.steps import working_table
from quakerank.messages import InputError, Message
from quakerank.screening.options import FITTED_METHOD, ScreeningOptions, build_methods
from quakerank.screening.run import idle_methods

_EARTHQUAKE_HEADERS = ("event", "earthquake")
# Fewer buildings than this for each variable, in the smallest group, make coefficients unsteady.
_PER_VARIABLE = 5


@dataclass(frozen=True)
class Calibration:
    model: FittedModel
    # Of the buildings in the fit: the group of each, and its score on each function.
    labels: Labels
    scores: Floats
    warnings: tuple[Message, ...]


def calibrate_inventory(
    inventory: Inventory,
    options: CalibrationOptions,
    screening: ScreeningOptions,
    advance: Callable[[int, int], None] = lambda done, total: None,
) -> Calibration:
    levels = damage_levels(inventory)
    sample = draw_sample(inventory, levels, options)
    earthquakes = _earthquakes(inventory, options.by)
    values, labels = sample.values, sample.labels
    try:
        with np.errstate(over="ignore", invalid="ignore"):
            analysis = fit(values, labels, sample.variables, equal_priors=options.priors == "equal")
    except InputError as error:
        raise InputError("evidence.in_file", file=inventory.name, cause=error.message) from error
    groups = _groups(sample, analysis)
    high = first_high_group([group.level for group in groups])
    logs, left_out_logs = analysis.log_weights(values), left_out_log_weights(analysis, values, labels)
    table, left_out_table = classification_table(labels, logs), classification_table(labels, left_out_logs)
    parts = {name: rows[sample.rows] for name, rows in earthquakes.items() if rows[sample.rows].any()}
    held_out = [_held_out(name, rows, sample, high, options) for name, rows in parts.items()] if len(parts) > 1 else []

    cutoffs, skipped = _cutoffs(inventory, levels, list(earthquakes.values()), options, screening, advance)
    if options.catch is not None:
        # On the left-out scores, because the fit flatters the buildings that it has seen.
        danger = _log_odds(left_out_logs, high)
        try:
            cutoffs[FITTED_METHOD] = refit(FITTED_METHOD, danger, danger >= 0, labels >= high, [], options)
        except InputError as error:
            skipped.append(error.message)

    functions = _functions(analysis, sample.variables)
    shares = _state_shares(groups, table.sum(axis=0))
    model = FittedModel(
        format=FORMAT,
        version=1,
        fitted_on=_origin(inventory, sample),
        coefficients=functions[0].coefficients,
        accuracy=table.trace() / len(labels),
        cross_validated_accuracy=left_out_table.trace() / len(labels),
        majority_share=analysis.counts.max() / len(labels),
        auc=ranking(_log_odds(logs, high), labels >= high).auc,
        cross_validated_auc=ranking(_log_odds(left_out_logs, high), labels >= high).auc,
        leave_one_group_out_accuracy=_pooled_accuracy(held_out),
        leave_one_group_out=tuple(held_out),
        groups=groups,
        functions=functions,
        classification=table.tolist(),
        cross_validated_classification=left_out_table.tolist(),
        damage_shares=shares,
        mean_damage_ratio=mean_damage_ratio(shares),
        observed_mean_damage_ratio=mean_damage_ratio(_state_shares(groups, analysis.counts)),
        catch=options.catch,
        cutoffs=cutoffs,
    )
    return Calibration(model, labels, analysis.scores(values), (*sample.warnings, *_doubts(model), *skipped))


def _log_odds(logs: Floats, high: int) -> Floats:
    return np.asarray(logs[:, high:].max(axis=1) - logs[:, :high].max(axis=1))


def _earthquakes(inventory: Inventory, by: str | None) -> dict[str, Flags]:
    name = by or next((header for header in inventory.extra.columns if header.lower() in _EARTHQUAKE_HEADERS), None)
    parts = {value: rows for value, rows in parts_by(inventory, name).items() if value is not None} if name else {}
    if by and len(parts) < 2:
        raise InputError("evidence.one_part", file=inventory.name, name=by)
    return parts if len(parts) > 1 else {}


def _by_variable(variables: Sequence[str], numbers: Floats) -> dict[str, float]:
    return dict(zip(variables, numbers.tolist(), strict=True))


def _groups(sample: Sample, analysis: Analysis) -> tuple[Group, ...]:
    return tuple(
        Group.model_validate(
            {
                "name": group_name(list(states)),
                "states": states,
                "prior": analysis.priors[position],
                "centroid": analysis.centroids[position].tolist(),
                "means": _by_variable(sample.variables, analysis.means[position]),
            }
        )
        for position, states in enumerate(sample.groups)
    )


def _functions(analysis: Analysis, variables: Sequence[str]) -> tuple[Function, ...]:
    wilks, chi_square, freedom, p_value = analysis.bartlett_tests()
    return tuple(
        Function(
            coefficients=_by_variable(variables, analysis.coefficients[:, i]),
            constant=analysis.constants[i],
            standardised=_by_variable(variables, analysis.standardised[:, i]),
            structure=_by_variable(variables, analysis.structure[:, i]),
            eigenvalue=eigenvalue,
            variance_share=eigenvalue / (analysis.eigenvalues.sum() or 1),
            canonical_correlation=np.sqrt(eigenvalue / (1 + eigenvalue)),
            wilks_lambda=wilks[i],
            chi_square=chi_square[i],
            degrees_of_freedom=int(freedom[i]),
            p_value=p_value[i],
        )
        for i, eigenvalue in enumerate(analysis.eigenvalues)
    )


def _state_shares(groups: Sequence[Group], counts: Labels) -> dict[Any, float]:
    return {state: float(share) for state, share in spread_over_states(groups, counts / counts.sum()).items()}


def _origin(inventory: Inventory, sample: Sample) -> Origin:
    storeys = completed(inventory, ["storeys"])["storeys"].filter(sample.rows).drop_nulls().to_numpy()
    return Origin(
        name=inventory.name,
        sha256=inventory.sources[0].sha256,
        n=len(sample.labels),
        left_out=sample.left_out,
        storeys=(storeys.min(), storeys.max()) if len(storeys) else None,
    )


def _held_out(name: str, rows: Flags, sample: Sample, high: int, options: CalibrationOptions) -> HeldOut:
    untested = HeldOut(name=name, n=int(rows.sum()), accuracy=None, auc=None)
    others, labels = sample.labels[~rows], sample.labels[rows]
    if len(np.unique(others)) < len(sample.groups) or len(others) < len(sample.groups) + len(sample.variables):
        return untested
    try:
        analysis = fit(sample.values[~rows], others, sample.variables, equal_priors=options.priors == "equal")
    except InputError:
        return untested
    logs = analysis.log_weights(sample.values[rows])
    auc = ranking(_log_odds(logs, high), labels >= high).auc if has_both(labels >= high) else None
    return HeldOut(name=name, n=untested.n, accuracy=(logs.argmax(axis=1) == labels).mean(), auc=auc)


def _pooled_accuracy(held_out: Sequence[HeldOut]) -> float | None:
    """None unless every part was tested: a few stray buildings must not pass for a test on another earthquake."""
    right = [part.n * part.accuracy for part in held_out if part.accuracy is not None]
    return sum(right) / sum(part.n for part in held_out) if right and len(right) == len(held_out) else None


def _cutoffs(
    inventory: Inventory,
    levels: Labels,
    parts: Sequence[Flags],
    options: CalibrationOptions,
    screening: ScreeningOptions,
    advance: Callable[[int, int], None],
) -> tuple[dict[str, Cutoff], list[Message]]:
    """A method that cannot be refitted is an error where it was asked for by name, and else keeps its cut-off."""
    methods = build_methods(screening)
    if options.refit is None:
        idle = idle_methods(inventory, methods)
        chosen = [method for method in methods if method.gives_verdict and method not in idle]
    else:
        chosen = [method for method in methods if method.name in options.refit]
    table, cutoffs, skipped = working_table(inventory), {}, []
    for done, method in enumerate(chosen):
        advance(done, len(chosen))
        try:
            cutoff = refit_method(method, table, levels != UNKNOWN, levels >= SEVERE, parts, options)
            cutoffs[method.name] = cutoff.model_copy(update={"settings": scoring_settings(method, screening)})
        except InputError as error:
            if options.refit is not None:
                raise InputError("evidence.in_file", file=inventory.name, cause=error.message) from error
            skipped.append(error.message)
    return cutoffs, skipped


def _doubts(model: FittedModel) -> list[Message]:
    smallest = min(model.groups, key=lambda group: group.n)
    doubts = []
    if smallest.n < _PER_VARIABLE * len(model.variables):
        counts = {"n": smallest.n, "variables": len(model.variables), "each": _PER_VARIABLE}
        doubts.append(Message("evidence.warning.unsteady", group=group_title(smallest.name), **counts))
    if model.functions[0].p_value > 0.05:
        doubts.append(Message("evidence.warning.not_significant", p=model.functions[0].p_value))
    if untested := [part.name for part in model.leave_one_group_out if part.accuracy is None]:
        doubts.append(Message("evidence.warning.untested", names=untested))
    milder = [name for name, cutoff in model.cutoffs.items() if cutoff.fitted.high_rate < cutoff.before.high_rate]
    return doubts + ([Message("evidence.warning.milder", methods=milder)] if milder else [])
