"""`explain`: one building's calculation sheet."""

import difflib
from dataclasses import dataclass
from typing import Unpack

import polars as pl

from quakerank.api.methods import methods_for
from quakerank.api.result import Result
from quakerank.api.run import FilePath, InventoryLike, SharedOptions, start
from quakerank.inventory.model import Inventory
from quakerank.messages import InputError, Message
from quakerank.screening.run import screen_inventory
from quakerank.screening.sheet import Sheet, calculation_sheet

_TEXT_FIELDS = ("name", "label", "symbol", "equation", "numbers", "result", "unit", "source", "kind")
_IDS_COMPARED = 20_000


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class ExplainResult(Result):
    _sheet: Sheet
    _command = "explain"

    def _summary(self) -> list[Message]:
        sheet = self._sheet
        if sheet.rank is None:
            return [Message("screening.sheet.unranked", id=sheet.id)]
        risk = Message(f"common.risk.{sheet.risk or 'no_verdict'}")
        tier = Message(f"screening.tier.{sheet.tier}")
        return [Message("screening.sheet.rank", id=sheet.id, rank=sheet.rank, total=sheet.ranked, risk=risk, tier=tier)]

    def _text(self) -> str:
        from quakerank.report.plain_sheet import sheet_text

        return sheet_text(self._sheet, self._run.lang)

    def _html(self) -> str:
        from quakerank.report.sheet import sheet_page

        return sheet_page(self._sheet, self._provenance)


def explain(
    inventory: InventoryLike, id: str | int, *, model: FilePath | None = None, **shared: Unpack[SharedOptions]
) -> ExplainResult:
    """Each step for one building: equation, numbers put in, result and source."""
    with start(shared) as run:
        buildings = run.read(inventory)
        index = _find(buildings, str(id))
        methods = methods_for(run, model)
        screening = screen_inventory(buildings, methods, run.settings.ranking, lang=run.lang)
        ranks = screening.table["rank"]
        rank = ranks.filter(screening.positions == index).item()
        building = buildings.take(index)
        sheet = calculation_sheet(building, methods, run.settings.ranking, run.lang, rank, ranks.count())
        return ExplainResult(table=_steps_table(sheet), _run=run, _inventory=building, _sheet=sheet)


def _find(inventory: Inventory, id: str) -> int:
    ids = inventory.table["id"]
    found = (ids == id).arg_true()
    if len(found) > 1:
        raise InputError(
            "screening.id_repeated", file=inventory.name, id=id, rows=inventory.rows.gather(found).head(10).to_list()
        )
    if found.is_empty():
        candidates = ids.drop_nulls().head(_IDS_COMPARED).to_list()
        close = difflib.get_close_matches(id, candidates) or candidates[:3]
        raise InputError("screening.id_not_found", file=inventory.name, id=id, close=close)
    return int(found.item())


def _steps_table(sheet: Sheet) -> pl.DataFrame:
    owned = [(None, line) for line in sheet.given] + [(s.method.name, line) for s in sheet.sections for line in s.lines]
    rows = [
        (
            method,
            *(getattr(line, field) for field in _TEXT_FIELDS),
            line.value if isinstance(line.value, float) else None,
        )
        for method, line in owned
    ]
    schema = {**dict.fromkeys(("method", "step", *_TEXT_FIELDS[1:]), pl.String), "value": pl.Float64}
    return pl.DataFrame(rows, schema=schema, orient="row")
