"""What the validation and calibration reports share: tables with headings, and shares shown as percentages."""

import polars as pl

from quakerank.evidence.tables import CAUGHT, RATES
from quakerank.messages import Language, catalogue, has_entry, translate

_PERCENTAGES = (*RATES, *CAUGHT, "right", "variance_share", "observed_share", "predicted_share")
_TWO_DECIMALS = ("auc", "auc_low", "auc_high", "gain_over_storeys")
DIGITS = dict.fromkeys(_PERCENTAGES, 1) | dict.fromkeys(_TWO_DECIMALS, 2) | {"p_value": 4, "chi_square": 1}


def labels(lang: Language) -> dict[str, str]:
    entries = catalogue("evidence", lang).items()
    return {key.removeprefix("label."): text for key, text in entries if key.startswith("label.")}


def method_title(name: str, lang: Language) -> str:
    key = f"evidence.name.{name}"
    return translate(key if has_entry(key) else f"methods.{name}.title", lang)


def for_reading(table: pl.DataFrame, lang: Language) -> pl.DataFrame:
    table = table.with_columns(pl.col(name) * 100 for name in _PERCENTAGES if name in table.columns)
    if "method" in table.columns:
        table = table.with_columns(method=pl.Series([method_title(name, lang) for name in table["method"]]))
    return table
