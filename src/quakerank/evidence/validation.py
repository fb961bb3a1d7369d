"""Every method, the combined rank and the storey count against observed damage."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl

from quakerank.evidence.measures import Confusion, Estimate, Flags, Interval, Ranking, confusion, estimate, ranking
from quakerank.evidence.observed import UNKNOWN, damage_levels, parts_by, state_counts
from quakerank.evidence.options import ValidationOptions
from quakerank.evidence.prediction import Floats
from quakerank.inventory.columns import DAMAGE_STATES
from quakerank.inventory.derived import completed
from quakerank.inventory.steps import working_table
from quakerank.messages import InputError, Message
from quakerank.screening.method import Method
from quakerank.screening.ranking import column, combine
from quakerank.screening.run import Screening
from quakerank.screening.scoring import evaluate, fails

RANK, STOREYS, PRIORITY_INDEX = "rank", "storeys", "hassan_sozen"
INSPECTED = (10, 25, 50)
# Buildings of each class: the fewest that give an interval, and the fewest that give one worth reading.
FEWEST, FEW = 2, 10


@dataclass(frozen=True)
class Prediction:
    """One value per building. NaN where there is no score, or no verdict."""

    # Higher is more dangerous.
    danger: Floats
    # 1 where the verdict is that the building will be damaged, else 0.
    flagged: Floats
    # Where the verdict shown to users is low risk. None if there never is one.
    low: Flags | None = None


@dataclass(frozen=True)
class Gain:
    """How far one AUC is above another, on the buildings that both scored."""

    n: int
    baseline_auc: float
    gain: float
    interval: Interval

    @property
    def outcome(self) -> str:
        return "better" if self.interval[0] > 0 else "worse" if self.interval[1] < 0 else "unclear"


@dataclass(frozen=True)
class Performance:
    """With fewer than FEWEST buildings in either class there is no ranking, and so no AUC."""

    n: int
    damaged: int
    ranking: Ranking | None
    interval: Interval | None
    confusion: Confusion | None
    damaged_rated_low: int | None
    # Over the storey count and over the priority index.
    gains: dict[str, Gain]

    @property
    def auc(self) -> float | None:
        return self.ranking.auc if self.ranking else None

    @property
    def against_storeys(self) -> str | None:
        """A gain's outcome, or "chance": where taller buildings did better, a coin beats the storey count too."""
        if STOREYS not in self.gains or not self.interval:
            return None
        outcome = self.gains[STOREYS].outcome
        return "chance" if self.interval[0] <= 0.5 and outcome != "worse" else outcome


@dataclass(frozen=True)
class Validation:
    options: ValidationOptions
    # Buildings with observed damage, those of them at or above the split, and those with none recorded.
    n: int
    damaged: int
    without_damage: int
    methods: dict[str, Performance]
    # On the buildings that every method scored. Empty if there are too few.
    same_buildings: dict[str, Performance]
    parts: dict[str | None, dict[str, Performance]]


def predictions(screening: Screening, options: ValidationOptions) -> dict[str, Prediction]:
    """In the screening's order. A method with two limits is judged by its second where the split is below severe."""
    below_severe = options.split in ("light", "moderate")
    table = working_table(screening.inventory)
    found, votes = {}, []
    for method in screening.methods:
        outcome = _outcome(method, table, below_severe=below_severe)
        votes += [outcome[name].alias(column(method, name)) for name in ("margin", "risk", "outside")]
        low = _is(outcome["risk"], "low") if method.gives_verdict else None
        found[method.name] = Prediction(outcome["danger"].to_numpy(), outcome["flagged"].to_numpy(), low)
    order = combine(screening.inventory, pl.DataFrame(votes), screening.methods, screening.ranking)["order"]
    risk = screening.table["risk"]
    flagged = (risk != "low") if below_severe else (risk == "high")
    found[RANK] = Prediction(-order.to_numpy(), flagged.cast(pl.Float64).to_numpy(), _is(risk, "low"))
    storeys = completed(screening.inventory, ["storeys"])["storeys"]
    found[STOREYS] = Prediction(storeys.to_numpy(), (storeys >= options.storeys_cutoff).cast(pl.Float64).to_numpy())
    return found


def _is(risks: pl.Series, risk: str) -> Flags:
    return (risks == risk).fill_null(False).to_numpy()


