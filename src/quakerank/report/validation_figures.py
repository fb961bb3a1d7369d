"""ROC curves, capture curves and the AUCs with their intervals."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from markupsafe import Markup

from quakerank.evidence.measures import Ranking
from quakerank.evidence.prediction import Floats
from quakerank.evidence.validation import INSPECTED, RANK, STOREYS, Performance
from quakerank.messages import Language, translate
from quakerank.report.figures import FULL, INK, MUTED, RULE, SERIES_COLOURS, chart, legend
from quakerank.report.validation_tables import method_title

_MOST_VERTICES = 400
_COLOURS = SERIES_COLOURS[:6]


def _styles(names: list[str]) -> dict[str, dict[str, Any]]:
    methods = (name for name in names if name not in (RANK, STOREYS))
    styles: dict[str, dict[str, Any]] = {
        name: {"color": _COLOURS[i % len(_COLOURS)], "linestyle": "-" if i < len(_COLOURS) else "-.", "zorder": 3}
        for i, name in enumerate(methods)
    }
    # The rank lies under the others and is wider, because it is the same curve where only one method runs.
    return styles | {RANK: {"color": INK, "linewidth": 3.4}, STOREYS: {"color": MUTED, "linestyle": "--"}}


def curves(methods: Mapping[str, Performance], lang: Language) -> Markup:
    rankings = {name: each.ranking for name, each in methods.items() if each.ranking}
    styles = _styles(list(rankings))
    panels: dict[str, Callable[[Ranking], tuple[Floats, Floats]]] = {"roc": Ranking.roc, "capture": Ranking.capture}
    with chart((FULL[0], 5.2), label=translate("evidence.validation.curves", lang), ncols=2) as drawn:
        for axes, (kind, curve) in zip(drawn.panels, panels.items(), strict=True):
            axes.plot((0, 100), (0, 100), color=RULE, linewidth=1.2)
            for name, ranked in rankings.items():
                x, y = curve(ranked)
                kept = np.unique(np.linspace(0, len(x) - 1, _MOST_VERTICES).round().astype(int))
                axes.plot(100 * x[kept], 100 * y[kept], label=method_title(name, lang), clip_on=False, **styles[name])
            across = "false_alarms" if kind == "roc" else "inspected"
            axes.set(xlim=(0, 100), ylim=(0, 100), title=translate(f"evidence.validation.{kind}", lang))
            axes.set_xlabel(translate(f"evidence.validation.{across}", lang))
            axes.set_ylabel(translate("evidence.validation.found", lang))
        drawn.panels[1].set_xticks((0, *INSPECTED, 75, 100))
        drawn.panels[1].grid(axis="x")
        legend(drawn, columns=3)
    return drawn.svg


def intervals(methods: Mapping[str, Performance], lang: Language) -> Markup:
    shown = {
        name: (each.auc, each.interval) for name, each in methods.items() if each.auc is not None and each.interval
    }
    styles = _styles(list(shown))
    with chart((FULL[0], 0.7 + 0.3 * len(shown)), label=translate("evidence.validation.intervals", lang)) as drawn:
        axes = drawn.axes
        axes.axvline(0.5, color=RULE, linewidth=1.6)
        for row, (name, (auc, interval)) in enumerate(shown.items()):
            axes.plot(interval, (row, row), color=styles[name]["color"], clip_on=False)
            axes.plot(auc, row, "o", color=styles[name]["color"], clip_on=False)
            if name == STOREYS:
                axes.axvline(auc, color=MUTED, linestyle="--", linewidth=1)
        axes.set_yticks(range(len(shown)), [method_title(name, lang) for name in shown])
        lowest = min(interval[0] for _, interval in shown.values())
        axes.set(xlim=(max(min(lowest - 0.03, 0.4), 0), 1), ylim=(len(shown) - 0.5, -0.5), xlabel="AUC")
    return drawn.svg
