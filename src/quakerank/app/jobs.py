"""Running a command of the API for the page, and keeping its result."""

import shlex
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import replace
from importlib import import_module
from typing import Any, get_args

from quakerank.api.explain import ExplainResult
from quakerank.api.result import Result
from quakerank.api.run import Progress
from quakerank.api.screen import ScreenResult
from quakerank.app.models import FileRole, Job, Outcome
from quakerank.app.ranking import RankedTable
from quakerank.app.workspace import Held, Workspace, fingerprint, size_of
from quakerank.inventory.model import Inventory
from quakerank.messages import InputError

_SCENARIO: tuple[str, ...] = get_args(FileRole)
# All else that a command is told goes by way of the settings, so that the config file repeats the run.
_ARGUMENTS = {"damage": (*_SCENARIO, "by"), "retrofit": _SCENARIO}
_SEVERAL_FILES = ("shakemap", "hazard")


def outcome_of(workspace: Workspace, job: Job, advance: Progress | None) -> Outcome:
    id = fingerprint(job.model_dump())
    if (held := workspace.results.get(id)) is None:
        with nullcontext() if job.command == "explain" else workspace.heavy:
            held = workspace.results.get(id) or _run(workspace, job, id, advance)
    result, lang = held.result, held.result._run.lang
    of_file = result._inventory.warnings if result._inventory else ()
    summary = [] if job.command == "explain" else [workspace.notice(message, lang) for message in result._summary()]
    warnings = [workspace.notice(message, lang) for message in (*of_file, *result._warnings)]
    return Outcome(id=id, summary=summary, warnings=warnings, ranking=held.ranked.overview if held.ranked else None)


def _run(workspace: Workspace, job: Job, id: str, advance: Progress | None) -> Held:
    arguments = _arguments(workspace, job)
    inventory = workspace.building(job)[0] if job.command == "explain" else workspace.inventory(job, advance)
    command: Callable[..., Result] = getattr(import_module(f"quakerank.api.{job.command}"), job.command)
    own_id = [inventory.table["id"][0]] if job.command == "explain" else []
    result = command(inventory, *own_id, **arguments, config=job.settings, progress=advance)
    if isinstance(result, ExplainResult):
        # Taken alone, every building would be the first of one.
        result = replace(result, _sheet=replace(result._sheet, rank=None))
    ranked = RankedTable(result._screening, result._run.lang) if isinstance(result, ScreenResult) else None
    held = Held(result, job, _command_line(workspace, job, inventory), ranked)
    return workspace.results.put(id, held, size_of(inventory) + result.table.estimated_size())


def _arguments(workspace: Workspace, job: Job) -> dict[str, Any]:
    arguments: dict[str, Any] = {"by": job.by} if job.by else {}
    for role, files in job.files.items():
        paths = [workspace.path(file) for file in files]
        if len(paths) > 1 and role not in _SEVERAL_FILES:
            raise InputError("app.error.one_file", name=role)
        arguments[role] = paths if role in _SEVERAL_FILES else paths[0]
    stray = sorted(arguments.keys() - set(_ARGUMENTS.get(job.command, ())))
    if job.command != "explain" and (job.changes or job.building is not None):
        stray.append("building")
    if stray:
        raise InputError("app.error.not_taken", command=job.command, names=stray)
    return arguments


def _command_line(workspace: Workspace, job: Job, inventory: Inventory) -> str:
    files = [*job.files.items(), *([("members", [job.members])] if job.members else [])]
    flags = [(f"--{role.replace('_', '-')}", workspace.path(file).name) for role, each in files for file in each]
    flags += [("--by", " ".join(job.by.split()))] if job.by else []
    words = ["quakerank", job.command, inventory.name, *(word for flag in flags for word in flag)]
    # Double quotes serve in every shell, those of Windows too.
    return " ".join(word if shlex.quote(word) == word else f'"{word}"' for word in words)
