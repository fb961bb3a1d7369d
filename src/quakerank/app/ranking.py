"""A screening result as the page asks for it: filtered, sorted, and cut to a page of rows or a plot's points."""

from functools import cached_property
from typing import get_args

import polars as pl

from quakerank.app.models import Filter, Flag, Points, PointsRequest, Ranking, Rows, RowsRequest
from quakerank.app.plots import plots_of
from quakerank.messages import InputError, Language
from quakerank.screening.ranking import counted_groups
from quakerank.screening.run import Screening

FLAGS: tuple[Flag, ...] = get_args(Flag)
MOST_POINTS = 9_000
_RISKS = pl.Enum(["high", "moderate", "no_verdict", "low", "unranked"])
_MOST_TEXT_COLUMNS = 10
# A search for "sisli" finds Şişli and ŞİŞLİ. The last is the dot that lower-casing leaves of İ.
_PLAIN_LETTERS = dict(zip("\u0131\u015f\u011f\u00fc\u00f6\u00e7\u00e2", "isguoca", strict=True)) | {"\u0307": ""}


class RankedTable:
    def __init__(self, screening: Screening, lang: Language) -> None:
        table, inventory = screening.table, screening.inventory
        given = [name for name in ("name", "storeys", "year_built", "damage") if name in inventory.table.columns]
        places = [name for name in ("longitude", "latitude") if name in inventory.table.columns]
        results = [f"{method.name}_{part}" for method in screening.methods for part in ("score", "risk")]
        plots, axes = plots_of(screening, lang)
        unsure = pl.when(pl.col("rank").is_null()).then(pl.lit("unranked")).otherwise(pl.lit("no_verdict"))
        shown = table.select(
            "rank", "id", pl.col("risk").cast(pl.String).fill_null(unsure).cast(_RISKS), *given, *results, *places
        )
        bad_cells = pl.int_range(pl.len(), dtype=pl.UInt32).is_in(inventory.problems["index"].implode())
        lists = pl.col("near_cutoff", "verdict_flips", "outside_range", "assumed").is_not_null()
        flags = table.select("methods_disagree", lists, problems=bad_cells)
        self._table = shown.hstack(flags).hstack(axes).with_columns(building=screening.positions)
        self._texts = [
            *inventory.table.select(pl.col(pl.String)),
            *inventory.extra.select(pl.col(pl.String)).get_columns()[:_MOST_TEXT_COLUMNS],
        ]
        self.overview = Ranking.model_validate(
            {
                "counts": screening.counts(),
                "flags": flags.sum().row(0, named=True),
                "columns": [*shown.columns, *axes.columns],
                "plots": plots,
                "counted": [method.name for method in counted_groups(screening.methods, screening.ranking)[0]],
            }
        )

    def rows(self, request: RowsRequest) -> Rows:
        key = self._column(request.sort)
        chosen = self._matches(request).arg_true()
        order = key.gather(chosen).to_frame("key").with_columns(at=chosen)
        order = order.sort("key", descending=request.descending, nulls_last=True, maintain_order=True)
        page = self._table[order["at"].slice(request.offset, request.limit)].to_dicts()
        rows = [{"flags": [flag for flag in FLAGS if row.pop(flag)], **row} for row in page]
        return Rows(total=len(chosen), rows=rows)

    def points(self, request: PointsRequest) -> Points:
        x, y = (self._column(name, numeric=True).cast(pl.Float64) for name in (request.x, request.y))
        points = self._table.select("building", "id", "rank", "risk", matches=self._matches(request), x=x, y=y)
        points = points.filter(pl.col("x").is_finite(), pl.col("y").is_finite())
        thinned = [_thinned(points.filter(matches=matches), matches) for matches in (True, False)]
        kept = pl.concat(thinned).sort("rank", nulls_last=True).with_columns(pl.col("x", "y").round_sig_figs(8))
        return Points(total=points.height, **kept.to_dict(as_series=False))

    def _column(self, name: str, *, numeric: bool = False) -> pl.Series:
        if name not in self.overview.columns or (numeric and not self._table[name].dtype.is_numeric()):
            raise InputError("app.error.unknown_column", name=name)
        return self._table[name]

    def _matches(self, chosen: Filter) -> pl.Series:
        tests = [self._table[flag] for flag in chosen.flags]
        if chosen.risks:
            tests.append(self._table["risk"].is_in(chosen.risks))
        for name, (low, high) in chosen.ranges.items():
            values = self._column(name, numeric=True).cast(pl.Float64)
            tests += [values >= low] if low is not None else []
            tests += [values <= high] if high is not None else []
        words = _plain(pl.Series([chosen.text])).item().split()
        tests += [self._searched.str.contains(word, literal=True) for word in words]
        matches = pl.repeat(True, self._table.height, eager=True)
        for test in tests:
            matches &= test.fill_null(False)
        return matches

    @cached_property
    def _searched(self) -> pl.Series:
        return _plain(pl.select(pl.concat_str(self._texts, separator=" ", ignore_nulls=True)).to_series())


def _plain(text: pl.Series) -> pl.Series:
    return text.str.to_lowercase().str.replace_many(_PLAIN_LETTERS)


def _thinned(points: pl.DataFrame, keep_first: bool) -> pl.DataFrame:
    most = MOST_POINTS if keep_first else MOST_POINTS // 3
    if points.height <= most:
        return points
    first = most // 9 if keep_first else 0
    step = -((first - points.height) // (most - first))
    return pl.concat([points.head(first), points.slice(first).gather_every(step)])
