"""An inventory as an OpenQuake exposure model: an XML header, and a CSV table beside it."""

import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from quakerank.formats.atomic import write_text
from quakerank.formats.output import write_result
from quakerank.formats.provenance import Provenance
from quakerank.formats.xml_files import element, nrml_text
from quakerank.inventory.model import Inventory
from quakerank.inventory.steps import with_blank_columns
from quakerank.inventory.taxonomy import written_taxonomy
from quakerank.messages import InputError, Message

_ID_LENGTH = 50
_NEEDED = ("taxonomy", "structural_system", "storeys", "year_built", "longitude", "latitude", "number")
_VALUES = {"replacement_cost": "structural", "occupants": "night"}


@dataclass(frozen=True, eq=False)
class Exposure:
    assets: pl.DataFrame
    tags: tuple[str, ...]
    warnings: tuple[Message, ...]


def assets_path(path: Path) -> Path:
    """The header lists its tables separated by spaces, so the name may hold none."""
    return path.with_name(re.sub(r"\s", "_", path.stem) + "_assets.csv")


def exposure_of(inventory: Inventory, classes: pl.Series | None, groups: pl.DataFrame | None) -> Exposure:
    """`classes`, where given, take the place of the taxonomy, which becomes a tag. `groups` become tags too."""
    table = with_blank_columns(inventory.table.lazy(), _NEEDED).collect()
    taxonomy, ids = table.select(written_taxonomy()).to_series(), _safe_ids(table["id"])
    tags = {} if ids.equals(table["id"]) else {"original_id": table["id"]}
    tags |= {} if classes is None else {"gem_taxonomy": taxonomy}
    tags |= {} if groups is None else {"by_" + _ascii(column.name, r"\W")[:20]: column for column in groups}
    assets = pl.DataFrame(
        {
            "id": ids,
            "lon": table["longitude"],
            "lat": table["latitude"],
            "taxonomy": taxonomy if classes is None else classes.fill_null(taxonomy),
            "number": table["number"].fill_null(1.0),
            **{name: table[column] for column, name in _VALUES.items() if column in table},
            # The engine reads "?" as a tag that is unknown, and takes a row to be one line.
            **{name: tag.cast(pl.String).str.replace_all(r"\s+", " ").fill_null("?") for name, tag in tags.items()},
        }
    )
    placed = assets["lon"].is_not_null() & assets["lat"].is_not_null()
    if not placed.any():
        raise InputError("damage.no_coordinates", file=inventory.name)
    warnings = []
    if unplaced := (~placed).sum():
        warnings.append(Message("exchange.export.unplaced", count=unplaced, first=table["id"].filter(~placed)[0]))
    if classes is not None and (classless := classes.filter(placed).null_count()):
        warnings.append(Message("exchange.export.classless", count=classless))
    assets = assets.filter(placed)
    for column, name in _VALUES.items():
        if name in assets and (blank := assets[name].null_count()):
            warnings.append(Message("exchange.export.incomplete", column=column, count=blank))
            assets = assets.drop(name)
    return Exposure(assets, tuple(tags), tuple(warnings))


def _ascii(text: str, unwanted: str) -> str:
    letters = unicodedata.normalize("NFKD", text.replace("ı", "i")).encode("ascii", "ignore").decode()
    return re.sub(unwanted, "_", letters)


def _safe_ids(ids: pl.Series) -> pl.Series:
    """Unique, and of the letters that the engine takes. An id that is already so is kept."""
    valid = (
        ids.str.contains(rf"^[A-Za-z0-9_][A-Za-z0-9_:-]{{0,{_ID_LENGTH - 1}}}$") & ids.is_first_distinct()
    ).fill_null(False)
    if valid.all():
        return ids
    taken, positions, aliases = set(ids.filter(valid)), (~valid).arg_true(), []
    for position in positions:
        alias = stem = _ascii(ids[position] or "", r"^-|[^\w:-]")[: _ID_LENGTH - 10]
        while not alias or alias in taken:
            position += 1
            alias = f"{stem}_{position}"
        taken.add(alias)
        aliases.append(alias)
    return ids.clone().scatter(positions, aliases)


def write_exposure(path: Path, exposure: Exposure, description: str, provenance: Provenance) -> None:
    assets = exposure.assets
    costs = (
        [element("costType", name="structural", type="aggregated", unit="currency")] if "structural" in assets else []
    )
    model = element(
        "exposureModel",
        None,
        element("description", description),
        element("conversions", None, element("costTypes", None, *costs)),
        element("occupancyPeriods", "night" if "night" in assets else None),
        element("tagNames", " ".join(exposure.tags)),
        element("assets", assets_path(path).name),
        id="quakerank",
        category="buildings",
        taxonomySource="GEM",
    )
    write_result(assets_path(path), assets, provenance)
    write_text(path, nrml_text(model), provenance.paths)
