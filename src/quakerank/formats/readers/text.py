"""A text file in any usual encoding, as chunks of UTF-8 that end where a row ends."""

import codecs
import re
from collections.abc import Iterator

from quakerank.formats.readers import limits
from quakerank.formats.readers.file import UserFile
from quakerank.formats.readers.sheet import Remarks
from quakerank.messages import InputError, Message

CHUNK_BYTES = 1 << 23
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# The Turkish page is the Western one but for a few Icelandic letters, so it reads both.
_CODE_PAGES = {"cp1254": "Windows-1254", "cp1252": "Windows-1252"}
_LONE_RETURN = re.compile(rb"\r[^\n]")
_LINE_END = re.compile(rb"\r+\n|\r(?!\r*\Z)")
_LINES_IN_A_CELL = 200


def marked_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, by its byte-order mark or by the zero in every other byte."""
    if encoding := next((name for mark, name in _MARKS.items() if head.startswith(mark)), None):
        return encoding
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 40:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decoder(encoding: str) -> codecs.IncrementalDecoder:
    try:
        b" ".decode(encoding, "ignore")
        return codecs.getincrementaldecoder(encoding)()
    except (LookupError, ValueError) as error:
        raise InputError("reading.unknown_encoding", encoding=encoding) from error


def _pieces(file: UserFile, encoding: str | None) -> Iterator[bytes]:
    decoder, lines = _decoder(encoding) if encoding else None, 1
    with file.open() as stream:
        while data := stream.read(CHUNK_BYTES):
            if decoder:
                try:
                    data = decoder.decode(data, stream.tell() == file.size).encode()
                except UnicodeError as error:
                    line = lines + data.count(b"\n", 0, getattr(error, "start", 0))
                    raise InputError("reading.wrong_encoding", file=file.name, line=line, encoding=encoding) from error
                lines += data.count(b"\n")
            yield data
            if file.progress:
                file.progress(stream.tell(), file.size)


def _row_end(data: bytes) -> int:
    """The last line end outside quotes. A stray quote hides them all, and then the last line end serves."""
    end = last = data.rfind(b"\n") + 1
    quotes = data.count(b'"', 0, end) if b'"' in data else 0
    for _ in range(_LINES_IN_A_CELL):
        if quotes % 2 == 0:
            return end if end or len(data) < limits.CELL_CHARACTERS else last
        start = data.rfind(b"\n", 0, end - 1) + 1
        quotes, end = quotes - data.count(b'"', start, end), start
    return last


def _rows(file: UserFile, encoding: str | None, whole: bool) -> Iterator[bytes]:
    if whole:
        yield b"".join(_pieces(file, encoding))
        return
    data = b""
    for piece in _pieces(file, encoding):
        # The cut waits for the next piece, so that a small file stays one chunk with its footer.
        if end := _row_end(data):
            yield data[:end]
        limits.check_size(file.name, len(data) - end, limits.LINE_BYTES, "reading.limit.line")
        data = data[end:] + piece
        if b"\r" in data and _LONE_RETURN.search(data):
            data = _LINE_END.sub(b"\n", data)
    yield data.rstrip(b"\0\x1a\r")


def _from_code_page(data: bytes, file: UserFile, remarks: Remarks) -> bytes:
    # Files that were pasted together may hold UTF-8 as well, and are then taken line by line.
    mixed = not data.decode(errors="ignore").isascii()
    parts = data.split(b"\n") if mixed else [data]
    return b"\n".join(part if mixed and _is_utf8(part) else _recoded(part, file, remarks) for part in parts)


def _recoded(data: bytes, file: UserFile, remarks: Remarks) -> bytes:
    for page, name in _CODE_PAGES.items():
        try:
            text = data.decode(page)
        except UnicodeDecodeError as error:
            start = data.rfind(b"\n", 0, error.start) + 1
            continue
        if (note := Message("reading.note.code_page", encoding=name)) not in remarks.notes:
            remarks.notes.append(note)
        return text.encode()
    line = data[start : start + 60].splitlines()[0].decode(errors="replace")
    raise InputError("reading.no_encoding", file=file.name, text=line)


def _is_utf8(data: bytes) -> bool:
    try:
        return data.isascii() or bool(data.decode())
    except UnicodeDecodeError:
        return False


def utf8_chunks(file: UserFile, encoding: str | None, remarks: Remarks, *, whole: bool = False) -> Iterator[bytes]:
    """At least one chunk. A byte-order mark wins over `encoding`, which may have been set for another file."""
    wide = marked_encoding(file.head)
    encoding = wide or (None if file.head.startswith(codecs.BOM_UTF8) else encoding)
    if not wide and b"\0" in file.head.rstrip(b"\0"):
        raise InputError("reading.not_a_table", file=file.name)
    if wide:
        remarks.notes.append(Message("reading.note.encoding", encoding=wide.upper()))
    for data in _rows(file, encoding, whole):
        data = data.removeprefix(codecs.BOM_UTF8)
        yield data if encoding or _is_utf8(data) else _from_code_page(data, file, remarks)


def opening(file: UserFile) -> str:
    """The file's first characters, enough to tell JSON and markup from a table."""
    return file.head.decode(marked_encoding(file.head) or "utf-8", "ignore").lstrip("\ufeff \t\r\n")
