"""The earthquake and the damage model, as `damage` and `retrofit` both take them.

::

    def retrofit(inventory, *, budget=None, **given: Unpack[ScenarioOptions]):
        with start_scenario(given, retrofit={"budget": budget}) as setup:
            buildings = setup.run.read(inventory)
            shaking, model = setup.shaking(buildings), setup.model(default="reliability")
            estimate = estimate_with(model.applied_to(buildings), buildings, shaking, setup.run.settings.damage)
"""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar, cast

from quakerank.api.run import FilePath, Run, SharedOptions, start
from quakerank.formats.damage_model import read_damage_model
from quakerank.formats.nrml import read_taxonomy_map
from quakerank.formats.openquake_hazard import read_fields, read_hazard_curves
from quakerank.formats.shakemap import read_shakemap
from quakerank.hazard.curves import hazard_at
from quakerank.hazard.fields import column_field, uniform_field
from quakerank.hazard.intensity import MMI, PGA
from quakerank.hazard.sites import places_of
from quakerank.inventory.model import Inventory, Source
from quakerank.messages import InputError, Message
from quakerank.risk.estimate import Shaking
from quakerank.risk.library import FragilityLibrary
from quakerank.risk.matrix_model import MatrixModel
from quakerank.risk.published_matrices import PUBLISHED, SUBJECTIVE_COMPLIANT
from quakerank.risk.reliability import ReliabilityModel
from quakerank.risk.vulnerability import DamageModel

MODELS = (*PUBLISHED, "reliability", "reliability:stock", "capacity")
Content = TypeVar("Content")


class ScenarioOptions(SharedOptions, total=False):
    """The shared keyword arguments, the damage model, one source of shaking, and its conversion."""

    model: FilePath | None
    taxonomy_map: FilePath | None
    mmi: float | str | None
    pga: float | None
    shakemap: FilePath | Sequence[FilePath] | None
    field: FilePath | None
    sites: FilePath | None
    hazard: FilePath | Sequence[FilePath] | None
    conversion: str | None


def paths_of(given: FilePath | Sequence[FilePath] | None) -> list[Path]:
    return [Path(given)] if isinstance(given, str | os.PathLike) else [Path(each) for each in given or ()]


@dataclass
class Setup:
    """One call's scenario. Each file that it reads joins `run.sources`, and what is doubtful in it joins `warnings`."""

    run: Run
    given: ScenarioOptions
    warnings: list[Message] = field(default_factory=list)

    def shaking(self, inventory: Inventory) -> Shaking:
        if (shaking := self.shaking_if_any(inventory)) is None:
            raise InputError("damage.no_shaking", file=inventory.name)
        return shaking

    def shaking_if_any(self, inventory: Inventory) -> Shaking | None:
        """The source that was named, or else the inventory's own `mmi`, `pga` and `pgv` columns."""
        options, sites = self.run.settings.damage, paths_of(self.given.get("sites"))
        levels = {name: level for name, level in ((MMI, options.mmi), (PGA, options.pga)) if level is not None}
        files = {name: paths_of(cast(Any, self.given.get(name))) for name in ("shakemap", "field", "hazard")}
        if len(named := [f"--{name.lower()}" for name in (*levels, *filter(files.get, files))]) > 1:
            raise InputError("damage.many_sources", sources=named)
        if bool(files["field"]) != bool(sites):
            raise InputError("damage.field_and_sites")
        if files["shakemap"]:
            return self._recorded(*read_shakemap(files["shakemap"])).at(places_of(inventory))
        if files["field"]:
            return self._recorded(*read_fields(*files["field"], *sites)).at(places_of(inventory), options.site_distance)
        if files["hazard"]:
            curves = self._recorded(*read_hazard_curves(files["hazard"]))
            return hazard_at(curves, places_of(inventory, required=len(curves[0].sites) > 1), options.site_distance)
        return uniform_field(len(inventory), *levels.popitem()) if levels else column_field(inventory)

    @property
    def chosen_model(self) -> FilePath | None:
        return self.given.get("model") or self.run.settings.damage.model

    def model(self, default: str = "dpm") -> DamageModel:
        name = self.chosen_model or default
        if name == "dpm" and self.run.settings.damage.expert_weight is not None:
            # The best estimate is blended afresh from its two parts. Its compliant columns are opinion at any weight.
            empirical = cast(MatrixModel, self.named("dpm:empirical"))
            return self.adjusted(replace(empirical, compliant=SUBJECTIVE_COMPLIANT))
        return self.adjusted(self.named(name))

    def named(self, name: FilePath) -> DamageModel:
        """A built-in model or a file, as it stands."""
        settings = self.run.settings
        if isinstance(name, str) and name in PUBLISHED:
            label = Message(f"damage.model.{name.replace(':', '_')}")
            return MatrixModel(label, *PUBLISHED[name], settings.damage.compliant_from)
        if name in ("reliability", "reliability:stock"):
            return ReliabilityModel(settings.damage.reliability, settings.demand, stock=name != "reliability")
        if name == "capacity":
            from quakerank.risk.capacity_fragility import CapacityModel

            return CapacityModel(settings.damage.capacity, settings.assess, settings.demand)
        if not Path(name).suffix and not Path(name).exists():
            raise InputError("damage.unknown_model", name=os.fspath(name), models=MODELS)
        model, source = read_damage_model(Path(name), settings.damage.compliant_from)
        return self._recorded(model, [source], [])

    def adjusted(self, model: DamageModel) -> DamageModel:
        """With the expert weight or the taxonomy map applied. Neither is ever ignored."""
        if (weight := self.run.settings.damage.expert_weight) is not None:
            if not isinstance(model, MatrixModel):
                raise InputError("damage.needs_matrix", option="--expert-weight", model=model.label)
            model = model.with_opinion(weight)
        if path := self.given.get("taxonomy_map"):
            if not isinstance(model, FragilityLibrary):
                raise InputError("damage.needs_library")
            mixtures, source = read_taxonomy_map(Path(path))
            model = self._recorded(replace(model, taxonomy_map=mixtures), [source], [])
        return model

    def _recorded(self, content: Content, sources: Sequence[Source], warnings: Sequence[Message]) -> Content:
        self.run.sources += sources
        self.warnings += warnings
        return content


@contextmanager
def start_scenario(given: ScenarioOptions, **tables: Mapping[str, Any]) -> Iterator[Setup]:
    """As `start`, for a command that also takes a model and shaking."""
    own = ScenarioOptions.__optional_keys__ - SharedOptions.__optional_keys__
    shared = cast(SharedOptions, {name: each for name, each in given.items() if name not in own})
    model = given.get("model")
    recorded = {name: given.get(name) for name in ("mmi", "pga", "conversion")}
    recorded["model"] = model if model in MODELS else None
    with start(shared, **{**tables, "damage": recorded | dict(tables.get("damage", {}))}) as run:
        if (name := run.settings.damage.model) and name not in MODELS:
            raise InputError("damage.model_in_config", name=name, models=MODELS)
        yield Setup(run, given)
