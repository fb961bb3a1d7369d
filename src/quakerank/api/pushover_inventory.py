"""`pushover INVENTORY`: an estimated curve in each direction for every row."""

import hashlib
import json
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from quakerank.api.pushover_assessment import assess_pushes
from quakerank.api.pushover_workers import run_locally, run_on_cluster
from quakerank.api.result import Result
from quakerank.api.run import FilePath, Run
from quakerank.capacity.parameters import PARAMETERS, is_curve_column
from quakerank.capacity.performance import LEVELS
from quakerank.formats.checkpoint import open_checkpoint
from quakerank.frame.analysis import Analysis
from quakerank.frame.estimate import analyse_survey, is_lasting, job_text, outcome_of
from quakerank.frame.survey import Survey, surveys
from quakerank.inventory.derived import DIRECTIONS
from quakerank.inventory.doubts import cell_problems, joined_once
from quakerank.inventory.model import Inventory
from quakerank.messages import LANGUAGES, InputError, Language, Message, translate
from quakerank.settings import Settings

_CURVE = {name: pl.Float64 for name in PARAMETERS if name != "period"} | dict.fromkeys(
    ("mechanism", "stop_reason"), pl.String
)
_FINDINGS = ("sheared", "overloaded", "modal_mass")
_OUTCOME = pl.Struct(
    {
        **dict.fromkeys(DIRECTIONS, pl.Struct(_CURVE)),
        "failure": pl.Struct(dict.fromkeys(LANGUAGES, pl.String)),
        **dict.fromkeys(("unsafe", *_FINDINGS), pl.Boolean),
    }
)
_ASSESSED = ("target_displacement", "performance")


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class InventoryPushover(Result):
    """One row per building, in the inventory's order."""

    _resumed: int = 0
    # A checkpoint that the user did not ask for goes once the result is safe.
    _spent_checkpoint: Path | None = None

    _command = "pushover"

    def write(self, path: FilePath) -> None:
        super().write(path)
        if self._spent_checkpoint:
            self._spent_checkpoint.unlink(missing_ok=True)

    def _summary(self) -> list[Message]:
        table = self.table
        lines = [Message("frame.summary.estimated", count=table["effective_period_x"].count(), total=table.height)]
        if assessed := table["performance"].count():
            counts = {level.lower(): (table["performance"] == level).sum() for level in LEVELS}
            lines.append(Message("frame.summary.levels", assessed=assessed, **counts))
        lines.append(Message("frame.summary.estimate"))
        return lines + ([Message("frame.summary.resumed", count=self._resumed)] if self._resumed else [])

    def _preview(self) -> pl.DataFrame:
        shown = ("^effective_period_[xy]$", "^yield_shear_coefficient_[xy]$", "performance")
        table = self.table.select("id", *shown)
        return table if table["performance"].count() else table.drop("performance")

    def _html(self) -> str:
        from quakerank.report.pushover_inventory import render_estimates

        return render_estimates(
            self.table, self._provenance, summary=self.summary, warnings=self.warnings, problems=self.problems
        )


@dataclass(frozen=True)
class RowEstimate:
    """One row's frame. Each of `analysis.responses` has its curve in `push` and its idealisation in `bilinear`."""

    analysis: Analysis
    # One row per direction: `direction`, then the columns of `assess`. Without a site, `problems` says what is missing.
    assessment: pl.DataFrame
    assumed: str | None


def estimate_row(inventory: Inventory, index: int, settings: Settings) -> RowEstimate:
    """In this process. Raises InputError where the row can have no frame."""
    one = inventory.take(index)
    surveyed = surveys(one, settings.lang, infill=settings.pushover.infill)
    survey, assumed, problems = surveyed.select("survey", "assumed", "problems").row(0)
    if survey is None:
        raise InputError("frame.error.nothing_estimated", file=inventory.name, reasons=problems)
    analysis = analyse_survey(Survey(**survey), settings.pushover)
    outcomes = _decoded(pl.Series([json.dumps(outcome_of(analysis))]))
    parts = [_assessed(outcomes[d], one, settings).select(pl.lit(d).alias("direction"), pl.all()) for d in DIRECTIONS]
    cautions = _cautions(surveyed, outcomes, _spared(outcomes, *(part["performance"] for part in parts)), settings.lang)
    parts = [part.with_columns(problems=joined_once(part["problems"], cautions)) for part in parts]
    return RowEstimate(analysis, pl.concat(parts), assumed)


