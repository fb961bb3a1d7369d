"""Each method's record on real damage, from the figures that tools/record.py measured."""

import json
from functools import cache
from importlib.resources import files
from typing import Any

from quakerank.messages import Language, Message

RECORD_FILE = "record.json"
_OUTCOMES = ("better", "unclear", "chance", "worse")


@cache
def surveys() -> list[dict[str, Any]]:
    """Each has `name`, `fitted` (the methods drawn from it) and `methods`, with `n`, `auc` and `against_storeys`."""
    found: list[dict[str, Any]] = json.loads((files(__package__) / RECORD_FILE).read_text(encoding="utf-8"))["surveys"]
    return found


def record_of(method_name: str, lang: Language) -> list[str]:
    """A few sentences on how a method, "rank" or "model" ordered buildings that were severely damaged."""
    return [message.text(lang) for message in _record(method_name)]


def _record(name: str) -> list[Message]:
    if name == "model":
        return [Message("evidence.record.model")]
    tested = {survey["name"]: survey["methods"][name] for survey in surveys() if name in survey["methods"]}
    if not tested:
        return [Message("evidence.record.untested")]
    figures = [Message("evidence.record.figure", survey=s, auc=m["auc"], n=m["n"]) for s, m in tested.items()]
    lines = [Message("evidence.record.auc", figures=figures)]
    for outcome in _OUTCOMES:
        if names := [survey for survey, figure in tested.items() if figure["against_storeys"] == outcome]:
            lines.append(Message(f"evidence.record.{outcome}", surveys=names))
    rated = [figure for figure in tested.values() if figure["damaged_rated_low"] is not None]
    if rated:
        low, damaged = (sum(figure[key] for figure in rated) for key in ("damaged_rated_low", "damaged"))
        lines.append(Message("evidence.record.rated_low", low=low, damaged=damaged))
    if own := [survey["name"] for survey in surveys() if name in survey["fitted"] and survey["name"] in tested]:
        lines.append(Message("evidence.record.fitted", surveys=own))
    return lines
