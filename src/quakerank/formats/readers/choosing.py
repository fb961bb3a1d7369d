"""Which sheet of a workbook, or layer of a GIS file, holds the table."""

from collections.abc import Mapping, Sequence

from quakerank.formats.readers.sheet import Remarks
from quakerank.inventory.vocabulary import did_you_mean, fold
from quakerank.messages import InputError, Message


def named_sheet(wanted: str, names: Sequence[str], file: str) -> str:
    """By its name in any case, or by its number from 1."""
    by_number = {str(number): name for number, name in enumerate(names, 1)}
    known = by_number | {fold(name): name for name in names}
    if found := wanted if wanted in names else known.get(fold(wanted)):
        return found
    raise InputError("reading.no_sheet", file=file, sheet=wanted, sheets=names, hint=did_you_mean(wanted, names))


def choose_sheet(merits: Mapping[str, int], remarks: Remarks) -> str:
    """The first sheet with about as many known headers as any. Others like it are named, as their rows are left out."""
    most = max(merits.values())
    chosen, *rivals = [name for name, merit in merits.items() if 3 * merit >= 2 * most]
    if rivals and most > 1:
        remarks.warnings.append(Message("reading.other_sheets", sheet=chosen, others=rivals))
    elif len(merits) > 1:
        remarks.notes.append(Message("reading.note.sheet", sheet=chosen))
    return chosen
