"""What the JSON routes take and give. These are public: see docs/app.md."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, FiniteFloat, NonNegativeInt, field_validator

from quakerank.inventory.columns import COLUMNS, Kind
from quakerank.messages import InputError

Command = Literal["screen", "explain", "damage", "retrofit", "validate"]
FileRole = Literal["model", "taxonomy_map", "shakemap", "field", "sites", "hazard"]
FileFormat = Literal["xlsx", "csv", "geojson", "html", "toml"]
Risk = Literal["high", "moderate", "low", "no_verdict", "unranked"]
Flag = Literal["methods_disagree", "near_cutoff", "verdict_flips", "outside_range", "assumed", "problems"]
Control = Literal["data", "columns", "sums", "blanks", "damage_codes", "reading", "members", "settings"]
FileId = Annotated[str, Field(max_length=64, description="From `POST /api/files`. Never a path.")]
Cell = bool | FiniteFloat | Annotated[str, Field(max_length=1000)] | None


class Request(BaseModel):
    model_config = ConfigDict(extra="forbid")


class Study(Request):
    """An inventory and the settings under which it is read and judged."""

    inventory: FileId | None = Field(None, description="A file's id, or `example:NAME`. Null for a typed building.")
    members: FileId | None = None
    settings: dict[str, Any] = Field(default_factory=dict, description="As in the config file, `lang` included.")


class Building(Study):
    """Without an inventory, `changes` describes the whole building."""

    building: NonNegativeInt | None = Field(None, description="Its position in the inventory, from 0.")
    changes: dict[str, Cell] = Field(default_factory=dict, description="By column, read as a file's cells are.")

    @field_validator("changes")
    @classmethod
    def _known(cls, changes: dict[str, Cell]) -> dict[str, Cell]:
        for name in changes.keys() - COLUMNS.keys():
            raise InputError("app.error.unknown_column", name=name)
        return changes


class Job(Building):
    """A command on a whole inventory; `explain` alone takes one building."""

    command: Command
    by: str | None = Field(None, description="For `damage`: the column by which to give totals.")
    files: dict[FileRole, Annotated[list[FileId], Field(min_length=1, max_length=10)]] = Field(
        default_factory=dict, description="The command's further inputs, under the names of its arguments."
    )


class ConfigRequest(Request):
    file: FileId | None = Field(None, description="A config file. Without one, `settings` is checked and written.")
    settings: dict[str, Any] = Field(default_factory=dict)


class Filter(Request):
    risks: list[Risk] = Field(default_factory=list, description="Any of these. Empty for all.")
    flags: list[Flag] = Field(default_factory=list, description="All of these.")
    text: str = Field("", max_length=200, description="Sought in ids, names and the user's own text columns.")
    ranges: dict[str, tuple[FiniteFloat | None, FiniteFloat | None]] = Field(
        default_factory=dict, description="Lowest and highest, by numeric column or axis of a plot."
    )


class RowsRequest(Filter):
    sort: str = "rank"
    descending: bool = False
    offset: int = Field(0, ge=0, le=2**31)
    limit: int = Field(50, ge=1, le=1000)


class PointsRequest(Filter):
    x: str
    y: str


class Notice(BaseModel):
    """A sentence for the user, and the app's controls that can act on it."""

    text: str
    controls: list[Control] = []


class Failure(Notice):
    code: str


class ColumnInfo(BaseModel):
    name: str
    label: str
    help: str
    group: str
    kind: Kind
    unit: str
    units: list[str]
    choices: dict[str, str]


class Catalogue(BaseModel):
    version: str
    messages: dict[str, str]
    columns: list[ColumnInfo]
    methods: dict[str, str]
    examples: dict[str, str]
    choices: dict[str, list[str]] = Field(description="The values that a setting can take, by its dotted key.")
    extensions: list[str]
    largest_upload: int


class StoredFile(BaseModel):
    id: str
    name: str
    size: int


