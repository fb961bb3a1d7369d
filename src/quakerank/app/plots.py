"""Which two values the index plot shows for each method, and where its cut-offs lie."""

import polars as pl

from quakerank.app.models import Guide, Plot
from quakerank.messages import Language, translate
from quakerank.screening.method import Method
from quakerank.screening.run import Screening
from quakerank.screening.wording import step_label


def plots_of(screening: Screening, lang: Language) -> tuple[list[Plot], pl.DataFrame]:
    """The plots, and those of their axes that are not columns of the result."""
    plots, axes = [], pl.DataFrame()
    for method in screening.methods:
        if method.name == "hassan_sozen":
            walls = screening.values(method, "column_index", "wall_index_x", "wall_index_y")
            axes = walls.select(pl.min_horizontal("wall_index_x", "wall_index_y").alias("wall_index"), "column_index")
            axes = axes.select(pl.when(screening.table["hassan_sozen_score"].is_not_null()).then(pl.all()))
            guides = [Guide(label=text, start=(0, at), end=(at, 0)) for text, at in _cutoffs(method, lang)]
            x, y = axes.columns
            labels = translate("report.index.wall", lang), translate("report.index.column", lang)
        else:
            guides = [Guide(label=text, start=(0, at), end=(1, at)) for text, at in _cutoffs(method, lang)]
            x, y = "rank", f"{method.name}_score"
            labels = translate("report.heading.rank", lang), _label(method, "score", lang)
        plots.append(Plot(method=method.name, x=x, y=y, x_label=labels[0], y_label=labels[1], guides=guides))
    return plots, axes


def _cutoffs(method: Method, lang: Language) -> list[tuple[str, float]]:
    """Those that are the same for every building, and so can be drawn as a line."""
    names = [limit.cutoff for limit in method.limits if limit.score == "score" and method.gives_verdict]
    steps = {step.name: step for step in method.all_steps}
    fixed = {name: pl.select(steps[name].term.expr).item() for name in names if not steps[name].term.inputs}
    return [(f"{_label(method, name, lang)} {at:g}", at) for name, at in fixed.items()]


def _label(method: Method, name: str, lang: Language) -> str:
    return step_label(method, next(step for step in method.all_steps if step.name == name), lang)
