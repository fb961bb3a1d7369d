"""The report of one building's pushover."""

from typing import Any

import polars as pl

from quakerank.formats.provenance import Provenance
from quakerank.frame import results
from quakerank.frame.analysis import Analysis, Response
from quakerank.messages import Language, Message, translate
from quakerank.report.assess_figures import LEVEL_STATES
from quakerank.report.page import render_page
from quakerank.report.pushover_figures import curve_figure, drift_figure, elevations, plan_figure

_MODES_SHOWN = 6


def render_pushover(analysis: Analysis, provenance: Provenance, *, directions: pl.DataFrame, **context: Any) -> str:
    lang, floors = provenance.lang, analysis.structure.floors
    modes, hinges = results.mode_table(analysis).head(_MODES_SHOWN), results.hinge_table(analysis)
    rows = directions.iter_rows(named=True)
    centre = floors.centre[0] + floors.offset
    return render_page(
        "pushover",
        provenance,
        title=Message("frame.report.title"),
        building=analysis.members.building,
        states=LEVEL_STATES,
        analysis=analysis,
        options=provenance.settings.pushover,
        plan=plan_figure(analysis.members, (centre[0], centre[1]), lang),
        modes=modes,
        labels={name: translate(f"frame.label.{name}", lang) for name in modes.columns},
        pushes=[
            _push(response, row, analysis, hinges, lang) for response, row in zip(analysis.responses, rows, strict=True)
        ],
        **context,
    )


def _push(
    response: Response, row: dict[str, Any], analysis: Analysis, hinges: pl.DataFrame, lang: Language
) -> dict[str, Any]:
    stages = results.stages(response)
    return {
        "row": row,
        "stop": results.why_stopped(response),
        "curve": curve_figure(response, analysis.weight, row, lang),
        "drifts": drift_figure(response, stages, lang),
        "elevations": elevations(response, stages, lang),
        "counts": _hinge_counts(hinges.filter(direction=response.direction, stage="ultimate"), lang),
    }


def _hinge_counts(hinges: pl.DataFrame, lang: Language) -> pl.DataFrame:
    def worded(name: str, area: str) -> pl.Expr:
        words = {value: translate(f"frame.{area}.{value}", lang) for value in hinges[name].unique()}
        return pl.col(name).replace(words).alias(translate(f"frame.label.{name}", lang))

    states = {state: translate(f"frame.state.{state}", lang) for state in results.HINGE_STATES[1:]}
    counts = hinges.group_by("member", "action").agg(
        (pl.col("state") == state).sum().alias(label) for state, label in states.items()
    )
    return counts.sort("member", "action").select(
        worded("member", "kind"), worded("action", "action"), *states.values()
    )
