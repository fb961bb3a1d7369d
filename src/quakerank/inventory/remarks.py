"""Something said of some of the buildings: a mask and one sentence, so that a million of them stay cheap."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from quakerank.messages import Language, Message

Array = NDArray[np.float64]
Index = NDArray[np.intp]
Mask = NDArray[np.bool_]


class Remark(NamedTuple):
    mask: Mask
    message: Message


def gathered(remarks: Iterable[Remark]) -> tuple[Remark, ...]:
    """One remark for each sentence that concerns any building."""
    masks: dict[Message, Mask] = {}
    for mask, message in remarks:
        if mask.any():
            masks[message] = masks[message] | mask if message in masks else mask
    return tuple(Remark(mask, message) for message, mask in masks.items())


def concerned(remarks: Iterable[Remark], count: int) -> Mask:
    mask = np.zeros(count, dtype=bool)
    for remark in remarks:
        mask |= remark.mask
    return mask


def in_words(remarks: Sequence[Remark], count: int, lang: Language) -> pl.Series:
    """Each building's remarks as one text, null where it has none."""
    # Few combinations occur, so each is worded once.
    combination = np.zeros(count, dtype=np.intp)
    texts: list[tuple[str, ...]] = [()]
    for mask, message in remarks:
        before, position = np.unique(combination[mask], return_inverse=True)
        combination[mask] = len(texts) + position
        texts += [(*texts[index], message.text(lang)) for index in before]
    return pl.Series(["; ".join(parts) or None for parts in texts], dtype=pl.String).gather(combination)
