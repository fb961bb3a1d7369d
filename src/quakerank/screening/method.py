"""What a screening method declares: its inputs, steps, limits and range."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import polars as pl
from pydantic import PositiveFloat

from quakerank.hazard.options import DemandOptions
from quakerank.inventory.options import Options
from quakerank.inventory.steps import Step
from quakerank.messages import Language, has_entry, translate

RISKS = ("high", "moderate", "low")
RISK = pl.Enum(RISKS)
Tier = Literal["measured", "street"]


class MethodOptions(Options):
    min_storeys: PositiveFloat = 1
    max_storeys: PositiveFloat = 7


@dataclass(frozen=True)
class Unknown:
    """A defect that may not have been surveyed, and the two values with which a blank is scored."""

    column: str
    absent: bool | float | str = False
    present: bool | float | str = True


UNKNOWN_TORSION = Unknown("torsion", "none", "severe")
UNKNOWN_QUALITY = Unknown("quality", "good", "poor")


@dataclass(frozen=True)
class Limit:
    """Two steps to compare. Failing all of a method's limits is high risk, failing none low, and the rest moderate."""

    score: str = "score"
    cutoff: str = "cutoff"
    fails_when_equal: bool = False


@dataclass(frozen=True, eq=False, kw_only=True)
class Method:
    name: str
    # Forms of one family count once in the ranking.
    family: str
    source: str
    standing: Literal["original", "transcribed", "unverified", "fitted"]
    options: MethodOptions
    # Steps that run before unknown defects are filled in: derived values, defaults and demand.
    inputs: tuple[Step, ...]
    # Columns, or steps of `inputs`, without which there is no score.
    needs: tuple[str, ...]
    unknowns: tuple[Unknown, ...] = ()
    # These must give `score` and each limit's steps. Any `score_*` step is a result column too.
    steps: tuple[Step, ...]
    # The first limit is the one for severe damage.
    limits: tuple[Limit, ...] = (Limit(),)
    # A typical distance from the cut-off, which puts the methods' margins on one scale.
    scale: float
    higher_is_safer: bool = True
    gives_verdict: bool = True
    tier: Tier = "measured"
    # A reserve method is shown, but ranks only the buildings that no other method of its tier could score.
    reserve: bool = False

    @property
    def all_steps(self) -> tuple[Step, ...]:
        return self.inputs + self.steps

    @property
    def scores(self) -> tuple[str, ...]:
        return ("score", *(step.name for step in self.steps if step.name.startswith("score_")))

    def title(self, lang: Language) -> str:
        key = f"methods.{self.name}.title"
        return translate(key, lang) if has_entry(key) else self.name


@dataclass(frozen=True)
class Form:
    """One published form: its table under `[methods]` in the config file, and how to build it from that table."""

    name: str
    options: type[MethodOptions]
    build: Callable[[Any, DemandOptions], Method]
