"""Damage states and their central damage ratios: repair cost as a percentage of replacement cost."""

from collections.abc import Iterable, Mapping

from quakerank.inventory.columns import DAMAGE_STATES

# Askan and Yucemen (2010) Table 1. Their "heavy" is the inventory's "severe".
FIVE_STATE_RATIOS: Mapping[str, float] = dict(zip(DAMAGE_STATES, (0.0, 5.0, 30.0, 70.0, 100.0), strict=True))
# Their Tables 6 and 9, where "severe" takes in collapse and has the mean of the two ratios.
FOUR_STATE_RATIOS: Mapping[str, float] = {"none": 0.0, "light": 5.0, "moderate": 30.0, "severe": 85.0}


def central_ratios(states: Iterable[str]) -> Mapping[str, float]:
    """The scale that fits the states: four, unless collapse is told apart."""
    return FIVE_STATE_RATIOS if "collapse" in states else FOUR_STATE_RATIOS


def mean_damage_ratio(shares: Mapping[str, float]) -> float:
    """Askan and Yucemen (2010) Eq. 2, in percent, from each state's share of the buildings."""
    ratios = central_ratios(shares)
    return sum(share * ratios[state] for state, share in shares.items())
