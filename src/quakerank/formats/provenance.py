"""What an output records about the run that made it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from quakerank.formats.config import config_text
from quakerank.inventory.model import Source
from quakerank.messages import Language
from quakerank.settings import Settings
from quakerank.version import __version__


@dataclass(frozen=True)
class Provenance:
    command: str
    settings: Settings
    sources: tuple[Source, ...]

    @property
    def lang(self) -> Language:
        return self.settings.lang

    @property
    def paths(self) -> tuple[Path, ...]:
        return tuple(source.path for source in self.sources if source.path)

    def as_dict(self) -> dict[str, Any]:
        return {
            "quakerank": __version__,
            "command": self.command,
            "inputs": [{"name": source.name, "sha256": source.sha256} for source in self.sources],
            "settings": config_text(self.settings),
        }
