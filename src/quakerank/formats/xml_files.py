"""XML in and out. Nothing is expanded or fetched on reading, and users' text stays text on writing."""

import gzip
import io
import math
import re
import zlib
from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError, indent, tostring

import numpy as np
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from quakerank.formats.file_bytes import first_bytes, source_of, unicode_text
from quakerank.inventory.model import Source
from quakerank.inventory.remarks import Array
from quakerank.messages import InputError

NRML = "http://openquake.org/xmlns/nrml/0.5"
MAX_BYTES = 400_000_000
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def read_bytes(path: Path) -> tuple[bytes, Source]:
    """A file's content, unpacked if it is gzipped."""
    raw = first_bytes(path, MAX_BYTES + 1)
    source = source_of(path, raw)
    if raw[:2] == b"\x1f\x8b":
        try:
            raw = gzip.GzipFile(fileobj=io.BytesIO(raw)).read(MAX_BYTES + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError("exchange.bad_gzip", file=path.name) from error
    if len(raw) > MAX_BYTES:
        raise InputError("common.toml_too_large", file=path.name, megabytes=MAX_BYTES // 1_000_000)
    return raw, source


@dataclass(frozen=True)
class Node:
    """An element that names its file and itself in errors. Namespaces are ignored."""

    element: Element
    file: str
    place: str

    @property
    def tag(self) -> str:
        return self.element.tag.rpartition("}")[2]

    @property
    def text(self) -> str:
        return (self.element.text or "").strip()

    def get(self, name: str, default: str = "") -> str:
        return self.element.get(name, default).strip()

    def all(self, path: str) -> list["Node"]:
        found = self.element.findall("/".join(f"{{*}}{tag}" for tag in path.split("/")))
        return [Node(each, self.file, each.get("id") or self.place) for each in found]

    def one(self, tag: str) -> "Node":
        if found := self.all(tag):
            return found[0]
        raise self.error("exchange.xml.missing", name=f"<{tag}>")

    def attribute(self, name: str) -> str:
        if text := self.get(name):
            return text
        raise self.error("exchange.xml.missing", name=f"<{self.tag} {name}=…>")

    def number(self, name: str, default: float | None = None) -> float:
        """An attribute that is a finite number."""
        if default is not None and not self.get(name):
            return default
        return self._finite(self.attribute(name), name)

    def numbers(self) -> Array:
        return np.array([self._finite(word, f"<{self.tag}>") for word in self.text.split()])

    def error(self, key: str, **values: object) -> InputError:
        return InputError(key, file=self.file, place=self.place, **values)

    def _finite(self, text: str, name: str) -> float:
        try:
            if math.isfinite(number := float(text)):
                return number
        except ValueError:
            pass
        raise self.error("exchange.xml.not_a_number", name=name, value=text[:40])


def parse_xml(raw: bytes, file: str, kind: str) -> Node:
    """The element of this kind: the root, or the one model inside an NRML root."""
    # An editor may save as UTF-16 and leave the declaration as it was, so the byte-order mark decides.
    content = unicode_text(raw).lstrip() if raw[:2] in (b"\xff\xfe", b"\xfe\xff", b"\xef\xbb") else raw.lstrip()
    try:
        root = Node(fromstring(content, forbid_dtd=True), file, kind)
    except DefusedXmlException as error:
        raise InputError("exchange.xml.entities", file=file) from error
    except (ParseError, ValueError, LookupError) as error:
        raise InputError("exchange.xml.syntax", file=file, cause=str(error)) from error
    model = Node(root.element[0], file, kind) if root.tag == "nrml" and len(root.element) else root
    if model.tag != kind:
        raise InputError("exchange.xml.wrong_kind", file=file, found=model.tag, expected=kind)
    return model


def read_xml(path: Path, kind: str) -> tuple[Node, Source]:
    raw, source = read_bytes(path)
    return parse_xml(raw, source.name, kind), source


def element(tag: str, text: str | None = None, *children: Element, **attributes: str) -> Element:
    made = Element(tag, {name: _NOT_XML.sub("", each) for name, each in attributes.items()})
    made.text = text and _NOT_XML.sub("", text)
    made.extend(children)
    return made


def nrml_text(model: Element) -> str:
    root = element("nrml", None, model, xmlns=NRML)
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'
