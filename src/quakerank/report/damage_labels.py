"""Names of damage states and of result columns, for people."""

from collections.abc import Iterable

from quakerank.inventory.columns import COLUMNS, DAMAGE_STATES
from quakerank.messages import Language, Message, has_entry, translate

QUANTITIES = ("heavy_damage", "mean_damage_ratio", "loss", "occupants_at_risk")
_ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII")


def state_label(state: str) -> Message:
    """A state from a user's file keeps its own name."""
    return Message(f"common.damage.{state}") if state in DAMAGE_STATES else Message("damage.as_given", text=state)


def degree_label(degree: int | None) -> str:
    return "?" if degree is None else _ROMAN[min(max(degree, 1), len(_ROMAN)) - 1]


def column_labels(names: Iterable[str], states: Iterable[str], lang: Language) -> dict[str, str]:
    labels = {
        f"{prefix}_{state}": translate(f"damage.by_state.{prefix}", lang, state=state_label(state))
        for state in states
        for prefix in ("p", "n", "rate")
    }
    for name in names:
        if has_entry(key := f"damage.column.{name}"):
            labels[name] = translate(key, lang)
        elif name in COLUMNS:
            labels[name] = COLUMNS[name].label(lang)
    return labels