def push_inventory(
    inventory: Inventory, run: Run, workers: int | None, scheduler: str | None, checkpoint: Path | None
) -> InventoryPushover:
    surveyed = surveys(inventory, run.lang, infill=run.settings.pushover.infill)
    texts = surveyed.select(
        pl.when(pl.col("problems").is_null()).then(pl.col("survey").struct.json_encode())
    ).to_series()
    if not texts.count():
        reasons = " | ".join(surveyed["problems"].value_counts(sort=True)["problems"].head(3))
        raise InputError("frame.error.nothing_estimated", file=inventory.name, reasons=reasons)
    outcomes, resumed = _run_jobs(texts, run, workers, scheduler, checkpoint)
    table = _table(inventory, surveyed, outcomes, run.settings)
    spared = _spared(outcomes, table["performance_x"], table["performance_y"])
    warnings = (*_warnings(table, outcomes), *_flattered(surveyed, outcomes, spared))
    cells = cell_problems(inventory, run.lang)
    cautions = _cautions(surveyed, outcomes, spared, run.lang)
    table = table.with_columns(problems=joined_once(table["problems"], cells, cautions))
    return InventoryPushover(table=table, _run=run, _inventory=inventory, _warnings=warnings, _resumed=resumed)


def _run_jobs(
    texts: pl.Series, run: Run, workers: int | None, scheduler: str | None, checkpoint: Path | None
) -> tuple[pl.DataFrame, int]:
    """Each row's outcome, and how many rows the checkpoint held. Rows that give the same frame are one job."""
    options, distinct = run.settings.pushover, texts.drop_nulls().unique(maintain_order=True)
    template = job_text("\0", options)
    keys = [hashlib.sha256(template.replace("\0", text).encode()).hexdigest()[:32] for text in distinct]
    row_keys = texts.replace_strict(distinct, keys, return_dtype=pl.String)
    with open_checkpoint(checkpoint) as (finished, record):
        resumed = int(row_keys.is_in(pl.Series(list(finished), dtype=pl.String).implode()).sum())
        waiting = [place for place, key in enumerate(keys) if key not in finished]
        jobs = ((keys[place], template.replace("\0", distinct[place])) for place in waiting)
        runner = run_on_cluster(jobs, scheduler) if scheduler and waiting else run_locally(jobs, len(waiting), workers)
        run.advance("frame.stage", len(keys) - len(waiting), len(keys))
        with closing(runner):
            for done, (key, outcome) in enumerate(runner, start=len(keys) - len(waiting) + 1):
                finished[key] = outcome
                if is_lasting(outcome):
                    record(key, outcome)
                run.advance("frame.stage", done, len(keys))
    return _decoded(row_keys.replace_strict(keys, [finished[key] for key in keys], return_dtype=pl.String)), resumed


def _decoded(outcomes: pl.Series) -> pl.DataFrame:
    return outcomes.fill_null("{}").str.json_decode(_OUTCOME).struct.unnest()


def _assessed(curves: pl.Series, inventory: Inventory, settings: Settings) -> pl.DataFrame:
    return assess_pushes(curves.struct.unnest().with_row_index(), inventory, settings)


