"""Words as people type them, in every language of the catalogue."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from functools import cache

from quakerank.messages import LANGUAGES, Message, catalogue

_NO_ACCENTS: dict[int, str | None] = {**dict.fromkeys(range(0x300, 0x370)), ord("ı"): "i"}


def plain(text: str) -> str:
    """Lower case without accents. Turkish dotted and dotless i both become i, and "²" becomes "2"."""
    return unicodedata.normalize("NFKD", text).translate(_NO_ACCENTS).lower()


def fold(text: str) -> str:
    """The plain words, with one space in place of all punctuation."""
    return " ".join(re.findall(r"[^\W_]+", plain(text)))


@cache
def section(name: str) -> dict[str, tuple[str, ...]]:
    """One table of the vocabulary, with the lists of all languages joined."""
    joined: dict[str, tuple[str, ...]] = {}
    for lang in LANGUAGES:
        for key, phrases in catalogue("vocabulary", lang).items():
            if key.startswith(f"{name}."):
                entry = key.removeprefix(f"{name}.")
                joined[entry] = (*joined.get(entry, ()), *phrases)
    return joined


@cache
def meanings(name: str) -> dict[str, str]:
    """One table of the vocabulary turned round: from each folded phrase to its entry."""
    return {fold(phrase): entry for entry, phrases in section(name).items() for phrase in phrases}


@cache
def words(name: str) -> frozenset[str]:
    return frozenset(fold(word) for word in section("words")[name])


def is_blank(text: str) -> bool:
    """Whether a cell says only that the value is not known. "#N/A" is a failed formula, not such a cell."""
    return not text.strip().strip("-–—?._ ") or (fold(text) in words("blank") and "#" not in text)


def did_you_mean(typed: str, known: Iterable[str]) -> Message | str:
    """A suggestion to end an error with, or nothing where none is close."""
    folded = {fold(name): name for name in known}
    close = difflib.get_close_matches(fold(typed), folded, n=1, cutoff=0.5)
    return Message("reading.did_you_mean", close=folded[close[0]]) if close else ""
