"""What a generated frame needs of each inventory row, with every blank filled by a default that is listed."""

from dataclasses import dataclass, fields

import polars as pl

from quakerank.hazard.base_shear import base_shear_steps
from quakerank.hazard.options import DemandOptions
from quakerank.inventory.derived import completed
from quakerank.inventory.doubts import of_other_material
from quakerank.inventory.model import Inventory
from quakerank.inventory.steps import apply_steps, with_blank_columns
from quakerank.messages import Language, translate

DUCTILE_FROM = 1998
SOFT_STOREY_RATIO = 1.3
_STRENGTH_BY_QUALITY = {"good": 16.0, "average": 12.0, "poor": 8.0}
_MASS_OFFSET = {"none": 0.0, "moderate": 0.1, "severe": 0.2}
_AREAS = ("column_area_x", "column_area_y", "wall_area_x", "wall_area_y")
_INFILL = ("infill_area_x", "infill_area_y")
_READ = (
    *("storeys", "total_floor_area", "column_area", *_AREAS, "weight", "height", "ground_storey_height"),
    *("typical_storey_height", "soft_storey_index", "length_x", "length_y", "frames_x", "frames_y"),
    *("concrete_strength", "quality", "steel_strength", "reinforcement_ratio", "stirrup_spacing"),
    *("year_built", "code_compliant", "soft_storey", "short_column", "torsion", "plan_irregularity"),
)
_NOT_MODELLED = ("heavy_overhang", "overhang_ratio", "frame_irregularity", "adjacency", "slope")
_REQUIRED = ("storeys", "total_floor_area", "column_area")


@dataclass(frozen=True)
class Survey:
    """One building in the inventory's units. `aspect` is its length along x over that along y."""

    storeys: int
    floor_area: float
    floor_load: float
    ground_storey_height: float
    typical_storey_height: float
    aspect: float
    frames_x: float | None
    frames_y: float | None
    column_area: float
    column_area_x: float
    column_area_y: float
    wall_area_x: float
    wall_area_y: float
    infill_area_x: float
    infill_area_y: float
    concrete_strength: float
    steel_strength: float
    reinforcement_ratio: float
    stirrup_spacing: float
    ductile: bool
    seismic_coefficient: float
    short_column: bool
    mass_offset: float


def surveys(inventory: Inventory, lang: Language, *, infill: bool) -> pl.DataFrame:
    """Per row: `survey` (a struct, null where there can be no frame), `assumed` and `problems`.

    Then why the frame may flatter the building: `walls`, and the names of the `unknown` and the `unmodelled` defects.
    """
    names = (*_READ, *(_INFILL if infill else ()))
    table = completed(inventory, (*names, *_NOT_MODELLED)).with_columns(_design_coefficient(inventory))
    given = with_blank_columns(inventory.table.lazy(), ["weight"]).select("weight").collect()
    table = with_blank_columns(table.lazy(), _INFILL).collect().with_columns(given)
    defaults = _defaults(infill)
    assumed = [pl.when(pl.col(name).is_null()).then(_stated(name, default)) for name, default in defaults.items()]
    notes = [
        pl.when(rows).then(pl.lit(translate(f"frame.assumed.{key}", lang))) for key, rows in _assumptions().items()
    ]
    notes += [
        pl.when(rows).then(pl.lit(translate("frame.assumed.unmodelled", lang, column=name)))
        for name, rows in _unmodelled().items()
    ]
    table = table.with_columns(
        *(pl.col(name).fill_null(default) for name, default in defaults.items()),
        assumed=pl.concat_str(*assumed, *notes, separator="; ", ignore_nulls=True).replace("", None),
        problems=_problems(inventory, table, names, lang),
        walls=_has_walls(),
        unknown=_names({name: pl.col(name).is_null() for name in ("soft_storey", "short_column", "torsion")}),
        unmodelled=_names({"soft_storey": pl.col("soft_storey"), **_unmodelled()}),
    )
    usable = pl.col("problems").is_null()
    survey = pl.struct(value.alias(name) for name, value in _survey_fields().items())
    of_frame = (pl.when(usable).then(name) for name in ("assumed", "walls", "unknown", "unmodelled"))
    return table.select(pl.when(usable).then(survey).alias("survey"), "problems", *of_frame)


def _names(conditions: dict[str, pl.Expr]) -> pl.Expr:
    holding = (pl.when(rows).then(pl.lit(name)) for name, rows in conditions.items())
    return pl.concat_str(holding, separator=", ", ignore_nulls=True).replace("", None)


def _has_walls() -> pl.Expr:
    return pl.sum_horizontal("wall_area_x", "wall_area_y") > 0


def _unmodelled() -> dict[str, pl.Expr]:
    """The surveyed defects that leave the frame as it is."""
    return {
        "heavy_overhang": pl.col("heavy_overhang").fill_null(pl.col("overhang_ratio") > 0),
        "plan_irregularity": pl.col("plan_irregularity") & (pl.col("torsion") == "none"),
        "frame_irregularity": pl.col("frame_irregularity"),
        "adjacency": pl.col("adjacency") != "detached",
        "slope": pl.col("slope"),
    }


