"""The file that `--model` takes: NRML fragility, or our own JSON of a matrix or of one set of lognormal curves."""

import json
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, PositiveFloat

from quakerank.formats.config import validated
from quakerank.formats.file_bytes import unicode_text
from quakerank.formats.nrml import parse_fragility
from quakerank.formats.provenance import Provenance
from quakerank.formats.xml_files import read_bytes
from quakerank.hazard.intensity import measure_named
from quakerank.inventory.columns import DAMAGE_STATES
from quakerank.inventory.model import Source
from quakerank.inventory.options import Options
from quakerank.messages import InputError, Message
from quakerank.risk.damage_options import Share
from quakerank.risk.fragility import Lognormal
from quakerank.risk.library import FragilityLibrary, SingleFragility
from quakerank.risk.matrices import Matrix, MatrixColumn
from quakerank.risk.matrix_model import MatrixModel

FORMAT = "quakerank-damage-model"
# Printed matrices are rounded to two decimals.
_SUM_TOLERANCE = 0.021


class _Column(Options):
    mmi: Annotated[int, Field(ge=1, le=12)]
    shares: dict[Literal["none", "light", "moderate", "severe", "collapse"], Share]
    buildings: Annotated[float, Field(ge=0)] = 0


class _Curves(Options):
    measure: str
    medians: Annotated[dict[str, PositiveFloat], Field(min_length=1)]
    beta: Annotated[float, Field(gt=0, le=10)]
    demand_beta: Annotated[float, Field(ge=0)] = 0
    range: tuple[float, float] | None = None


class _File(Options):
    format: str
    version: Literal[1]
    provenance: dict[str, Any] | None = None
    matrix: list[_Column] | None = None
    compliant_matrix: list[_Column] | None = None
    fragility: _Curves | None = None


def read_damage_model(
    path: Path, compliant_from: int
) -> tuple[MatrixModel | SingleFragility | FragilityLibrary, Source]:
    raw, source = read_bytes(path)
    name = source.name
    if unicode_text(raw[:4096]).lstrip().startswith("<"):
        return parse_fragility(raw, name), source
    try:
        data = json.loads(unicode_text(raw))
    except (ValueError, RecursionError) as error:
        raise InputError("exchange.model.syntax", file=name, cause=str(error)) from error
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise InputError("exchange.model.wrong_kind", file=name)
    file, label = validated(_File, data, name), Message("damage.model.file", file=name)
    if file.fragility and not file.matrix and not file.compliant_matrix:
        return SingleFragility(label, ("none", *file.fragility.medians), _curves(file.fragility, name)), source
    if not file.matrix or file.fragility:
        raise InputError("exchange.model.one_kind", file=name)
    matrices = _matrix(file.matrix, name), _matrix(file.compliant_matrix or [], name)
    return MatrixModel(label, *matrices, compliant_from), source


def _matrix(columns: list[_Column], file: str) -> Matrix:
    matrix = {}
    for column in sorted(columns, key=lambda column: column.mmi):
        shares: dict[str, float] = {str(state): share for state, share in column.shares.items()}
        if abs((total := sum(shares.values())) - 1) > _SUM_TOLERANCE:
            raise InputError("exchange.model.shares", file=file, mmi=column.mmi, total=total)
        if column.mmi in matrix:
            raise InputError("exchange.model.repeated", file=file, mmi=column.mmi)
        matrix[column.mmi] = MatrixColumn(tuple(shares.get(s, 0) / total for s in DAMAGE_STATES), column.buildings)
    return matrix


def _curves(curves: _Curves, file: str) -> Lognormal:
    states, medians = list(curves.medians), np.array([list(curves.medians.values())])
    if any(state == "none" or not state.isidentifier() for state in states):
        raise InputError("exchange.nrml.bad_states", file=file, place="medians")
    for milder in np.flatnonzero(np.diff(medians[0]) < 0):
        raise InputError(
            "exchange.crossing", file=file, place="medians", milder=states[milder], graver=states[milder + 1]
        )
    if curves.demand_beta > curves.beta:
        raise InputError("exchange.model.demand_beta", file=file)
    betas = np.full_like(medians, curves.beta)
    return Lognormal(measure_named(curves.measure), medians, betas, curves.demand_beta, curves.range or (0.0, np.inf))


def matrix_text(model: MatrixModel, provenance: Provenance) -> str:
    tables = {
        name: [
            {"mmi": mmi, "buildings": column.count, "shares": dict(zip(DAMAGE_STATES, column.shares, strict=True))}
            for mmi, column in sorted(matrix.items())
        ]
        for name, matrix in (("matrix", model.general), ("compliant_matrix", model.compliant))
        if matrix
    }
    return _text(tables, provenance)


def curves_text(curves: Lognormal, states: tuple[str, ...], provenance: Provenance) -> str:
    fragility = {
        "measure": curves.measure,
        "medians": dict(zip(states[1:], curves.medians[0].tolist(), strict=True)),
        "beta": float(curves.betas[0, 0]),
        "demand_beta": curves.demand_beta,
        **({"range": curves.span} if np.isfinite(curves.span[1]) else {}),
    }
    return _text({"fragility": fragility}, provenance)


def _text(content: dict[str, Any], provenance: Provenance) -> str:
    document = {"format": FORMAT, "version": 1, **content, "provenance": provenance.as_dict()}
    return json.dumps(document, indent=2, ensure_ascii=False) + "\n"
