"""The set of hinges that are yielding, and how fast each one turns.

Rates solve a linear complementarity problem: a yielding hinge turns forwards and stays on its strength, and any other
does not turn. The inverse of the yielding hinges' block is updated by one row and column as a hinge joins or leaves.
A "mode" is one side of one hinge, numbered side × hinges + hinge.
"""

import numpy as np
from scipy.linalg.blas import dger

from quakerank.frame.grid import Flags, Floats, Ints
from quakerank.frame.influence import Control

_GROWTH = 32
_BACKWARDS = -1e-9


class Yielding:
    """Arrays have spare slots, which hold zeros, so that no update moves or reallocates memory."""

    def __init__(self, control: Control) -> None:
        self.control = control
        self.count = len(control.drive)
        self.hardening = control.influence.hardening.flatten()
        self.shear_per_unit = control.influence.from_floors @ control.floors[-1, :-1]
        self.mode = np.zeros(0, dtype=np.intp)
        self.hinge = np.zeros(0, dtype=np.intp)
        self.sign, self.rate, self.shear = np.zeros((3, 0))
        self.columns, self.inverse = np.zeros((0, self.count)), np.zeros((0, 0), order="F")
        self.free: list[int] = []
        self.updates = 0

    @property
    def modes(self) -> Ints:
        return np.asarray(self.mode[self.sign != 0])

    def stop_hardening(self, capped: Flags) -> None:
        """These modes have passed point C. One that is yielding leaves the set, and joins again with its new slope."""
        least = self.control.influence.least_hardening.ravel()
        changed = capped.ravel() & (self.hardening > least)
        for slot in np.flatnonzero(changed[self.mode] & (self.sign != 0)):
            self._release(slot)
        self.hardening[changed] = least[changed]

    def restart(self, excess: Floats) -> None:
        """Find the rates for a new loading. `excess` is how fast each mode would pass its strength if none turned."""
        if self.updates > max(200, len(self.mode)):
            self._invert()
        self.rate = self.inverse @ (excess[self.mode] * np.abs(self.sign))
        while len(self.rate) and self.rate[slot := self.rate.argmin()] < _BACKWARDS:
            self.rate -= self.inverse[:, slot] * (self.rate[slot] / self.inverse[slot, slot])
            self._release(slot)
        np.maximum(self.rate, 0, out=self.rate)

    def add(self, mode: int, excess: float) -> list[int] | None:
        """Let a mode yield, and return those that unload as a result; None if the frame cannot hold it.

        The mode is turned ever faster until it stops passing its strength. Any other that comes to rest on the way
        unloads, which also finds the stable branch where P-Delta lets a storey take all further drift.
        """
        if not self.free:
            self._grow()
        side, hinge = divmod(mode, self.count)
        sign = 1.0 - 2 * side
        column = self.control.column(hinge)
        if side:
            column = -column
        own = sign * column[hinge] + self.hardening[mode]
        on_others, from_others = column[self.hinge] * self.sign, sign * self.columns[:, hinge]
        released: list[int] = []
        rate = 0.0
        while True:
            slowing = self.inverse @ on_others
            pivot = own - from_others @ slowing
            needed = excess / pivot if pivot > 0 else np.inf
            urgency = slowing / (self.rate - _BACKWARDS)
            first = urgency.argmax()
            if urgency[first] <= 0 or urgency[first] * needed <= 1:
                break
            step = 1 / urgency[first]
            np.maximum(self.rate - step * slowing, 0, out=self.rate)
            rate, excess = rate + step, excess - step * pivot
            released.append(self._release(first))
        if pivot <= 0:
            return None
        self.rate -= needed * slowing
        np.maximum(self.rate, 0, out=self.rate)
        slot = self.free.pop()
        reaction = from_others @ self.inverse
        slowing[slot] = reaction[slot] = -1.0
        self._update(1 / pivot, slowing, reaction)
        self.mode[slot], self.hinge[slot], self.sign[slot], self.rate[slot] = mode, hinge, sign, rate + needed
        self.columns[slot], self.shear[slot] = column, sign * self.shear_per_unit[hinge]
        return released

    def _release(self, slot: np.intp) -> int:
        inverse = self.inverse
        self._update(-1 / inverse[slot, slot], inverse[:, slot].copy(), inverse[slot].copy())
        inverse[slot] = inverse[:, slot] = self.sign[slot] = self.rate[slot] = 0.0
        self.free.append(int(slot))
        return int(self.mode[slot])

    def _update(self, factor: float, column: Floats, row: Floats) -> None:
        dger(factor, column, row, a=self.inverse, overwrite_a=True)
        self.updates += 1

    def _invert(self) -> None:
        """Clear the rounding that many updates leave."""
        used = np.flatnonzero(self.sign)
        block = (self.columns[np.ix_(used, self.hinge[used])] * self.sign[used]).T
        self.inverse[np.ix_(used, used)] = np.linalg.inv(block + np.diag(self.hardening[self.mode[used]]))
        self.updates = 0

    def _grow(self) -> None:
        size = len(self.mode)
        more = max(_GROWTH, size // 6)
        for name in ("mode", "hinge", "sign", "rate", "shear", "columns"):
            old = getattr(self, name)
            setattr(self, name, np.concatenate([old, np.zeros((more, *old.shape[1:]), dtype=old.dtype)]))
        inverse = np.zeros((size + more, size + more), order="F")
        inverse[:size, :size] = self.inverse
        self.inverse = inverse
        self.free = list(range(size + more - 1, size - 1, -1))
