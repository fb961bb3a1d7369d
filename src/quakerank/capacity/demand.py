"""The earthquake that a curve is held against: the site's elastic spectrum times the hazard scale."""

from dataclasses import dataclass

import polars as pl

from quakerank.hazard.options import DemandOptions
from quakerank.hazard.spectra import corner_period, elastic_acceleration
from quakerank.inventory.formula import value


@dataclass(frozen=True)
class Spectrum:
    """Expressions that hold on a table which has been through `hazard.spectra.site_steps`."""

    options: DemandOptions
    scale: float = 1.0

    def acceleration(self, period: str) -> pl.Expr:
        """Sa in g, at the period in this column."""
        return self.scale * elastic_acceleration(value(period), self.options).expr

    def corner_period(self) -> pl.Expr:
        return corner_period(self.options).expr

    def name(self) -> pl.Expr:
        """The code that each row's spectrum comes from."""
        names = {"ec8": "EN 1998-1", "asce7": "ASCE 7-16", "tec2007": "TEC 2007", "tbdy2018": "TBDY 2018"}
        if self.options.code in names:
            return pl.lit(names[self.options.code])
        mapped = pl.col("sds").is_not_null() & pl.col("sd1").is_not_null()
        return pl.when(mapped).then(pl.lit(names["tbdy2018"])).otherwise(pl.lit(names["tec2007"]))