def _table(inventory: Inventory, surveyed: pl.DataFrame, outcomes: pl.DataFrame, settings: Settings) -> pl.DataFrame:
    survey = surveyed["survey"].struct.unnest()
    modelled = survey["ground_storey_height"] + (survey["storeys"] - 1) * survey["typical_storey_height"]
    given = {column.name: column for column in (*inventory.table, *inventory.extra)}
    height = (given["height"].fill_null(modelled.round(3)) if "height" in given else modelled.round(3)).alias("height")
    with_height = Inventory(inventory.table.with_columns(height), inventory.rows, (), problems=inventory.problems)
    x, y = (_assessed(outcomes[direction], with_height, settings) for direction in DIRECTIONS)
    has_curve = outcomes["x"].is_not_null()
    of_assessment = [pl.select(pl.when(has_curve).then(part["problems"])).to_series() for part in (x, y)]
    order = pl.Enum(LEVELS)
    ranks = [part["performance"].cast(pl.String).cast(order).to_physical() for part in (x, y)]
    both = x["performance"].is_not_null() & y["performance"].is_not_null()
    results = pl.select(
        given["id"],
        given["storeys"],
        height,
        pl.lit(True).alias("estimate"),
        pl.when(both).then(pl.when(ranks[0] >= ranks[1]).then(x["performance"]).otherwise(y["performance"])),
        pl.when(both).then(pl.max_horizontal(x["demand_capacity_ratio"], y["demand_capacity_ratio"])),
        *(outcomes[d].struct.field(name).alias(f"{name}_{d}") for name in _CURVE for d in DIRECTIONS),
        *(part[name].alias(f"{name}_{d}") for name in _ASSESSED for d, part in zip(DIRECTIONS, (x, y), strict=True)),
        assumed=joined_once(surveyed["assumed"], x["assumed"], y["assumed"]),
        problems=joined_once(surveyed["problems"], outcomes["failure"].struct.field(settings.lang), *of_assessment),
    )
    # A curve that the inventory already held would be read in place of the new one.
    return results.hstack(
        [column for name, column in given.items() if name not in results and not is_curve_column(name)]
    )


def _spared(outcomes: pl.DataFrame, x: pl.Series, y: pl.Series) -> pl.Series:
    """The rows that have a curve and were not found to collapse in either direction."""
    return outcomes["x"].is_not_null() & x.ne_missing("Collapse") & y.ne_missing("Collapse")


def _cautions(surveyed: pl.DataFrame, outcomes: pl.DataFrame, spared: pl.Series, lang: Language) -> pl.Series:
    """Why a result that is better than collapse clears no building."""

    def words(key: str) -> pl.Expr:
        return pl.lit(translate(f"frame.problem.{key}", lang))

    cautions = pl.concat_str(
        words("no_clearance"),
        pl.when(surveyed["walls"]).then(words("walls")),
        *(words(key) + surveyed[key] for key in ("unknown", "unmodelled")),
        *(pl.when(outcomes[key]).then(words(key)) for key in _FINDINGS),
        separator="; ",
        ignore_nulls=True,
    )
    return pl.select(pl.when(spared).then(cautions)).to_series()


def _flattered(surveyed: pl.DataFrame, outcomes: pl.DataFrame, spared: pl.Series) -> Iterator[Message]:
    groups = {key: spared & surveyed[key].is_not_null() for key in ("unknown", "unmodelled")}
    for key, rows in {"walls": surveyed["walls"] & outcomes["x"].is_not_null(), **groups}.items():
        if count := rows.sum():
            yield Message(f"frame.warning.{key}", count=count)


def _warnings(table: pl.DataFrame, outcomes: pl.DataFrame) -> Iterator[Message]:
    unsafe, has_curve = outcomes["unsafe"].fill_null(False), outcomes["x"].is_not_null()
    groups = {
        "unsafe": unsafe,
        "failed": ~has_curve & ~unsafe,
        "unassessed": has_curve & table["performance"].is_null(),
    }
    for key, rows in groups.items():
        if (part := table.filter(rows)).height:
            yield Message(f"frame.warning.{key}", count=part.height, id=part["id"][0], cause=part["problems"][0])
