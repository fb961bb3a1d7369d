"""Results on standard output; messages and progress on standard error."""

import re
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from quakerank.messages import Language, Message, translate
from quakerank.report.numbers import number

if TYPE_CHECKING:
    import polars as pl

    from quakerank.api.result import Result

ROWS_SHOWN = 20
PROBLEMS_SHOWN = 10
QUIET_SECONDS = 0.5
_RISK_STYLES = {"high": "bold red", "moderate": "yellow", "low": "blue"}
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def _plain(text: str, style: str = "") -> Text:
    """Users' text must not act as markup or as an escape sequence."""
    return Text(_CONTROL_CHARACTERS.sub(" ", text), style)


def _console(*, stderr: bool = False) -> Console:
    stream = sys.stderr if stderr else sys.stdout
    return Console(file=stream, highlight=False, width=None if stream.isatty() else 160)


def say(text: str, style: str = "", *, stderr: bool = False) -> None:
    _console(stderr=stderr).print(_plain(text, style), soft_wrap=True)


def show_error(message: Message, lang: Language) -> None:
    say(translate("common.error", lang, message=message), "red", stderr=True)


def show(result: "Result", *, with_table: bool, saved: Sequence[Path]) -> None:
    lang = result._run.lang
    if with_table and (text := result._text()):
        say(text)
    elif with_table:
        for title, table in result._terminal_tables():
            if title:
                say(title, "bold")
            show_table(table, lang, None if result._shows_all_rows else ROWS_SHOWN)
    for line in result.summary:
        say(line, stderr=not with_table)
    for warning in result.warnings:
        say(translate("common.warning", lang, message=warning), "yellow", stderr=True)
    _show_problems(result)
    for path in saved:
        say(translate("common.saved", lang, file=str(path)), stderr=True)


def show_table(frame: "pl.DataFrame", lang: Language, limit: int | None) -> None:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for name, dtype in frame.schema.items():
        table.add_column(_plain(name), justify="right" if dtype.is_numeric() else "left", overflow="fold")
    for row in (frame if limit is None else frame.head(limit)).iter_rows():
        table.add_row(*(_cell(name, cell, lang) for name, cell in zip(frame.columns, row, strict=True)))
    console = _console()
    with console.capture() as capture:
        console.print(table)
    print("\n".join(line.rstrip() for line in capture.get().splitlines()))
    if limit is not None and frame.height > limit:
        say(translate("common.more_rows", lang, count=frame.height - limit), "dim")
    say("")


def _cell(column: str, cell: object, lang: Language) -> Text:
    if isinstance(cell, float):
        return Text(number(cell, 0) if abs(cell) >= 1000 else f"{cell:.1f}" if abs(cell) >= 100 else f"{cell:.3f}")
    if column.endswith("risk") and cell in _RISK_STYLES:
        return Text(translate(f"common.risk.{cell}", lang), _RISK_STYLES[str(cell)])
    return _plain("" if cell is None else str(cell))


def _show_problems(result: "Result") -> None:
    lang, problems = result._run.lang, result.problems
    shown = problems.sort("severity", maintain_order=True).head(0 if result._shows_all_rows else PROBLEMS_SHOWN)
    for problem in shown.iter_rows(named=True):
        message = Message("common.problem", file=result._run.sources[0].name, **problem)
        say(
            translate(f"common.{'rejected' if problem['severity'] == 'error' else 'warning'}", lang, message=message),
            "yellow",
            stderr=True,
        )
    if 0 < shown.height < problems.height:
        say(translate("common.more_problems", lang, count=problems.height - shown.height), stderr=True)


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int], None] | None]:
    """A bar on a terminal, once the work has proved to be long."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    columns = (TextColumn("{task.description}"), BarColumn(), TaskProgressColumn(), TimeElapsedColumn())
    bar = Progress(*columns, console=_console(stderr=True), transient=True)
    task = bar.add_task("", total=None)
    # A timer, because reading a large file reports nothing until it is done.
    timer = threading.Timer(QUIET_SECONDS, bar.start)
    timer.start()
    try:
        yield lambda stage, done, total: bar.update(task, description=stage, completed=done, total=total)
    finally:
        timer.cancel()
        timer.join()
        if bar.live.is_started:
            bar.stop()
