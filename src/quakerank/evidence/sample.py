"""The buildings, variables and damage groups of a discriminant analysis."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import polars as pl

from quakerank.evidence.discriminant import Labels
from quakerank.evidence.measures import Flags
from quakerank.evidence.observed import UNKNOWN, column_named, state_counts, unknown_column
from quakerank.evidence.options import CalibrationOptions
from quakerank.evidence.prediction import Floats
from quakerank.evidence.variables import ASKAN_VARIABLES, ambiguous_cell, can_be_variable, variable_values
from quakerank.inventory.columns import COLUMNS, DAMAGE_STATES
from quakerank.inventory.model import Inventory
from quakerank.messages import InputError, Message

# A variable joins by default if this share of the buildings has it.
_USUALLY_KNOWN = 0.8


@dataclass(frozen=True)
class Sample:
    variables: tuple[str, ...]
    # Which buildings of the inventory are in it. `values` and `labels` hold those only.
    rows: Flags
    values: Floats
    labels: Labels
    # Each group's buildings by state.
    groups: tuple[dict[str, int], ...]
    # Buildings by the first thing that they lack.
    left_out: dict[str, int]
    warnings: tuple[Message, ...]


def group_name(states: Sequence[str]) -> str:
    return states[0] if len(states) == 1 else f"{states[0]}-{states[-1]}"


def group_title(name: str) -> Message:
    first, *last = (Message(f"common.damage.{state}") for state in name.split("-"))
    return Message("evidence.span", first=first, last=last) if last else first


def _default_variables(inventory: Inventory, observed: Flags) -> tuple[str, ...]:
    columns = (column.filter(observed).drop_nulls() for column in variable_values(inventory, ASKAN_VARIABLES))
    usable = tuple(
        name
        for name, known in zip(ASKAN_VARIABLES, columns, strict=True)
        if len(known) >= _USUALLY_KNOWN * observed.sum() and known.n_unique() > 1
    )
    if not usable:
        raise InputError("evidence.no_variables", file=inventory.name, variables=ASKAN_VARIABLES)
    return usable


def _named_variables(inventory: Inventory, given: Sequence[str]) -> tuple[str, ...]:
    names = tuple(column_named(inventory, name) for name in given)
    for name in names:
        if name not in (*COLUMNS, *ASKAN_VARIABLES, *inventory.extra.columns):
            raise unknown_column(inventory, name, ASKAN_VARIABLES)
        if not can_be_variable(name):
            raise InputError("evidence.not_numeric", variable=name)
        if names.count(name) > 1:
            raise InputError("evidence.repeated", variable=name)
    return names


def _groups(levels: Labels, splits: Sequence[str]) -> tuple[Labels, list[dict[str, int]], list[str]]:
    """Each building's group, each group's states, and the names of the groups that turned out empty."""
    states = DAMAGE_STATES if "collapse" in splits else DAMAGE_STATES[:-1]
    levels = np.minimum(levels, len(states) - 1)
    counts = np.bincount(levels, minlength=len(states))
    edges = [0, *sorted({DAMAGE_STATES.index(split) for split in splits}), len(states)]
    every = [{states[level]: int(counts[level]) for level in range(*span)} for span in pairwise(edges)]
    _, labels = np.unique(np.searchsorted(edges, levels, side="right"), return_inverse=True)
    empty = [group_name(list(group)) for group in every if not any(group.values())]
    return labels, [group for group in every if any(group.values())], empty


def draw_sample(inventory: Inventory, levels: Labels, options: CalibrationOptions) -> Sample:
    rows = levels != UNKNOWN
    named = options.variables
    variables = _named_variables(inventory, named) if named else _default_variables(inventory, rows)
    columns = variable_values(inventory, variables)
    left_out = {"damage": int((~rows).sum())}
    for name, column in zip(variables, columns, strict=True):
        known = column.is_not_null().to_numpy()
        if not known[levels != UNKNOWN].any():
            raise InputError("evidence.no_values", file=inventory.name, variable=name)
        left_out[name] = int((rows & ~known).sum())
        rows = rows & known
    left_out = {name: count for name, count in left_out.items() if count}
    labels, groups, empty = _groups(levels[rows], options.split)
    _check_size(inventory.name, levels[rows], groups, len(variables), left_out)
    values = pl.DataFrame(columns).filter(rows).to_numpy()
    warnings = [Message("evidence.warning.empty_groups", groups=[*map(group_title, empty)])] if empty else []
    for column in inventory.extra:
        if column.name in variables and (cell := ambiguous_cell(column)):
            warnings.append(Message("evidence.warning.two_ways", variable=column.name, cell=cell))
    return Sample(variables, rows, values, labels, tuple(groups), left_out, tuple(warnings))


def left_out_messages(left_out: dict[str, int]) -> list[Message]:
    return [Message("evidence.lacking", name=name, count=count) for name, count in left_out.items()]


def _check_size(
    file: str, levels: Labels, groups: Sequence[dict[str, int]], variables: int, left_out: dict[str, int]
) -> None:
    facts = {"file": file, "counts": state_counts(levels) or "0", "left_out": left_out_messages(left_out) or "0"}
    if len(groups) == 1:
        raise InputError("evidence.one_group", **facts)
    # One more than the fit needs, so that each building can be left out of it.
    if len(levels) < (fewest := variables + max(len(groups), 2) + 1):
        raise InputError("evidence.too_few_to_fit", fewest=fewest, variables=variables, **facts)
    for group in groups:
        if sum(group.values()) < 2:
            raise InputError("evidence.small_group", group=group_title(group_name(list(group))), **facts)
