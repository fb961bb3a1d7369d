"""`check`: how a file was read, what is wrong with it, and which column would unlock which method."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Unpack

import polars as pl

from quakerank.api.methods import methods_for
from quakerank.api.result import Result
from quakerank.api.run import InventoryLike, SharedOptions, start
from quakerank.inventory.model import Inventory
from quakerank.inventory.steps import working_table
from quakerank.messages import Language, Message, translate
from quakerank.screening.method import Method
from quakerank.screening.scoring import evaluate, missing_flag
from quakerank.screening.wording import need_names

_PROBLEMS_SHOWN = 500


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class CheckResult(Result):
    """`table` lists the problems, `columns` how each header was read, and `methods` what each method lacks."""

    columns: pl.DataFrame
    methods: pl.DataFrame
    _inventory: Inventory
    _command = "check"
    _shows_all_rows = True

    def _summary(self) -> list[Message]:
        errors = int((self.table["severity"] == "error").sum())
        runnable = self.methods.filter(pl.col("buildings") > 0)["method"].to_list()
        lines = [
            Message("screening.check.read", file=self._inventory.name, count=len(self._inventory)),
            Message("screening.check.problems", errors=errors, warnings=self.table.height - errors),
            *self._inventory.notes,
        ]
        if self.table.height > _PROBLEMS_SHOWN:
            lines.append(Message("common.more_rows", count=self.table.height - _PROBLEMS_SHOWN))
        return [
            *lines,
            Message("screening.check.runs", methods=runnable) if runnable else Message("screening.check.none"),
        ]

    def _parts(self) -> dict[str, pl.DataFrame]:
        return {"screening.check.columns": self.columns, "screening.check.methods": self.methods}

    def _terminal_tables(self) -> list[tuple[str, pl.DataFrame]]:
        parts = self._parts() | {"common.sheet.problems": self.table.drop("value").head(_PROBLEMS_SHOWN)}
        return [(translate(key, self._run.lang), table) for key, table in parts.items() if table.height]

    def _sheets(self) -> Mapping[str, pl.DataFrame]:
        return self._parts()

    def _html(self) -> str:
        from quakerank.report.page import render_page

        words = {"summary": self.summary, "warnings": self.warnings, "problems": self.table}
        title = Message("screening.check.title")
        return render_page("check", self._provenance, title=title, parts=self._parts(), limit=_PROBLEMS_SHOWN, **words)

    def _document(self) -> Mapping[str, Any]:
        tables = {"columns": self.columns, "methods": self.methods, "problems": self.table}
        notes = [note.text(self._run.lang) for note in self._inventory.notes]
        return {"version": 1, "buildings": len(self._inventory), "notes": notes, "warnings": self.warnings} | {
            name: table.to_dicts() for name, table in tables.items()
        }


def check(inventory: InventoryLike, **shared: Unpack[SharedOptions]) -> CheckResult:
    """Read an inventory without ranking it."""
    with start(shared) as run:
        buildings = run.read(inventory)
        return CheckResult(
            table=buildings.listed_problems(run.lang),
            columns=_columns(buildings, run.lang),
            methods=_methods(buildings, methods_for(run), run.lang),
            _run=run,
            _inventory=buildings,
        )


def _columns(inventory: Inventory, lang: Language) -> pl.DataFrame:
    rows = [
        (" ".join(reading.header.split()), reading.column, reading.unit, reading.note and reading.note.text(lang))
        for reading in inventory.readings
    ]
    return pl.DataFrame(rows, schema=dict.fromkeys(("header", "column", "unit", "note"), pl.String), orient="row")


def _methods(inventory: Inventory, methods: Sequence[Method], lang: Language) -> pl.DataFrame:
    table = working_table(inventory)
    rows = []
    for method in methods:
        lacking = (pl.col(missing_flag(need)).any().alias(need) for need in method.needs)
        found = evaluate(method, table).select(pl.col("score").count(), *lacking).collect().row(0, named=True)
        needs = need_names(method, (need for need in method.needs if found[need]))
        rows.append((method.name, found["score"], translate("screening.list", lang, items=needs) or None))
    return pl.DataFrame(rows, schema={"method": pl.String, "buildings": pl.Int64, "needs": pl.String}, orient="row")
