"""The event-to-event solver of Kalem (2010) section 2.2.3.

Between two events the frame is linear, so each stretch is solved exactly and nothing iterates. An event is a hinge that
yields or unloads.
"""

from typing import Literal

import numpy as np

from quakerank.frame.grid import Floats, Ints
from quakerank.frame.influence import Control
from quakerank.frame.yielding import Yielding

Halt = Literal["strength_loss", "unstable"]

# In shares of a hinge's strength.
_TOUCHING = 1e-13
_STILL = 1e-9
_SIGNS = np.array([[1.0], [-1.0]])


class Path:
    """The frame's state as it is loaded, in the scaled units of `Influence`, and every point that it has passed."""

    def __init__(self, control: Control, start: "Path | None" = None) -> None:
        influence = control.influence
        self.control, self.scale = control, influence.scale
        self.forces: Floats = start.forces.copy() if start else np.zeros(len(self.scale))
        self.plastic: Floats = start.plastic.copy() if start else np.zeros((2, len(self.scale)))
        self.capacity: Floats = start.capacity.copy() if start else influence.hinges.strength / self.scale
        self.yielding = Yielding(control)
        self.positions, self.shears = [0.0], [0.0]
        self.peak = 0.0
        self.events = 0
        self._first_plastic = self.plastic.copy()
        self._increments: list[tuple[Ints, Floats]] = []

    def plastic_at(self, point: int) -> Floats:
        if not point:
            return self._first_plastic
        modes, amounts = (np.concatenate(parts) for parts in zip(*self._increments[:point], strict=True))
        return self._first_plastic + np.bincount(modes, amounts, self.plastic.size).reshape(2, -1)

    def advance(
        self, distance: float, change: Floats, *, corners: Floats | None = None, least: float = 0.0, keep: float = 0.0
    ) -> Halt | None:
        """Move the controlled quantity by `distance` while the hinges' capacities move by `change`.

        It ends early, though not before the share `least` of the way, when a plastic deformation reaches its entry in
        `corners`. It halts when the base shear falls to the share `keep` of its peak.
        """
        yielding, plastic = self.yielding, self.plastic.ravel()
        drive, shear_drive = distance * self.control.drive, distance * self.control.floors[-1, -1]
        yielding.restart((_SIGNS * drive - change).ravel())
        slack = np.maximum(self.capacity - _SIGNS * self.forces, _TOUCHING).ravel()
        slack[yielding.modes] = np.inf
        allowance, before = change + _STILL, self.plastic.copy()
        closing = np.empty_like(change)
        flat_closing = closing.ravel()
        done, end, idle = 0.0, 1.0, 0
        halt: Halt | None = None
        while True:
            rates = drive - yielding.rate @ yielding.columns
            np.subtract(rates, allowance[0], out=closing[0])
            np.subtract(-rates, allowance[1], out=closing[1])
            urgency = flat_closing / slack
            mode = int(urgency.argmax())
            step = 1 / urgency[mode] if urgency[mode] > 0 else np.inf
            if step > 1e-10:
                if corners is not None and len(yielding.mode):
                    nearest = (yielding.rate / np.maximum(corners[yielding.mode] - plastic[yielding.mode], 1e-30)).max()
                    end = min(1.0, max(least, done + 1 / nearest)) if nearest > 0 else 1.0
                shear_rate = shear_drive + yielding.rate @ yielding.shear
                if shear_rate < 0 < keep and (left := (keep * self.peak - self.shears[-1]) / shear_rate) <= min(
                    step, end - done
                ):
                    end, halt = done + max(left, 0.0), "strength_loss"
                last = step >= end - done
                step = min(step, end - done)
                self._move(step, distance, rates, shear_rate)
                done, idle = done + step, 0
                if last:
                    break
                slack -= step * flat_closing
                np.maximum(slack, _TOUCHING, out=slack)
            self.events, idle = self.events + 1, idle + 1
            released = yielding.add(mode, flat_closing[mode] + _STILL) if idle < 2 * len(slack) else None
            if released is None:
                halt = "unstable"
                break
            slack[mode] = np.inf
            if released:
                slack[released] = _TOUCHING
        self.capacity += done * change + yielding.hardening.reshape(2, -1) * (self.plastic - before)
        return halt

    def _move(self, step: float, distance: float, rates: Floats, shear_rate: float) -> None:
        modes, amounts = self.yielding.mode.copy(), step * self.yielding.rate
        # A spare slot may repeat a mode, so plain indexing would drop a share.
        np.add.at(self.plastic.ravel(), modes, amounts)
        self.forces += step * rates
        self._increments.append((modes, amounts))
        self.positions.append(self.positions[-1] + step * distance)
        self.shears.append(self.shears[-1] + step * shear_rate)
        self.peak = max(self.peak, self.shears[-1])
