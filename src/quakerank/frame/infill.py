"""An infill panel as a diagonal strut: FEMA 356 section 7.5.2."""

from dataclasses import dataclass

import numpy as np

from quakerank.frame.grid import Flags, Floats
from quakerank.frame.members import MPA, Kind, Members


@dataclass(frozen=True)
class Struts:
    """kN and m, along the diagonal between the joints."""

    stiffness: Floats
    strength: Floats
    # The strut's shortening at a storey drift of 1.
    per_drift: Floats


def strut_width(
    masonry_modulus: Floats, thickness: Floats, length: Floats, height: Floats, storey: Floats, column_rigidity: Floats
) -> Floats:
    """0.175 (λ h_col)^-0.4 r_inf, from the panel's clear length and height and the columns' gross EI."""
    angle = np.arctan2(height, length)
    relative = (masonry_modulus * thickness * np.sin(2 * angle) / (4 * column_rigidity * height)) ** 0.25
    return np.asarray(0.175 * (relative * storey) ** -0.4 * np.hypot(length, height))


def struts(members: Members, chosen: Flags) -> Struts:
    """A panel fails by sliding along a bed joint or by crushing of the strut, whichever is weaker."""
    (bay, thickness), storey = members.size[chosen].T, members.length[chosen]
    length, height = bay - members.joint[chosen, 0].sum(axis=1), storey - members.joint[chosen, 1].sum(axis=1)
    crushing = MPA * members.given("compressive_strength")[chosen]
    stated = MPA * members.given("elastic_modulus")[chosen]
    modulus = np.where(np.isnan(stated), 550 * crushing, stated)
    width = strut_width(modulus, thickness, length, height, storey, _weaker_column(members, chosen))
    diagonal = np.hypot(bay, storey)
    sliding = MPA * members.given("bond_strength")[chosen] * thickness * length * diagonal / bay
    strength = np.minimum(sliding, crushing * width * thickness)
    return Struts(modulus * width * thickness / diagonal, strength, storey * bay / diagonal)


def _weaker_column(members: Members, chosen: Flags) -> Floats:
    """Gross EI in the panel's plane. Beside a wall, it is that of a square of the wall's thickness."""
    at_head = np.zeros((len(members.points), 2))
    rigidity = (members.modulus * members.area)[:, None] * members.size**2 / 12
    at_head[members.nodes[members.kind == Kind.COLUMN, 2]] = rigidity[members.kind == Kind.COLUMN]
    walls = members.kind == Kind.WALL
    square = (members.modulus * members.size[:, 1] ** 4 / 12)[walls]
    at_head[at_head[:, 0] == 0] = square.min(initial=np.inf)
    return np.asarray(at_head[members.nodes[chosen, 2:], members.axis[chosen, None]].min(axis=1))
