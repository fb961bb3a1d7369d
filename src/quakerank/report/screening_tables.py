"""The tables of the screening report, ready for `kit.table`."""

from dataclasses import dataclass, field

import polars as pl

from quakerank.inventory.columns import COLUMNS, DAMAGE_STATES
from quakerank.inventory.doubts import buildings_with
from quakerank.inventory.model import Inventory, Reading
from quakerank.messages import Language, has_entry, translate
from quakerank.report.numbers import number
from quakerank.report.screening_figures import has_damage, standing
from quakerank.screening.annotations import METHOD_LISTS
from quakerank.screening.method import Method
from quakerank.screening.ranking import counted_groups
from quakerank.screening.run import Screening

# An inventory is listed whole up to the first number. A longer one cannot be, and shows only its top.
LISTED_WHOLE, LISTED_TOP = 1_000, 100
_IDS_NAMED, _IDS_NAMED_UNRANKED = 12, 24
_DOUBT_MARKS = {"methods_disagree": "≠", "near_cutoff": "≈", "verdict_flips": "?", "outside_range": "†", "problem": "!"}


@dataclass(frozen=True)
class Listing:
    frame: pl.DataFrame
    labels: dict[str, str]
    tones: dict[str, pl.Series] = field(default_factory=dict)


@dataclass(frozen=True)
class Doubt:
    """One reason to look again, and the highest-ranked buildings that it touches."""

    name: str
    mark: str
    count: int
    buildings: list[str]
    # Each method's name and count, where there are several.
    methods: list[str]


def short_name(method: str, lang: Language) -> str:
    return translate(key, lang) if has_entry(key := f"report.method.{method}") else method


def _labelled(frame: pl.DataFrame, lang: Language) -> dict[str, str]:
    keys = {name: f"report.heading.{name}" for name in frame.columns}
    return {name: translate(key, lang) if has_entry(key) else short_name(name, lang) for name, key in keys.items()}


def _doubted(screening: Screening) -> dict[str, pl.Series]:
    table = screening.table
    return {
        "methods_disagree": table["methods_disagree"],
        **{name: table[name].is_not_null() for name in METHOD_LISTS},
        "problem": buildings_with(screening.inventory, pl.lit(True)),
    }


def _given(screening: Screening, *names: str) -> list[pl.Series]:
    table = screening.inventory.table
    return [table[name] for name in names if name in table.columns and table[name].count()]


def secondary_methods(screening: Screening) -> list[Method]:
    """Those that have no say wherever a main method could run."""
    main = counted_groups(screening.methods, screening.ranking)[0]
    return [method for method in screening.methods if method not in main]


def ranking(screening: Screening, lang: Language) -> Listing:
    table, methods = screening.table, screening.methods
    marks = [pl.when(flags).then(pl.lit(_DOUBT_MARKS[name])) for name, flags in _doubted(screening).items()]
    frame = table.select(
        "rank",
        *_given(screening, "id", "name", "storeys"),
        standing(table),
        pl.concat_str(marks, separator=" ", ignore_nulls=True).alias("marks"),
        *(pl.col(f"{method.name}_score").alias(method.name) for method in methods),
        *_given(screening, "damage"),
    )
    frame = frame if (frame["marks"] != "").any() else frame.drop("marks")
    starred = {method.name: f"{short_name(method.name, lang)}*" for method in secondary_methods(screening)}
    tones = {method.name: table[f"{method.name}_risk"] for method in methods}
    return Listing(frame, _labelled(frame, lang) | starred, tones)


def doubts(screening: Screening, lang: Language) -> list[Doubt]:
    found = []
    for name, flags in _doubted(screening).items():
        by_method = flagged_by_method(screening, name) if name in METHOD_LISTS else {}
        methods = [f"{short_name(method, lang)} ({number(count)})" for method, count in by_method.items() if count]
        ids = screening.table["id"].gather(flags.arg_true().head(_IDS_NAMED)).to_list()
        found.append(Doubt(name, _DOUBT_MARKS[name], int(flags.sum()), ids, methods if len(by_method) > 1 else []))
    return found


def flagged_by_method(screening: Screening, column: str) -> dict[str, int]:
    """How often each method is named in a result column that lists methods."""
    lists = screening.table[column].drop_nulls().value_counts().rows()
    return {
        method.name: sum(count for names, count in lists if method.name in names.split(", "))
        for method in screening.methods
    }


def unranked(screening: Screening, lang: Language) -> Listing:
    """One line for each reason, since many buildings usually lack the same thing."""
    ids = pl.col("id").head(_IDS_NAMED_UNRANKED).str.join(", ")
    frame = (
        screening.table.select("rank", "id", "problems")
        .filter(pl.col("rank").is_null())
        .group_by("problems", maintain_order=True)
        .agg(
            buildings=pl.len(),
            id=ids + pl.when(pl.len() > _IDS_NAMED_UNRANKED).then(pl.lit(", …")).otherwise(pl.lit("")),
        )
        .sort("buildings", descending=True, maintain_order=True)
        .select("buildings", "id", "problems")
    )
    return Listing(frame, _labelled(frame, lang))


def against_damage(screening: Screening, lang: Language) -> Listing | None:
    """How many buildings of each risk were found in each damage state."""
    if not has_damage(screening):
        return None
    pairs = pl.DataFrame([standing(screening.table), screening.inventory.table["damage"]]).drop_nulls()
    counts = ((pl.col("damage") == state).sum().alias(state) for state in DAMAGE_STATES)
    labels = {state: translate(f"common.damage.{state}", lang) for state in DAMAGE_STATES}
    frame = pairs.group_by("risk", maintain_order=True).agg(counts)
    return Listing(frame, labels | {"risk": translate("report.heading.risk", lang)})


def assumptions(screening: Screening, lang: Language) -> Listing:
    methods = [
        ", ".join(short_name(name, lang) for name in names.split(", ")) for names in screening.assumptions["methods"]
    ]
    frame = screening.assumptions.with_columns(methods=pl.Series(methods, dtype=pl.String))
    return Listing(frame, _labelled(frame, lang))


def is_plain(reading: Reading) -> bool:
    """Nothing was guessed: the header is the column's own name, in its own unit."""
    column = COLUMNS.get(reading.column or "")
    return not reading.note and (not column or (reading.header == column.name and reading.unit in ("", column.unit)))


def is_empty(reading: Reading, inventory: Inventory) -> bool:
    """A column that was understood but never filled in, as most of a template's are."""
    return (
        not reading.note
        and reading.column in inventory.table.columns
        and not inventory.table[reading.column or ""].count()
    )


def readings(inventory: Inventory, lang: Language) -> Listing:
    """The headers that had to be interpreted."""
    rows = [
        (
            reading.header,
            COLUMNS[reading.column].label(lang) if reading.column in COLUMNS else reading.column,
            reading.unit,
            reading.note and reading.note.text(lang),
        )
        for reading in inventory.readings
        if not is_plain(reading) and not is_empty(reading, inventory)
    ]
    frame = pl.DataFrame(rows, schema=dict.fromkeys(("header", "read_as", "unit", "note"), pl.String), orient="row")
    frame = frame.select(name for name in frame.columns if name == "header" or (frame[name] != "").any())
    return Listing(frame, _labelled(frame, lang))
