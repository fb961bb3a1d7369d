"""Fragility curves that come from a file: one set for all concrete buildings, or a set for each taxonomy."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl

from quakerank.inventory.model import Inventory
from quakerank.inventory.remarks import Index, Remark
from quakerank.messages import InputError, Message
from quakerank.risk.fragility import Curves, Lognormal, crossing
from quakerank.risk.vulnerability import Part, Vulnerability, not_concrete

# By taxonomy, the weight of each function that makes it up.
TaxonomyMap = Mapping[str, Mapping[str, float]]

NAMES_SHOWN = 5
# Lognormal curves of unequal beta always cross somewhere. Less than this is not worth a warning.
CROSSING_TOLERANCE = 1e-4


@dataclass(frozen=True, eq=False)
class SingleFragility:
    label: Message
    states: tuple[str, ...]
    curves: Lognormal
    warnings: tuple[Message, ...] = ()

    def applied_to(self, inventory: Inventory) -> Vulnerability:
        parts = (Part("RC", self.curves, np.arange(len(inventory))),)
        warnings = (*self.warnings, *_crossings(parts))
        medians = [
            f"{state} {median:.3g}" for state, median in zip(self.states[1:], self.curves.medians[0], strict=True)
        ]
        found = Message(
            "damage.summary.curves", measure=self.curves.measure, medians=medians, beta=self.curves.betas[0, 0]
        )
        return Vulnerability(self.states, parts, not_concrete(inventory), warnings=warnings, findings=(found,))


@dataclass(frozen=True, eq=False)
class FragilityLibrary:
    """A taxonomy is matched as an opaque key, so masonry is estimated only by curves that were given for masonry."""

    label: Message
    states: tuple[str, ...]
    functions: Mapping[str, Curves]
    taxonomy_map: TaxonomyMap | None = None

    def applied_to(self, inventory: Inventory) -> Vulnerability:
        if "taxonomy" not in inventory.table:
            raise InputError("damage.no_taxonomy", file=inventory.name, names=some_of(list(self.functions)))
        taxonomies = inventory.table["taxonomy"]
        members: dict[str, list[tuple[Index, float]]] = {}
        unmatched, unknown = np.zeros(len(inventory), dtype=bool), []
        classes = taxonomies.to_frame().with_row_index().drop_nulls().group_by("taxonomy", maintain_order=True)
        listed = classes.agg(pl.col("index").cast(pl.Int64))
        for taxonomy, indices in zip(listed["taxonomy"], listed["index"], strict=True):
            mixture = (self.taxonomy_map or {}).get(taxonomy, {taxonomy: 1.0})
            if mixture.keys() <= self.functions.keys():
                for name, weight in mixture.items():
                    members.setdefault(name, []).append((indices.to_numpy(), weight))
            else:
                unmatched[indices.to_numpy()] = True
                unknown.append(taxonomy)
        parts = tuple(self._part(name, groups) for name, groups in members.items())
        gaps = (
            Remark(taxonomies.is_null().to_numpy(), Message("damage.gap.lacks", column="taxonomy")),
            Remark(unmatched, Message("damage.gap.no_function", names=some_of(unknown))),
        )
        return Vulnerability(self.states, parts, gaps, warnings=_crossings(parts))

    def _part(self, name: str, groups: list[tuple[Index, float]]) -> Part:
        weights = np.concatenate([np.full(len(rows), weight) for rows, weight in groups])
        rows = np.concatenate([rows for rows, _ in groups])
        return Part(name, self.functions[name], rows, 1.0 if (weights == 1).all() else weights)


def some_of(names: list[str]) -> list[str]:
    return [*names[:NAMES_SHOWN], "…"] if len(names) > NAMES_SHOWN else names


def _crossings(parts: tuple[Part, ...]) -> tuple[Message, ...]:
    gaps = {part.name: gap for part in parts if (gap := crossing(part.curves)) > CROSSING_TOLERANCE}
    if not gaps:
        return ()
    return (Message("damage.warning.crossing", names=some_of(list(gaps)), gap=max(gaps.values())),)
