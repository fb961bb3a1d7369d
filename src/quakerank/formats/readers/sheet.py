"""What every reader returns: headers, and the rows below them a block at a time."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain

import polars as pl

from quakerank.inventory.numbers import Cells, Mark, count_evidence, reads_two_ways, settle_marks
from quakerank.inventory.plan import Heading
from quakerank.messages import Message

# From a header to the name of what it holds, or None. It helps to find the header row and the right sheet.
Recogniser = Callable[[str], str | None]
# How a line of text fails to fit the header: with more cells, with more that are all blank, or with fewer.
SPILLED, PADDED, SHORT = "spilled", "padded", "short"
_SAMPLE_ROWS = 2_000


@dataclass(frozen=True)
class Block:
    cells: pl.DataFrame
    rows: pl.Series
    # For columns of text, the cells that the file stored as numbers.
    native: dict[str, pl.Series] = field(default_factory=dict)
    # SPILLED, PADDED, SHORT or null for each row; None where all fit.
    misfit: pl.Series | None = None

    def __len__(self) -> int:
        return len(self.rows)

    def column(self, header: str, mark: Mark | None = None) -> Cells:
        return Cells(self.cells[header], self.native.get(header), mark)

    def filter(self, keep: pl.Series) -> "Block":
        native = {header: numbers.filter(keep) for header, numbers in self.native.items()}
        misfit = None if self.misfit is None else self.misfit.filter(keep)
        return Block(self.cells.filter(keep), self.rows.filter(keep), native, misfit)

    def written(self, headers: Iterable[str]) -> pl.DataFrame:
        """Of these columns, the cells that are text."""
        return pl.DataFrame([self.column(h).written() for h in headers if self.cells.schema[h] == pl.String])


@dataclass
class Remarks:
    """What a reader guessed, and what it wants the user to act on. It grows while the blocks are read."""

    notes: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)


@dataclass
class Sheet:
    """`blocks` yields at least one block, and can be gone through once."""

    headings: tuple[Heading, ...]
    blocks: Iterator[Block]
    remarks: Remarks = field(default_factory=Remarks)
    # The decimal mark that the format itself suggests, for a file whose numbers show none.
    usual_mark: Mark | None = None
    # Set by `decimal_marks`: whether the file is all text, and none of it shows a decimal mark.
    settles_nothing: bool = False
    # Columns that the caller wants only as numbers, by their decimal mark. A reader may parse them in later blocks.
    numeric: dict[str, Mark] = field(default_factory=dict)

    def decimal_marks(
        self, headers: Sequence[str], given: Mark | None, large: Collection[str] = ()
    ) -> dict[str, Mark | None]:
        """Each column's decimal mark, from its first rows; from further rows only if those show nothing.

        The usual mark is not presumed for the `large` columns, whose values may well run to thousands.
        """
        if given:
            return dict.fromkeys(headers, given)
        seen = [next(self.blocks)]
        sample = seen[0].written(headers).head(_SAMPLE_ROWS)
        evidence = count_evidence(sample)
        if sample.width and not _shows_any(evidence):
            evidence = self._first_evidence(seen, headers)
        self.settles_nothing = not _shows_any(evidence) and not seen[0].native
        self.blocks = chain(_drained(seen), self.blocks)
        if _shows_any(evidence):
            return settle_marks({header: evidence.get(header, Counter()) for header in headers})
        usual = None if any(_grouped_by_comma(column) for column in sample) else self.usual_mark
        return {header: None if header in large else usual for header in headers}

    def _first_evidence(self, seen: list[Block], headers: Sequence[str]) -> dict[str, Counter[Mark]]:
        while True:
            written = seen[-1].written(headers)
            marked = written.filter(pl.any_horizontal(pl.all().str.contains_any([".", ","])))
            evidence = count_evidence(marked)
            if _shows_any(evidence) or (block := next(self.blocks, None)) is None:
                return evidence
            seen.append(block)


def _shows_any(evidence: Mapping[str, Counter[Mark]]) -> bool:
    return any(counts.total() for counts in evidence.values())


def _grouped_by_comma(column: pl.Series) -> bool:
    return bool((reads_two_ways(column) & column.str.contains(",", literal=True)).any())


def _drained(blocks: list[Block]) -> Iterator[Block]:
    """Lets go of each block as it is handed on."""
    while blocks:
        yield blocks.pop(0)


def row_numbers(first: int, count: int) -> pl.Series:
    return pl.int_range(first, first + count, dtype=pl.UInt32, eager=True).alias("row")


def unique_headings(labels: Sequence[str | None], units: Sequence[str | None] = ()) -> tuple[Heading, ...]:
    """Headers on one line. The second "Area" becomes "Area #2", and a blank one takes its place's number."""
    headings: dict[str, Heading] = {}
    for position, typed in enumerate(labels):
        label = " ".join((typed or "").replace("\ufeff", "").split())
        # Polars would take such a name for a pattern or for all columns.
        stem = f"({label})" if label == "*" or label.startswith("^") else label or f"column_{position + 1}"
        header, twin = stem, 1
        while header in headings:
            twin += 1
            header = f"{stem} #{twin}"
        headings[header] = Heading(
            header, label, "".join(unit or "" for unit in units[position : position + 1]).strip()
        )
    return tuple(headings.values())
