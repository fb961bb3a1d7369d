"""Numbers that engineers write as something else: "C16", "VIII", "Z+4", 38°53'04"N."""

import re
from collections.abc import Callable

from quakerank.inventory.columns import Column
from quakerank.inventory.units import factor
from quakerank.inventory.vocabulary import fold, plain, words

_ROMAN = {
    numeral: float(number)
    for number, numeral in enumerate(("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"), 1)
}
# The old cube classes, named in kgf/cm², and the cylinder classes that took their place in TS 500 (1984).
_CUBE_CLASSES = {"b160": 14.0, "b225": 18.0, "b300": 25.0}
_STEEL_GRADES = {"i": 220.0, "iii": 420.0, "iv": 500.0}
_DECIMAL = r"\d+(?:[.,]\d+)?"
_FEET = re.compile(r"(?:(\d+(?:\.\d+)?) ?['′’][ -]*)?(?:(\d+(?:\.\d+)?) ?(?:[\"″”]|''))?")
_ANGLE = re.compile(
    rf"(?P<sign>-)?(?P<degrees>{_DECIMAL})[°º]?(?:(?<=[°º])(?P<minutes>{_DECIMAL})['′’]"
    rf"(?:(?P<seconds>{_DECIMAL})(?:[\"″”]|'')?)?)?(?P<side>[a-z])?"
)


def _concrete(text: str) -> float | None:
    text = re.sub(r"[\s-]", "", plain(text))
    match = re.fullmatch(r"(?:c|bs)(\d{1,2}(?:[.,]\d)?)(?:/\d{1,3})?", text)
    return float(match[1].replace(",", ".")) if match else _CUBE_CLASSES.get(text)


def _steel(text: str) -> float | None:
    text = fold(text).replace(" ", "")
    if match := re.fullmatch(r"[sb](\d{3})[abc]?", text):
        return float(match[1])
    if match := re.fullmatch(r"gr(?:ade)?(33|40|50|60|75|80)", text):
        # ASTM grades are the yield strength in ksi.
        return round(int(match[1]) * (factor("ksi", "MPa") or 1), 1)
    match = re.fullmatch(r"(?:st|bc)(i|iii|iv)[ab]?", text)
    return _STEEL_GRADES[match[1]] if match else None


def _intensity(text: str) -> float | None:
    """Two neighbouring degrees, "VII-VIII", stand for the half between them."""
    match [_ROMAN.get(part.strip(), 0.0) for part in re.split(r"[-–/]", plain(text))]:
        case [degree] if degree:
            return degree
        case [lower, upper] if lower and upper == lower + 1:
            return lower + 0.5
    return None


def _zone(text: str) -> float | None:
    text = re.sub("|".join(sorted(words("zone"), key=len, reverse=True)) + r"|[\s.]", "", plain(text))
    return float(text) if re.fullmatch(r"[0-9]", text) else _ROMAN.get(text)


def _storeys(text: str) -> float | None:
    """ "Z+4" and "G+4" are a ground storey and four more; basements before them do not count."""
    if match := re.fullmatch(r"\s*([0-9]+)\s*(?:½|\s1/2)\s*", text):
        return int(match[1]) + 0.5
    *below, above = (fold(part) for part in text.split("+"))
    if not below or below[-1] not in words("ground") or not re.fullmatch(r"\s*[0-9]+\s*", text.rpartition("+")[2]):
        return None
    only_basements = all(part.lstrip("0123456789 ") in words("basement") for part in below[:-1])
    return 1.0 + int(above) if only_basements else None


def _year(text: str) -> float | None:
    match = re.fullmatch(r"(\d{4})-\d\d-\d\d(?:[ T][\d:.]+)?|\d\d?[./-]\d\d?[./-](\d{4})", text.strip())
    return float(match[1] or match[2]) if match else None


def _angle(text: str, positive: str, negative: str) -> float | None:
    match = _ANGLE.fullmatch("".join(text.lower().split()))
    if not match or (match["side"] and (match["sign"] or match["side"] not in words(positive) | words(negative))):
        return None
    degrees, minutes, seconds = (float((match[n] or "0").replace(",", ".")) for n in ("degrees", "minutes", "seconds"))
    sign = -1 if match["sign"] or match["side"] in words(negative) else 1
    return round(sign * (degrees + minutes / 60 + seconds / 3600), 8) if max(minutes, seconds) < 60 else None


def feet_and_inches(text: str) -> float | None:
    """12'-6", 12' or 6", in metres."""
    match = _FEET.fullmatch(text.strip())
    if not match or not (match[1] or match[2]):
        return None
    return round(0.3048 * float(match[1] or 0) + 0.0254 * float(match[2] or 0), 10)


_NOTATIONS: dict[str, Callable[[str], float | None]] = {
    "concrete_strength": _concrete,
    "steel_strength": _steel,
    "mmi": _intensity,
    "seismic_zone": _zone,
    "storeys": _storeys,
    "year_built": _year,
    "latitude": lambda text: _angle(text, "north", "south"),
    "longitude": lambda text: _angle(text, "east", "west"),
}


def from_notation(text: str, column: Column) -> float | None:
    """The value in the column's standard unit, or None if the text is in no notation that the column has."""
    if column.group == "members" or column.name in ("overhang_area", "overhang_ratio"):
        return 0.0 if fold(text) in words("zero") else None
    if column.unit in ("m", "mm") and (metres := feet_and_inches(text)) is not None:
        return round(metres * (factor("m", column.unit) or 1), 10)
    return _NOTATIONS[column.name](text) if column.name in _NOTATIONS else None
