"""The checkpoint of a long run: a header, then one finished job a line, as its key and its outcome in JSON."""

import json
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from quakerank.formats.atomic import check_destination
from quakerank.messages import InputError

_HEADER = b'{"format": "quakerank checkpoint", "version": 1}\n'


@contextmanager
def open_checkpoint(path: Path | None) -> Iterator[tuple[dict[str, str], Callable[[str, str], None]]]:
    """The outcomes so far by key, and the function that records another. Any other kind of file is left untouched."""
    if path is None:
        yield {}, lambda key, outcome: None
        return
    check_destination(path)
    with _reporting(path):
        file = path.open("a+b", buffering=0)

    def record(key: str, outcome: str) -> None:
        with _reporting(path):
            file.write(f"{key} {outcome}\n".encode())

    with file:
        with _reporting(path):
            finished = _resume(path, file)
        yield finished, record


@contextmanager
def _reporting(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError("common.cannot_write", file=str(path), cause=os.strerror(error.errno or 0)) from error


def _resume(path: Path, file: BinaryIO) -> dict[str, str]:
    finished = {}
    with path.open("rb") as lines:
        line = lines.readline(len(_HEADER))
        if not line:
            file.write(_HEADER)
            return {}
        if line != _HEADER:
            raise InputError("frame.error.not_a_checkpoint", file=str(path))
        for line in lines:
            key, _, outcome = line.decode(errors="replace").rstrip().partition(" ")
            if _is_whole(outcome):
                finished[key] = outcome
    # A run that was killed may have left half a line.
    if not line.endswith(b"\n"):
        file.write(b"\n")
    return finished


def _is_whole(outcome: str) -> bool:
    try:
        return isinstance(json.loads(outcome), dict)
    except (ValueError, RecursionError):
        return False
