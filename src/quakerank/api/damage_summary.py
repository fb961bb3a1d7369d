"""The answer of `damage` in sentences."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from quakerank.hazard.intensity import unit_of
from quakerank.inventory.model import Inventory
from quakerank.inventory.remarks import Remark
from quakerank.messages import Message
from quakerank.report.damage_labels import QUANTITIES, state_label
from quakerank.report.numbers import number
from quakerank.risk.damage_options import DamageOptions
from quakerank.risk.estimate import Estimate
from quakerank.risk.library import some_of
from quakerank.risk.vulnerability import building_counts


def answer(estimate: Estimate, total: Mapping[str, Any]) -> list[Message]:
    """`total` is the one row of totals for the whole inventory."""
    states = estimate.vulnerability.states
    heavy = [state_label(state) for state, counts in zip(states, estimate.consequences.heavy, strict=True) if counts]
    kind = "scenario" if estimate.scenario else "annual"
    lines = [
        Message(
            f"damage.summary.{kind}.{name}",
            buildings=number(total["buildings"]),
            states=heavy,
            **{part: number(total.get(name + end)) for part, end in (("mean", ""), ("low", "_low"), ("high", "_high"))},
        )
        for name in QUANTITIES
        if total[name] is not None
    ]
    if total["left_out"]:
        lines.insert(1, Message("damage.summary.left_out", count=number(total["left_out"])))
    return lines


def basis(estimate: Estimate, model: Message, options: DamageOptions) -> list[Message]:
    """What the figures rest on."""
    lines = [_shaking(estimate), Message("damage.summary.model", model=model)]
    if (scenario := estimate.scenario) is None:
        lines.append(Message("damage.summary.years", years=options.years))
    elif scenario.events > 1:
        lines.append(Message("damage.summary.events", count=scenario.events))
    elif scenario.has_shared_scatter:
        lines.append(Message("damage.summary.shared", correlation=options.correlation))
    else:
        lines.append(Message("damage.summary.exact"))
    lines += estimate.vulnerability.findings
    return lines + [
        Message("damage.summary.assumed", count=int(mask.sum()), what=what) for mask, what in estimate.assumed
    ]


def _shaking(estimate: Estimate) -> Message:
    if estimate.scenario is None:
        return Message("damage.summary.hazard")
    ranges = []
    for measure in estimate.scenario.motions:
        levels = estimate.table[measure.lower()].filter(estimate.estimated).to_numpy()
        ends = dict.fromkeys(number(float(end)) for end in (np.nanmin(levels), np.nanmax(levels)))
        ranges.append(f"{measure} {' – '.join(ends)} {unit_of(measure)}".strip())
    return Message("damage.summary.shaking", levels=ranges)


def left_out(gaps: Sequence[Remark], inventory: Inventory) -> list[Message]:
    """Each reason, with how many rows and buildings it concerns and the first of them."""
    buildings = building_counts(inventory)
    return [
        Message(
            "damage.warning.left_out" if buildings[mask].sum() == mask.sum() else "damage.warning.left_out_rows",
            rows=int(mask.sum()),
            buildings=number(buildings[mask].sum()),
            cause=cause,
            ids=some_of(inventory.table["id"].gather(np.flatnonzero(mask)[:6]).to_list()),
        )
        for mask, cause in gaps
    ]


def partial_totals(estimate: Estimate, inventory: Inventory) -> list[Message]:
    """Where a total covers only some of the buildings that were estimated."""
    given = [
        inventory.table[name].filter(estimate.estimated)
        for name in ("replacement_cost", "occupants")
        if name in inventory.table
    ]
    return [
        Message("damage.warning.partial", column=column.name, count=column.null_count())
        for column in given
        if column.null_count()
    ]
