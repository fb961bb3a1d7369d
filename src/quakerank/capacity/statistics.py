"""Statistics of a stock's curves by storeys and mechanism, as in Kalem (2010) Tables 2-2 to 2-6."""

import polars as pl

STATISTICS_SCHEMA = pl.Schema(
    {
        "mechanism": pl.String(),
        "storeys": pl.Float64(),
        "parameter": pl.String(),
        "count": pl.UInt32(),
        **dict.fromkeys(("mean", "median", "standard_deviation", "coefficient_of_variation"), pl.Float64()),
    }
)
_OF_TABLE_2_2 = (
    *("yield_spectral_displacement", "yield_spectral_acceleration"),
    *("ultimate_spectral_displacement", "ultimate_spectral_acceleration"),
    *("base_shear_coefficient", "effective_period", "participation_factor", "modal_mass_ratio"),
    *("yield_overstrength", "ultimate_overstrength", "ductility"),
)
_PARAMETERS = {
    **{name: pl.col(name) for name in (*_OF_TABLE_2_2, "yield_shear_coefficient")},
    "yield_drift": pl.col("yield_displacement") / pl.col("height"),
    "ultimate_drift": pl.col("ultimate_displacement") / pl.col("height"),
}


def group_statistics(curves: pl.DataFrame) -> pl.DataFrame:
    """One row per group and parameter, with the sample deviation. A null `mechanism` or `storeys` stands for all.

    Each direction counts as one curve, as in the thesis. A parameter that no curve of the group has is left out.
    """
    values = curves.select("mechanism", "storeys", **_PARAMETERS)
    parts = [
        _of_groups(values.drop_nulls(keys) if keys else values, keys, name)
        for keys in ([], ["storeys"], ["mechanism", "storeys"])
        for name in _PARAMETERS
    ]
    table = pl.concat([STATISTICS_SCHEMA.to_frame(), *parts], how="diagonal")
    return table.filter(pl.col("count") > 0).sort("mechanism", "storeys", maintain_order=True)


def _of_groups(values: pl.DataFrame, keys: list[str], name: str) -> pl.DataFrame:
    value = pl.col(name)
    figures = {
        "count": value.count(),
        "mean": value.mean(),
        "median": value.median(),
        "standard_deviation": value.std(),
        "coefficient_of_variation": value.std() / value.mean(),
    }
    groups = values.group_by(keys).agg(**figures) if keys else values.select(**figures)
    return groups.with_columns(parameter=pl.lit(name))
