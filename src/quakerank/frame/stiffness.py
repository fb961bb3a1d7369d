"""The members' elastic stiffness. kN and m."""

from typing import Any

import numpy as np
from scipy.sparse import coo_array

from quakerank.frame.grid import Floats
from quakerank.frame.infill import struts
from quakerank.frame.kinematics import AXIAL, BENDING, TWIST
from quakerank.frame.members import Kind, Members

# Kalem (2010) Eq. 2.3.
BEAM_STIFFNESS = 0.4
_SHEAR_MODULUS = 1 / 2.4
# Cracking leaves about a tenth of a rectangle's torsional stiffness: J = 0.02 b³ h.
_CRACKED_TORSION = 0.02
# In m⁴: thousands of times a beam's.
LINK_INERTIA = 50.0


def cracked_stiffness(axial_ratio: Floats) -> Floats:
    """A column's or wall's EI over the gross section's, from N / (Ac fc). Kalem (2010) Eq. 2.4, linear between."""
    return np.asarray(np.interp(axial_ratio, (0.1, 0.4), (0.4, 0.8)))


def flexural_rigidity(members: Members, compression: Floats) -> Floats:
    """EI in each plane."""
    by_load = cracked_stiffness(compression / (members.area * members.concrete))
    stated = members.given("stiffness")
    share = np.where(np.isnan(stated), np.where(members.upright, by_load, BEAM_STIFFNESS), stated)
    inertia = (share * members.area)[:, None] * members.size**2 / 12
    inertia[members.kind == Kind.LINK] = LINK_INERTIA
    inertia[members.lying, 1] = inertia[members.kind == Kind.INFILL] = 0
    return members.modulus[:, None] * inertia


def torsion_constant(members: Members) -> Floats:
    thin, thick = members.size.min(axis=1), members.size.max(axis=1)
    # A link twists the wall's panel, a storey high and uncracked.
    panel = np.mean(members.building.grid.storey_heights) / 3
    constant = thin**3 * np.where(members.kind == Kind.LINK, panel, _CRACKED_TORSION * thick)
    return np.where(members.kind == Kind.INFILL, 0.0, constant)


def spring_share(members: Members) -> float:
    """The end springs' share of a member's flexibility in even bending. In sway the member keeps its own stiffness."""
    ratio = members.building.hinges.spring_ratio
    return 1 / (3 * ratio + 1) if ratio else 0.0


def member_stiffness(members: Members, rigidity: Floats) -> Any:
    """Sparse and block-diagonal: the six forces of each member per unit deformation."""
    length, shear_modulus = members.length, _SHEAR_MODULUS * members.modulus
    axial = np.where(members.upright, members.modulus * members.area / length, 0.0)
    if (infills := members.kind == Kind.INFILL).any():
        axial[infills] = struts(members, infills).stiffness
    terms = [(AXIAL, AXIAL, axial), (TWIST, TWIST, shear_modulus * torsion_constant(members) / length)]
    for plane, first in enumerate(BENDING):
        # Only walls deform in shear, and only in their own plane.
        sheared = (members.kind == Kind.WALL) & (plane == 0)
        phi = sheared * 12 * rigidity[:, plane] / (shear_modulus * members.area / 1.2 * length**2)
        swaying = 3 * rigidity[:, plane] / (length * (1 + phi))
        bowing = rigidity[:, plane] / length * (1 + 2 * spring_share(members))
        terms += [(first + i, first + j, swaying + (bowing if i == j else -bowing)) for i in (0, 1) for j in (0, 1)]
    base = 6 * np.arange(len(members))
    rows, columns = (np.concatenate([base + term[side] for term in terms]) for side in (0, 1))
    values = np.concatenate([term[2] for term in terms])
    return coo_array((values, (rows, columns)), shape=(6 * len(members),) * 2).tocsr()
