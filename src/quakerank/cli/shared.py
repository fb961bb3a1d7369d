"""The options that all commands share, and the one way in which a result or an error reaches the user."""

import inspect
import tomllib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from quakerank.cli import terminal
from quakerank.messages import InputError, Language

if TYPE_CHECKING:
    from quakerank.api.result import Result
    from quakerank.api.run import SharedOptions

InventoryArgument = Annotated[
    str,
    typer.Argument(metavar="INVENTORY", help="A table of buildings, or example:erzincan, afyon, bingol or schools."),
]
LanguageOption = Annotated[Literal["en", "tr"] | None, typer.Option(help="Language of messages and reports.")]
Pairs = list[str] | None


def _shared_parameters(
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Save as csv, xlsx, parquet, json, geojson or gpkg."),
    ] = None,
    report: Annotated[Path | None, typer.Option(metavar="FILE.html", help="Save a self-contained report.")] = None,
    set_: Annotated[Pairs, typer.Option("--set", metavar="COLUMN=VALUE", help="Fill a column's blanks.")] = None,
    map_: Annotated[Pairs, typer.Option("--map", metavar="HEADER=COLUMN", help="Say what a header means.")] = None,
    members: Annotated[Path | None, typer.Option(metavar="FILE", help="A schedule of columns and walls.")] = None,
    config: Annotated[Path | None, typer.Option(metavar="FILE.toml", help="Read settings from a file.")] = None,
    option: Annotated[
        Pairs, typer.Option(metavar="KEY=VALUE", help="One setting of the config file, such as read.sheet=Survey.")
    ] = None,
    lang: LanguageOption = None,
    strict: Annotated[bool, typer.Option("--strict", help="Exit 1 if any value was rejected.")] = False,
) -> None:
    """Only the signature is used."""


def command(function: Callable[..., "Result"]) -> Callable[..., None]:
    """Make a command of a function that takes `shared` (the API's keyword arguments) and returns a result."""
    own = [parameter for parameter in inspect.signature(function).parameters.values() if parameter.name != "shared"]
    parameters = [*own, *inspect.signature(_shared_parameters).parameters.values()]

    def run(**given: Any) -> None:
        with reporting_errors(given["lang"]):
            outputs = [path for path in (given["output"], given["report"]) if path]
            _check_destinations(outputs, given["output"])
            with terminal.progress_bar() as progress:
                shared: SharedOptions = {
                    "config": given["config"],
                    "options": {
                        key: _setting(key, text) for key, text in named_values("--option", given["option"]).items()
                    },
                    "set": named_values("--set", given["set_"]),
                    "map": named_values("--map", given["map_"], last=True),
                    "members": given["members"],
                    "lang": given["lang"],
                    "progress": progress,
                }
                result = function(shared=shared, **{parameter.name: given[parameter.name] for parameter in own})
                _save(result, given["output"], given["report"])
            terminal.show(result, with_table=not given["output"], saved=outputs)
        if given["strict"] and (result.problems["severity"] == "error").any():
            raise typer.Exit(1)

    run.__doc__ = function.__doc__
    run.__signature__ = inspect.Signature([p.replace(kind=p.KEYWORD_ONLY) for p in parameters])  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


@contextmanager
def reporting_errors(lang: Language | None) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        terminal.show_error(error.message, lang or error.lang)
        raise typer.Exit(2) from None
    except BaseException as error:
        # An interrupt that lands while Polars is calling back into Python comes out as a panic.
        if type(error).__name__ == "PanicException" and "KeyboardInterrupt" in str(error):
            raise typer.Exit(130) from None
        raise


def _check_destinations(outputs: list[Path], table: Path | None) -> None:
    from quakerank.formats.atomic import check_destination
    from quakerank.formats.output import check_format

    if table:
        check_format(table)
    for path in outputs:
        check_destination(path)
    if len({path.resolve() for path in outputs}) < len(outputs):
        raise InputError("common.same_outputs", file=str(outputs[0]))


def _save(result: "Result", output: Path | None, report: Path | None) -> None:
    if output:
        result._run.advance("common.stage.writing", 0, 1)
        result.write(output)
    if report:
        result._run.advance("common.stage.report", 0, 1)
        result.write_report(report)


def named_values(flag: str, texts: Pairs, *, last: bool = False) -> dict[str, str]:
    """Split at the first equals sign, or at the last where the left side is the user's own header."""
    pairs = {}
    for text in texts or ():
        left, sign, right = text.rpartition("=") if last else text.partition("=")
        if not sign or not left.strip():
            raise InputError("common.not_a_pair", flag=flag, text=text)
        pairs[left.strip()] = right.strip()
    return pairs


def _setting(key: str, text: str) -> Any:
    """A TOML value where the text is one, so that numbers, lists and true need no quotes."""
    if key == "read.sheet":
        return text
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return text
