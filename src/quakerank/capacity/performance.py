"""Performance levels from a target displacement."""

import polars as pl

LEVELS = ("IO", "LS", "CP", "Collapse")
LEVEL = pl.Enum(LEVELS)
ATC40_DRIFTS = {"IO": 0.01, "LS": 0.02}


def _worst_exceeded(demand: pl.Expr, limits: dict[str, pl.Expr]) -> pl.Expr:
    """`limits` maps a level to the value beyond which it begins, mildest first. An unknown limit gives no level."""
    level: pl.Expr = pl.lit("IO", LEVEL)
    for name, limit in limits.items():
        level = pl.when(demand > limit).then(pl.lit(name, LEVEL)).when(demand <= limit).then(level)
    return level


def performance_level(target: pl.Expr, life_safety_share: float = 0.75) -> pl.Expr:
    """Kalem (2010) Figure 3.2: IO up to yield, LS up to 0.75 of ultimate, CP up to ultimate.

    A brittle curve yields beyond its LS limit, and there the worse level counts.
    """
    ultimate = pl.col("ultimate_displacement")
    limits = {"LS": pl.col("yield_displacement"), "CP": life_safety_share * ultimate, "Collapse": ultimate}
    return _worst_exceeded(target, limits)


def atc40_level(roof_drift: pl.Expr) -> pl.Expr:
    """ATC-40's limits on total drift, applied to the roof as in Kalem (2010) section 3.4."""
    return _worst_exceeded(roof_drift, {"LS": pl.lit(ATC40_DRIFTS["IO"]), "Collapse": pl.lit(ATC40_DRIFTS["LS"])})
