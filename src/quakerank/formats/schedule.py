"""A member schedule: one row for each column, wall or infill panel, or for each group of alike ones."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache

import polars as pl

from quakerank.formats.tables import Table, read_table
from quakerank.inventory.columns import COLUMNS
from quakerank.inventory.headers import DIRECTIONS, bracketed, spelt, split_unit
from quakerank.inventory.members import Schedule
from quakerank.inventory.notation import feet_and_inches, from_notation
from quakerank.inventory.numbers import Cells, parse_numbers
from quakerank.inventory.options import MemberOptions
from quakerank.inventory.plan import header_called
from quakerank.inventory.units import factor, unit_named
from quakerank.inventory.values import code_key, known_words
from quakerank.inventory.vocabulary import did_you_mean, fold, is_blank, meanings, section, words
from quakerank.messages import InputError, Message

_SIDES = ("size_x", "size_y", "length", "thickness", "diameter")
_FIGURE = r"(\d[\d.,]*)"
_RECTANGLE = rf"^{_FIGURE}\s*[*xX×/]\s*{_FIGURE}\s*([a-z]*)$"
_CIRCLE = rf"^[dDøØ⌀ΦφФ]\s*=?\s*{_FIGURE}\s*([a-z]*)$"
# The thinner side of a typical member, in each unit. No range reaches into the next.
_USUAL_THICKNESS = {"m": (0.07, 2.0), "cm": (7.0, 80.0), "mm": (100.0, 1500.0)}


@cache
def _roles() -> dict[str, str]:
    headers = section("schedule.header")
    return {spelt(phrase).replace(" ", ""): role for role, phrases in headers.items() for phrase in phrases}


def _role(header: str) -> str | None:
    texts = [*(text for text, _ in split_unit(header)), re.sub(r"[(\[].*", "", header)]
    return next(filter(None, (_roles().get(spelt(text).replace(" ", "")) for text in texts)), None)


def _headers(table: Table, options: MemberOptions) -> dict[str, str]:
    """From each role to its header."""
    found: dict[str, str] = {}
    mapped = {header_called(name, table.headers, "members.map", table.name): role for name, role in options.map.items()}
    roles = list(section("schedule.header"))
    for header, role in mapped.items():
        if role and role not in roles:
            raise InputError("reading.members.unknown_role", role=role, roles=roles, hint=did_you_mean(role, roles))
        found |= {role: header} if role else {}
    for role in set(roles) - set(found):
        claims = [
            header for header in table.headers if header not in mapped and _role(header.partition(" #")[0]) == role
        ]
        # Beside "Building", a bare "ID" is the member's own.
        claims = [header for header in claims if fold(header) != "id"] or claims
        if len(claims) > 1:
            raise InputError("reading.members.rivals", file=table.name, headers=claims, role=role)
        found |= {role: claims[0]} if claims else {}
    given = set(found)
    has_size = given & {"size", "diameter"} or given >= {"size_x", "size_y"} or given >= {"length", "thickness"}
    if "id" not in given or not has_size:
        key = "reading.members.no_size" if "id" in given else "reading.members.no_id"
        raise InputError(key, file=table.name, headers=table.headers[:12])
    return found


@dataclass
class _Reader:
    table: Table
    headers: dict[str, str]
    notes: list[Message] = field(default_factory=list)

    def text(self, role: str) -> pl.Series:
        """Null where blank, and all null for a role that the schedule lacks."""
        if role not in self.headers:
            return pl.Series(role, dtype=pl.String).clear(len(self.table))
        text = self.table.texts(self.headers[role]).alias(role)
        blanks = [word for word in text.unique().drop_nulls() if is_blank(word)]
        return text.replace(blanks, None) if blanks else text

    def numbers(self, role: str) -> pl.Series:
        """NaN where the cell is no number."""
        text = self.text(role)
        cells = self.table.cells[self.headers[role]] if role in self.headers else text
        numbers, _ = parse_numbers(Cells(cells, mark=self.table.mark))
        return numbers.set(numbers.is_null() & text.is_not_null(), float("nan")).alias(role)

    def coded(self, role: str, meaning: Callable[[str], str]) -> pl.Series:
        text = self.text(role)
        known = {word: meaning(word) for word in text.unique().drop_nulls()}
        return text.replace_strict(known, return_dtype=pl.String) if known else text

    def scale(self, role: str) -> float | None:
        """Metres in the unit that the role's header states."""
        header = self.headers.get(role, "")
        stated = self.table.units.get(header) or next((unit for _, unit in split_unit(header) if unit), "")
        stated = stated if _role(header) or self.table.unit(header) else ""
        remark = bracketed(header)
        if not stated and (not remark or _role(remark) or unit_named(remark) == ""):
            return None
        if (metres := factor(unit_named(stated or remark) or "?", "m")) is None:
            raise InputError("reading.members.unit", file=self.table.name, header=header, unit=stated or remark)
        return metres

    def sides(self, unit: str | None) -> pl.DataFrame:
        """Each of `_SIDES` in metres, and the two figures of a size such as "23*50" as `first` and `second`."""
        size = self.text("size")
        if in_metres := {text: plain for text in size.unique().drop_nulls() if (plain := _from_feet(text))}:
            size = size.replace(in_metres)
        rectangle, circle = (size.str.extract_groups(pattern).struct.unnest() for pattern in (_RECTANGLE, _CIRCLE))
        first, second, across = (_figures(text) for text in (rectangle["1"], rectangle["2"], circle["1"]))
        first = first.set(size.is_not_null() & first.is_null() & across.is_null(), float("nan"))
        columns = {role: self.numbers(role) for role in _SIDES} | {"first": first, "second": second, "across": across}
        scales = {
            name: factor(unit, "m") if unit else self.scale(name if name in _SIDES else "size") for name in columns
        }
        suffix = rectangle["3"].fill_null(circle["2"]).replace("", None)
        known = {word: factor(unit_named(word) or "?", "m") or float("nan") for word in suffix.unique().drop_nulls()}
        own = suffix.replace_strict(known, return_dtype=pl.Float64) if known else suffix.cast(pl.Float64)
        bare = [
            column if name in _SIDES else column.set(own.is_not_null(), None)
            for name, column in columns.items()
            if scales[name] is None
        ]
        guess = self._guessed_scale(bare, [scale for scale in scales.values() if scale])
        for name, column in columns.items():
            scale = scales[name] or guess
            columns[name] = column * (scale if name in _SIDES else own.fill_null(scale))
        return pl.DataFrame(columns).with_columns(diameter=pl.coalesce("diameter", "across")).drop("across")

    def _guessed_scale(self, bare: list[pl.Series], stated: list[float]) -> float:
        figures = [column.fill_nan(None).alias(str(place)) for place, column in enumerate(bare)]
        typical = pl.DataFrame(figures).select(pl.min_horizontal(pl.all()).median()).item() if figures else None
        if typical is None:
            return 1.0
        unit = next((name for name, (low, high) in _USUAL_THICKNESS.items() if low <= typical <= high), None)
        if unit is None or (stated and factor(unit, "m") not in stated):
            raise InputError("reading.members.no_unit", file=self.table.name, typical=f"{typical:g}")
        self.notes.append(Message("reading.members.unit_guessed", unit=unit, typical=f"{typical:g}"))
        return factor(unit, "m") or 1.0

    def ids(self) -> pl.Series:
        """An id need stand only on its building's first row, as a merged cell does."""
        ids = self.table.texts(self.headers["id"])
        if ids[0] is None:
            raise self.table.error(0, self.headers["id"], Message("reading.blank"))
        if ids.has_nulls():
            self.notes.append(Message("reading.members.ids_carried", count=ids.null_count()))
        return ids.forward_fill().alias("id")


