"""A user's file: its bytes, its checksum, and its kind by content, since extensions often lie."""

import hashlib
import io
import os
import stat
import zipfile
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import BinaryIO, Literal

from quakerank.formats.readers import limits
from quakerank.inventory.model import Source
from quakerank.messages import InputError

# Told the bytes read and the bytes in all.
Progress = Callable[[int, int], None]
Kind = Literal["text", "workbook", "parquet", "gis"]
_KINDS: dict[bytes, Kind] = {
    b"PAR1": "parquet",
    b"\xd0\xcf\x11\xe0": "workbook",
    b"SQLite format 3\0": "gis",
    b"\0\0\x27\x0a": "gis",
}
_PACKED = (b"\x1f\x8b", b"BZh91AY", b"\xfd7zXZ", b"7z\xbc\xaf", b"Rar!\x1a", b"\x28\xb5\x2f\xfd")
_SHAPEFILE_PARTS = (".dbf", ".prj", ".cpg")


class UserFile:
    def __init__(self, path: Path, progress: Progress | None = None) -> None:
        self.path, self.name, self.progress = path, path.name, progress
        # A pipe can be read only once, so its bytes are kept.
        self._held: bytes | None = None
        try:
            with path.open("rb") as file:
                status = os.fstat(file.fileno())
                if not stat.S_ISREG(status.st_mode):
                    self._held = file.read(limits.WHOLE_FILE_BYTES + 1)
        except OSError as error:
            raise InputError("common.cannot_read", file=str(path), cause=error.strerror) from error
        self.size = status.st_size if self._held is None else len(self._held)
        limits.check_size(self.name, self.size, limits.FILE_BYTES if self._held is None else limits.WHOLE_FILE_BYTES)
        if not self.size:
            raise InputError("reading.empty_file", file=self.name)
        with self.open() as file:
            self.head = file.read(4096)
        self._abandoned = False
        pool = ThreadPoolExecutor(1)
        self._checksum: Future[str] = pool.submit(self._digest)
        pool.shutdown(wait=False)

    def open(self) -> BinaryIO:
        return self.path.open("rb") if self._held is None else io.BytesIO(self._held)

    def whole(self) -> bytes:
        limits.check_size(self.name, self.size, limits.WHOLE_FILE_BYTES)
        with self.open() as file:
            return file.read()

    def source(self) -> Source:
        return Source(self.name, self._checksum.result(), self.path)

    def close(self) -> None:
        """Stop the checksum, so that a refusal of a large file is quick."""
        self._abandoned = True

    def _digest(self) -> str:
        digest = hashlib.sha256()
        with self.open() as file:
            while not self._abandoned and (data := file.read(1 << 22)):
                digest.update(data)
        # A shapefile's table lies in the files beside it.
        if self.path.suffix.lower() == ".shp":
            parts = (self.path.with_suffix(case(suffix)) for suffix in _SHAPEFILE_PARTS for case in (str, str.upper))
            for part in {part.suffix.lower(): part for part in parts if part.is_file()}.values():
                digest.update(part.read_bytes())
        return digest.hexdigest()

    def kind(self) -> Kind:
        if self.head.startswith(b"PK\x03\x04"):
            return self._zipped_kind()
        if self.head.startswith(_PACKED):
            raise InputError("reading.packed", file=self.name)
        if self.head.startswith(b"%PDF"):
            raise InputError("reading.not_a_table", file=self.name)
        return next((kind for magic, kind in _KINDS.items() if self.head.startswith(magic)), "text")

    def zipped(self) -> list[zipfile.ZipInfo]:
        try:
            with self.open() as file, zipfile.ZipFile(file) as archive:
                return archive.infolist()
        except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
            raise InputError("reading.damaged", file=self.name, cause=str(error)) from error

    def _zipped_kind(self) -> Kind:
        entries = self.zipped()
        unpacked = sum(entry.file_size for entry in entries)
        limits.check_size(self.name, unpacked, limits.UNPACKED_BYTES, "reading.limit.unpacked")
        names = [entry.filename.lower() for entry in entries]
        if any(name == "content.xml" or name.startswith(("xl/", "xl\\")) for name in names):
            return "workbook"
        if any(name.endswith(".shp") for name in names):
            return "gis"
        raise InputError("reading.not_a_table" if "[content_types].xml" in names else "reading.packed", file=self.name)
