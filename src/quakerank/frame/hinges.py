"""Rigid-plastic hinges with the A-B-C-D-E backbone of Kalem (2010) Figure 2.8.

A hinge watches one force of one member: a moment at an end, a shear, or an axial force. It has a strength and a
backbone for each sign of that force, so its arrays are (side, hinge), with side 0 for the positive sign.
"""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Any

import numpy as np

from quakerank.frame.grid import Floats, Ints

# Bresler's load contour: (Mx / Mx0)^α + (My / My0)^α = 1.
BIAXIAL_EXPONENT = 1.5
# No strength falls below this share of its first value, so a hinge never yields both ways at once.
LEAST_STRENGTH = 0.002


class Action(IntEnum):
    MOMENT = 0
    SHEAR = 1
    AXIAL = 2


@dataclass(frozen=True)
class Interaction:
    """The hinges whose strength follows the member's other forces."""

    hinge: Ints
    # The hinges that hold the member's axial force, and the other moment at the same end (by position in `hinge`).
    axial: Ints
    partner: Ints
    diagram: Floats


@dataclass(frozen=True)
class Hinges:
    member: Ints
    action: Ints
    plane: Ints
    # Along the member, from 0 at its start to 1 at its end.
    position: Floats
    # Sparse: each hinge's force from the members' forces. `span_force` is what a beam's own load adds.
    normal: Any
    span_force: Floats
    strength: Floats
    # Plastic deformation at points C, D and E; and strength at C and from D to E, over that at B.
    capping: Floats
    fallen: Floats
    ultimate: Floats
    peak: Floats
    residual: Floats
    # The plastic deformation that makes a rotation or drift of 1.
    unit: Floats
    interaction: Interaction

    def __len__(self) -> int:
        return len(self.member)

    @cached_property
    def hardening(self) -> Floats:
        """The slope from B to C."""
        return (self.peak - 1) * self.strength / self.capping

    def backbone(self, plastic: Floats) -> Floats:
        """Strength over that at B. Beyond E the rest is lost as steeply as from C to D."""
        fall = self.fallen - self.capping
        share = 1 + (self.peak - 1) * np.minimum(plastic / self.capping, 1)
        share -= (self.peak - self.residual) * np.clip((plastic - self.capping) / fall, 0, 1)
        return np.asarray(share - self.residual * np.clip((plastic - self.ultimate) / fall, 0, 1))

    def yield_strength(self, forces: Floats) -> Floats:
        """Strength at B under the present forces.

        A column's moment strength is read from its interaction diagram at its axial force, then lowered to Bresler's
        contour by the moment about the other axis. That moment counts up to the contour's diagonal, where both yield.
        """
        following = self.interaction
        if not len(following.hinge):
            return self.strength
        tension, compression = self.strength[:, following.axial]
        last = following.diagram.shape[1] - 1
        place = np.clip((tension - forces[following.axial]) / (tension + compression), 0, 1 - 1e-12) * last
        below, rows = place.astype(int), np.arange(len(place))
        low, high = following.diagram[rows, below], following.diagram[rows, below + 1]
        uniaxial = np.maximum(low + (place - below) * (high - low), LEAST_STRENGTH * self.strength[0, following.hinge])
        used = np.minimum((np.abs(forces[following.hinge]) / uniaxial) ** BIAXIAL_EXPONENT, 0.5)
        strength = self.strength.copy()
        strength[:, following.hinge] = uniaxial * (1 - used[following.partner]) ** (1 / BIAXIAL_EXPONENT)
        return strength

    def capacity(self, forces: Floats, plastic: Floats) -> Floats:
        return np.maximum(self.yield_strength(forces) * self.backbone(plastic), LEAST_STRENGTH * self.strength)
