"""Which header becomes which column, in which unit: the headers' own meaning, overruled by the user's options."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from quakerank.inventory.columns import COLUMNS
from quakerank.inventory.headers import Meaning, bracketed, column_named, spelt, split_unit, understand
from quakerank.inventory.options import InventoryOptions
from quakerank.inventory.units import factor_for, unit_named, units_for
from quakerank.inventory.values import code_key, known_words
from quakerank.inventory.vocabulary import did_you_mean
from quakerank.messages import InputError, Message


@dataclass(frozen=True)
class Heading:
    """`header` is unique in its table; `label` is the same without the number that tells twins apart."""

    header: str
    label: str
    # The cell below it in a row of units, or the unit of a merged cell above it.
    unit: str = ""
    # A unit that would suit it, and that a title above the table mentions.
    hint: str = ""


@dataclass(frozen=True)
class Part:
    """One header that feeds a column."""

    header: str
    unit: str = ""
    factor: float = 1.0
    notes: tuple[Message, ...] = ()


@dataclass
class Plan:
    # More than one part means their sum.
    columns: dict[str, tuple[Part, ...]] = field(default_factory=dict)
    # Headers that are only added into a sum, or not used at all, pass through as well.
    passed: list[str] = field(default_factory=list)
    # Why a header that looks like a column was not used.
    doubts: dict[str, Message] = field(default_factory=dict)
    warnings: list[Message] = field(default_factory=list)


def column_called(name: str, option: str) -> str:
    """The column that an option names, by its name or by any header that stands for it alone."""
    meaning = understand(name.strip())
    if meaning and len(meaning.columns) == 1 and not (meaning.unit or meaning.remark or meaning.weak):
        return meaning.columns[0]
    raise InputError("reading.unknown_column", option=option, name=name, hint=did_you_mean(name, COLUMNS))


def find_header(name: str, headers: Sequence[str]) -> str | None:
    """The one header that an option means, allowing for case, line breaks and a unit left off."""
    if name in headers:
        return name
    wanted = spelt(name) or name
    whole = [header for header in headers if spelt(header) == wanted]
    found = whole or [header for header in headers if any(spelt(text) == wanted for text, _ in split_unit(header))]
    return found[0] if len(found) == 1 else None


def header_called(name: str, headers: Sequence[str], option: str, file: str) -> str:
    if (header := find_header(name, headers)) is None:
        raise InputError(
            "reading.unknown_header", option=option, name=name, file=file, hint=did_you_mean(name, headers)
        )
    return header


def make_plan(headings: Sequence[Heading], options: InventoryOptions, file: str) -> Plan:
    return _Planner({heading.header: heading for heading in headings}, options, file).plan()


@dataclass
class _Planner:
    headings: Mapping[str, Heading]
    options: InventoryOptions
    file: str
    made: Plan = field(default_factory=Plan)
    # The units that the options give, by header or by column.
    header_units: dict[str, str] = field(default_factory=dict)
    column_units: dict[str, str] = field(default_factory=dict)

    def plan(self) -> Plan:
        self._settle_units()
        mapped, sums = self._mapped(), self._sums()
        chosen = {column: header for header, column in mapped.items() if column}
        if twice := sorted(chosen.keys() & sums.keys()):
            raise InputError("reading.mapped_twice", column=twice[0], headers=[chosen[twice[0]], *sums[twice[0]]])
        for column, header in chosen.items():
            self.made.columns[column] = (self._part(header, column, Message("reading.header.mapped")),)
        summed = {header for headers in sums.values() for header in headers}
        for column, headers in sums.items():
            note = Message("reading.header.summed", column=column)
            self.made.columns[column] = tuple(self._part(header, column, note) for header in headers)
        own = self._recognise([header for header in self.headings if header not in mapped], summed)
        self.made.passed = [header for header in self.headings if header not in {*own, *chosen.values()}]
        self._warn_of_hints()
        place = {header: position for position, header in enumerate(self.headings)}
        self.made.columns = dict(sorted(self.made.columns.items(), key=lambda item: place[item[1][0].header]))
        return self.made

    def _warn_of_hints(self) -> None:
        hinted: dict[str, dict[str, str]] = defaultdict(dict)
        for name, parts in self.made.columns.items():
            for part in parts:
                hint = self.headings[part.header].hint
                if not part.unit and factor_for(hint, COLUMNS[name]) not in (None, 1):
                    hinted[hint][part.header] = name
        for unit, names in hinted.items():
            column = next(iter(names.values()))
            self.made.warnings.append(Message("reading.title_unit", unit=unit, headers=list(names), column=column))

    def _settle_units(self) -> None:
        headers = list(self.headings)
        for name, typed in self.options.units.items():
            if name not in COLUMNS and (header := find_header(name, headers)):
                self.header_units[header] = typed
            else:
                column = column_called(name, "units")
                _checked_unit(typed, column, f"units.{name}")
                self.column_units[column] = typed

    def _mapped(self) -> dict[str, str]:
        """From header to column; to "" for a header that is to pass through."""
        headers, mapped = list(self.headings), dict[str, str]()
        for name, target in self.options.map.items():
            column = column_called(target, "--map") if target.strip() else ""
            # A result that is read back under the config that made it already has the standard names.
            if column in self.headings and find_header(name, headers) is None:
                self.made.warnings.append(Message("reading.option_unused", option="--map", name=name, column=column))
                continue
            header = header_called(name, headers, "--map", self.file)
            if column and (rivals := [other for other in mapped if mapped[other] == column and other != header]):
                raise InputError("reading.mapped_twice", column=column, headers=[*rivals, header])
            mapped[header] = column
        return mapped

    def _sums(self) -> dict[str, list[str]]:
        headers, sums = list(self.headings), {}
        for name, parts in self.options.sum.items():
            column = column_called(name, "sum")
            if COLUMNS[column].kind != "number" or not parts:
                raise InputError("reading.bad_sum", column=column)
            missing = [part for part in parts if find_header(part, headers) is None]
            if missing and column in self.headings and column not in parts:
                self.made.warnings.append(Message("reading.option_unused", option="sum", name=missing, column=column))
            else:
                sums[column] = [header_called(part, headers, f"sum.{name}", self.file) for part in parts]
        return sums

    def _recognise(self, headers: Sequence[str], summed: set[str]) -> list[str]:
        """Give each column that is still free to the header that names it, and return those headers."""
        claims: dict[str, dict[str, Meaning]] = defaultdict(dict)
        vague: dict[str, Meaning] = {}
        for header in headers:
            meaning = understand(self.headings[header].label)
            if meaning and len(meaning.columns) > 1:
                vague[header] = meaning
            elif meaning and meaning.columns[0] not in self.made.columns:
                claims[meaning.columns[0]][header] = meaning
        used = {}
        for column, rivals in claims.items():
            if winner := self._winner(column, rivals):
                used[winner] = rivals[winner]
                self.made.columns[column] = (self._part(winner, column, *_guesses(rivals[winner])),)
        for header, meaning in vague.items():
            if header not in summed and any(column not in self.made.columns for column in meaning.columns):
                choices = [
                    f'--map "{header}={column}"' for column in meaning.columns if column not in self.made.columns
                ]
                self._doubt([header], Message("reading.header.ambiguous", header=header, options=choices))
        if len({meaning.axes for meaning in used.values()} - {""}) > 1:
            self.made.warnings.append(Message("reading.header.mixed_axes"))
        return list(used)

    def _winner(self, column: str, rivals: Mapping[str, Meaning]) -> str | None:
        def standing(header: str) -> tuple[bool, ...]:
            label, meaning = self.headings[header].label, rivals[header]
            return label == column, label.lower().replace(" ", "_") == column, not meaning.weak, not meaning.remark

        best = max(map(standing, rivals))
        leaders = [header for header in rivals if standing(header) == best]
        if len(leaders) > 1:
            self._doubt(leaders, Message("reading.header.rivals", headers=leaders, column=column, header=leaders[0]))
            return None
        header = leaders[0]
        for other in rivals:
            if other != header and not rivals[other].weak:
                self.made.doubts[other] = Message("reading.header.outranked", header=header, column=column)
        if not self._given_unit(header, column) and (unclear := self._unclear(header, column, rivals[header])):
            self._doubt([header], Message("reading.header.unclear", header=header, text=unclear, column=column))
            return None
        return header

    def _doubt(self, headers: Sequence[str], message: Message) -> None:
        self.made.doubts |= dict.fromkeys(headers, message)
        self.made.warnings.append(message)

    def _given_unit(self, header: str, column: str) -> str | None:
        return self.header_units.get(header) or self.column_units.get(column)

    def _unclear(self, header: str, name: str, meaning: Meaning) -> str:
        """Words by the header that may change what its cells mean: an unknown unit, or a code such as "1 = no"."""
        column, below = COLUMNS[name], self.headings[header].unit
        if column.kind == "flag":
            pairs = re.findall(r"(\w+)\s*[=:]\s*(\w+)", f"{meaning.remark} {below}")
            known = known_words(name)
            # Under "No" of a pair of tick boxes, 1 means no. "Slope (%)" is a measure.
            if known.get(code_key(below)) is False or meaning.unit == "%":
                return meaning.unit or below
            agreed = all(known.get(code_key(code), 0) is known.get(code_key(word), 1) for code, word in pairs)
            return "" if agreed else meaning.remark or below
        if factor_for(meaning.unit, column) is None:
            return meaning.unit
        if name == "damage":
            # A list of codes is harmless, but "Damage (masonry)" is not the structure's.
            return "" if re.search(r"[\d/,=]", meaning.remark) else meaning.remark
        unit = unit_named(below)
        is_symbol = unit is None and column_named(below) == name
        if column.unit and not is_symbol and (unit is None or factor_for(unit, column) is None):
            return below
        return meaning.remark if column.unit or name in ("storeys", "replacement_cost") else ""

    def _part(self, header: str, name: str, *notes: Message) -> Part:
        column, heading = COLUMNS[name], self.headings[header]
        if given := self._given_unit(header, name):
            unit = _checked_unit(given, name, f'units."{header}"')
        elif column.kind != "number":
            unit = ""
        else:
            meaning = understand(heading.label)
            stated = meaning.unit if meaning else _stated_unit(heading.label, name)
            below = (unit_named(heading.unit) or "") if units_for(column) else ""
            unit = stated or below
            if factor_for(unit, column) is None or (below and factor_for(below, column) != factor_for(unit, column)):
                units = list(dict.fromkeys(filter(None, (stated, below))))
                raise InputError("reading.unfit_unit", file=self.file, header=header, units=units, column=name)
        part = Part(header, unit, factor_for(unit, column) or 1.0, notes)
        if part.factor == 1:
            return part
        conversion = Message("reading.header.converted", unit=unit, factor=f"{part.factor:.6g}")
        return replace(part, notes=(*notes, conversion))


def _stated_unit(label: str, column: str) -> str:
    """The unit in a header of the user's own: one that suits the column, or else one clearly meant as a unit."""
    suitable = units_for(COLUMNS[column])
    # "(T)", "(N)" and the like are as likely to be directions.
    other = unit_named(text) if suitable and (text := bracketed(label)).lower() not in ("t", "n", "s", "g") else None
    return next((unit for _, unit in split_unit(label) if unit in suitable), other or "")


def _checked_unit(typed: str, name: str, option: str) -> str:
    unit, allowed = unit_named(typed), units_for(COLUMNS[name])
    if unit is None or factor_for(unit, COLUMNS[name]) is None:
        if not allowed:
            raise InputError("reading.no_unit", option=option, column=name)
        hint = did_you_mean(typed, allowed)
        raise InputError("reading.unknown_unit", option=option, unit=typed, column=name, units=allowed, hint=hint)
    return unit


def _guesses(meaning: Meaning) -> tuple[Message, ...]:
    if meaning.weak:
        return (Message("reading.header.fallback"),)
    return (Message(f"reading.header.{meaning.axes}"),) if meaning.axes in ("compass", "sides") else ()
