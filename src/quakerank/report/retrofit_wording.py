"""A retrofit plan in sentences, for the terminal and the page alike."""

import math
from dataclasses import dataclass

import numpy as np
import polars as pl

from quakerank.hazard.curves import Hazard
from quakerank.inventory.remarks import Mask
from quakerank.messages import Message
from quakerank.report.numbers import number, percent
from quakerank.risk.library import some_of
from quakerank.risk.retrofit.benefit import Earthquake
from quakerank.risk.retrofit.plan import Plan
from quakerank.settings import Settings

# Assumptions of the damage estimate that are too weighty to stand only in the rows.
_CAVEATS = tuple(f"damage.assumed.{name}" for name in ("above_matrix", "below_matrix", "generated_frame"))


def _count(mask: Mask) -> str:
    return number(int(mask.sum()))


@dataclass(frozen=True, eq=False)
class PlanWording:
    plan: Plan
    earthquake: Earthquake | None
    settings: Settings

    @property
    def measure(self) -> Message:
        """What the benefit is taken off."""
        return self._per_year(Message(f"retrofit.measure.{self.plan.benefits.objective}"))

    @property
    def benefit(self) -> Message:
        return self._per_year(Message(f"retrofit.benefit.{self.plan.benefits.objective}"))

    @property
    def uses_earthquake(self) -> bool:
        return self.plan.benefits.objective != "shortfall"

    def _per_year(self, label: Message) -> Message:
        annual = self.uses_earthquake and self.earthquake and isinstance(self.earthquake.shaking, Hazard)
        return Message("retrofit.per_year", label=label) if annual else label

    def summary(self) -> list[Message]:
        plan, options = self.plan, self.settings.retrofit
        counts = {action: _count(mask) for action, mask in plan.actions.items()}
        need = Message(
            "retrofit.summary.need",
            count=_count(plan.needs.work),
            total=number(len(plan.chosen)),
            target=Message(f"retrofit.target.{options.target}"),
            method=options.method,
        )
        lines = [*self._budget(), need]
        limit = percent(options.demolish_above, self.settings.lang)
        lines += [
            Message(f"retrofit.summary.{action}", count=count, limit=limit)
            for action, count in counts.items()
            if count != "0" and action != "passes"
        ]
        doubts = {"saved_by_survey": plan.needs.saved_by_survey, "in_doubt": plan.needs.in_doubt}
        lines += [Message(f"retrofit.summary.{key}", count=_count(mask)) for key, mask in doubts.items() if mask.any()]
        return [*lines, *self._money(), *self._caveats(), Message("retrofit.summary.caution")]

    def _budget(self) -> list[Message]:
        plan = self.plan
        if plan.budget is None or not plan.needs.work.any():
            return []
        amounts = {"budget": number(plan.budget), "cost": number(plan.cost)}
        lines = [Message("retrofit.summary.plan", count=_count(plan.chosen), **amounts)]
        if plan.chosen.any():
            lines += [*self._effect(), self._optimality()]
        return lines

    @property
    def _shows_total(self) -> bool:
        return bool(self.plan.chosen.any()) and (self.plan.budget is not None or self.uses_earthquake)

    def _effect(self) -> list[Message]:
        before = float(np.nansum(self.plan.benefits.at_stake))
        after = max(before - self.plan.benefit, 0.0)
        effect = Message(
            "retrofit.summary.effect" if self.plan.budget is not None else "retrofit.summary.effect_of_all",
            measure=self.measure,
            before=number(before),
            after=number(after if after > 1e-9 * before else 0),
            share=percent(self.plan.benefit / before, self.settings.lang),
        )
        unknown = np.isnan(self.plan.benefits.at_stake)
        return [effect, Message("retrofit.summary.uncounted", count=_count(unknown))] if unknown.any() else [effect]

    def _optimality(self) -> Message:
        if self.plan.bound == self.plan.benefit:
            return Message("retrofit.summary.optimal")
        # Rounded up, so that the sentence stays true.
        share = math.ceil(1e4 * (self.plan.bound / self.plan.benefit - 1)) / 1e4
        return Message("retrofit.summary.bounded", share=percent(share, self.settings.lang, 2))

    def _money(self) -> list[Message]:
        plan, options = self.plan, self.settings.retrofit
        if not plan.needs.work.any():
            return []
        if not options.has_rates:
            return [Message("retrofit.summary.no_rates")]
        priced = plan.needs.work & ~np.isnan(plan.costs.cost)
        total = number(math.fsum(plan.costs.cost[priced]))
        lines = [Message("retrofit.summary.all_work", count=_count(priced), cost=total)] if priced.any() else []
        if plan.budget is None and self._shows_total:
            lines += self._effect()
        if options.rates_source:
            lines.append(Message("retrofit.summary.rates_source", source=options.rates_source))
        return [*lines, self._basis()]

    def _basis(self) -> Message:
        if self.earthquake is None:
            return Message("retrofit.summary.by_shortfall")
        if not self.uses_earthquake:
            return Message("retrofit.summary.by_shortfall_alone")
        options = self.earthquake.options
        if options.mmi is not None or options.pga is not None:
            shaking: Message | str = f"MMI {options.mmi:g}" if options.mmi is not None else f"PGA {options.pga:g} g"
        else:
            shaking = Message(f"retrofit.shaking.{'hazard' if isinstance(self.earthquake.shaking, Hazard) else 'own'}")
        return Message("retrofit.summary.by_damage", shaking=shaking, model=self.earthquake.model.label)

    def _caveats(self) -> list[Message]:
        benefits = self.plan.benefits
        if benefits.gain is None:
            return []
        rules = {"checked": benefits.gain.checked, "by_score": benefits.gain.by_score_alone}
        lines = [Message(f"retrofit.summary.{key}", count=_count(mask)) for key, mask in rules.items() if mask.any()]
        return lines + [
            Message("damage.summary.assumed", count=_count(mask), what=what)
            for mask, what in benefits.assumed
            if what.key in _CAVEATS
        ]

    def _ids(self, mask: Mask) -> list[str]:
        return some_of(self.plan.screening.inventory.table["id"].gather(np.flatnonzero(mask)[:6]).to_list())

    def warnings(self) -> list[Message]:
        plan, options = self.plan, self.settings.retrofit
        lines = list(plan.benefits.warnings)
        lines += [
            Message("retrofit.warning.uncounted", cause=cause, count=_count(mask), ids=self._ids(mask))
            for mask, cause in plan.benefits.uncounted
            if self._shows_total
        ]
        if self.uses_earthquake and plan.benefits.gain and (unmoved := plan.benefits.gain.unmoved).any():
            lines.append(Message("retrofit.warning.unmoved", count=_count(unmoved), ids=self._ids(unmoved)))
        if plan.needs.outside.any():
            lines.append(Message("retrofit.warning.outside", count=_count(plan.needs.outside), method=options.method))
        if objecting := {name: mask for name, mask in plan.still_high.items() if mask.any()}:
            count = _count(np.any(list(objecting.values()), axis=0))
            lines.append(Message("retrofit.warning.still_high", count=count, methods=list(objecting)))
        if self._judged_by_old_codes:
            lines.append(Message("screening.sheet.old_code"))
        if (untested := ~np.isnan(plan.costs.retrofit) & np.isnan(plan.costs.rebuild)).any():
            lines.append(Message("retrofit.warning.no_rule", count=_count(untested)))
        left_out = plan.needs.work.copy()
        left_out[plan.candidates] = False
        if options.has_rates and left_out.any():
            lines.append(Message("retrofit.warning.left_out", count=_count(left_out)))
        if len(plan.candidates) and not plan.chosen.any():
            lines.append(Message("retrofit.warning.too_small", cost=number(plan.costs.cost[plan.candidates].min())))
        return lines

    @property
    def _judged_by_old_codes(self) -> bool:
        table, method = self.plan.screening.inventory.table, self.plan.screening.methods[0]
        stated = "base_shear_coefficient" in table and not table["base_shear_coefficient"].has_nulls()
        return "seismic_coefficient_x" in method.needs and self.settings.demand.code == "year_built" and not stated

    def assumptions(self) -> pl.DataFrame:
        """Each `assumption`, and the number of `buildings` under it."""
        of_method = self.plan.screening.assumptions.select("assumption", "buildings")
        rows = [(message.text(self.settings.lang), int(mask.sum())) for mask, message in self.plan.assumed]
        return of_method.vstack(pl.DataFrame(rows, schema=of_method.schema, orient="row"))
