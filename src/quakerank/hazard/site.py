"""One scale of soil classes, whichever code's names the inventory uses."""

from collections.abc import Sequence

import polars as pl

from quakerank.hazard.options import DemandOptions
from quakerank.inventory.formula import Term, function, lookup, value
from quakerank.inventory.steps import Step

SOIL_CLASSES = ("ZA", "ZB", "ZC", "ZD", "ZE", "ZF")
SOIL = value("soil_class")

# Kalem (2010) pairs Z1 to Z4 with NEHRP's B to E, both for FEMA 440 and for Özcebe's modifier.
_TEC_CLASSES = {"Z1": "ZB", "Z2": "ZC", "Z3": "ZD", "Z4": "ZE"}
_NEHRP_LETTERS = {letter: f"Z{letter}" for letter in "ABCDEF"}
_EUROCODE_LETTERS = {"A": "ZB", "B": "ZC", "C": "ZD", "D": "ZE", "E": "ZE", "F": "ZF"}


def soil_step(options: DemandOptions) -> Step:
    """`soil_class`: the site class under its TBDY 2018 name."""
    letters = _EUROCODE_LETTERS if options.code == "ec8" else _NEHRP_LETTERS
    names = {name: name for name in SOIL_CLASSES} | _TEC_CLASSES | letters
    soil = pl.col("site_class").replace_strict(names, return_dtype=pl.Enum(SOIL_CLASSES))
    return Step("soil_class", "soil", function("table", soil, value("site_class")), "", "TBDY (2018) Table 16.1")


def by_soil(numbers: Sequence[float], name: str = "table") -> Term:
    """One number for each of ZA to ZE. ZF needs a site study, so it has none."""
    return lookup(SOIL, dict(zip(SOIL_CLASSES[:5], numbers, strict=True)), name)


def by_tec_class(numbers: Sequence[float], name: str = "table") -> Term:
    """One number for each of Z1 to Z4."""
    return by_soil((numbers[0], *numbers), name)
