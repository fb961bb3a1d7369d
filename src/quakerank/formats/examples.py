"""The published inventories that come with the package, as ``example:NAME``."""

from pathlib import Path

from quakerank.inventory.vocabulary import did_you_mean, fold
from quakerank.messages import InputError

PREFIX = "example:"
EXAMPLES = {
    "erzincan": "Hassan and Sozen (1997), Tables 1 and 3",
    "afyon": "Yakut (2004), Table 2",
    "bingol": "Yakut (2004), Table 3",
    "schools": "Kalem (2010), Tables 2-1, A.1 and A.3",
}


def find_example(typed: str) -> tuple[str, Path, str]:
    """The example's name as shown, its file, and its credit."""
    name = fold(typed.removeprefix(PREFIX))
    if name not in EXAMPLES:
        names = [PREFIX + known for known in EXAMPLES]
        raise InputError("reading.no_example", name=typed, names=names, hint=did_you_mean(name, EXAMPLES))
    return PREFIX + name, Path(__file__).parent.parent / "examples" / f"{name}.csv", EXAMPLES[name]
