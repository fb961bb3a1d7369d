"""What a GEM building taxonomy string says. Reading takes any version's spelling; writing is version 3.3."""

import re
from dataclasses import dataclass
from typing import Literal

import polars as pl

Material = Literal["concrete", "other", "unknown"]

_CONCRETE = re.compile(r"CR|RC\d?|C[123][LMH]?|BA|BETONARME|REINFORCED CONCRETE")
# Masonry, steel, composite, wood, earth, plain concrete and hybrids.
_OTHER = re.compile(r"M(UR|R|CF|99|E|ATO|IX)?|S(RC|L|R)?|W|E(U|R|99)?|CU|HYB|ADO|INF")
_STOREYS = re.compile(r"(?:^|[/+])(?:H|HEX|HBET|HAPP):?(\d{1,3})(?:[-,](\d{1,3}))?")
_CODE_LEVEL = re.compile(r"(?:^|[/+])(CD[NLMH])(?:$|[/+])")
_SYSTEMS = {"frame": "LFM", "infilled_frame": "LFINF", "frame_wall": "LDUAL", "wall": "LWAL"}


@dataclass(frozen=True)
class Taxonomy:
    material: Material
    # The middle of a range, or the lower end of one that is open.
    storeys: float | None
    code_level: str | None


def parse_taxonomy(text: str) -> Taxonomy:
    text = text.strip().upper()
    first = re.split(r"[/+(:_-]", re.sub(r"^DX[^/]*/", "", text))[0].strip()
    material: Material = "concrete" if _CONCRETE.fullmatch(first) else "other" if _OTHER.fullmatch(first) else "unknown"
    height, level = _STOREYS.search(text), _CODE_LEVEL.search(text)
    storeys = (int(height[1]) + int(height[2] or height[1])) / 2 if height else None
    return Taxonomy(material, storeys, level[1] if level else None)


def taxonomy_facts(table: pl.DataFrame) -> pl.DataFrame:
    """`material`, `storeys` and `code_level` of each row. A row without a taxonomy is concrete, as the tool assumes."""
    texts = table.get_column("taxonomy", default=pl.repeat(None, table.height, dtype=pl.String, eager=True))
    distinct = texts.drop_nulls().unique()
    schema = {"material": pl.String, "storeys": pl.Float64, "code_level": pl.String}
    facts = pl.DataFrame([vars(parse_taxonomy(text)) for text in distinct], schema=schema)
    return (
        texts.to_frame("taxonomy")
        .join(facts.with_columns(taxonomy=distinct), on="taxonomy", how="left", maintain_order="left")
        .select(pl.col("material").fill_null("concrete"), "storeys", "code_level")
    )


def written_taxonomy() -> pl.Expr:
    """The row's own string, or one made from `structural_system`, `storeys` and `year_built`."""
    system = pl.col("structural_system").replace_strict(_SYSTEMS, return_dtype=pl.String)
    storeys = pl.format("H:{}", pl.col("storeys").ceil().cast(pl.Int64))
    year = pl.format("Y:{}", pl.col("year_built").cast(pl.Int64))
    return pl.col("taxonomy").fill_null(
        pl.concat_str(pl.lit("CR"), system, storeys, year, separator="/", ignore_nulls=True)
    )
