"""The bytes of a file that is read in one piece. Tables, which may be huge, go through `readers.file`."""

import hashlib
from pathlib import Path

from quakerank.inventory.model import Source
from quakerank.messages import InputError


def first_bytes(path: Path, count: int | None = None) -> bytes:
    """The first `count` bytes, or all of them."""
    try:
        with path.open("rb") as file:
            return file.read(count)
    except OSError as error:
        raise InputError("common.cannot_read", file=str(path), cause=error.strerror) from error


def bytes_within(path: Path, limit: int) -> bytes:
    raw = first_bytes(path, limit + 1)
    if len(raw) > limit:
        raise InputError("common.toml_too_large", file=str(path), megabytes=limit // 1_000_000)
    return raw


def source_of(path: Path, raw: bytes) -> Source:
    return Source(path.name, hashlib.sha256(raw).hexdigest(), path)


def unicode_text(raw: bytes, errors: str = "replace") -> str:
    """UTF-16 where a byte-order mark says so, and otherwise UTF-8."""
    return raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", errors=errors)
