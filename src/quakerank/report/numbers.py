"""Numbers for reading. Both languages use a decimal point, as the Turkish seismic code does, and a thin space for
thousands, so that no figure can be read in two ways."""

import math

from quakerank.messages import Language, translate

BLANK = "–"
_THIN_SPACE = "\u202f"


def number(value: float | None, digits: int | None = None) -> str:
    """With `digits` decimals, or else about three significant figures and no needless zeros."""
    if value is None or not math.isfinite(value):
        return BLANK
    text = f"{value:,.{decimals_for(value) if digits is None else digits}f}"
    if digits is None and "." in text:
        text = text.rstrip("0").rstrip(".")
    if not text.strip("-0."):
        text = text.lstrip("-")
    return text.replace(",", _THIN_SPACE if abs(value) >= 10_000 else "").replace("-", "−")


def decimals_for(value: float) -> int:
    """How many decimals show three significant figures."""
    return 0 if value == 0 else min(max(2 - math.floor(math.log10(abs(value))), 0), 10)


def percent(share: float | None, lang: Language, digits: int = 0) -> str:
    """A share of one as a percentage. Turkish puts the sign first."""
    if share is None or not math.isfinite(share):
        return BLANK
    # A few buildings in a great many are not none of them, and nearly all are not all.
    least = 10.0**-digits
    shown = min(max(100 * share, least), 100 - least) if 0 < share < 1 else 100 * share
    sign = "<" if shown - 100 * share >= least / 2 else ">" if 100 * share - shown >= least / 2 else ""
    return sign + translate("report.percent", lang, value=number(shown, digits))
