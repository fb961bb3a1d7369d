"""The damage surveys behind docs/record.md, and what had to be assumed to score them."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import polars as pl

from quakerank.api.run import start
from quakerank.inventory.derived import completed
from quakerank.inventory.model import Inventory

ROOT = Path(__file__).resolve().parent.parent
FIELD = ROOT.parent / "shared" / "field"
# FEMA P-154 takes its region from hazard maps, which no survey quotes.
OPTIONS = {"methods.fema_p154.region": "very_high"}


@dataclass(frozen=True)
class Survey:
    name: str
    credit: str
    # A built-in example, or the stem of a third-party file and of its config in examples/.
    source: str
    remarks: str
    # The methods that were drawn from these buildings, wholly or in part.
    fitted: tuple[str, ...] = ()
    # Values given to every building, so that more methods can run.
    assumed: dict[str, Any] = field(default_factory=dict)
    # Further columns, from those of the file. Its docstring goes on the page.
    inferred: Callable[[Inventory], pl.DataFrame] | None = None

    def read(self, folder: Path, *, assuming: bool = False) -> Inventory:
        example = self.source.startswith("example:")
        config = None if example else ROOT / "examples" / f"{self.source}.toml"
        with start({"config": config, "set": self.assumed if assuming else None}) as run:
            inventory = run.read(self.source if example else folder / f"{self.source}.csv")
        if not (assuming and self.inferred):
            return inventory
        return replace(inventory, table=inventory.table.hstack(self.inferred(inventory)))

    def cells(self, folder: Path) -> pl.DataFrame:
        """A third-party file as it is, for the columns that are no part of an inventory."""
        return pl.read_csv(folder / f"{self.source}.csv", infer_schema_length=None)


def _square_plan(inventory: Inventory) -> pl.DataFrame:
    """Plans are taken as square."""
    side = pl.col("ground_floor_area").sqrt()
    return completed(inventory, ["ground_floor_area"]).select(length_x=side, length_y=side)


def _duzce_defects(inventory: Inventory) -> pl.DataFrame:
    """The file's irregularity codes are taken as 1 for present: B2 is a soft storey, B3 a frame irregularity, and A1 or
    A3 a plan irregularity. Any overhang counts as heavy."""

    def has(code: str) -> pl.Expr:
        return pl.col(f"Irr-{code}").cast(pl.Int8) == 1

    return inventory.extra.select(
        soft_storey=has("B2"),
        frame_irregularity=has("B3"),
        plan_irregularity=has("A1") | has("A3"),
        heavy_overhang=inventory.table["overhang_area"] > 0,
    )


_OLDER_TURKISH = {"seismic_zone": 1, "site_class": "Z3", "year_built": 1985}
_FOR_MVP = {**_OLDER_TURKISH, "typical_storey_height": 3, "stirrup_spacing": 200}
_YAKUT = ("yakut", "yakut_wcee")
_MVP = ("mvp", "mvp_directional")

SURVEYS = (
    Survey(
        "Erzincan 1992",
        "METU survey, in Hassan and Sozen (1997), Tables 1 and 3",
        "example:erzincan",
        "Five of the seven severely damaged buildings were added to the survey because they failed, two of them in "
        "other earthquakes. That flatters every score.",
        fitted=("hassan_sozen", "rank", *_YAKUT),
        assumed={**_OLDER_TURKISH, "concrete_strength": 14},
    ),
    Survey(
        "Düzce 1999",
        "METU Structural Engineering Research Unit (attribution inferred)",
        "duzce-1999",
        "There are no member areas. Damage classes 0 to 4 are taken as none to collapse. Overhang ratios are "
        "recomputed from the areas, because the file's own are rounded and its blanks give the damage away.",
        fitted=("ozcebe", "sucuoglu", "rank"),
        assumed={"seismic_zone": 1, "site_class": "Z3"},
        inferred=_duzce_defects,
    ),
    Survey(
        "Afyon 2002",
        "Yakut (2004), Table 2",
        "example:afyon",
        "Only short columns and soft storeys can be told apart among the printed defects.",
        fitted=(*_YAKUT, *_MVP),
        assumed=_FOR_MVP,
        inferred=_square_plan,
    ),
    Survey(
        "Bingöl 2003",
        "Yakut (2004), Table 3",
        "example:bingol",
        "The paper counts 28 buildings and prints 27.",
        fitted=(*_YAKUT, *_MVP),
        assumed=_FOR_MVP,
        inferred=_square_plan,
    ),
    Survey(
        "Ecuador 2016",
        "Sim, Villalobos, Smith, Rojas, Pujol, Puranam and Laughery (attribution inferred)",
        "ecuador-2016",
        "Damage classes 1 to 3 are light, moderate and severe. Captive columns are read as short columns.",
        assumed={"concrete_strength": 20, "base_shear_coefficient": 0.2},
    ),
    Survey(
        "Türkiye 2023",
        "ACI Committee 133 (Pujol et al.), compiled by Hariri-Ardebili, Zenodo 13386343",
        "turkiye-2023",
        "Areas are at the critical floor. Many buildings are taller than any method's range, and they felt very "
        "different shaking.",
        assumed={"concrete_strength": 20, "base_shear_coefficient": 0.2, "seismic_zone": 1},
    ),
)
