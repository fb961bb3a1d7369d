"""What every command does first: gather its settings and read its inventory."""

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, TypedDict

import polars as pl

from quakerank.formats.config import merged, read_toml, validated
from quakerank.inventory.model import Inventory, Source
from quakerank.messages import InputError, Language, translate
from quakerank.settings import Settings

if TYPE_CHECKING:
    import pandas as pd

FilePath: TypeAlias = str | os.PathLike[str]
InventoryLike: TypeAlias = "FilePath | pl.DataFrame | pl.LazyFrame | pd.DataFrame | Inventory"
Progress: TypeAlias = Callable[[str, int, int], None]


class SharedOptions(TypedDict, total=False):
    """The keyword arguments that every function takes. Later ones win over `config`."""

    config: FilePath | Mapping[str, Any] | None
    options: Mapping[str, Any] | None
    set: Mapping[str, bool | float | str] | None
    map: Mapping[str, str] | None
    members: "FilePath | pl.DataFrame | pd.DataFrame | None"
    lang: Language | None
    progress: Progress | None


@dataclass
class Run:
    """One call's settings, and every input that it has read."""

    settings: Settings
    shared: SharedOptions
    sources: list[Source] = field(default_factory=list)

    @property
    def lang(self) -> Language:
        return self.settings.lang

    def read(self, inventory: InventoryLike) -> Inventory:
        from quakerank.formats.exposure import read_exposure

        if not isinstance(inventory, Inventory):
            self.advance("common.stage.reading", 0, 1)
            inventory = read_exposure(
                inventory,
                self.settings,
                members=self.shared.get("members"),
                progress=partial(self.advance, "common.stage.reading"),
            )
        self.sources[:0] = inventory.sources
        return inventory

    def speaking(self) -> AbstractContextManager[None]:
        return _speaking(self.lang)

    def advance(self, stage: str, done: int, total: int) -> None:
        """Tell the caller how far the work is. `stage` is a catalogue key."""
        if progress := self.shared.get("progress"):
            progress(translate(stage, self.lang), done, total)


@contextmanager
def start(shared: SharedOptions, **tables: Mapping[str, Any]) -> Iterator[Run]:
    """Settle the settings, and give errors their language. `tables` holds a command's own arguments; None is unset."""
    if unknown := sorted(shared.keys() - SharedOptions.__optional_keys__):
        raise TypeError(f"unexpected keyword argument {unknown[0]!r}")
    with _speaking("tr" if shared.get("lang") == "tr" else "en"):
        run = _settle(shared, tables)
    with run.speaking():
        yield run


@contextmanager
def _speaking(lang: Language) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        error.lang = lang
        raise


def _settle(shared: SharedOptions, tables: Mapping[str, Mapping[str, Any]]) -> Run:
    config = shared.get("config") or {}
    sources: list[Source] = []
    if not isinstance(config, Mapping):
        path = Path(config)
        config, source = read_toml(path)
        validated(Settings, config, str(path))
        sources.append(source)
    data = dict(config)
    for dotted, setting in (shared.get("options") or {}).items():
        for key in reversed(dotted.split(".")):
            setting = {key: setting}
        data = merged(data, setting)
    given = {name: {key: item for key, item in table.items() if item is not None} for name, table in tables.items()}
    direct = {"set": shared.get("set"), "map": shared.get("map"), "lang": shared.get("lang"), **given}
    data = merged(data, {key: item for key, item in direct.items() if item})
    return Run(validated(Settings, data, "options"), shared, sources)
