"""The message catalogue: every sentence a user reads, in each language.

The key ``area.name`` is the entry ``name`` of ``<language>/<area>.toml``.
"""

import tomllib
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Any, Literal

Language = Literal["en", "tr"]
LANGUAGES: tuple[Language, ...] = ("en", "tr")


@cache
def catalogue(area: str, lang: Language) -> dict[str, Any]:
    """One area's entries by dotted name. Areas load on first use, which keeps start-up short."""
    return _flatten(tomllib.loads((files(__name__) / lang / f"{area}.toml").read_text(encoding="utf-8")))


def _flatten(table: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for name, entry in table.items():
        flat |= _flatten(entry, f"{prefix}{name}.") if isinstance(entry, dict) else {prefix + name: entry}
    return flat


def has_entry(key: str) -> bool:
    area, _, name = key.partition(".")
    return name in catalogue(area, "en")


def translate(key: str, lang: Language, /, **values: object) -> str:
    """The entry with its ``{fields}`` filled. A value may be a Message, or a list to be joined by commas."""
    area, _, name = key.partition(".")
    template: str = catalogue(area, lang)[name]
    return template.format_map({field: _in_words(value, lang) for field, value in values.items()})


def _in_words(value: object, lang: Language) -> object:
    if isinstance(value, Message):
        return value.text(lang)
    if isinstance(value, list | tuple):
        return ", ".join(str(_in_words(item, lang)) for item in value)
    return value


class Message:
    """A sentence whose language is chosen when it is shown."""

    def __init__(self, key: str, /, **values: object) -> None:
        self.key = key
        self.values = values

    def text(self, lang: Language = "en") -> str:
        return translate(self.key, lang, **self.values)

    def __str__(self) -> str:
        return self.text()

    def __repr__(self) -> str:
        return f"Message({self.key!r}, {self.values!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and (self.key, self.values) == (other.key, other.values)

    def __hash__(self) -> int:
        return hash(self.key)


class InputError(ValueError):
    """Input that cannot be used. The text names the file, the place and the cause."""

    def __init__(self, key: str, /, **values: object) -> None:
        super().__init__(key)
        self.message = Message(key, **values)
        self.lang: Language = "en"

    def __str__(self) -> str:
        return self.message.text(self.lang)
