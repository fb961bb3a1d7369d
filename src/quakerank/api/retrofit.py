"""`retrofit`: the walls that each building needs, their cost, and the best use of a budget."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Unpack

import polars as pl

from quakerank.api.damage_table import with_model_problems
from quakerank.api.methods import methods_for
from quakerank.api.result import Result
from quakerank.api.run import FilePath, InventoryLike
from quakerank.api.scenario import ScenarioOptions, Setup, start_scenario
from quakerank.inventory.model import Inventory
from quakerank.messages import InputError, Message, translate
from quakerank.report.retrofit_wording import PlanWording
from quakerank.risk.retrofit.benefit import Earthquake, benefit_of_work
from quakerank.risk.retrofit.costs import cost_of_work
from quakerank.risk.retrofit.needs import chosen_method, find_needs
from quakerank.risk.retrofit.plan import make_plan, result_table
from quakerank.risk.retrofit_options import Objective, Target
from quakerank.screening.options import RankingOptions
from quakerank.screening.run import screen_inventory


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class RetrofitResult(Result):
    _wording: PlanWording
    _command = "retrofit"

    @property
    def objective(self) -> Objective:
        """What `benefit` measures: "loss", "occupants", "area" or "shortfall"."""
        return self._wording.plan.benefits.objective

    @cached_property
    def curve(self) -> pl.DataFrame:
        """Benefit against budget: `budget`, `benefit` and `buildings`. It has no rows where nothing has a cost."""
        return self._wording.plan.curve()

    @property
    def totals(self) -> dict[str, float]:
        """The plan's `buildings`, `cost` and `benefit`, and the `bound` on any plan's benefit.

        With no budget, they are those of every work that has a cost and a benefit.
        """
        plan = self._wording.plan
        return {"buildings": int(plan.chosen.sum()), "cost": plan.cost, "benefit": plan.benefit, "bound": plan.bound}

    def _summary(self) -> list[Message]:
        return self._wording.summary()

    def _preview(self) -> pl.DataFrame:
        lang, table = self._run.lang, self.table
        actions = {name: translate(f"retrofit.action.{name}", lang) for name in table["action"].unique()}
        marks = {True: translate("common.yes", lang), False: translate("common.no", lang)}
        return table.select(
            "id",
            "risk",
            pl.col("action").replace_strict(actions, return_dtype=pl.String),
            *([pl.col("selected").replace_strict(marks, return_dtype=pl.String)] if "selected" in table else []),
            "add_wall_x",
            "add_wall_y",
            *(("cost", "benefit") if len(self.curve) else ("score", "score_after")),
        )

    def _sheets(self) -> Mapping[str, pl.DataFrame]:
        sheets = {"retrofit.sheet.curve": self.curve} if len(self.curve) else {}
        return {**sheets, "common.sheet.assumptions": self._wording.assumptions(), **super()._sheets()}

    def _html(self) -> str:
        from quakerank.report.retrofit import retrofit_page

        return retrofit_page(self.table, self._wording, self._provenance, self.warnings, self.problems)


def retrofit(
    inventory: InventoryLike,
    *,
    method: str | None = None,
    target: Target | None = None,
    calibration: FilePath | None = None,
    budget: float | None = None,
    objective: Objective | None = None,
    wall_rate: float | None = None,
    floor_rate: float | None = None,
    rebuild_rate: float | None = None,
    **given: Unpack[ScenarioOptions],
) -> RetrofitResult:
    """Find the wall area that brings each building to the `target` risk by `method`, and spend `budget` best.

    The rates are per m³ of new wall, per m² of floor of a strengthened building, and per m² of floor of a new one.
    `calibration` is a file written by `calibrate`: its cut-offs then hold, and its function is the method "model".
    The earthquake and the damage model are named as for `damage`; without an earthquake, the benefit is the shortfall.
    """
    own = {"method": method, "target": target, "budget": budget, "objective": objective}
    rates = {"wall_rate": wall_rate, "floor_rate": floor_rate, "rebuild_rate": rebuild_rate}
    with start_scenario(given, retrofit=own | rates) as setup:
        run, options = setup.run, setup.run.settings.retrofit
        methods = methods_for(run, calibration)
        scorer = chosen_method(options.method, methods)
        if options.budget is not None and not options.has_rates:
            raise InputError("retrofit.budget_needs_rates")
        ranking = RankingOptions(near=run.settings.ranking.near)
        screening = screen_inventory(setup.run.read(inventory), [scorer], ranking, lang=run.lang)
        buildings, storey_height = screening.inventory, run.settings.demand.storey_height
        earthquake = _earthquake(setup, buildings)
        counted = run.settings.ranking.methods or [each.name for each in methods if not each.reserve]
        others = [each for each in methods if each.name in counted and each is not scorer]
        needs = find_needs(
            buildings, scorer, others, options, storey_height, partial(run.advance, "retrofit.stage.sizing")
        )
        run.advance("retrofit.stage.planning", 0, 1)
        costs = cost_of_work(buildings, needs, options, storey_height)
        benefits = benefit_of_work(buildings, needs, costs, earthquake, options.objective)
        wording = PlanWording(make_plan(screening, needs, costs, benefits, options.budget), earthquake, run.settings)
        return RetrofitResult(
            table=result_table(wording.plan, run.lang),
            _run=run,
            _inventory=with_model_problems(buildings, earthquake.vulnerability) if earthquake else buildings,
            _warnings=(*setup.warnings, *wording.warnings()),
            _wording=wording,
        )


def _earthquake(setup: Setup, buildings: Inventory) -> Earthquake | None:
    """A model that was named without any shaking is an error, not something to ignore."""
    shaking = setup.shaking(buildings) if setup.given.get("model") else setup.shaking_if_any(buildings)
    if shaking is None:
        return None
    model = setup.model(default="reliability")
    return Earthquake(model, model.applied_to(buildings), shaking, setup.run.settings.damage)
