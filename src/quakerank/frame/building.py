"""One building as its file describes it. Metres, kN and MPa; stirrups in mm."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator

from quakerank.inventory.columns import COLUMNS
from quakerank.inventory.options import Options
from quakerank.messages import InputError

MAX_STOREYS = 40
MAX_BAYS = 25
MAX_MEMBERS = 5000
MAX_ENTRIES = 5000


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _not_a_flag(value: Any) -> Any:
    """Pydantic would read `true` as 1."""
    return str(value).lower() if isinstance(value, bool) else value


Number = Annotated[float, BeforeValidator(_not_a_flag)]
Size = Annotated[Number, Field(ge=0.05, le=5)]
Ratio = Annotated[Number, Field(ge=0.0005, le=0.08)]
Strength = Annotated[Number, Field(ge=0.1, le=1e7)]
Rotation = Annotated[Number, Field(ge=0, le=1)]
ConcreteStrength = Annotated[Number, Field(ge=1, le=100)]
SteelStrength = Annotated[Number, Field(ge=100, le=1000)]
Bays = Annotated[tuple[Annotated[Number, Field(ge=0.5, le=30)], ...], BeforeValidator(_listed)]
Share = Annotated[Number, Field(ge=-0.5, le=0.5)]


class Grid(Options):
    bays_x: Bays
    bays_y: Bays
    storey_heights: Annotated[tuple[Annotated[Number, Field(ge=1.5, le=15)], ...], BeforeValidator(_listed)]

    @field_validator("bays_x", "bays_y", "storey_heights")
    @classmethod
    def _within_size(cls, lengths: tuple[float, ...], info: ValidationInfo) -> tuple[float, ...]:
        most = MAX_STOREYS if info.field_name == "storey_heights" else MAX_BAYS
        if not 1 <= len(lengths) <= most:
            raise InputError("frame.error.grid_size", count=len(lengths), most=most)
        return lengths


class Materials(Options):
    concrete_strength: ConcreteStrength
    steel_strength: SteelStrength
    # None takes 4700 √fc (ACI 318).
    elastic_modulus: Annotated[Number, Field(ge=3000, le=60000)] | None = None


class Hinges(Options):
    """How every hinge is found."""

    rotations: Literal["fema356", "section"] = "fema356"
    strength: Literal["section", "formula"] = "section"
    position: Literal["faces", "centres"] = "faces"
    interaction: bool = True
    shear: bool = True
    # None keeps hinges rigid until they yield. A number n makes each a spring n times as stiff as the member between.
    spring_ratio: Annotated[Number, Field(ge=1, le=1e6)] | None = None


class Backbone(Options):
    """What replaces the computed backbone: plastic rotations at C, D and E, and strengths over the yield strength."""

    a: Annotated[Number, Field(ge=0.0001, le=1)] | None = None
    fall: Rotation | None = None
    b: Annotated[Number, Field(ge=0.0001, le=1)] | None = None
    c: Annotated[Number, Field(ge=0, le=1)] | None = None
    peak: Annotated[Number, Field(ge=1, le=2)] | None = None


class Placed(Options):
    """An entry that applies at some grid positions and storeys: by default all. Later entries win, key by key."""

    at: Annotated[tuple[str, ...], BeforeValidator(_listed)] | None = None
    storeys: Annotated[tuple[Annotated[int, BeforeValidator(_not_a_flag)], ...], BeforeValidator(_listed)] | None = None


class Floor(Placed):
    # Dead load, members included, plus the share of live load that is present in an earthquake. kN/m².
    load: Annotated[Number, Field(ge=0, le=100)] | None = None
    remove: bool = False


class Concrete(Placed):
    concrete_strength: ConcreteStrength | None = None
    steel_strength: SteelStrength | None = None
    # To the centre of the bars.
    cover: Annotated[Number, Field(ge=0.01, le=0.15)] = 0.04
    stirrup_diameter: Annotated[Number, Field(ge=4, le=25)] = 8
    stirrup_spacing: Annotated[Number, Field(ge=40, le=1000)] = 250
    stirrup_legs: Annotated[int, Field(ge=0, le=12)] = 2
    # EI over the gross section's. None takes Kalem (2010) Eqs. 2.3 and 2.4.
    stiffness: Annotated[Number, Field(ge=0.05, le=2)] | None = None
    shear_strength: Strength | None = None
    backbone: Backbone = Backbone()
    remove: bool = False


class Column(Concrete):
    size_x: Size | None = None
    size_y: Size | None = None
    reinforcement_ratio: Ratio = 0.01
    # The free height of a short column, below the beam.
    clear_height: Annotated[Number, Field(ge=0.2, le=15)] | None = None
    moment_x: Strength | None = None
    moment_y: Strength | None = None


class Beam(Concrete):
    along: Literal["x", "y"] | None = None
    width: Size | None = None
    depth: Size | None = None
    top_ratio: Ratio = 0.005
    bottom_ratio: Ratio = 0.003
    # kN/m, beside what the floors bring.
    load: Annotated[Number, Field(ge=0, le=1000)] = 0
    moment_hogging: Strength | None = None
    moment_sagging: Strength | None = None


class Wall(Concrete):
    thickness: Size | None = None
    reinforcement_ratio: Ratio = 0.0045
    confined: bool = False
    moment: Strength | None = None


class Infill(Placed):
    along: Literal["x", "y"] | None = None
    thickness: Size | None = None
    compressive_strength: Annotated[Number, Field(ge=0.1, le=30)] = 2.0
    bond_strength: Annotated[Number, Field(ge=0.01, le=3)] = 0.15
    # None takes 550 times the compressive strength.
    elastic_modulus: Annotated[Number, Field(ge=50, le=30000)] | None = None
    backbone: Backbone = Backbone()
    remove: bool = False


class Mass(Options):
    """The centre of mass, from the centre of the gravity loads, as shares of the plan's lengths."""

    offset_x: Share = 0
    offset_y: Share = 0


class Building(Options):
    version: Literal[1]
    name: str = ""
    grid: Grid
    materials: Materials
    hinges: Hinges = Hinges()
    mass: Mass = Mass()
    site: dict[str, Number | str] = Field(default_factory=dict)
    floors: Annotated[tuple[Floor, ...], BeforeValidator(_listed), Field(max_length=MAX_ENTRIES)] = ()
    columns: Annotated[tuple[Column, ...], BeforeValidator(_listed), Field(max_length=MAX_ENTRIES)]
    beams: Annotated[tuple[Beam, ...], BeforeValidator(_listed), Field(max_length=MAX_ENTRIES)]
    walls: Annotated[tuple[Wall, ...], BeforeValidator(_listed), Field(max_length=MAX_ENTRIES)] = ()
    infills: Annotated[tuple[Infill, ...], BeforeValidator(_listed), Field(max_length=MAX_ENTRIES)] = ()

    @field_validator("site")
    @classmethod
    def _site_columns_only(cls, site: dict[str, float | str]) -> dict[str, float | str]:
        known = [name for name, column in COLUMNS.items() if column.group == "site"] + ["latitude", "longitude"]
        if unknown := [name for name in site if name not in known]:
            raise InputError("frame.error.site_key", name=unknown[0], known=known)
        return site