def _from_feet(size: str) -> str | None:
    """A size such as 8"x10'-6", rewritten in metres."""
    sides = [feet_and_inches(side) for side in re.split(r"[*xX×]", size)]
    return f"{sides[0]}x{sides[1]}m" if len(sides) == 2 and all(sides) else None


def _figures(text: pl.Series) -> pl.Series:
    """No side of a member has a thousands separator, so either mark is the decimal one."""
    return text.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)


def _kind(word: str) -> str:
    kind = meanings("schedule.value").get(fold(word), "?")
    return "?" if kind == "opening" else kind


def _material(word: str) -> str:
    is_class = from_notation(word, COLUMNS["concrete_strength"]) is not None
    return "concrete" if is_class else meanings("schedule.material").get(fold(word), "?")


def _by_material(kinds: pl.Series, materials: pl.Series) -> pl.Series:
    """A wall of brick is infill. A material that is not understood never passes for concrete.

    A member of a schedule without kinds comes as "concrete".
    """
    kind, material = pl.lit(kinds), pl.lit(materials)
    settled = (
        pl.when(material.is_null() | kind.is_in(["ignored", "infill", "?"]) | (material == "concrete"))
        .then(kind)
        .when((material == "masonry") & (kind != "column"))
        .then(pl.lit("infill"))
        .otherwise(pl.lit("?"))
    )
    return pl.select(kind=settled.replace("concrete", "column")).to_series()


