"""Files handed in through the app, kept in a private folder under names that nobody can guess."""

import re
import secrets
import shutil
import threading
from collections import OrderedDict
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from quakerank.formats.readers.file import UserFile
from quakerank.messages import InputError

MEGABYTE = 1_000_000
TABLES = (".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv", ".txt", ".parquet", ".json", ".geojson")
EXTENSIONS = (*TABLES, ".toml", ".xml", ".gz")
_UNSAFE = re.compile(r'[\x00-\x1f\x7f-\x9f<>:"|?*!$`%\u2028\u2029\ud800-\udfff]')
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)
_LONGEST_STEM_BYTES = 150


@dataclass
class Upload:
    id: str
    path: Path
    size: int = 0


def plain_name(name: str) -> str:
    """The last part of a name, fit to be a file's on any system."""
    last = PurePosixPath(_UNSAFE.sub("_", name).replace("\\", "/").strip())
    stem = last.stem.encode()[:_LONGEST_STEM_BYTES].decode(errors="ignore").lstrip(". -") or "file"
    return f"{'_' * bool(_DEVICE.match(stem))}{stem}{last.suffix}"


class Uploads:
    """Past `most_bytes` or `most_files`, the files that have lain unused the longest are deleted."""

    def __init__(
        self, folder: Path, *, largest: int = 500 * MEGABYTE, most_bytes: int = 2000 * MEGABYTE, most_files: int = 100
    ) -> None:
        self.folder, self.largest = folder, largest
        self._most_bytes, self._most_files = most_bytes, most_files
        self._held: OrderedDict[str, Upload] = OrderedDict()
        self._lock = threading.Lock()

    def check_size(self, name: str, size: int) -> None:
        if size > self.largest:
            raise InputError("app.error.too_large", file=plain_name(name), megabytes=f"{self.largest / MEGABYTE:g}")

    @contextmanager
    def receiving(self, name: str) -> Iterator[tuple[Upload, Callable[[bytes], None]]]:
        """A new file and the function that adds to it. Nothing is kept unless the block finishes."""
        name = plain_name(name)
        if Path(name).suffix.lower() in (".gpkg", ".shp"):
            raise InputError("app.error.gis_file", file=name)
        if Path(name).suffix.lower() not in EXTENSIONS:
            raise InputError("app.error.file_type", file=name, extensions=TABLES)
        token = secrets.token_hex(16)
        upload = Upload(token, self.folder / token / name)
        with self._lock:
            self._held[token] = upload
        try:
            upload.path.parent.mkdir(parents=True)
            with upload.path.open("wb") as file:

                def write(chunk: bytes) -> None:
                    upload.size += len(chunk)
                    self.check_size(name, upload.size)
                    self.find(token)
                    self._make_room()
                    file.write(chunk)

                yield upload, write
            _check_content(upload.path)
            self._make_room()
        except BaseException as error:
            self.remove(token)
            if isinstance(error, OSError):
                raise InputError("common.cannot_write", file=name, cause=error.strerror) from error
            raise

    def find(self, token: str) -> Upload:
        with self._lock:
            if token not in self._held:
                raise InputError("app.error.file_gone")
            self._held.move_to_end(token)
            return self._held[token]

    def remove(self, token: str) -> None:
        with self._lock:
            upload = self._held.pop(token, None)
        if upload:
            shutil.rmtree(upload.path.parent, ignore_errors=True)

    def without_folders(self, text: str) -> str:
        """A message as the user should see it: each file under the name that it came with."""
        return re.sub(rf"{re.escape(str(self.folder))}[\\/]\w+[\\/]", "", text)

    def _make_room(self) -> None:
        with self._lock:
            held = list(self._held.values())
        while len(held) > self._most_files or sum(upload.size for upload in held) > self._most_bytes:
            self.remove(held.pop(0).id)


def _check_content(path: Path) -> None:
    """Nothing that is uploaded reaches GDAL, some of whose formats can point to other files and to addresses."""
    kind = None
    # Any other fault is the reader's to report.
    with suppress(InputError):
        file = UserFile(path)
        file.close()
        kind = file.kind()
    if kind == "gis":
        raise InputError("app.error.gis_file", file=path.name)
