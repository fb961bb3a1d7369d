"""The report of `calibrate`."""

from typing import Any

import numpy as np
import polars as pl
from markupsafe import Markup

from quakerank.evidence import tables
from quakerank.evidence.calibration import Calibration
from quakerank.evidence.model import FittedModel
from quakerank.evidence.sample import group_title
from quakerank.formats.provenance import Provenance
from quakerank.messages import Language, Message, translate
from quakerank.report.figures import DAMAGE_COLOURS, HALF, INK, MUTED, SERIES_COLOURS, chart, scatter
from quakerank.report.page import render_page
from quakerank.report.validation_tables import DIGITS, for_reading, labels

_LONGEST_LABEL = 28


def _scores_figure(calibration: Calibration, lang: Language) -> Markup:
    groups, count = calibration.model.groups, len(calibration.labels)
    jitter = np.random.default_rng(0).uniform(-0.25, 0.25, count)
    with chart(HALF, label=translate("evidence.calibration.scores_caption", lang)) as drawn:
        for row, group in enumerate(groups):
            members = calibration.labels == row
            colour = DAMAGE_COLOURS[next(iter(group.states))]
            scatter(drawn.axes, calibration.scores[members, 0], row + jitter[members], among=count, color=colour)
            drawn.axes.vlines(group.centroid[0], row - 0.38, row + 0.38, color=INK, linewidth=2.2)
        drawn.axes.set_yticks(range(len(groups)), [group_title(group.name).text(lang) for group in groups])
        drawn.axes.set_xlabel(translate("evidence.calibration.score", lang))
    return drawn.svg


def _structure_figure(model: FittedModel, lang: Language) -> Markup:
    strongest = sorted(model.functions[0].structure.items(), key=lambda item: abs(item[1]))[-15:]
    with chart(HALF, label=translate("evidence.calibration.structure_caption", lang)) as drawn:
        colours = [SERIES_COLOURS[size > 0] for _, size in strongest]
        drawn.axes.barh(range(len(strongest)), [size for _, size in strongest], height=0.6, color=colours)
        drawn.axes.set_yticks(range(len(strongest)), [name[:_LONGEST_LABEL] for name, _ in strongest])
        drawn.axes.axvline(0, color=MUTED, linewidth=0.8)
        drawn.axes.set(xlim=(-1, 1), xlabel=translate("evidence.label.structure", lang))
    return drawn.svg


def calibration_page(calibration: Calibration, provenance: Provenance, **notes: Any) -> str:
    """`notes` are the result's `summary`, `warnings` and `problems`."""
    model, lang = calibration.model, provenance.lang
    titles = {group.name: group_title(group.name).text(lang) for group in model.groups}
    constant = pl.col("variable").fill_null(translate("evidence.calibration.constant", lang))
    cutoffs = tables.cutoffs_table(model)
    if cutoffs.height:
        cutoffs = cutoffs.with_columns(test=pl.Series([translate(f"evidence.test.{t}", lang) for t in cutoffs["test"]]))
    classified = {"in_sample": model.classification, "out_of_sample": model.cross_validated_classification}
    named = pl.col("observed").replace(titles)
    return render_page(
        "calibration",
        provenance,
        title=Message("evidence.calibration.title"),
        model=model,
        scores=_scores_figure(calibration, lang),
        structure=_structure_figure(model, lang),
        functions=tables.coefficients_table(model).with_columns(constant).partition_by("function", include_key=False),
        tests=for_reading(tables.tests_table(model), lang),
        groups=tables.groups_table(model).with_columns(pl.col("group").replace(titles)),
        classifications={
            key: for_reading(tables.classification_frame(model, counts).with_columns(named), lang)
            for key, counts in classified.items()
        },
        shares=for_reading(tables.shares_table(model), lang),
        held_out=for_reading(tables.held_out_table(model), lang),
        cutoffs=for_reading(cutoffs, lang),
        labels=labels(lang) | titles,
        digits=DIGITS | dict.fromkeys(("coefficient", "cutoff"), 4) | dict.fromkeys(("standardised", "structure"), 3),
        **notes,
    )