def _unused(table: Table, headers: dict[str, str], options: MemberOptions) -> list[Message]:
    """A header that is passed over may be the one that tells storeys or materials apart."""
    named = {
        *headers.values(),
        *(header_called(name, table.headers, "members.map", table.name) for name in options.map),
    }
    harmless = {spelt(word) for word in words("beside_members")}
    unused = [h for h in table.headers if h not in named and not any(spelt(t) in harmless for t, _ in split_unit(h))]
    return [Message("reading.members.unused", headers=unused[:12])] if unused else []


def _direction(word: str) -> str:
    rest = " ".join(part for part in fold(word).split() if part not in words("filler"))
    return next((axis for name, (axis, _) in DIRECTIONS.items() if rest in words(name)), "?")


def _opening(word: str) -> str:
    """ "yes" for a flag, a door or window, or a count or area above zero."""
    key = code_key(word)
    # A lone "Y" is yes here: taking it for the Turkish no would count a panel that has a window.
    if (flag := known_words("soft_storey").get(key)) is not None:
        return "yes" if flag else "no"
    named = any(meanings("schedule.value").get(part) == "opening" for part in key.split())
    return "yes" if named or re.fullmatch(r"[0-9][0-9. ]*|\d+ ?x? ?\d+", key) else "?"


def _storey(word: str) -> str:
    return "ground" if code_key(word) == "0" or fold(word) in words("ground") else code_key(word)


def read_schedule(source: object, options: MemberOptions) -> Schedule:
    mentioned = {fold(header): role for header, role in options.map.items()}
    table = read_table(source, options.read, lambda header: mentioned.get(fold(header)) or _role(header))
    if not len(table):
        raise InputError("reading.no_rows", file=table.name)
    reader = _Reader(table, _headers(table, options))
    kinds = reader.coded("kind", _kind).fill_null("?" if "kind" in reader.headers else "concrete")
    kinds = _by_material(kinds, reader.coded("material", _material))
    members = reader.sides(options.unit).with_columns(
        reader.ids(),
        kinds,
        reader.coded("direction", _direction),
        reader.coded("openings", _opening),
        reader.coded("storey", _storey),
        reader.numbers("count").fill_null(1.0),
        row=table.rows,
    )
    remarks = [
        tuple(Message("reading.members.of_file", file=table.name, remark=remark) for remark in some)
        for some in ((*table.notes, *reader.notes), (*table.warnings, *_unused(table, reader.headers, options)))
    ]
    return Schedule(members, table.source, *remarks)
