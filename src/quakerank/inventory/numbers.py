"""Numbers written with a decimal point or a decimal comma, and the evidence that tells the two apart."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import polars as pl

Mark = Literal[".", ","]
MARKS: tuple[Mark, Mark] = (".", ",")
# One mark settles the matter when it outnumbers the other by this much: a few slips do not unsettle a file.
_MAJORITY = 10
_SPACED = r"^[+-]?[1-9]\d{0,2}(?:[\s'’]\d{3})+(?:[.,]\d*)?$"
_TWO_WAYS = r"^\s*[+-]?[1-9]\d{0,2}[.,]\d{3}\s*$"


@dataclass(frozen=True)
class Cells:
    """One column of a file. `native` holds the cells that were stored as numbers, where `typed` is text."""

    typed: pl.Series
    native: pl.Series | None = None
    mark: Mark | None = "."

    def text(self) -> pl.Series:
        return as_text(self.typed)

    def written(self) -> pl.Series:
        """Only the cells that a person or a program wrote out as text."""
        return self.text() if self.native is None else self.text().set(self.native.is_not_null(), None)


def as_text(cells: pl.Series) -> pl.Series:
    """A whole number loses its ".0", which only says that its column had blanks."""
    text = cells.cast(pl.String)
    return text.str.strip_suffix(".0") if cells.dtype.is_float() else text


def other_mark(mark: Mark) -> Mark:
    return "," if mark == "." else "."


def _form(mark: Mark) -> str:
    point, group = f"[{mark}]", f"[{other_mark(mark)}]"
    bare = rf"(?:\d+{point}?\d*|{point}\d+)(?:[eE][+-]?\d+)?"
    return rf"^[+-]?(?:{bare}|[1-9]\d{{0,2}}(?:{group}\d{{3}})+(?:{point}\d*)?)$"


def _tidied(text: pl.Expr) -> pl.Expr:
    text = text.str.strip_chars().str.replace(r"^'", "").str.replace("−", "-", literal=True)
    return pl.when(text.str.contains(_SPACED)).then(text.str.replace_all(r"[\s'’]", "")).otherwise(text)


def reads_two_ways(text: pl.Series) -> pl.Series:
    """Cells such as "1.250", which is 1.25 to some and 1250 to others."""
    return text.str.contains(_TWO_WAYS)


def needs_mark(text: pl.Expr, mark: Mark) -> pl.Expr:
    """Cells that are numbers only under this decimal mark, such as "4,5" or "1.250.000" for the comma."""
    text = text.str.strip_chars()
    return text.str.contains(_form(mark)) & ~text.str.contains(_form(other_mark(mark)))


def count_evidence(texts: pl.DataFrame) -> dict[str, Counter[Mark]]:
    """For each column of text, how many cells show each mark to be the decimal one."""
    counts = {mark: texts.select(needs_mark(pl.all(), mark).sum()) for mark in MARKS}
    return {header: Counter({mark: counts[mark][header].item() for mark in MARKS}) for header in texts.columns}


def prevailing(evidence: Counter[Mark]) -> Mark | None:
    return next((m for m in MARKS if evidence[m] and evidence[m] >= _MAJORITY * evidence[other_mark(m)]), None)


def settle_marks(evidence: Mapping[str, Counter[Mark]]) -> dict[str, Mark | None]:
    """Each column's decimal mark: its own or the file's, and None where the two disagree or neither is clear."""
    overall = prevailing(sum(evidence.values(), Counter()))
    marks: dict[str, Mark | None] = {}
    for header, counts in evidence.items():
        own = prevailing(counts)
        marks[header] = None if own and overall and own != overall else own or overall
    return marks


def own_mark(text: pl.Series) -> Mark | None:
    """The decimal mark that one column shows by itself."""
    return prevailing(count_evidence(text.to_frame("cell"))["cell"])


def presumed_mark(text: pl.Series) -> Mark:
    """The mark of a column that passes through. With no evidence, "1,250" and "1.250" are both one and a quarter."""
    return own_mark(text) or ("," if text.str.contains(",", literal=True).any() else ".")


def lone_cell(column: pl.Series, index: int) -> pl.Series:
    """One cell, written so that it is the same number alone as in its column: "1.250" among "4,5" becomes "1250"."""
    cell = column.slice(index, 1)
    if column.dtype != pl.String or not reads_two_ways(cell).any():
        return cell
    return cell.str.replace(other_mark(presumed_mark(column)), "", literal=True)


def _plain_numbers(text: pl.Series, mark: Mark | None) -> pl.Series:
    if mark == ".":
        return text.cast(pl.Float64, strict=False)
    numbers = (text.str.replace(",", ".", literal=True) if mark else text).cast(pl.Float64, strict=False)
    pointed = text.str.contains(".", literal=True)
    return numbers.set(pointed.fill_null(False), None) if pointed.any() else numbers


def _dressed_numbers(text: pl.Series, mark: Mark | None) -> pl.Series:
    cell = pl.col("cell")
    point, comma = (
        pl.when(cell.str.contains(_form(each))).then(
            cell.str.replace_all(other_mark(each), "", literal=True)
            .str.replace(each, ".", literal=True)
            .cast(pl.Float64, strict=False)
        )
        for each in MARKS
    )
    if mark:
        number = pl.coalesce(point, comma) if mark == "." else pl.coalesce(comma, point)
    else:
        number = pl.when(~cell.str.contains(_TWO_WAYS)).then(pl.coalesce(point, comma))
    return text.to_frame("cell").lazy().select(_tidied(cell)).select(number).collect().to_series()


def parse_numbers(cells: Cells) -> tuple[pl.Series, pl.Series]:
    """The cells as Float64, and the positions of those that needed more than a cast.

    A cell that can be read one way only is read that way; the mark decides the rest. What is no number is null.
    """
    nowhere = pl.Series(dtype=pl.UInt32)
    if cells.typed.dtype.is_numeric():
        # By way of its shortest text, so that a 32-bit 0.08 does not become 0.07999999821.
        exact = cells.typed.cast(pl.String) if cells.typed.dtype == pl.Float32 else cells.typed
        return exact.cast(pl.Float64), nowhere
    text = cells.text()
    numbers = _plain_numbers(text, cells.mark)
    if cells.native is not None:
        numbers = cells.native.fill_null(numbers).alias(text.name)
    if numbers.null_count() == text.null_count():
        return numbers, nowhere
    harder = (numbers.is_null() & text.is_not_null()).arg_true()
    return numbers.scatter(harder, _dressed_numbers(text.gather(harder), cells.mark)), harder
