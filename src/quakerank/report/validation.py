"""The report of `validate`."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from quakerank.evidence.tables import CAUGHT, COUNTS, RATES, figures, parts_table, performance_table
from quakerank.evidence.validation import RANK, STOREYS, Performance, Validation
from quakerank.formats.provenance import Provenance
from quakerank.messages import Language, Message, translate
from quakerank.report.page import render_page
from quakerank.report.validation_figures import curves, intervals
from quakerank.report.validation_tables import DIGITS, for_reading, labels
from quakerank.screening.run import Screening

_AUC = ("method", "n", "damaged", "auc", "auc_low", "auc_high")


def _ordering(methods: Mapping[str, Performance], lang: Language) -> pl.DataFrame:
    keys = (each.against_storeys for each in methods.values())
    outcomes = [key and translate(f"evidence.outcome.{key}", lang) for key in keys]
    against = pl.Series("against_storeys", outcomes, pl.String)
    return for_reading(performance_table(methods).select(*_AUC, "gain_over_storeys", against, *CAUGHT), lang)


def validation_page(validation: Validation, screening: Screening, provenance: Provenance, **notes: Any) -> str:
    """`notes` are the result's `summary`, `warnings` and `problems`."""
    lang, methods, same = provenance.lang, validation.methods, validation.same_buildings
    verdicts = performance_table(methods).drop_nulls("accuracy").select("method", *RATES, *COUNTS, "damaged_rated_low")
    parts = None
    if validation.parts:
        group = pl.col("group").fill_null(translate("evidence.validation.blank", lang))
        parts = for_reading(parts_table(validation).select(group, *_AUC, *RATES), lang)
    return render_page(
        "validation",
        provenance,
        title=Message("evidence.validation.title"),
        options=validation.options,
        rank=figures(methods[RANK]),
        storeys=figures(methods[STOREYS]) if STOREYS in methods else None,
        curves=curves(methods, lang),
        intervals=intervals(methods, lang),
        ordering=_ordering(methods, lang),
        verdicts=for_reading(verdicts, lang),
        same=_ordering(same, lang) if same and same is not methods else None,
        parts=parts,
        assumptions=screening.assumptions,
        labels=labels(lang),
        digits=DIGITS,
        **notes,
    )
