"""Keeping a compiled library off standard output. SciPy's HiGHS prints debugging lines that no option turns off."""

import ctypes
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_STDOUT = 1
_LOCK = threading.Lock()


@contextmanager
def silenced_stdout() -> Iterator[None]:
    """The descriptor belongs to the process, so what other threads print meanwhile is lost too: be brief."""
    with _LOCK:
        _flush()
        try:
            saved = os.dup(_STDOUT)
        except OSError:
            # A windowed program has no standard output to keep clean.
            yield
            return
        try:
            with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
                os.dup2(nowhere.fileno(), _STDOUT)
            yield
        finally:
            _flush_c_buffers()
            os.dup2(saved, _STDOUT)
            os.close(saved)


def _flush() -> None:
    with suppress(AttributeError, OSError, ValueError):
        sys.stdout.flush()
    _flush_c_buffers()


def _flush_c_buffers() -> None:
    with suppress(AttributeError, OSError):
        ctypes.CDLL("ucrtbase" if os.name == "nt" else None).fflush(None)
