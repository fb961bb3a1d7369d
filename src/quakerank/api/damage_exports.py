"""`damage --export KIND=FILE`: the model, the inventory and the totals, for other programs and later runs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

import polars as pl

from quakerank.api.run import FilePath
from quakerank.formats.atomic import check_destination, write_text
from quakerank.formats.damage_model import curves_text, matrix_text
from quakerank.formats.exposure_export import assets_path, exposure_of, write_exposure
from quakerank.formats.nrml import fragility_text, vulnerability_text
from quakerank.formats.output import check_format, write_result
from quakerank.formats.pelicun import pelicun_text
from quakerank.formats.provenance import Provenance
from quakerank.inventory.model import Inventory
from quakerank.messages import InputError, Message
from quakerank.risk.classes import Classes, classes_of
from quakerank.risk.fragility import Curves, Lognormal
from quakerank.risk.library import FragilityLibrary
from quakerank.risk.matrix_model import MatrixModel
from quakerank.risk.vulnerability import DamageModel, Vulnerability, consequences_of
from quakerank.version import __version__

CURVE_KINDS = ("fragility", "vulnerability", "pelicun")
TABLE_KINDS = ("totals", "matrix")
KINDS = ("model", *CURVE_KINDS, "exposure", *TABLE_KINDS)
_EXTENSIONS = {"model": ".json", "fragility": ".xml", "vulnerability": ".xml", "exposure": ".xml", "pelicun": ".csv"}


def export_paths(export: Mapping[str, FilePath] | None) -> dict[str, Path]:
    """Checked before any work is done."""
    paths = {kind: Path(path) for kind, path in (export or {}).items()}
    for kind, path in paths.items():
        if kind not in KINDS:
            raise InputError("exchange.export.unknown", kind=kind, kinds=KINDS)
        check_destination(path)
        if kind in TABLE_KINDS:
            check_format(path)
        elif path.suffix.lower() != _EXTENSIONS[kind]:
            raise InputError("exchange.export.extension", kind=kind, file=str(path), extension=_EXTENSIONS[kind])
    resolved = [path.resolve() for path in files_of(paths)]
    for path in (path for path in resolved if resolved.count(path) > 1):
        raise InputError("exchange.export.same_file", file=path.name)
    return paths


def files_of(paths: Mapping[str, Path]) -> list[Path]:
    return [*paths.values(), *(assets_path(path) for kind, path in paths.items() if kind == "exposure")]


@dataclass
class Exporter:
    inventory: Inventory
    model: DamageModel
    vulnerability: Vulnerability
    provenance: Provenance
    groups: pl.DataFrame | None
    tables: Mapping[str, Callable[[], pl.DataFrame]]
    # Whether the user named the model, so that an exposure should refer to its functions.
    chosen: bool

    def write(self, paths: Mapping[str, Path]) -> list[Message]:
        """Everything is prepared before the first file is written, so a refusal leaves none behind."""
        inputs, warnings = self.provenance.paths, list[Message]()
        writers: list[Callable[[], None]] = []
        for path in files_of(paths):
            check_destination(path, inputs)
        for kind, path in paths.items():
            if kind in TABLE_KINDS:
                writers.append(partial(write_result, path, self.tables[kind](), self.provenance))
            elif kind == "exposure":
                linked = (self.chosen or paths.keys() & CURVE_KINDS) and not isinstance(self.model, FragilityLibrary)
                exposure = exposure_of(self.inventory, self._classes.names if linked else None, self.groups)
                writers.append(partial(write_exposure, path, exposure, self._description, self.provenance))
                warnings += exposure.warnings
            else:
                writers.append(partial(write_text, path, self._text(kind), inputs))
        for write in writers:
            write()
        return warnings

    @cached_property
    def _classes(self) -> Classes:
        return classes_of(self.vulnerability, len(self.inventory))

    @property
    def _functions(self) -> Mapping[str, Curves]:
        functions = self.model.functions if isinstance(self.model, FragilityLibrary) else self._classes.functions
        if not functions:
            raise InputError("exchange.export.no_curves", file=self.inventory.name)
        return functions

    @property
    def _description(self) -> str:
        return f"quakerank {__version__}: {self.inventory.name}; {self.model.label}"

    def _text(self, kind: str) -> str:
        states = self.vulnerability.states
        if kind == "fragility":
            return fragility_text(self._functions, states[1:], self._description)
        if kind == "pelicun":
            return pelicun_text(self._functions)
        if kind == "vulnerability":
            consequences = consequences_of(states, self.provenance.settings.damage.ratios)
            if consequences.ratios is None:
                raise InputError("exchange.export.no_ratios", cause=consequences.warnings[0])
            return vulnerability_text(self._functions, consequences.ratios, self._description)
        if isinstance(self.model, MatrixModel):
            return matrix_text(self.model, self.provenance)
        curves, *others = self._functions.values()
        if others or isinstance(self.model, FragilityLibrary) or not isinstance(curves, Lognormal):
            raise InputError("exchange.export.many_functions")
        return curves_text(curves, states, self.provenance)
