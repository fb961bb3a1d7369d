"""Every inventory column, once: its group, type, unit and valid range. Labels and help are in the catalogue."""

from dataclasses import dataclass
from typing import Literal

import polars as pl

from quakerank.messages import Language, translate

Kind = Literal["text", "number", "flag", "choice"]

DAMAGE_STATES = ("none", "light", "moderate", "severe", "collapse")
OCCUPANCIES = ("residential", "commercial", "industrial", "assembly", "school", "hospital", "emergency", "other")
SITE_CLASSES = ("Z1", "Z2", "Z3", "Z4", "ZA", "ZB", "ZC", "ZD", "ZE", "ZF", "A", "B", "C", "D", "E", "F")
ADJACENCIES = ("detached", "attached", "middle_level", "end_level", "middle_offset", "end_offset")
STRUCTURAL_SYSTEMS = ("frame", "infilled_frame", "frame_wall", "wall")


@dataclass(frozen=True)
class Column:
    name: str
    group: str
    kind: Kind
    symbol: str = ""
    unit: str = ""
    low: float | None = None
    high: float | None = None
    whole: bool = False
    choices: tuple[str, ...] = ()

    @property
    def dtype(self) -> pl.DataType:
        if self.kind == "choice":
            return pl.Enum(self.choices)
        return {"text": pl.String(), "number": pl.Float64(), "flag": pl.Boolean()}[self.kind]

    def label(self, lang: Language) -> str:
        return translate(f"columns.{self.name}.label", lang)

    def help(self, lang: Language) -> str:
        return translate(f"columns.{self.name}.help", lang)


def _number(group: str, name: str, symbol: str, unit: str, low: float, high: float, *, whole: bool = False) -> Column:
    return Column(name, group, "number", symbol, unit, low, high, whole)


def _choice(group: str, name: str, choices: tuple[str, ...]) -> Column:
    return Column(name, group, "choice", choices=choices)


_ALL = (
    Column("id", "identity", "text"),
    Column("name", "identity", "text"),
    _number("identity", "latitude", "", "°", -90, 90),
    _number("identity", "longitude", "", "°", -180, 180),
    _number("identity", "year_built", "year", "", 1850, 2100, whole=True),
    _choice("identity", "occupancy", OCCUPANCIES),
    _number("identity", "occupants", "", "", 0, 1e8),
    _number("identity", "replacement_cost", "", "", 0, 1e18),
    _number("identity", "number", "", "", 0, 1e8),
    Column("taxonomy", "identity", "text"),
    _choice("identity", "structural_system", STRUCTURAL_SYSTEMS),
    _choice("identity", "damage", DAMAGE_STATES),
    _number("size", "storeys", "n", "", 1, 100),
    _number("size", "height", "H", "m", 1.5, 400),
    _number("size", "total_floor_area", "A_tf", "m²", 1, 1e6),
    _number("size", "ground_floor_area", "A_gf", "m²", 1, 1e5),
    _number("size", "length_x", "L_x", "m", 1, 500),
    _number("size", "length_y", "L_y", "m", 1, 500),
    _number("size", "ground_storey_height", "H_1", "m", 1.5, 15),
    _number("size", "typical_storey_height", "H_2", "m", 1.5, 15),
    _number("size", "frames_x", "nf_x", "", 0, 100, whole=True),
    _number("size", "frames_y", "nf_y", "", 0, 100, whole=True),
    _number("size", "overhang_area", "A_oh", "m²", 0, 1e5),
    _number("size", "weight", "W", "kN", 10, 2e7),
    _number("size", "period_x", "T_x", "s", 0.02, 10),
    _number("size", "period_y", "T_y", "s", 0.02, 10),
    _number("members", "column_area", "A_c", "m²", 0, 2000),
    _number("members", "column_area_x", "A_cx", "m²", 0, 2000),
    _number("members", "column_area_y", "A_cy", "m²", 0, 2000),
    _number("members", "column_area_square", "A_cs", "m²", 0, 2000),
    _number("members", "wall_area_x", "A_wx", "m²", 0, 2000),
    _number("members", "wall_area_y", "A_wy", "m²", 0, 2000),
    _number("members", "infill_area_x", "A_mx", "m²", 0, 2000),
    _number("members", "infill_area_y", "A_my", "m²", 0, 2000),
    _number("members", "inertia_x", "I_x", "m⁴", 0, 1e5),
    _number("members", "inertia_y", "I_y", "m⁴", 0, 1e5),
    _number("materials", "concrete_strength", "f_ck", "MPa", 1, 100),
    _number("materials", "concrete_tensile_strength", "f_ctk", "MPa", 0.1, 6),
    _number("materials", "steel_strength", "f_y", "MPa", 100, 1000),
    _number("materials", "reinforcement_ratio", "ρ", "", 0.001, 0.08),
    _number("materials", "stirrup_spacing", "s", "mm", 40, 1000),
    _choice("materials", "quality", ("good", "average", "poor")),
    Column("code_compliant", "materials", "flag"),
    Column("soft_storey", "defects", "flag"),
    Column("short_column", "defects", "flag"),
    Column("heavy_overhang", "defects", "flag"),
    Column("plan_irregularity", "defects", "flag"),
    Column("frame_irregularity", "defects", "flag"),
    _choice("defects", "torsion", ("none", "moderate", "severe")),
    _choice("defects", "adjacency", ADJACENCIES),
    Column("slope", "defects", "flag"),
    _number("site", "seismic_zone", "zone", "", 1, 4, whole=True),
    _choice("site", "site_class", SITE_CLASSES),
    _number("site", "vs30", "V_s30", "m/s", 50, 4000),
    _number("site", "fault_distance", "d", "km", 0, 1000),
    _number("site", "ss", "S_S", "g", 0.001, 5),
    _number("site", "s1", "S_1", "g", 0.001, 3),
    _number("site", "sds", "S_DS", "g", 0.001, 5),
    _number("site", "sd1", "S_D1", "g", 0.001, 5),
    _number("site", "pga", "PGA", "g", 0, 4),
    _number("site", "pgv", "PGV", "cm/s", 0, 500),
    _number("site", "mmi", "MMI", "", 1, 12),
    _number("site", "base_shear_coefficient", "C", "", 0.005, 3),
    _number("indices", "stiffness_index", "MNLSTFI", "", 0, 1000),
    _number("indices", "strength_index", "MNLSI", "", 0, 200),
    _number("indices", "redundancy_score", "NRS", "", 1, 3, whole=True),
    _number("indices", "soft_storey_index", "SSI", "", 0.2, 5),
    _number("indices", "overhang_ratio", "OR", "", 0, 3),
    _number("indices", "cutoff_modifier", "CMC", "", 0.1, 10),
    _number("indices", "irregularity_index", "S_D", "", 0.3, 1.2),
    _number("indices", "time_index", "T", "", 0.5, 1),
)

COLUMNS = {column.name: column for column in _ALL}
