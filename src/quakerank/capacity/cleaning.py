"""From what an analysis program recorded to a curve that starts at the origin and only moves forwards."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from quakerank.capacity.idealisation import FEWEST_POINTS, Array
from quakerank.messages import InputError, Message

# Beyond these, in m and kN, a step has diverged whatever unit was meant.
_LARGEST_DISPLACEMENT, _LARGEST_SHEAR = 1e5, 1e12
# A base shear under this many kN, or this share of the typical one, is rounding.
_NO_SHEAR, _NEGLIGIBLE = 0.01, 1e-3


@dataclass(frozen=True)
class Curve:
    """Roof displacement in m and base shear in kN, and what was done to the record to get them."""

    displacement: Array
    shear: Array
    gravity_offset: float = 0.0
    mirrored: bool = False
    diverged_steps: int = 0

    @property
    def notes(self) -> list[Message]:
        done = {
            Message("assess.cleaned.offset", millimetres=f"{1000 * self.gravity_offset:.3g}"): abs(self.gravity_offset)
            >= 1e-5,
            Message("assess.cleaned.mirrored"): self.mirrored,
            Message("assess.cleaned.diverged", count=self.diverged_steps): self.diverged_steps,
        }
        return [note for note, applies in done.items() if applies]


def cleaned(displacement: ArrayLike, shear: ArrayLike) -> Curve:
    """Remove the gravity steps and their offset, turn a negative push round, and cut off a diverged tail."""
    d, v = np.asarray(displacement, dtype=float), np.asarray(shear, dtype=float)
    sane = _before_first(~((np.abs(d) < _LARGEST_DISPLACEMENT) & (np.abs(v) < _LARGEST_SHEAR)))
    diverged = len(d) - sane
    if sane < FEWEST_POINTS - 1:
        raise InputError("capacity.curve.few_points", count=sane, fewest=FEWEST_POINTS)
    d, v, offset = _from_origin(d[:sane], v[:sane])
    # Programs disagree on the sign of a base reaction, so each axis is turned by itself.
    early = slice(1, max(2, len(d) // 4))
    backwards, reversed_shear = (bool(np.median(values[early]) < 0) for values in (d, v))
    d, v = -d if backwards else d, -v if reversed_shear else v
    _refuse_second_push(d, v)
    sound = _before_first(_is_diverged(d, v))
    # A step backwards is the structure shedding load where it stands.
    return Curve(np.maximum.accumulate(d[:sound]), v[:sound], offset, backwards, diverged + len(d) - sound)


def _before_first(flags: np.ndarray) -> int:
    return int(np.argmax(flags)) if flags.any() else len(flags)


def _from_origin(d: Array, v: Array) -> tuple[Array, Array, float]:
    """The push alone, measured from the last step without shear. A record that omits that step is given it."""
    typical = float(np.median(np.abs(v)))
    unloaded = _before_first(np.abs(v) > max(_NEGLIGIBLE * typical, _NO_SHEAR))
    if unloaded == len(v):
        raise InputError("capacity.curve.no_push")
    if not unloaded and d[0] == 0:
        if abs(v[0]) > 0.05 * typical:
            raise InputError("capacity.curve.no_elastic_part")
        unloaded = 1
    if not unloaded:
        return np.append(0.0, d), np.append(0.0, v), 0.0
    start = unloaded - 1
    return d[start:] - d[start], v[start:] - v[start], float(d[start])


def _refuse_second_push(d: Array, v: Array) -> None:
    """Two unlabelled curves, or a cyclic test, must not pass for one curve that fails where the first ends."""
    back_at_start = (np.abs(d) < 0.1 * np.maximum.accumulate(d)) & (np.abs(v) < 0.1 * np.maximum.accumulate(v))
    if back_at_start[: -FEWEST_POINTS + 1].any():
        raise InputError("capacity.curve.second_push")


def _is_diverged(d: Array, v: Array) -> np.ndarray:
    """For each point, whether no structure that had behaved as this one has so far could reach it in one step."""
    step, gain = np.abs(np.diff(d)), np.diff(np.maximum.accumulate(np.abs(v)))
    reach, peak = (np.maximum.accumulate(values)[:-1] for values in (d, np.abs(v)))
    longest = np.append(0.0, np.maximum.accumulate(step)[:-1])
    # A tenth more strength, gained at three times the secant stiffness.
    spike = (gain > 0.1 * peak) & (gain * reach > 3 * peak * np.diff(d))
    # Event-to-event programs take long steps, so a leap counts only after many short ones.
    leap = step > reach * np.where(longest < 0.1 * reach, 1, 1000)
    under_way = (reach > 0) & (peak > 0.2 * np.median(np.abs(v)))
    return np.asarray(np.append(False, (spike | leap) & under_way))
