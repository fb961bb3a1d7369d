"""Modal analysis of the cracked frame under gravity, and the lateral load patterns."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigh

from quakerank.frame.floors import GRAVITY, Floors
from quakerank.frame.grid import Floats
from quakerank.frame.options import Pattern


@dataclass(frozen=True)
class Modes:
    """Longest period first. `participation` is Γ times the roof's ordinate; it and `mass_ratio` are (mode, axis)."""

    periods: Floats
    participation: Floats
    mass_ratio: Floats


@dataclass(frozen=True)
class SwayMode:
    """What turns one direction's curve into an equivalent oscillator (Kalem (2010) Eqs. 1.1 and 1.2)."""

    period: float
    participation_factor: float
    mass_ratio: float
    shape: Floats


def modal_analysis(stiffness: Floats, floors: Floors) -> Modes:
    mass = floors.mass_matrix()
    # A square plan has equal periods, whose modes would come out mixed along x and y.
    mass[::3, ::3] *= 1 + 1e-8
    squares, vectors = eigh(stiffness, mass)
    by_floor = vectors.T.reshape(len(squares), len(floors), 3)
    excitation = np.column_stack([by_floor @ floors.translation(axis) @ floors.weight / GRAVITY for axis in (0, 1)])
    mass_ratio = excitation**2 * GRAVITY / floors.weight.sum()
    return Modes(2 * np.pi / np.sqrt(squares), excitation * by_floor[:, -1, :2], mass_ratio)


def sway_mode(stiffness: Floats, floors: Floors, axis: int) -> SwayMode:
    """The first mode with inertia along one axis only, the floors being free to twist.

    In a symmetric building it is that axis's first mode. Otherwise the sway is shared among several coupled modes, and
    the small mass of any one of them would overstate the strength per unit mass.
    """
    forces = np.kron(np.eye(len(floors)), floors.translation(axis)).T
    displacements = np.linalg.solve(stiffness, forces)
    mass = floors.weight / GRAVITY
    root = np.sqrt(mass)
    values, vectors = np.linalg.eigh(root[:, None] * (forces.T @ displacements) * root)
    shape = vectors[:, -1] / root
    excitation, roof = mass @ shape, displacements[axis - 3] @ (mass * shape) / values[-1]
    period = 2 * np.pi * np.sqrt(values[-1])
    return SwayMode(float(period), float(excitation * roof), float(excitation**2 / mass.sum()), shape)


def lateral_loads(pattern: Pattern, axis: int, floors: Floors, mode: SwayMode) -> Floats:
    """The floors' forces and torques for a base shear of 1, applied at the centres of mass."""
    shapes: dict[Pattern, Floats | float] = {"triangular": floors.height, "uniform": 1.0, "modal": mode.shape}
    forces = floors.weight * shapes[pattern]
    return np.outer(forces / forces.sum(), floors.translation(axis)).ravel()
