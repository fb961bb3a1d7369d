"""Turning per-building flags into text, once for each pattern of flags rather than once for each building."""

from collections.abc import Callable, Hashable, Mapping
from typing import TypeVar

import polars as pl

Key = TypeVar("Key", bound=Hashable)
_WORD = 63


def worded(flags: Mapping[Key, pl.Series], word: Callable[[list[Key]], str], length: int) -> pl.Series:
    """For each building, `word` of the keys whose flag is set; null where none is."""
    raised = {key: flag for key, flag in flags.items() if flag.any()}
    varying = [key for key, flag in raised.items() if not flag.all()]
    if not varying:
        return pl.repeat(word(list(raised)) if raised else None, length, dtype=pl.String, eager=True)
    bits = pl.DataFrame({str(i): raised[key] for i, key in enumerate(varying)})
    packed = (
        bits.lazy()
        .select(
            pl.sum_horizontal(
                pl.col(str(i)).cast(pl.Int64) * (1 << i % _WORD) for i in range(start, min(start + _WORD, len(varying)))
            ).alias(str(start))
            for start in range(0, len(varying), _WORD)
        )
        .collect()
    )
    patterns = packed.unique()
    texts = []
    for words in patterns.iter_rows():
        unset = {key for i, key in enumerate(varying) if not words[i // _WORD] >> i % _WORD & 1}
        keys = [key for key in raised if key not in unset]
        texts.append(word(keys) if keys else None)
    numbers = packed.join(patterns.with_row_index("number"), on=packed.columns, how="left", maintain_order="left")
    return pl.Series(texts, dtype=pl.String).gather(numbers["number"])
