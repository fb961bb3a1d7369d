"""What every command returns."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar

import polars as pl

from quakerank.api.run import FilePath, Run
from quakerank.formats.atomic import write_text
from quakerank.formats.provenance import Provenance
from quakerank.inventory.model import Inventory
from quakerank.messages import Message

PROBLEM_COLUMNS = ("row", "id", "column", "severity", "value", "cause")


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Result:
    """A table, what to know about it, and the means to save it. Names that start with `_` are not public."""

    table: pl.DataFrame
    _run: Run
    _inventory: Inventory | None = None
    _warnings: tuple[Message, ...] = ()

    _command: ClassVar[str] = ""
    _shows_all_rows: ClassVar[bool] = False

    @cached_property
    def problems(self) -> pl.DataFrame:
        """One line per bad or doubtful cell: row, id, column, severity, value and cause."""
        if self._inventory is None:
            return pl.DataFrame(schema=dict.fromkeys(PROBLEM_COLUMNS, pl.String))
        return self._inventory.listed_problems(self._run.lang)

    @property
    def warnings(self) -> list[str]:
        """What to act on that concerns more than one cell."""
        of_file = self._inventory.warnings if self._inventory else ()
        return [message.text(self._run.lang) for message in (*of_file, *self._warnings)]

    @property
    def summary(self) -> list[str]:
        """The answer in a few sentences."""
        return [message.text(self._run.lang) for message in self._summary()]

    def write(self, path: FilePath) -> None:
        """Save the result in the format that the extension names."""
        from quakerank.formats.output import write_result

        with self._run.speaking():
            write_result(Path(path), self.table, self._provenance, sheets=self._sheets, document=self._document)

    def write_report(self, path: FilePath) -> None:
        """Save one self-contained HTML page."""
        with self._run.speaking():
            write_text(Path(path), self._html(), self._provenance.paths)

    def __len__(self) -> int:
        return self.table.height

    def __getitem__(self, column: str) -> pl.Series:
        return self.table[column]

    def __repr__(self) -> str:
        return "\n".join([*self.summary, str(self._preview().head(10))])

    @property
    def _provenance(self) -> Provenance:
        return Provenance(self._command, self._run.settings, tuple(self._run.sources))

    def _summary(self) -> list[Message]:
        return []

    def _preview(self) -> pl.DataFrame:
        """The few columns that the terminal shows."""
        return self.table

    def _text(self) -> str | None:
        """What the terminal shows in place of tables."""
        return None

    def _terminal_tables(self) -> list[tuple[str, pl.DataFrame]]:
        """Each table that the terminal shows, under its title."""
        return [("", self._preview())]

    def _sheets(self) -> Mapping[str, pl.DataFrame]:
        """Further sheets of a workbook, by the catalogue key of their name."""
        return {"common.sheet.problems": self.problems}

    def _document(self) -> Mapping[str, Any] | None:
        """What a .json output holds, where that is not the table's rows."""
        return None

    def _html(self) -> str:
        raise NotImplementedError
