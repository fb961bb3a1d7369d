"""Writing a file whole or not at all, and never over an input."""

import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from quakerank.messages import InputError


def check_destination(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse early what would fail, or destroy an input, after the work is done."""
    if path.is_dir():
        raise InputError("common.output_is_folder", file=str(path))
    if not path.parent.is_dir():
        raise InputError("common.no_output_folder", file=str(path), folder=str(path.parent))
    if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
        raise InputError("common.output_is_input", file=str(path))


@contextmanager
def atomic_path(path: Path, inputs: Iterable[Path] = ()) -> Iterator[Path]:
    """A scratch path to write to. It takes the place of `path` only if the block finishes."""
    try:
        check_destination(path, inputs)
        # A folder, not a bare file: some drivers insist on the extension and leave journals beside it.
        folder = Path(tempfile.mkdtemp(prefix=".quakerank-", dir=path.parent))
        try:
            yield folder / path.name
            (folder / path.name).replace(path)
        finally:
            shutil.rmtree(folder, ignore_errors=True)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else str(error)
        raise InputError("common.cannot_write", file=str(path), cause=cause) from error


def write_text(path: Path, text: str, inputs: Iterable[Path] = ()) -> None:
    with atomic_path(path, inputs) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")
