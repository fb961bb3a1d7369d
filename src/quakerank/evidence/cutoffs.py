"""Refitting a method's cut-off to observed damage."""

from collections.abc import Iterable, Sequence

import numpy as np
import polars as pl

from quakerank.evidence.fitted_method import options_with
from quakerank.evidence.measures import Flags, confusion, ranking
from quakerank.evidence.model import Cutoff, Rates
from quakerank.evidence.options import CalibrationOptions
from quakerank.evidence.prediction import Floats
from quakerank.evidence.validation import has_both
from quakerank.messages import InputError
from quakerank.screening.method import Method
from quakerank.screening.scoring import distance, evaluate, fails

FEWEST = 5
FOLDS = 10


def threshold(danger: Floats, damaged: Flags, catch: float | None) -> float:
    """Buildings above it are flagged. It lies halfway between two scores.

    It makes the sum of the rates for damaged and other buildings greatest (Youden 1950), and among equals flags more.
    With `catch` it flags the fewest buildings that hold that share of the damaged ones.
    """
    ranked = ranking(danger, damaged)
    false_alarms, caught = (shares[1:] for shares in ranked.roc())
    if catch is None:
        balance = (caught - false_alarms).round(12)
        last = int(np.flatnonzero(balance == balance.max())[-1])
    else:
        last = int(np.argmax(caught >= catch - 1e-12))
    scores = ranked.scores
    if last + 1 < len(scores):
        return float(scores[last] + scores[last + 1]) / 2
    return float(scores[last] - (np.ptp(scores) or 1) / 1000)


def _rates(flagged: Flags, damaged: Flags) -> Rates:
    return Rates.model_validate(confusion(flagged, damaged).rates())


def _folds(danger: Floats, damaged: Flags, seed: int) -> list[Flags]:
    """Each holds its share of either class. Drawn from the sorted buildings, so the order of the rows plays no part."""
    shuffled = np.lexsort((danger, damaged))[np.random.default_rng(seed).permutation(len(danger))]
    fold = np.empty(len(danger), dtype=int)
    fold[shuffled[np.argsort(damaged[shuffled], kind="stable")]] = np.arange(len(danger)) % FOLDS
    return [fold == number for number in range(FOLDS)]


def _held_out(danger: Floats, damaged: Flags, parts: Iterable[Flags], catch: float | None) -> Rates | None:
    flagged, tested = np.zeros_like(damaged), np.zeros_like(damaged)
    for part in parts:
        if not has_both(damaged[~part], 1):
            return None
        flagged[part] = danger[part] > threshold(danger[~part], damaged[~part], catch)
        tested |= part
    return _rates(flagged[tested], damaged[tested]) if has_both(damaged[tested], 1) else None


def refit(
    name: str, danger: Floats, flagged: Flags, damaged: Flags, parts: Sequence[Flags], options: CalibrationOptions
) -> Cutoff:
    """The cut-off of a score that is higher for danger, and whose cut-off was 0."""
    if not has_both(damaged, FEWEST):
        counts = {"damaged": int(damaged.sum()), "others": int((~damaged).sum())}
        raise InputError("evidence.cutoff.too_few", method=name, fewest=FEWEST, **counts)
    if (auc := ranking(danger, damaged).auc) <= 0.5:
        raise InputError("evidence.cutoff.no_skill", method=name, auc=auc)
    level = threshold(danger, damaged, options.catch)
    folded = _held_out(danger, damaged, _folds(danger, damaged, options.seed), options.catch)
    assert folded, "every fold leaves buildings of both classes"
    return Cutoff(
        option="cutoff",
        previous=0,
        value=level,
        n=len(danger),
        before=_rates(flagged, damaged),
        fitted=_rates(danger > level, damaged),
        cross_validated=folded,
        leave_one_group_out=_held_out(danger, damaged, parts, options.catch),
    )


def refit_method(
    method: Method,
    table: pl.DataFrame,
    observed: Flags,
    damaged: Flags,
    parts: Sequence[Flags],
    options: CalibrationOptions,
) -> Cutoff:
    """The method's limit for severe damage. The error says why, where it cannot be refitted."""
    if not method.gives_verdict:
        raise InputError("evidence.cutoff.no_verdict", method=method.name)
    limit = method.limits[0]
    outcome = evaluate(method, table).select(danger=-distance(method, limit), flagged=fails(method, limit)).collect()
    rows = observed & outcome["danger"].is_not_null().to_numpy()
    danger, flagged = (column.to_numpy() for column in outcome.filter(rows))
    cutoff = refit(method.name, danger, flagged, damaged[rows], [part[rows] for part in parts], options)
    option = "cutoff_shift" if hasattr(method.options, "cutoff_shift") else "cutoff"
    previous = float(getattr(method.options, option))
    moved = round(previous + (-cutoff.value if method.higher_is_safer else cutoff.value), 10)
    try:
        options_with(method, option, moved)
    except ValueError as error:
        raise InputError("evidence.cutoff.out_of_range", method=method.name, value=moved) from error
    return cutoff.model_copy(update={"option": option, "previous": previous, "value": moved})
