"""The retrofit report: the plan, benefit against budget, and what each building needs."""

from typing import Any

import numpy as np
import polars as pl
from markupsafe import Markup
from matplotlib.ticker import FuncFormatter, MaxNLocator

from quakerank.formats.provenance import Provenance
from quakerank.messages import Language, Message, has_entry, translate
from quakerank.report import figures, maps
from quakerank.report.numbers import number, percent
from quakerank.report.page import render_page
from quakerank.report.retrofit_wording import PlanWording
from quakerank.risk.retrofit.plan import ACTIONS
from quakerank.screening.wording import standing_message

_STYLES = {
    "selected": (figures.SERIES_COLOURS[2], "s"),
    "infeasible": (figures.DAMAGE_COLOURS["collapse"], "X"),
    "demolish": (figures.RISK_COLOURS["high"], "^"),
    "retrofit": (figures.RISK_COLOURS["moderate"], "D"),
    "unassessed": (figures.RISK_COLOURS["unranked"], "P"),
    "passes": (figures.RISK_COLOURS["low"], "o"),
}
_WORKS = ("id", "name", "action", "add_wall_x", "add_wall_y", "risk", "score", "score_after", "still_high")
_MONEY = ("cost_ratio", "cost", "benefit")
_MOST_MARKERS = 60
_IN_TILES = ("retrofit.summary.retrofit", "retrofit.summary.unassessed")
_UNDER_CURVE = tuple(
    f"retrofit.summary.{name}" for name in ("optimal", "bounded", "by_shortfall", "by_shortfall_alone", "by_damage")
)


def retrofit_page(
    table: pl.DataFrame, wording: PlanWording, provenance: Provenance, warnings: list[str], problems: pl.DataFrame
) -> str:
    lang, plan, options = provenance.lang, wording.plan, wording.settings.retrofit
    method, summary = plan.screening.methods[0], wording.summary()
    selected = pl.col("selected") if plan.budget is not None else pl.lit(False)
    works = table.filter(pl.col("action").is_in(["retrofit", "demolish", "infeasible"]))
    shown = [name for name in (*_WORKS, *(_MONEY if options.has_rates else ())) if name in table]
    shown = [name for name in shown if works[name].count()]
    in_words = pl.col("action").replace_strict({a: translate(f"retrofit.action.{a}", lang) for a in ACTIONS})
    names = [name for name in ("id", "name") if name in table]
    objections = ["still_high"] if table["still_high"].count() else []
    reasons = [(message.text(lang), int(mask.sum())) for mask, message in plan.gaps]
    labels = {name: translate(key, lang) for name in table.columns if has_entry(key := f"retrofit.column.{name}")}
    labels |= {name: translate(f"retrofit.column.{name}", lang) for name in ("assumption", "reason", "buildings")}
    labels |= {"benefit": wording.benefit.text(lang), "cost_ratio": translate("retrofit.column.ratio", lang)}
    mapped = table.select(
        "^(longitude|latitude)$",
        state=pl.when(selected).then(pl.lit("selected")).otherwise(pl.col("action").cast(pl.String)),
    )
    return render_page(
        "retrofit",
        provenance,
        title=Message("retrofit.report.title"),
        summary=[line for line in summary if line.key not in (*_IN_TILES, *_UNDER_CURVE)],
        under_curve=[line for line in summary if line.key in _UNDER_CURVE],
        warnings=warnings,
        plan=plan,
        options=options,
        wording=wording,
        method=method.title(lang),
        standing=standing_message(method, lang),
        counts={action: int(mask.sum()) for action, mask in plan.actions.items()},
        curve=_curve(wording, lang),
        walls=_walls(works, lang),
        ratios=_ratios(works, options.demolish_above, lang),
        map=maps.category_map(mapped, "state", _categories(lang), lang),
        chosen=works.filter(selected).with_columns(in_words).select(shown),
        others=works.filter(~selected).with_columns(in_words).select(shown),
        unassessed=table.filter(action="unassessed").select(*names, "problems"),
        passing=table.filter(action="passes").select(*names, "risk", "score", *objections),
        assumptions=wording.assumptions(),
        reasons=pl.DataFrame(reasons, schema={"reason": pl.String, "buildings": pl.Int64}, orient="row"),
        labels=labels,
        problems=problems,
    )


