"""Conditions on the surveyed defects that several methods share."""

import polars as pl

from quakerank.inventory.formula import Term, function, only_if, value
from quakerank.inventory.steps import Step, derive
from quakerank.screening.method import Unknown

HAS_TORSION = Term(pl.col("torsion") != "none", "{torsion} ≠ none")
IRREGULAR_PLAN = value("plan_irregularity") | HAS_TORSION

_SYSTEM_PATTERNS = {
    "frame_wall": r"\bLDUAL\b",
    "wall": r"\bLWAL\b|^C2[LMH]?\b",
    "infilled_frame": r"\bLFINF\b|^C3[LMH]?\b",
    "frame": r"\bLFM\b|^C1[LMH]?\b",
}
_SYSTEM = pl.coalesce(
    pl.when(pl.col("taxonomy").str.contains(pattern)).then(pl.lit(system))
    for system, pattern in _SYSTEM_PATTERNS.items()
)
SYSTEM_FROM_TAXONOMY = derive("structural_system", function("table", _SYSTEM, value("taxonomy")), "GEM, FEMA P-154")


def surveyed_step(unknowns: tuple[Unknown, ...]) -> Step:
    """`surveyed`: known if any of these defects is. A storey count alone is no street survey."""
    seen = pl.any_horizontal(pl.col(unknown.column).is_not_null() for unknown in unknowns)
    return Step("surveyed", "", only_if(Term(seen, ""), 1))
