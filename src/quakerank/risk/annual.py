"""Damage per year: each building's curves integrated over its hazard curve."""

from dataclasses import dataclass

import numpy as np

from quakerank.hazard.curves import Hazard, HazardCurves
from quakerank.hazard.intensity import converted
from quakerank.inventory.remarks import Array, Index, Remark
from quakerank.messages import Message
from quakerank.risk.damage_options import DamageOptions
from quakerank.risk.fragility import Curves, Lognormal, is_matrix
from quakerank.risk.scenario import conversion_remark
from quakerank.risk.vulnerability import Part

# The ends of a hazard curve are reported where more than this hangs on them.
END_TOLERANCE = 0.01
_CHUNK = 20_000


@dataclass(frozen=True, eq=False)
class AnnualRates:
    """By building and state, the annual rate of earthquakes that bring it to that state or worse."""

    rates: Array
    assumed: tuple[Remark, ...]


def annual_rates(parts: tuple[Part, ...], hazard: Hazard, states: int, options: DamageOptions) -> AnnualRates:
    count = len(hazard.site)
    rates = np.zeros((count, states))
    masks: dict[Message, Index] = {}

    def note(message: Message, rows: Index) -> None:
        masks[message] = np.append(masks.get(message, rows[:0]), rows)

    for part in parts:
        given = hazard.curves_for(part.curves.measure, options.conversion)
        for start in range(0, len(part.rows), _CHUNK):
            chunk = np.arange(start, min(start + _CHUNK, len(part.rows)))
            rows, weight = part.rows[chunk], np.broadcast_to(part.weight, len(part.rows))[chunk]
            found, doubts = _integrated(part.curves.take(chunk), given, hazard.site[rows], options)
            rates[rows] += weight[:, None] * found
            for mask, message in doubts:
                note(message, rows[mask])
    assumed = (Remark(np.bincount(rows, minlength=count) > 0, message) for message, rows in masks.items())
    return AnnualRates(rates, tuple(assumed))


def _integrated(curves: Curves, given: HazardCurves, site: Index, options: DamageOptions) -> tuple[Array, list[Remark]]:
    sites, position = np.unique(site, return_inverse=True)
    bands, within = given.bands(sites)
    everyone = np.ones(len(site), dtype=bool)

    def reached(levels: Array) -> Array:
        levels = converted(levels, given.measure, curves.measure, options.conversion)
        # Frequent weak shaking would otherwise be charged the damage of a matrix's first column.
        counted = levels >= (curves.span[0] if is_matrix(curves) else 0)
        return np.asarray(curves.exceedance(levels) * counted[:, None])

    if isinstance(curves, Lognormal) and len(curves.medians) > 1:
        rates = np.sum(
            [within[position, band, None] * reached(bands[band, None]) for band in range(len(bands))], axis=0
        )
    else:
        rates = (within @ reached(bands))[position]
    first, last = reached(given.first_usable_level(site)), reached(np.full(len(site), given.levels[-1]))
    unseen = given.rates[site, -1] * (1 - last[:, -1])
    doubts = [
        Remark(first[:, 0] > END_TOLERANCE, Message("damage.assumed.hazard_starts_high")),
        Remark(unseen > END_TOLERANCE * rates[:, -1], Message("damage.assumed.hazard_ends_low")),
    ]
    if is_matrix(curves):
        ends = Message("damage.assumed.matrix_ends", first=curves.sample_levels()[0], last=curves.sample_levels()[-1])
        doubts = [doubts[0], Remark(everyone, ends)]
    if given.measure != curves.measure:
        doubts.append(conversion_remark(everyone, given.measure, curves.measure, options))
    return rates, doubts