def _stated(name: str, default: pl.Expr) -> pl.Expr:
    return pl.lit(f"{name}=") + default.cast(pl.String).str.replace(r"\.0$", "").replace({"true": "yes", "false": "no"})


def _ductile() -> pl.Expr:
    return pl.col("code_compliant").fill_null((pl.col("year_built") >= DUCTILE_FROM).fill_null(False))


def _defaults(infill: bool) -> dict[str, pl.Expr]:
    recent = (pl.col("year_built") >= DUCTILE_FROM).fill_null(False)
    by_quality = pl.col("quality").cast(pl.String).replace_strict(_STRENGTH_BY_QUALITY, default=12.0)
    return {
        "concrete_strength": by_quality,
        "steel_strength": pl.when(recent).then(420.0).otherwise(220.0),
        "reinforcement_ratio": pl.lit(0.01),
        "stirrup_spacing": pl.when(_ductile()).then(100.0).otherwise(250.0),
        "code_compliant": _ductile(),
        **{name: pl.lit(0.0) for name in ("wall_area_x", "wall_area_y", *(_INFILL if infill else ()))},
        "soft_storey": pl.lit(False),
        "short_column": pl.lit(False),
        "torsion": pl.when("plan_irregularity").then(pl.lit("moderate")).otherwise(pl.lit("none")),
    }


def _assumptions() -> dict[str, pl.Expr]:
    no_ratio = (
        pl.col("soft_storey_index").is_null() & pl.col("ground_storey_height").is_null() & (pl.col("storeys") > 1)
    )
    return {
        "weight": pl.col("weight").is_null(),
        "storey_height": pl.col("height").is_null(),
        "soft_storey": no_ratio & pl.col("soft_storey"),
        "equal_storeys": no_ratio & ~pl.col("soft_storey").fill_null(False),
        "open_storey": pl.col("soft_storey"),
        "walls": _has_walls(),
        "square_columns": pl.col("column_area_x").is_null() & pl.col("column_area_y").is_null(),
        "gravity_design": pl.col("seismic_coefficient").is_null(),
    }


def _design_coefficient(inventory: Inventory) -> pl.Series:
    """What the beams were designed for. The blanks that are filled here give the weakest beams."""
    table = with_blank_columns(inventory.table.lazy(), ("site_class", "vs30"))
    table = table.with_columns(pl.col("site_class").fill_null(pl.when(pl.col("vs30").is_null()).then(pl.lit("Z1"))))
    designed = apply_steps(table, base_shear_steps(DemandOptions(behaviour_factor=8)))
    return designed.select(seismic_coefficient=pl.min_horizontal("^seismic_coefficient_[xy]$")).collect().to_series()


def _problems(inventory: Inventory, table: pl.DataFrame, names: tuple[str, ...], lang: Language) -> pl.Expr:
    """A rejected cell stops the frame: a default must not take the place of a typing error."""
    errors = inventory.problems.filter(pl.col("severity") == "error")
    rows = pl.int_range(table.height, dtype=pl.UInt32)
    causes = []
    for name in (*names, "ground_floor_area", "column_area_square"):
        rejected = rows.is_in(errors.filter(column=name)["index"].implode())
        cause = pl.when(rejected).then(pl.lit(translate("frame.problem.rejected", lang, column=name)))
        missing = translate("frame.problem.missing", lang, column=name)
        causes.append(cause.when(pl.col(name).is_null()).then(pl.lit(missing)) if name in _REQUIRED else cause)
    causes.append(pl.when(pl.col("column_area") == 0).then(pl.lit(translate("frame.problem.no_columns", lang))))
    causes.append(pl.when(of_other_material(inventory)).then(pl.lit(translate("frame.problem.not_concrete", lang))))
    return pl.concat_str(causes, separator="; ", ignore_nulls=True).replace("", None)


def _survey_fields() -> dict[str, pl.Expr]:
    storeys, area, height = pl.col("storeys").ceil(), pl.col("total_floor_area"), pl.col("height")
    ratio = pl.col("soft_storey_index").fill_null(pl.when("soft_storey").then(SOFT_STOREY_RATIO).otherwise(1.0))
    ground = pl.col("ground_storey_height")
    from_height = pl.coalesce((height - ground) / (storeys - 1).clip(1), height / (storeys - 1 + ratio))
    # A height derived from the typical storey alone knows nothing of a taller ground storey.
    typical = pl.coalesce("typical_storey_height", from_height, 3.0)
    own = {
        "storeys": storeys.cast(pl.Int32),
        "floor_area": area / storeys,
        "floor_load": (pl.col("weight") / area).fill_null(12.0),
        "ground_storey_height": ground.fill_null(ratio * typical),
        "typical_storey_height": typical,
        "aspect": (pl.col("length_x") / pl.col("length_y")).fill_null(1.0),
        **{name: pl.col(name).fill_null(0.0) for name in (*_AREAS, *_INFILL, "seismic_coefficient")},
        "ductile": pl.col("code_compliant"),
        "mass_offset": pl.col("torsion").cast(pl.String).replace_strict(_MASS_OFFSET),
    }
    return {field.name: own.get(field.name, pl.col(field.name)) for field in fields(Survey)}
