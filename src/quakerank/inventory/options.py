"""Settings that say how a table becomes an inventory, and the base class of all settings."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, PositiveInt


class Options(BaseModel):
    """A table of the config file. A misspelt key is an error, never ignored."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


class ReadOptions(Options):
    """What a file leaves open. Each is detected when it is not set."""

    sheet: str | None = None
    header_row: PositiveInt | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: Literal[".", ","] | None = None


class MemberOptions(Options):
    """How the member schedule is read. `unit` is that of its dimensions."""

    read: ReadOptions = ReadOptions()
    map: dict[str, str] = {}
    unit: Literal["m", "cm", "mm", "ft", "in"] | None = None


class InventoryOptions(Options):
    read: ReadOptions = ReadOptions()
    map: dict[str, str] = {}
    sum: dict[str, list[str]] = {}
    set: dict[str, bool | float | str] = {}
    units: dict[str, str] = {}
    damage_codes: dict[str, str] = {}
    members: MemberOptions = MemberOptions()
