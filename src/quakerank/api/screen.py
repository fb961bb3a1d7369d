"""`screen`: every method that the columns allow, and one ranking."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Unpack

import polars as pl

from quakerank.api.methods import methods_for
from quakerank.api.result import Result
from quakerank.api.run import FilePath, InventoryLike, SharedOptions, start
from quakerank.messages import Message
from quakerank.screening.run import Screening, screen_inventory


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class ScreenResult(Result):
    _screening: Screening
    _command = "screen"

    def _summary(self) -> list[Message]:
        counts, table = self._screening.counts(), self.table
        lines = [Message("screening.summary.risks", total=table.height, **counts)]
        flagged = {
            "no_verdict": counts["no_verdict"],
            "unranked": counts["unranked"],
            "street": (table["tier"] == "street").sum(),
            "disagree": table["methods_disagree"].sum(),
            **{name: table[name].count() for name in ("near_cutoff", "verdict_flips", "outside_range", "assumed")},
        }
        lines += [Message(f"screening.summary.{name}", count=count) for name, count in flagged.items() if count]
        methods = [method.name for method in self._screening.methods]
        return [*lines, Message("screening.summary.methods", methods=methods), Message("screening.summary.caution")]

    def _preview(self) -> pl.DataFrame:
        one_per_family = {method.family: method for method in reversed(self._screening.methods)}.values()
        scores = [pl.col(f"{method.name}_score").alias(method.name) for method in reversed(one_per_family)]
        names = ["name"] if "name" in self.table.columns and len(scores) < 3 else []
        return self.table.select("rank", "id", *names, "risk", *scores)

    def _sheets(self) -> Mapping[str, pl.DataFrame]:
        return {"common.sheet.assumptions": self._screening.assumptions, **super()._sheets()}

    def _html(self) -> str:
        from quakerank.report.screening import screening_page

        return screening_page(self._screening, self._provenance)


def screen(
    inventory: InventoryLike, *, details: bool = False, model: FilePath | None = None, **shared: Unpack[SharedOptions]
) -> ScreenResult:
    """Rank the buildings, first to act on first.

    `details` adds every intermediate value. `model` is a file written by `calibrate`.
    """
    with start(shared) as run:
        screening = screen_inventory(
            run.read(inventory),
            methods_for(run, model),
            run.settings.ranking,
            lang=run.lang,
            details=details,
            advance=lambda done, total: run.advance("common.stage.scoring", done, total),
        )
        return ScreenResult(table=screening.table, _run=run, _inventory=screening.inventory, _screening=screening)
