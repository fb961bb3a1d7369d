"""An inventory after reading: typed columns, what was wrong with them, and where they came from."""

from dataclasses import dataclass, field, replace
from pathlib import Path

import polars as pl

from quakerank.inventory.numbers import lone_cell
from quakerank.inventory.problems import no_problems, with_causes
from quakerank.messages import Language, Message

# The column of `extra` that keeps damage codes of unknown meaning.
DAMAGE_CODE = "damage_code"


@dataclass(frozen=True)
class Source:
    """One input. `path` is kept so that no output is ever written over it."""

    name: str
    sha256: str = ""
    path: Path | None = None
    credit: str = ""


@dataclass(frozen=True)
class Reading:
    """How one header was understood. `column` is None where it passes through."""

    header: str
    column: str | None
    unit: str = ""
    note: Message | None = None


@dataclass(frozen=True)
class Inventory:
    # The known columns that were given, in standard units and types, always with `id`. Rejected cells are null.
    table: pl.DataFrame
    # Each building's row number in its file, as a spreadsheet shows it.
    rows: pl.Series
    # The inventory itself first, then any member schedule.
    sources: tuple[Source, ...]
    # Unknown columns, as typed. It has no rows when it has no columns.
    extra: pl.DataFrame = field(default_factory=pl.DataFrame)
    problems: pl.DataFrame = field(default_factory=no_problems)
    readings: tuple[Reading, ...] = ()
    # Every guess made about the file as a whole.
    notes: tuple[Message, ...] = ()
    # What the user should act on, though no single cell is at fault.
    warnings: tuple[Message, ...] = ()
    # Damage codes that need a mapping. Their cells are null in `table` and kept as typed in `extra`.
    unmapped_damage: tuple[str, ...] = ()

    def __len__(self) -> int:
        return self.table.height

    @property
    def name(self) -> str:
        return self.sources[0].name

    def take(self, index: int) -> "Inventory":
        """The inventory of one building."""
        return replace(
            self,
            table=self.table.slice(index, 1),
            rows=self.rows.slice(index, 1),
            extra=pl.DataFrame([lone_cell(column, index) for column in self.extra]),
            problems=self.problems.filter(pl.col("index") == index).with_columns(index=pl.lit(0, pl.UInt32)),
        )

    def listed_problems(self, lang: Language) -> pl.DataFrame:
        """One line per problem, for people: row, id, column (as headed in the file), severity, value and cause."""
        problems = with_causes(self.problems, lang)
        headers: dict[str, str] = {}
        for reading in self.readings:
            if name := reading.column:
                headers[name] = f"{headers[name]} + {reading.header}" if name in headers else reading.header
        return problems.select(
            self.rows.gather(problems["index"]).alias("row"),
            self.table["id"].gather(problems["index"]),
            pl.col("column").replace(headers),
            "severity",
            "value",
            "cause",
        )