def _outcome(method: Method, table: pl.DataFrame, *, below_severe: bool) -> pl.DataFrame:
    limit = method.limits[-1 if below_severe else 0]
    danger = -pl.col(limit.score) if method.higher_is_safer else pl.col(limit.score)
    flagged = fails(method, limit) if method.gives_verdict else pl.lit(None)
    outcome = evaluate(method, table).select("margin", "risk", "outside", danger=danger, flagged=flagged)
    return outcome.cast({"flagged": pl.Float64}).collect()


def has_both(damaged: Flags, fewest: int = FEWEST) -> bool:
    return bool(min(damaged.sum(), (~damaged).sum()) >= fewest)


def compare(
    predicted: Mapping[str, Prediction], damaged: Flags, among: Flags, options: ValidationOptions
) -> dict[str, Performance]:
    """Each prediction's performance on those of the buildings `among` that it scored."""
    scored = {name: among & ~np.isnan(prediction.danger) for name, prediction in predicted.items()}
    known: dict[tuple[str, bytes], tuple[Ranking, Estimate]] = {}

    def judged(name: str, rows: Flags) -> tuple[Ranking, Estimate]:
        key = name, np.packbits(rows).tobytes()
        if key not in known:
            ranked = ranking(predicted[name].danger[rows], damaged[rows])
            known[key] = ranked, estimate(ranked, damaged[rows], options.resamples, options.seed)
        return known[key]

    def performance(name: str, rows: Flags) -> Performance:
        prediction, gains = predicted[name], {}
        for baseline in (STOREYS, PRIORITY_INDEX):
            if baseline != name and baseline in scored and has_both(damaged[both := rows & scored[baseline]]):
                theirs = judged(baseline, both)[1]
                difference = judged(name, both)[1] - theirs
                gains[baseline] = Gain(int(both.sum()), theirs.value, difference.value, difference.interval)
        ranked, auc = judged(name, rows) if has_both(damaged[rows]) else (None, None)
        verdicts = rows & ~np.isnan(prediction.flagged)
        return Performance(
            n=int(rows.sum()),
            damaged=int(damaged[rows].sum()),
            ranking=ranked,
            interval=auc.interval if auc else None,
            confusion=confusion(prediction.flagged[verdicts] == 1, damaged[verdicts]) if verdicts.any() else None,
            damaged_rated_low=None if prediction.low is None else int((prediction.low & damaged & rows).sum()),
            gains=gains,
        )

    return {name: performance(name, rows) for name, rows in scored.items() if rows.any()}


def validate_screening(
    screening: Screening, options: ValidationOptions, advance: Callable[[int, int], None] = lambda done, total: None
) -> Validation:
    inventory = screening.inventory
    # By id, so that the bootstrap draws the same buildings whatever the order of the rows or the ranking.
    by_id = inventory.table.select(pl.arg_sort_by("id", screening.positions)).to_series().to_numpy()
    levels = damage_levels(inventory)[by_id]
    observed, damaged = levels != UNKNOWN, levels >= DAMAGE_STATES.index(options.split)
    predicted = {
        name: Prediction(p.danger[by_id], p.flagged[by_id], None if p.low is None else p.low[by_id])
        for name, p in predictions(screening, options).items()
    }
    parts = parts_by(inventory, options.by) if options.by else {}
    for rows, key in ((observed, "observed"), (observed & ~np.isnan(predicted[RANK].danger), "ranked")):
        if not has_both(damaged[rows]):
            raise InputError(
                "evidence.too_few" if has_both(damaged[rows], 1) or not rows.any() else "evidence.one_class",
                file=inventory.name,
                which=Message(f"evidence.which.{key}"),
                counts=state_counts(levels[rows]) or "0",
                split=Message(f"evidence.split.{options.split}"),
                fewest=FEWEST,
            )
    advance(0, len(parts) + 2)
    methods = compare(predicted, damaged, observed, options)
    shared = observed & np.logical_and.reduce([~np.isnan(predicted[name].danger) for name in methods])
    if all(performance.n == shared.sum() for performance in methods.values()):
        same = methods
    else:
        same = compare(predicted, damaged, shared, options) if has_both(damaged[shared]) else {}
    by_part = {}
    for done, (value, rows) in enumerate(parts.items(), 2):
        advance(done, len(parts) + 2)
        by_part[value] = compare(predicted, damaged, observed & rows[by_id], options)
    return Validation(options, int(observed.sum()), int(damaged.sum()), int((~observed).sum()), methods, same, by_part)