class Config(BaseModel):
    settings: dict[str, Any]
    text: str


class Header(BaseModel):
    header: str
    samples: list[str]
    column: str | None
    unit: str
    note: str | None


class MethodNeeds(BaseModel):
    method: str
    buildings: int
    needs: str | None


class Problem(Notice):
    row: int | None
    id: str | None
    column: str
    severity: Literal["error", "warning"]
    value: str | None


class Reading(BaseModel):
    """A file that cannot be read still has its sheets and headers here, beside `failure`, so that it can be mended."""

    failure: Failure | None = None
    sheets: list[str] = []
    headers: list[Header] = []
    member_headers: list[str] = []
    member_sheets: list[str] = []
    buildings: int = 0
    blanks: dict[str, int] = Field(default={}, description="For each column that was given, its number of blank cells.")
    groupings: list[str] = Field(default=[], description="The columns with few enough values to give totals by.")
    notes: list[Notice] = []
    warnings: list[Notice] = []
    methods: list[MethodNeeds] = []
    unmapped_damage: list[str] = []
    rejected: int = 0
    doubtful: int = 0
    problems: list[Problem] = Field(default=[], description="The first thousand, rejected values first.")


class Guide(BaseModel):
    """A cut-off, as a straight line through two points."""

    label: str
    start: tuple[float, float]
    end: tuple[float, float]


class Plot(BaseModel):
    method: str
    x: str
    y: str
    x_label: str
    y_label: str
    guides: list[Guide]


class Ranking(BaseModel):
    counts: dict[Risk, int]
    flags: dict[Flag, int]
    columns: list[str] = Field(description="Those of each row, and the ones that can be sorted by.")
    plots: list[Plot]
    counted: list[str] = Field(description="The methods that rank a building wherever one of them can score it.")


class Outcome(BaseModel):
    id: str
    summary: list[Notice]
    warnings: list[Notice]
    ranking: Ranking | None = Field(None, description="For `screen` only.")


class Rows(BaseModel):
    total: int = Field(description="The number of buildings that pass the filter.")
    rows: list[dict[str, Any]] = Field(description="Result columns, and each row's `building` position and `flags`.")


class Points(BaseModel):
    """One list per field, in rank order. A large inventory is thinned evenly, and its first ranks are all kept."""

    total: int = Field(description="The number of buildings that have both coordinates.")
    building: list[int]
    id: list[str | None]
    rank: list[int | None]
    risk: list[Risk]
    matches: list[bool]
    x: list[float]
    y: list[float]


class SheetLine(BaseModel):
    label: str
    symbol: str
    equation: str
    numbers: str
    result: str
    unit: str
    source: str
    kind: str


class SheetSection(BaseModel):
    method: str
    score: float | None
    risk: Risk
    counts: bool = Field(description="Whether the building's verdict rests on this method.")
    needs: Notice | None = Field(description="What the method lacks, where it has no score.")
    lines: list[SheetLine]
    remarks: list[Notice]


class Sheet(BaseModel):
    risk: Risk
    tier: str | None
    values: dict[str, Cell] = Field(description="The building's values after the changes.")
    followed: dict[str, Cell] = Field(description="Values that the changes outdated; null where one was set aside.")
    problems: list[Problem]
    held: list[str] = Field(description="Why a low risk was held at moderate.")
    sections: list[SheetSection]


class Curve(BaseModel):
    """In m, kN and s. The two points are the corners of the bilinear idealisation."""

    direction: str
    roof_displacement: list[float]
    base_shear: list[float]
    yield_point: tuple[float, float]
    ultimate_point: tuple[float, float]
    effective_period: float | None
    yield_shear_coefficient: float | None
    mechanism: str | None
    target_displacement: float | None
    performance: str | None


class Curves(BaseModel):
    curves: list[Curve]
    problems: list[Notice]
    assumed: list[Notice]


class Progress(BaseModel):
    stage: str = ""
    done: int = 0
    total: int = 0
