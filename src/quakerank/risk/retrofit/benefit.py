"""What the work on each building is worth: by the damage that it avoids, or else by the shortfall that it removes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from quakerank.hazard.sites import column_values
from quakerank.inventory.model import Inventory
from quakerank.inventory.remarks import Array, Remark, concerned, gathered
from quakerank.messages import InputError, Message
from quakerank.risk.damage_options import DamageOptions
from quakerank.risk.estimate import Shaking, estimate_with
from quakerank.risk.retrofit.after import Gain, damage_after, gain_of_work
from quakerank.risk.retrofit.costs import Costs
from quakerank.risk.retrofit.needs import Needs
from quakerank.risk.retrofit_options import Objective
from quakerank.risk.vulnerability import DamageModel, Vulnerability

_LACKS: Mapping[Objective, str] = {
    "loss": "replacement_cost (retrofit.rebuild_rate)",
    "occupants": "occupants",
    "area": "total_floor_area",
    "shortfall": "total_floor_area",
}


@dataclass(frozen=True, eq=False)
class Earthquake:
    model: DamageModel
    vulnerability: Vulnerability
    shaking: Shaking
    options: DamageOptions


@dataclass(frozen=True, eq=False)
class Benefits:
    objective: Objective
    # In the objective's units, NaN where unknown: what is at stake as things stand, and what the work takes off it.
    at_stake: Array
    benefit: Array
    # Damage, loss and occupants at risk, before and after. Empty without an earthquake.
    columns: Mapping[str, Array]
    gaps: tuple[Remark, ...]
    # Why `at_stake` is unknown, so that its total leaves a building out.
    uncounted: tuple[Remark, ...]
    assumed: tuple[Remark, ...] = ()
    warnings: tuple[Message, ...] = ()
    # None without an earthquake.
    gain: Gain | None = None


def benefit_of_work(
    inventory: Inventory, needs: Needs, costs: Costs, earthquake: Earthquake | None, objective: Objective | None
) -> Benefits:
    shortfall = column_values(needs.table, "shortfall") * costs.floors
    measures: dict[Objective, tuple[Array, Array]] = {"shortfall": (shortfall, np.zeros(len(inventory)))}
    if earthquake is None:
        if objective not in (None, "shortfall"):
            raise InputError("retrofit.objective_needs_scenario", objective=objective)
        return _valued("shortfall", measures, needs, ())

    estimate = estimate_with(earthquake.vulnerability, inventory, earthquake.shaking, earthquake.options)
    walled = needs.sized & ~costs.demolish & estimate.estimated
    gain = gain_of_work(inventory, needs, walled, earthquake.model, earthquake.vulnerability)
    stronger = needs.work & (gain.factor > 1)
    after = damage_after(estimate, earthquake.shaking, gain.factor, stronger, earthquake.options.conversion)
    ratio, heavy = (
        (before, np.where(stronger, np.minimum(new, before), before))
        for before, new in zip(
            (column_values(estimate.table, name) for name in ("mean_damage_ratio", "heavy_damage")), after, strict=True
        )
    )
    occupants = column_values(inventory.table, "occupants")
    exposed: dict[Objective, tuple[tuple[Array, Array], Array]] = {
        "loss": (ratio, costs.rebuild / 100),
        "occupants": (heavy, occupants),
        "area": (ratio, costs.floors / 100),
    }
    measures |= {name: (old * amount, new * amount) for name, ((old, new), amount) in exposed.items()}
    shown = {"mean_damage_ratio": ratio, "loss": measures["loss"], "occupants_at_risk": measures["occupants"]}
    columns = {name + suffix: pair[i] for name, pair in shown.items() for i, suffix in enumerate(("", "_after"))}

    known = {name: int((needs.work & ~np.isnan(measures[name][0])).sum()) for name in exposed}
    estimated = int((needs.work & estimate.estimated).sum())
    reasons = [message for mask, message in estimate.gaps if (mask & needs.work).any()]
    if objective in known and needs.work.any() and not known[objective]:
        causes = reasons if not estimated else [Message("retrofit.gap.benefit_needs", column=_LACKS[objective])]
        raise InputError("retrofit.objective_unknown", file=inventory.name, objective=objective, causes=causes)
    # One filled cell must not decide the objective, and so leave all the other buildings out of the plan.
    usable = [name for name in known if 2 * known[name] >= estimated and (known[name] or not needs.work.any())]
    warnings = estimate.warnings
    if objective is None and not usable:
        warnings = (Message("retrofit.warning.scenario_unused", causes=reasons or [_LACKS["area"]]), *warnings)
    chosen = objective or next(iter(usable), "shortfall")
    valued = _valued(chosen, measures, needs, () if chosen == "shortfall" else estimate.gaps)
    return replace(
        valued,
        columns=columns,
        gaps=(*estimate.gaps, *valued.gaps, Remark(gain.unmoved, Message("retrofit.gap.unmoved"))),
        assumed=(*estimate.assumed, Remark(gain.by_score_alone, Message("retrofit.assumed.by_score"))),
        warnings=warnings,
        gain=gain,
    )


def _valued(
    objective: Objective, measures: Mapping[Objective, tuple[Array, Array]], needs: Needs, unestimated: Sequence[Remark]
) -> Benefits:
    before, after = measures[objective]
    benefit = np.select([needs.work, needs.passes], [before - after, 0.0], np.nan)
    if objective == "shortfall":
        unestimated = [Remark(~needs.work & ~needs.passes, Message("retrofit.action.unassessed"))]
    lacking = np.isnan(before) & ~concerned(unestimated, len(before))
    gaps = (
        Remark(needs.work & lacking, Message("retrofit.gap.benefit_needs", column=_LACKS[objective])),
        Remark(needs.work & (benefit == 0), Message("retrofit.gap.no_gain")),
    )
    uncounted = gathered((*unestimated, Remark(lacking, Message("damage.gap.lacks", column=_LACKS[objective]))))
    return Benefits(objective, before, benefit, {}, gaps, uncounted)
