"""Strength and curvature of rectangular reinforced-concrete sections. kN and m; compression is positive.

Concrete follows Eurocode 2's parabola and rectangle, with a peak of 0.85 fc. Steel is elastic, then perfectly plastic.
"""

from dataclasses import dataclass

import numpy as np

from quakerank.frame.grid import Floats

STEEL_MODULUS = 200e6
PEAK_STRAIN = 0.002
CRUSHING_STRAIN = 0.0035
CONFINED_STRAIN = 0.01
STEEL_STRAIN_LIMIT = 0.06
# Neutral-axis depths over the section's depth, from pure tension to nearly pure compression.
_DEPTHS = np.concatenate([np.geomspace(1e-4, 0.1, 20, endpoint=False), np.linspace(0.1, 1.2, 34), [1.4, 1.7, 2.5, 10]])


@dataclass(frozen=True)
class Rectangle:
    """`bars` holds each layer's distance from the compressed face and its area."""

    width: float
    depth: float
    concrete: float
    steel: float
    bars: tuple[tuple[float, float], ...]

    @property
    def steel_area(self) -> float:
        return sum(area for _, area in self.bars)

    @property
    def tension_capacity(self) -> float:
        return self.steel_area * self.steel

    @property
    def squash_load(self) -> float:
        return 0.85 * self.concrete * self.width * self.depth + self.tension_capacity


def resultants(section: Rectangle, neutral_axis: Floats, curvature: Floats) -> tuple[Floats, Floats]:
    """Axial force, and moment about mid-depth."""
    top, bottom = curvature * neutral_axis, curvature * np.maximum(neutral_axis - section.depth, 0)
    (top_area, top_moment), (bottom_area, bottom_moment) = _stress_integrals(top), _stress_integrals(bottom)
    scale = 0.85 * section.concrete * section.width / curvature
    force = scale * (top_area - bottom_area)
    moment = scale * (top_moment - bottom_moment) / curvature + force * (section.depth / 2 - neutral_axis)
    distance, area = np.array(section.bars).T
    strain = curvature[:, None] * (neutral_axis[:, None] - distance)
    bar_forces = area * np.clip(STEEL_MODULUS * strain, -section.steel, section.steel)
    return force + bar_forces.sum(axis=1), moment + bar_forces @ (section.depth / 2 - distance)


def _stress_integrals(strain: Floats) -> tuple[Floats, Floats]:
    """∫σ dε and ∫σ ε dε from zero, for a peak stress of 1."""
    rising = np.minimum(strain, PEAK_STRAIN)
    share = rising / PEAK_STRAIN
    area = rising * (share - share**2 / 3) + strain - rising
    return area, rising**2 * (2 * share / 3 - share**2 / 4) + (strain**2 - rising**2) / 2


def moment_strength(section: Rectangle, axial: Floats) -> Floats:
    """The moment at which the concrete crushes, under each axial force."""
    neutral_axis = _DEPTHS * section.depth
    force, moment = resultants(section, neutral_axis, CRUSHING_STRAIN / neutral_axis)
    # With mild steel the last few depths all give the squash load.
    rising = force < section.squash_load * (1 - 1e-9)
    return np.asarray(np.interp(axial, np.append(force[rising], section.squash_load), np.append(moment[rising], 0)))


def formula_strength(section: Rectangle, axial: Floats) -> Floats:
    """A hand formula: the bars on the tension side act as a couple, and the axial force on a block of 0.85 fc."""
    middle = section.depth / 2
    # A bar at mid-depth counts half.
    pulled = sum(area * (1 + np.sign(round(distance - middle, 9))) / 2 for distance, area in section.bars)
    couple = pulled * section.steel * (section.bars[-1][0] - section.bars[0][0])
    block = axial * middle * (1 - axial / (0.85 * section.concrete * section.width * section.depth))
    return np.asarray(np.maximum(couple + block, 0))


def curvatures(section: Rectangle, axial: Floats, ultimate_strain: float) -> tuple[Floats, Floats]:
    """Yield and ultimate curvature. Yield is where the secant through first yield reaches the section's strength."""
    neutral_axis = _DEPTHS * section.depth
    to_steel = np.maximum(section.bars[-1][0] - neutral_axis, 1e-9)
    first = np.minimum(section.steel / STEEL_MODULUS / to_steel, PEAK_STRAIN / neutral_axis)
    last = np.minimum(STEEL_STRAIN_LIMIT / to_steel, ultimate_strain / neutral_axis)
    force, moment = resultants(section, neutral_axis, first)
    flexibility = np.interp(axial, force, first) / np.maximum(np.interp(axial, force, moment), 1e-9)
    # The inverse of the ultimate curvature is nearly linear in the force; the curvature itself is not.
    ultimate = 1 / np.interp(axial, resultants(section, neutral_axis, last)[0], 1 / last)
    return np.minimum(flexibility * moment_strength(section, axial), ultimate), ultimate


def yield_rotation(yield_curvature: Floats, length: Floats) -> Floats:
    """θy = φy L / 6, Kalem (2010) Eq. 2.1."""
    return yield_curvature * length / 6


def plastic_rotation(yield_curvature: Floats, ultimate_curvature: Floats, depth: float) -> Floats:
    """θp = (φu − φy) Lp with Lp = h / 2, Kalem (2010) Eq. 2.2."""
    return (ultimate_curvature - yield_curvature) * depth / 2


def shear_strength(concrete: Floats, area: Floats, stress: Floats, stirrups: Floats, concrete_share: Floats) -> Floats:
    """TS 500 with existing strengths: 0.65 fct b d (1 + 0.07 N/Ac) times the concrete's share, plus the stirrups.

    `area` is b d and `stress` is N / Ac. The web crushes at 0.22 fc b d.
    """
    tensile = 350 * np.sqrt(concrete / 1000)
    cracking = 0.65 * tensile * area * (1 + 0.07 * np.maximum(stress, 0) / 1000)
    return np.asarray(np.minimum(concrete_share * cracking + stirrups, 0.22 * concrete * area))
