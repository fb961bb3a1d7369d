"""One building's estimated pushover curves."""

import re

from quakerank.api.pushover_inventory import estimate_row
from quakerank.api.run import start
from quakerank.app.models import Building, Curve, Curves
from quakerank.app.wording import notice
from quakerank.app.workspace import Workspace


def curves_of(workspace: Workspace, request: Building) -> Curves:
    building, _ = workspace.building(request)
    with start({"config": request.settings}) as run:
        estimate = estimate_row(building, 0, run.settings)
    rows = estimate.assessment.to_dicts()
    remarks = [row[name] for name in ("problems", "assumed") for row in rows] + [estimate.assumed]
    parts = dict.fromkeys(part for remark in remarks if remark for part in remark.split("; "))
    problems = {part for row in rows for part in (row["problems"] or "").split("; ")}
    curves = [
        Curve(
            direction=response.direction,
            roof_displacement=response.push.displacement.tolist(),
            base_shear=response.push.shear.tolist(),
            yield_point=(response.bilinear.yield_displacement, response.bilinear.yield_shear),
            ultimate_point=(response.bilinear.ultimate_displacement, response.bilinear.ultimate_shear),
            mechanism=response.mechanism,
            **{name: row[name] for name in ("effective_period", "yield_shear_coefficient")},
            **{name: row[name] for name in ("target_displacement", "performance")},
        )
        for response, row in zip(estimate.analysis.responses, rows, strict=True)
    ]
    return Curves(
        curves=curves,
        problems=[notice(_as_in_form(part), run.lang, names_only=True) for part in parts if part in problems],
        assumed=[notice(part, run.lang) for part in parts if part not in problems],
    )


def _as_in_form(text: str) -> str:
    """A missing value is typed in beside the curve, so only its name is wanted."""
    return re.sub(r"--set (\w+)=[\w.]*\w( (?=--set))?", lambda found: found[1] + (" + " if found[2] else ""), text)
