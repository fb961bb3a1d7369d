"""What a header means: its column, its direction and its unit."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from quakerank.inventory.columns import COLUMNS
from quakerank.inventory.units import factor_for, unit_named
from quakerank.inventory.vocabulary import fold, meanings, section, words
from quakerank.messages import LANGUAGES

# Each way of naming a direction: the axis that it becomes, and the system that it belongs to.
DIRECTIONS = {
    "x": ("x", "xy"),
    "y": ("y", "xy"),
    "east_west": ("x", "compass"),
    "north_south": ("y", "compass"),
    "longitudinal": ("x", "sides"),
    "transverse": ("y", "sides"),
}
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_LAST_WORD = re.compile(r"(.+?)[\s,(\[]+([^\s,()\[\]]+)[)\]]?")
_LONGEST_HEADER = 200


@dataclass(frozen=True)
class Meaning:
    """More than one column means that the header is ambiguous."""

    columns: tuple[str, ...]
    unit: str = ""
    # The system of directions that it uses, if any.
    axes: str = ""
    # Words in brackets that were not understood.
    remark: str = ""
    # Whether it gives way to any other header of the same column.
    weak: bool = False


def spelt(text: str) -> str:
    """The folded words, each in its one spelling. "WallAreaNS" is three words."""
    spelling = meanings("spelling")
    return " ".join(
        spelling.get(word, word) for word in fold(re.sub(r"(?<=[a-z])(?=[A-Z][A-Za-z])", " ", text)).split()
    )


@cache
def _any_of(name: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(sorted(words(name), key=len, reverse=True))})\b")


def _key(spelling: str) -> str:
    return _any_of("filler").sub("", spelling).replace(" ", "")


@cache
def _index() -> dict[str, Meaning]:
    phrases: list[tuple[str, Meaning]] = [(phrase, Meaning(names)) for phrase, names in section("ambiguous").items()]
    phrases += [(word, Meaning((name,), weak=True)) for name, some in section("fallback").items() for word in some]
    named = {name: [name, *map(column.label, LANGUAGES)] for name, column in COLUMNS.items()}
    for name, others in section("header").items():
        named[name] += others
    for family, others in section("directional").items():
        for axis in "xy":
            named[f"{family}_{axis}"] += [f"{phrase} {axis}" for phrase in others]
    phrases += [(phrase, Meaning((name,))) for name, some in named.items() for phrase in some]
    return {_key(spelt(phrase)): meaning for phrase, meaning in phrases}


@cache
def _run_together() -> dict[str, str]:
    """Keys for field names without spaces, such as "KATSAYISI", whose words cannot be respelt one by one."""
    labels = (column.label(lang) for column in COLUMNS.values() for lang in LANGUAGES)
    phrases = (*labels, *(phrase for some in section("header").values() for phrase in some))
    keys = {fold(phrase).replace(" ", ""): _key(spelt(phrase)) for phrase in phrases}
    return keys | {key.replace("storeys", "stories").replace("storey", "story"): known for key, known in keys.items()}


def _without_prefix(spelling: str) -> Meaning | None:
    key = _key(spelling)
    if meaning := _index().get(key) or _index().get(_run_together().get(key, "")):
        return meaning
    rests = (key.removeprefix(_key(spelt(prefix))) for prefix in sorted(words("member_prefix")))
    found = (_index()[rest] for rest in rests if rest in _index())
    return next((meaning for meaning in found if COLUMNS[meaning.columns[0]].group == "members"), None)


def _look_up(text: str) -> Meaning | None:
    spelling = spelt(text)
    if meaning := _without_prefix(spelling):
        return replace(meaning, axes="xy") if meaning.columns[0].endswith(("_x", "_y")) else meaning
    for direction, (axis, system) in DIRECTIONS.items():
        rest, found = _any_of(direction).subn("", spelling, count=1)
        meaning = _without_prefix(f"{rest} {axis}") if found else None
        if meaning and meaning.columns[0].endswith(f"_{axis}") and len(meaning.columns) == 1:
            return replace(meaning, axes=system)
    return None


def split_unit(header: str) -> Iterator[tuple[str, str]]:
    """The ways to part a header into words and a standard unit, likeliest first."""
    for match in _BRACKETS.finditer(header):
        if (unit := unit_named(match[1])) is not None:
            yield f"{header[: match.start()]} {header[match.end() :]}", unit
    if "%" not in header:
        yield header, ""
    for match in re.finditer(r"[\s_,/:-]+|(?=%)", header):
        if (unit := unit_named(header[match.end() :])) is not None:
            yield header[: match.start()], unit


def _readings(header: str) -> Iterator[Meaning]:
    for text, unit in split_unit(header):
        if meaning := _look_up(text):
            yield replace(meaning, unit=unit)


def _fits(meaning: Meaning) -> bool:
    return factor_for(meaning.unit, COLUMNS[meaning.columns[0]]) is not None


def _with_symbol(header: str) -> Meaning | None:
    """A header that ends in its own symbol, as "Column area, Ac (m²)" and "Latitude (°N)" do."""
    for text, unit in split_unit(header):
        if (match := _LAST_WORD.fullmatch(text.strip())) and (meaning := _look_up(match[1])):
            name, word = meaning.columns[0], fold(match[2])
            echo = _look_up(match[2])
            is_own = word in section("symbol").get(name, ()) or (echo and echo.columns == meaning.columns)
            if is_own and _fits(meaning := replace(meaning, unit=unit)):
                return meaning
    return None


@lru_cache(maxsize=4096)
def understand(header: str) -> Meaning | None:
    """The header's meaning, or None for one that names no inventory column."""
    if header in COLUMNS:
        return Meaning((header,), axes="xy" if header.endswith(("_x", "_y")) else "")
    if len(header) > _LONGEST_HEADER or not any(map(str.isalpha, header)):
        return None
    readings = list(_readings(header))
    if meaning := next(filter(_fits, readings), None) or _with_symbol(header):
        return meaning
    if readings:
        return readings[0]
    for match in _BRACKETS.finditer(header):
        if meaning := next(_readings(f"{header[: match.start()]} {header[match.end() :]}"), None):
            # "Concrete strength (fck)" only says the same thing twice.
            same = (echo := _look_up(match[1])) and echo.columns == meaning.columns
            symbol = fold(match[1]).replace(" ", "") == fold(COLUMNS[meaning.columns[0]].symbol).replace(" ", "")
            return meaning if same or symbol else replace(meaning, remark=match[1].strip())
    return None


def column_named(header: str) -> str | None:
    meaning = understand(header)
    return meaning.columns[0] if meaning else None


def bracketed(header: str) -> str:
    """What the header's last brackets hold."""
    return "".join(_BRACKETS.findall(header)[-1:]).strip()
