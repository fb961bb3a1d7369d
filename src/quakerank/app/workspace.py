"""All that the server holds. It has no current file: each request names its own, so tabs cannot mix."""

import hashlib
import json
import threading
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from quakerank.api.result import Result
from quakerank.api.run import Progress as Advance
from quakerank.api.run import SharedOptions, start
from quakerank.app.memory import Memory
from quakerank.app.models import Building, Failure, Job, Notice, Progress, Study
from quakerank.app.ranking import RankedTable
from quakerank.app.wording import notice
from quakerank.formats.edits import edited_building, typed_building
from quakerank.formats.examples import EXAMPLES, PREFIX
from quakerank.formats.previews import Preview
from quakerank.formats.uploads import MEGABYTE, Uploads
from quakerank.inventory.model import Inventory, Source
from quakerank.inventory.options import InventoryOptions
from quakerank.inventory.outdated import Value
from quakerank.messages import InputError, Language, Message, translate


@dataclass
class Held:
    """A result, with what is needed to show it and to say how to repeat it."""

    result: Result
    job: Job
    command_line: str
    ranked: RankedTable | None = None
    report: str | None = None


@dataclass
class Workspace:
    uploads: Uploads
    inventories: Memory[Inventory] = field(default_factory=lambda: Memory(16, 1000 * MEGABYTE))
    results: Memory[Held] = field(default_factory=lambda: Memory(32, 2000 * MEGABYTE))
    previews: Memory[Preview] = field(default_factory=lambda: Memory(32))
    progress: Memory[Progress] = field(default_factory=lambda: Memory(100))
    # Whole inventories are worked on one at a time, which bounds the memory that many tabs can ask for.
    heavy: threading.RLock = field(default_factory=threading.RLock)

    def advance(self, ticket: str | None) -> Advance | None:
        def record(stage: str, done: int, total: int) -> None:
            self.progress.put(str(ticket), Progress(stage=stage, done=done, total=total))

        return record if ticket else None

    def path(self, file: str) -> Path:
        return self.uploads.find(file).path

    def source(self, study: Study) -> Path | str:
        """The only way from a request to something that is read: an upload, or an example by its exact name."""
        if study.inventory is None:
            raise InputError("app.error.no_inventory")
        is_example = study.inventory in (PREFIX + name for name in EXAMPLES)
        return study.inventory if is_example else self.path(study.inventory)

    def inventory(self, study: Study, advance: Advance | None = None) -> Inventory:
        source, members = self.source(study), self.path(study.members) if study.members else None
        shared: SharedOptions = {"config": study.settings, "members": members, "progress": advance}
        with start(shared) as run:
            reading = run.settings.model_dump(include=set(InventoryOptions.model_fields))
            key = fingerprint([study.inventory, study.members, reading])
            if (known := self.inventories.get(key)) is not None:
                return known
            with self.heavy:
                # Another request may have read it while this one waited.
                known = self.inventories.get(key)
                inventory = run.read(source if known is None else known)
                return self.inventories.put(key, inventory, size_of(inventory))

    def building(self, request: Building) -> tuple[Inventory, dict[str, Value]]:
        """One building after its changes, and the values that followed them."""
        with start({"config": request.settings}) as run:
            lang = run.lang
        if request.inventory is None:
            return typed_building(request.changes, translate("app.building.source", lang)), {}
        inventory = self.inventory(request)
        if request.building is None or request.building >= len(inventory):
            raise InputError("app.error.no_building", count=len(inventory))
        building, followed = edited_building(inventory.take(request.building), request.changes)
        if request.changes:
            # A printed sheet must not pass changed values off as the file's.
            source = Source(translate("app.building.changed", lang, file=inventory.name))
            building = replace(building, sources=(source, *building.sources))
        return building, followed

    def failure(self, error: InputError, lang: Language) -> Failure:
        return Failure(code=error.message.key, **self.notice(error.message, lang).model_dump())

    def notice(self, message: Message, lang: Language) -> Notice:
        said = notice(message, lang)
        return Notice(text=self.uploads.without_folders(said.text), controls=said.controls)

    def held(self, id: str) -> Held:
        if (held := self.results.get(id)) is None:
            raise InputError("app.error.result_gone")
        return held


def fingerprint(content: Any) -> str:
    """It holds the ids of the files, so it is no easier to guess than they are."""
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:32]


def size_of(inventory: Inventory) -> float:
    return sum(table.estimated_size() for table in (inventory.table, inventory.extra, inventory.problems))
