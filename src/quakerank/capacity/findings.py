"""What a table of assessed curves says as a whole."""

from collections.abc import Iterator, Mapping

import polars as pl

from quakerank.capacity.fitting import Fit
from quakerank.capacity.options import AssessOptions
from quakerank.capacity.parameters import marked_as_estimates
from quakerank.capacity.performance import LEVELS
from quakerank.messages import Message

_MOST_LISTED = 3
_LEVEL = pl.col("performance")


def building_levels(table: pl.DataFrame) -> dict[str | None, int]:
    """How many buildings are at each level in their worse direction.

    A building with a direction that was not assessed counts under None, unless another direction collapses.
    """
    buildings = table.group_by("id").agg(worst=_LEVEL.to_physical().max(), partly=_LEVEL.is_null().any())
    known = ~pl.col("partly") | (pl.col("worst") == len(LEVELS) - 1)
    counts = dict(buildings.select(pl.when(known).then("worst")).to_series().value_counts().iter_rows())
    return {**{level: counts.get(place, 0) for place, level in enumerate(LEVELS)}, None: counts.get(None, 0)}


def commonest(texts: pl.Series) -> list[tuple[str, int]]:
    counts = texts.drop_nulls().alias("text").value_counts().sort("count", "text", descending=[True, False])
    return list(counts.head(_MOST_LISTED).iter_rows())


def summary(table: pl.DataFrame, options: AssessOptions) -> Iterator[Message]:
    counts = building_levels(table)
    total, failing = sum(counts.values()), counts["CP"] + counts["Collapse"]
    if total > 1:
        yield Message("assess.summary.failing", count=failing, total=total - counts[None])
        yield Message("assess.summary.levels", **{level.lower(): counts[level] for level in LEVELS})
    else:
        yield from (
            Message("assess.summary.one", level=Message(f"assess.level_name.{level}"))
            for level in LEVELS
            if counts[level]
        )
    if counts[None]:
        yield Message("assess.summary.unknown", count=counts[None])
    spectra = table["spectrum"].drop_nulls().unique().sort().to_list()
    yield Message("assess.summary.spectrum", codes=spectra, scale=f"{options.hazard_scale:g}")
    worse = pl.any_horizontal(pl.col("n2_performance", "tbdy_performance").to_physical() > _LEVEL.to_physical())
    if count := table.select(worse.sum()).item():
        yield Message("assess.summary.others_worse", count=count, total=table.height)


def warnings(table: pl.DataFrame) -> Iterator[Message]:
    assessed = table.select("id", "direction", "performance", "atc40_performance", "default_curve", "problems")
    if count := assessed.filter(_LEVEL.is_not_null())["default_curve"].count():
        yield Message("assess.warning.defaults", count=count)
    if count := int(marked_as_estimates(table).sum()):
        yield Message("assess.warning.estimates", count=count)
    for cause, count in commonest(assessed.filter(_LEVEL.is_null())["problems"]):
        yield Message("assess.warning.unassessed", count=count, cause=cause)
    for cause, count in commonest(assessed.filter(_LEVEL.is_not_null())["problems"]):
        yield Message("assess.warning.caution", count=count, cause=cause)
    if count := assessed.filter(_LEVEL == "Collapse", pl.col("atc40_performance") != "Collapse").height:
        yield Message("assess.warning.atc40", count=count)
    alone = assessed.filter(pl.col("id").is_unique(), pl.col("default_curve").is_null(), _LEVEL != "Collapse")
    if alone.height:
        yield Message("assess.warning.one_direction", count=alone.height)


def curve_name(identity: str | None, direction: str | None) -> str:
    return " ".join(part for part in (identity, direction) if part)


def diverged(table: pl.DataFrame, fits: Mapping[int, Fit]) -> Iterator[Message]:
    cut = {place: fit.curve.diverged_steps for place, fit in fits.items() if fit.curve.diverged_steps}
    names = [curve_name(table["id"][place], table["direction"][place]) for place in list(cut)[:_MOST_LISTED]]
    if cut:
        yield Message("assess.warning.diverged", count=sum(cut.values()), names=names + ["…"] * (len(cut) > len(names)))
