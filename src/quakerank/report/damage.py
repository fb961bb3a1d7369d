"""The damage report: of one earthquake, of a year's hazard, or of the methods side by side."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from quakerank.formats.provenance import Provenance
from quakerank.hazard.sites import column_values
from quakerank.inventory.model import Inventory
from quakerank.inventory.remarks import concerned
from quakerank.messages import Language, Message, translate
from quakerank.report import damage_figures
from quakerank.report.damage_labels import QUANTITIES, column_labels, degree_label
from quakerank.report.maps import value_map
from quakerank.report.numbers import number
from quakerank.report.page import render_page
from quakerank.risk.estimate import Estimate
from quakerank.risk.stock import Method
from quakerank.risk.vulnerability import Part, Vulnerability, building_counts

MOST_BARS = 20
MOST_TOTALS = 500


@dataclass(frozen=True, eq=False)
class Findings:
    """What every damage report shows."""

    provenance: Provenance
    inventory: Inventory
    vulnerability: Vulnerability
    answer: Sequence[Message]
    # Of an estimate, these begin with the shaking, the model and what the intervals cover.
    basis: Sequence[Message]
    warnings: Sequence[str]
    problems: pl.DataFrame


def estimate_page(
    findings: Findings, estimate: Estimate, table: pl.DataFrame, totals: Sequence[pl.DataFrame], matrix: pl.DataFrame
) -> str:
    """`totals`: those of the whole inventory, then those by group, if any."""
    lang, states, annual = findings.provenance.lang, estimate.vulnerability.states, estimate.scenario is None
    overall, grouped = totals[0].row(0, named=True), totals[-1]
    keys = [name for name in grouped.columns if name not in overall]
    rows = _named_totals(totals[0], grouped, keys, lang)
    bars = rows.filter(pl.col("buildings") > 0)
    largest = bars.filter(pl.col("buildings").rank("ordinal", descending=True) <= MOST_BARS + 1)
    shares = np.column_stack([largest[f"n_{state}"] / largest["buildings"] for state in states])
    names = largest[":name"].to_list()
    shown = "mean_damage_ratio" if table["mean_damage_ratio"].count() else "heavy_damage"
    results = [name for name in estimate.table.columns if table[name].count() and name != "heavy_damage"]
    listed = table.sort(shown, descending=True, nulls_last=True, maintain_order=True).select(
        name for name in ("id", "name", "taxonomy", *results, "problems") if name in table and table[name].count()
    )
    labels = column_labels([*listed.columns, *rows.columns, shown], states, lang)
    parts = estimate.scenario.parts if estimate.scenario else _covered(findings)
    shaking = {} if annual else {p.curves.measure: column_values(table, p.curves.measure.lower()) for p in parts}
    return _page(
        findings,
        "annual_title" if annual else "title",
        parts,
        shaking,
        [("", matrix)] if matrix.height else [],
        annual=annual,
        overall=overall,
        quantities=[name for name in QUANTITIES if overall[name] is not None],
        shares=damage_figures.shares_figure(names, shares, states, lang, with_undamaged=not annual) if names else None,
        bars_left_off=MOST_BARS if largest.height < bars.height else 0,
        totals=_with_intervals(rows.head(MOST_TOTALS + 1)) if keys else None,
        map=value_map(table, shown, labels[shown], lang),
        buildings=listed,
        labels=labels | {":name": ", ".join(column_labels(keys, (), lang).get(key, key) for key in keys)},
        digits={} if annual else {"mean_damage_ratio": 1, **{f"p_{state}": 2 for state in states}},
    )


def comparison_page(findings: Findings, methods: Sequence[Method], by_degree: pl.DataFrame) -> str:
    lang = findings.provenance.lang
    return _page(
        findings,
        "comparison_title",
        _covered(findings),
        {},
        [(each.label.text(lang), each.matrix) for each in methods if each.name in ("reliability_stock", "model")],
        comparison=damage_figures.comparison_figure(methods, lang),
        by_degree=by_degree,
        digits=dict.fromkeys(by_degree.columns, 1),
    )


def _page(
    findings: Findings,
    title: str,
    parts: Sequence[Part],
    shaking: dict[str, Any],
    matrices: Sequence[tuple[str, pl.DataFrame]],
    **context: Any,
) -> str:
    lang, counts = findings.provenance.lang, building_counts(findings.inventory)
    return render_page(
        "damage",
        findings.provenance,
        title=Message(f"damage.report.{title}"),
        findings=findings,
        curves=damage_figures.fragility_figure(parts, counts, findings.vulnerability.states, shaking, lang),
        shaken=bool(shaking),
        own_curves=any(part.curves.take(np.arange(1)) is not part.curves for part in parts),
        classes_left_off=damage_figures.MOST_CLASSES if len(parts) > damage_figures.MOST_CLASSES else 0,
        matrices=[_matrix_view(heading, matrix, lang) for heading, matrix in matrices],
        **context,
    )


def _covered(findings: Findings) -> list[Part]:
    covered = ~concerned(findings.vulnerability.gaps, len(findings.inventory))
    return [part.among(covered) for part in findings.vulnerability.parts if covered[part.rows].any()]


def _matrix_view(heading: str, matrix: pl.DataFrame, lang: Language) -> dict[str, Any]:
    shares = [name for name in matrix.columns if name.startswith("p_")]
    states, degrees = [name.removeprefix("p_") for name in shares], [degree_label(at) for at in matrix["mmi"]]
    names = [f"MMI {degree}" for degree in degrees]
    return {
        "heading": heading,
        "figure": damage_figures.shares_figure(names, matrix.select(shares).to_numpy(), states, lang),
        "table": matrix.with_columns(mmi=pl.Series(degrees)),
        "labels": column_labels(matrix.columns, states, lang),
        "digits": {"mean_damage_ratio": 1, **dict.fromkeys(shares, 2)},
    }


def _named_totals(overall: pl.DataFrame, grouped: pl.DataFrame, keys: Sequence[str], lang: Language) -> pl.DataFrame:
    rows = [overall.select(pl.lit(translate("damage.report.all", lang)).alias(":name"), pl.all())]
    if keys:
        texts = [grouped[key].cast(pl.String).fill_null(translate("common.unknown", lang)) for key in keys]
        names = pl.Series(":name", [", ".join(parts) for parts in zip(*texts, strict=True)])
        rows.append(grouped.select(names, *(name for name in overall.columns if name in grouped)))
    return pl.concat(rows, how="diagonal")


def _with_intervals(rows: pl.DataFrame) -> pl.DataFrame:
    """Each quantity as a number to sort by, with its interval beside it."""
    columns = [rows[":name"], rows["buildings"], *([rows["left_out"]] if rows["left_out"].sum() else [])]
    for name in (name for name in QUANTITIES if rows[name].count()):
        columns.append(rows[name])
        if f"{name}_low" in rows:
            ends = rows.select(f"{name}_low", f"{name}_high").iter_rows()
            texts = [
                None if low is None else f"{number(low, _digits(high))}–{number(high, _digits(high))}"
                for low, high in ends
            ]
            columns.append(pl.Series(f"interval:{name}", texts, pl.String))
    return pl.DataFrame(columns)


def _digits(value: float) -> int:
    return 0 if value >= 100 else 1