def _categories(lang: Language) -> dict[str | None, maps.Category]:
    return {name: maps.Category(translate(f"retrofit.action.{name}", lang), *style) for name, style in _STYLES.items()}


def _curve(wording: PlanWording, lang: Language) -> Markup | None:
    plan, curve = wording.plan, wording.plan.curve()
    if curve.is_empty():
        return None
    with figures.chart(figures.FULL, label=translate("retrofit.report.curve", lang)) as drawn:
        axes, few = drawn.axes, curve.height <= _MOST_MARKERS
        label = translate("retrofit.report.best_first", lang)
        axes.plot(curve["budget"], curve["benefit"], marker="o" if few else "", markersize=3.5, label=label)
        if plan.budget is not None:
            # A budget far beyond all the work would squeeze the curve into a corner.
            if plan.budget <= 1.5 * curve["budget"][-1]:
                style: dict[str, Any] = {"color": figures.MUTED, "linestyle": "--", "linewidth": 1}
                axes.plot(
                    [plan.budget] * 2,
                    [0, curve["benefit"][-1]],
                    label=translate("retrofit.report.budget", lang),
                    **style,
                )
            colour, marker = _STYLES["selected"]
            label = translate("retrofit.report.this_plan", lang)
            axes.plot(plan.cost, plan.benefit, marker, color=colour, markersize=9, label=label, clip_on=False)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10]))
            axis.set_major_formatter(FuncFormatter(lambda value, _: number(value)))
        axes.set(xlabel=translate("retrofit.report.budget", lang), ylabel=wording.benefit.text(lang))
        axes.set(xlim=(0, None), ylim=(0, None))
        axes.grid(True)
        figures.legend(drawn)
    return drawn.svg


def _walls(works: pl.DataFrame, lang: Language) -> Markup | None:
    points = works.select("add_wall_x", "add_wall_y", "action").drop_nulls()
    if points.is_empty():
        return None
    with figures.chart(label=translate("retrofit.report.walls_caption", lang)) as drawn:
        maps.scatter_by_category(drawn.axes, points, _categories(lang), lang)
        x, y = (translate(f"retrofit.column.{name}", lang) for name in points.columns[:2])
        drawn.axes.set(xlabel=x, ylabel=y)
        drawn.axes.grid(True)
        figures.legend(drawn)
    return drawn.svg


def _ratios(works: pl.DataFrame, limit: float, lang: Language) -> Markup | None:
    ratios = works["cost_ratio"].drop_nulls().to_numpy()
    if not len(ratios):
        return None
    # The limit is an edge, so no bar holds both decisions. The last bar takes in all beyond it.
    edges = np.linspace(0, 2.5 * limit, 21)
    placed = np.clip(ratios, 1e-9, edges[-1]) * (1 - 1e-12)
    with figures.chart(label=translate("retrofit.report.ratios_caption", lang)) as drawn:
        for action, part in (("retrofit", placed[ratios <= limit]), ("demolish", placed[ratios > limit])):
            label = translate(f"retrofit.action.{action}", lang) if len(part) else None
            drawn.axes.hist(part, edges.tolist(), color=_STYLES[action][0], edgecolor="white", label=label)
        drawn.axes.axvline(limit, color=figures.INK, linestyle="--", linewidth=1)
        drawn.axes.xaxis.set_major_formatter(FuncFormatter(lambda share, _: percent(share, lang)))
        drawn.axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
        x, y = (translate(f"retrofit.column.{name}", lang) for name in ("cost_ratio", "buildings"))
        drawn.axes.set(xlabel=x, ylabel=y)
        figures.legend(drawn)
    return drawn.svg
