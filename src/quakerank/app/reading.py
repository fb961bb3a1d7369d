"""How a file was read, with enough of the file itself to correct that."""

from collections.abc import Mapping
from pathlib import Path

import polars as pl

from quakerank.api.check import check
from quakerank.api.run import Progress, start
from quakerank.app.models import Header, MethodNeeds, Problem, Reading, Study
from quakerank.app.wording import notice
from quakerank.app.workspace import Workspace
from quakerank.formats.previews import Preview, preview
from quakerank.inventory.columns import COLUMNS
from quakerank.inventory.headers import column_named
from quakerank.inventory.model import Inventory
from quakerank.inventory.options import ReadOptions
from quakerank.messages import InputError, Language
from quakerank.settings import Settings

_MOST_PROBLEMS = 1000
_MOST_GROUPS = 100


def reading_of(workspace: Workspace, study: Study, lang: Language, advance: Progress | None) -> Reading:
    source = workspace.source(study)
    settings, members = Settings(), None
    try:
        with start({"config": study.settings}) as run:
            settings = run.settings
        members = workspace.path(study.members) if study.members else None
        inventory = workspace.inventory(study, advance)
        with workspace.heavy:
            reading = _checked(inventory, study, settings.lang)
    except InputError as error:
        reading = Reading(failure=workspace.failure(error, lang))
    file = _preview(workspace, source, settings.read, settings.map)
    read = {header.header: header for header in reading.headers}
    reading.sheets = file.sheets
    reading.headers = list(read.values()) or [_likely(header, settings) for header in file.samples]
    for header in reading.headers:
        header.samples = file.samples.get(header.header, [])
    if members:
        schedule = _preview(workspace, members, settings.members.read, settings.members.map)
        reading.member_sheets, reading.member_headers = schedule.sheets, list(schedule.samples)
    return reading


def listed_problems(problems: pl.DataFrame, lang: Language) -> list[Problem]:
    shown = problems.sort("severity", maintain_order=True).head(_MOST_PROBLEMS).to_dicts()
    return [Problem(**notice(problem.pop("cause"), lang).model_dump(), **problem) for problem in shown]


def _likely(header: str, settings: Settings) -> Header:
    column = settings.map.get(header, column_named(header))
    unit = settings.units.get(header, "")
    return Header(header=header, column=column if column in COLUMNS else None, unit=unit, note=None, samples=[])


def _preview(workspace: Workspace, source: Path | str, options: ReadOptions, mapped: Mapping[str, str]) -> Preview:
    key = f"{source} {options!r}"
    if (known := workspace.previews.get(key)) is not None and known.samples:
        return known
    with workspace.heavy:
        return workspace.previews.put(
            key, preview(source, options, lambda header: column_named(header) or mapped.get(header))
        )


def _makes_groups(column: pl.Series) -> bool:
    most = min(_MOST_GROUPS, len(column) / 2)
    measured = column.name in COLUMNS and COLUMNS[column.name].group in ("members", "indices")
    return not measured and column.head(10 * _MOST_GROUPS).n_unique() <= most and 1 < column.n_unique() <= most


def _checked(inventory: Inventory, study: Study, lang: Language) -> Reading:
    result = check(inventory, config=study.settings)
    rejected = int((result.table["severity"] == "error").sum())
    return Reading(
        headers=[
            Header(
                header=each.header,
                column=each.column,
                unit=each.unit,
                note=notice(each.note, lang).text if each.note else None,
                samples=[],
            )
            for each in inventory.readings
        ],
        buildings=len(inventory),
        blanks={column.name: column.null_count() for column in inventory.table},
        groupings=[column.name for column in (*inventory.table, *inventory.extra) if _makes_groups(column)],
        notes=[notice(note, lang) for note in inventory.notes],
        warnings=[notice(warning, lang) for warning in inventory.warnings],
        methods=[
            MethodNeeds(method=method, buildings=count, needs=needs and notice(needs, lang, names_only=True).text)
            for method, count, needs in result.methods.select("method", "buildings", "needs").rows()
        ],
        unmapped_damage=list(inventory.unmapped_damage),
        rejected=rejected,
        doubtful=result.table.height - rejected,
        problems=listed_problems(result.table, lang),
    )
