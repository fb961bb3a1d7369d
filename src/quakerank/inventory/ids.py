"""Every building has an id: its own as typed, or one made from the row order."""

import polars as pl

from quakerank.inventory.problems import problems_at
from quakerank.messages import Message


def completed_ids(given: pl.Series | None, count: int) -> tuple[pl.Series, list[Message]]:
    if given is not None and not given.has_nulls():
        return given, []
    order = pl.int_range(1, count + 1, eager=True).cast(pl.String).alias("id")
    if given is None or given.null_count() == count:
        return order, [Message("reading.ids_made")]
    # The sign keeps a made id apart from the user's own numbers.
    made = "#" + order
    example = made[given.is_null().arg_true()[0]]
    return given.fill_null(made), [Message("reading.some_ids_made", count=given.null_count(), example=example)]


def duplicate_ids(ids: pl.Series, rows: pl.Series) -> list[pl.DataFrame]:
    """A warning on every row that shares its id, naming another row that has it."""
    # Sorted hashes find the few candidates several times faster than grouping the texts.
    hashes = ids.hash()
    ordered = hashes.sort()
    repeated = ordered.filter(ordered == ordered.shift(1))
    if repeated.is_empty():
        return []
    at = hashes.is_in(repeated.implode()).arg_true()
    row = pl.col("row")
    first, last = row.first().over("id"), row.last().over("id")
    twins = (
        pl.DataFrame({"index": at, "id": ids.gather(at), "row": rows.gather(at)})
        .filter(pl.len().over("id") > 1)
        .with_columns(other=pl.when(row == first).then(last).otherwise(first))
    )
    return [problems_at(twins["index"], "id", "problems.duplicate_id", twins["id"], twins["other"], "warning")]
