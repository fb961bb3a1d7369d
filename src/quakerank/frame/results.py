"""One building's analysis as tables. kN, m, seconds and radians."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from quakerank.frame.analysis import Analysis, Response
from quakerank.frame.grid import Flags, Ints
from quakerank.frame.hinges import Action, Hinges
from quakerank.frame.members import Kind
from quakerank.frame.push import State
from quakerank.messages import InputError, Message

# Kalem's three symbols: from B to halfway to C, from there to C, and beyond C.
HINGE_STATES = ("elastic", "initial_yielding", "major_yielding", "failure")
_MODES_SHOWN = 12


def hinge_states(hinges: Hinges, state: State) -> Ints:
    """Each hinge's place in HINGE_STATES."""
    return np.asarray(np.digitize((state.plastic / hinges.capping).max(axis=0), (1e-9, 0.5, 1 - 1e-9)))


def why_stopped(response: Response) -> Message:
    hinges, members = response.hinges, response.structure.members
    used = (response.push.state(np.inf).plastic / hinges.ultimate).max(axis=0) * members.upright[hinges.member]
    return Message(f"frame.stop.{response.push.stop}", member=members.name(hinges.member[used.argmax()]))


def sheared(response: Response) -> list[Message]:
    """The columns and walls that have failed in shear by the end of the push."""
    return failed_uprights(response, np.inf, response.hinges.action == Action.SHEAR)


def failed_uprights(response: Response, displacement: float, among: Flags | bool = True) -> list[Message]:
    """The columns and walls with one of these hinges beyond point C, at a roof displacement."""
    hinges, members = response.hinges, response.structure.members
    failed = hinge_states(hinges, response.push.state(displacement)) == HINGE_STATES.index("failure")
    failed &= among & members.upright[hinges.member]
    return [members.name(member) for member in np.unique(hinges.member[failed])]


def why_not_idealised(response: Response) -> Message | None:
    try:
        response.parameters()
    except InputError as error:
        # Every yield adds a point, so too few points mean that nothing yielded.
        return Message("capacity.curve.no_yield") if error.message.key == "capacity.curve.few_points" else error.message
    return None


def parameters(response: Response) -> dict[str, float]:
    """The idealised curve; nothing where the push ended before any yield."""
    return {} if why_not_idealised(response) else response.parameters()


def stages(response: Response) -> dict[str, State]:
    """The frame at the idealised yield point, and at the end of the push."""
    ultimate = {"ultimate": response.push.state(np.inf)}
    if known := parameters(response):
        return {"yield": response.push.state(known["yield_displacement"]), **ultimate}
    return ultimate


def curve_table(response: Response) -> pl.DataFrame:
    points = np.column_stack([response.push.displacement, response.push.shear])
    # Symmetric hinges yield within rounding of each other.
    apart = (np.abs(np.diff(points, axis=0)) > 1e-7 * points.max(axis=0)).any(axis=1)
    points = points[np.insert(apart, 0, True)]
    if len(points) == 2:
        points = np.linspace(points[0], points[1], 3)
    return pl.DataFrame(
        {
            "direction": response.direction,
            "roof_displacement": points[:, 0],
            "base_shear": points[:, 1],
            "period": response.mode.period,
            "participation_factor": response.mode.participation_factor,
            "modal_mass_ratio": response.mode.mass_ratio,
            "mechanism": pl.repeat(response.mechanism, len(points), dtype=pl.String, eager=True),
            "stop_reason": response.push.stop,
        }
    )


def direction_table(analysis: Analysis) -> pl.DataFrame:
    rows = [
        {
            "direction": response.direction,
            "period": response.mode.period,
            "peak_base_shear": float(response.push.shear.max()),
            **parameters(response),
            "mechanism": response.mechanism,
            "stop_reason": response.push.stop,
            "equilibrium_residual": max(state.residual for state in stages(response).values()),
        }
        for response in analysis.responses
    ]
    return pl.DataFrame(rows, schema_overrides={"mechanism": pl.String})


def mode_table(analysis: Analysis) -> pl.DataFrame:
    modes = analysis.modes
    factors = {"participation_factor": modes.participation, "modal_mass_ratio": modes.mass_ratio}
    by_axis = {
        f"{name}_{d}": values[:, axis].round(9) + 0.0 for name, values in factors.items() for axis, d in enumerate("xy")
    }
    return pl.DataFrame({"period": modes.periods, **by_axis}).head(_MODES_SHOWN).with_row_index("mode", offset=1)


def _each_stage(analysis: Analysis) -> Iterator[tuple[Response, dict[str, str], State]]:
    for response in analysis.responses:
        for stage, state in stages(response).items():
            yield response, {"direction": response.direction, "stage": stage}, state


def drift_table(analysis: Analysis) -> pl.DataFrame:
    return pl.concat(
        pl.DataFrame({**labels, "storey": np.arange(len(state.floors)) + 1, "drift": response.storey_drifts(state)})
        for response, labels, state in _each_stage(analysis)
    )


def hinge_table(analysis: Analysis) -> pl.DataFrame:
    """Only hinges that have yielded. Deformations are rotations, drifts (shear, infill) or strains (axial)."""
    members, rows = analysis.members, []
    for response, labels, state in _each_stage(analysis):
        hinges = response.hinges
        states = hinge_states(hinges, state)
        for hinge in np.flatnonzero(states):
            member, side = hinges.member[hinge], state.plastic[:, hinge].argmax()
            bends = hinges.action[hinge] == Action.MOMENT
            rows.append(
                (
                    *labels.values(),
                    Kind(members.kind[member]).name.lower(),
                    int(members.storey[member]),
                    members.position(member),
                    Action(hinges.action[hinge]).name.lower(),
                    "xy"[members.axis[member] ^ hinges.plane[hinge]],
                    ("start" if hinges.position[hinge] < 0.5 else "end") if bends else None,
                    HINGE_STATES[states[hinge]],
                    state.plastic[side, hinge] / hinges.unit[hinge],
                    hinges.capping[side, hinge] / hinges.unit[hinge],
                    state.hinge_forces[hinge],
                )
            )
    texts = dict.fromkeys(
        ("direction", "stage", "member", "storey", "at", "action", "plane", "end", "state"), pl.String
    )
    numbers = dict.fromkeys(("plastic_deformation", "deformation_capacity", "force"), pl.Float64)
    return pl.DataFrame(rows, {**texts, "storey": pl.Int64, **numbers}, orient="row")
