"""Measure every method on every damage survey, and rewrite docs/record.md and the record that reports quote.

    python tools/record.py [FOLDER]

FOLDER holds the three third-party surveys, which the project may not carry.
"""

import json
import sys
from dataclasses import dataclass
from pathlib import Path

from challengers import MECHANICAL, STATISTICAL, buildings, leave_one_earthquake_out, with_shaking
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from surveys import FIELD, OPTIONS, ROOT, SURVEYS, Survey

import quakerank
from quakerank.evidence.record import RECORD_FILE
from quakerank.evidence.tables import figures
from quakerank.evidence.validation import PRIORITY_INDEX, RANK, STOREYS, Performance
from quakerank.inventory.model import Inventory
from quakerank.messages import translate
from quakerank.screening.registry import FORMS

PAGE = ROOT / "docs" / "record.md"
RECORD = ROOT / "src" / "quakerank" / "evidence" / RECORD_FILE
LOW_RISE_BELOW = 8


@dataclass(frozen=True)
class Measured:
    survey: Survey
    # On the file as it is, and with the survey's assumptions.
    given: dict[str, Performance]
    assuming: dict[str, Performance]
    defaults: list[str]
    unknown_defects: list[str]

    @property
    def methods(self) -> dict[str, Performance]:
        """Each without the assumptions, if it can run so."""
        every = self.assuming | self.given
        return {name: every[name] for name in (*FORMS, RANK, STOREYS) if name in every and every[name].ranking}


def measure(survey: Survey, folder: Path) -> Measured:
    given = quakerank.validate(survey.read(folder))
    assuming = quakerank.validate(survey.read(folder, assuming=True), options=OPTIONS)
    texts = assuming._screening.assumptions["assumption"]
    unknown = translate("screening.unknown_defects", "en", columns="")
    defaults = [text for text in texts if not text.startswith(unknown)]
    defects = [text.removeprefix(unknown) for text in texts if text.startswith(unknown)]
    return Measured(survey, given._validation.methods, assuming._validation.methods, defaults, defects)


def low_rise(inventory: Inventory) -> dict[str, dict]:
    return quakerank.validate(inventory.table.filter(inventory.table["storeys"] < LOW_RISE_BELOW)).methods


def record(measured: list[Measured]) -> dict:
    def quoted(each: Performance) -> dict:
        counts = {"n": each.n, "damaged": each.damaged, "damaged_rated_low": each.damaged_rated_low}
        return {**counts, "auc": round(each.auc, 4), "against_storeys": each.against_storeys}

    surveys = [
        {
            "name": each.survey.name,
            "fitted": list(each.survey.fitted),
            "methods": {name: quoted(found) for name, found in each.methods.items() if name != STOREYS},
        }
        for each in measured
    ]
    return {"version": 1, "surveys": surveys}


def page(measured: list[Measured], folder: Path) -> str:
    with_members = {
        each.survey.name: buildings(each.survey, folder) for each in measured if PRIORITY_INDEX in each.given
    }
    index_aucs, trials = leave_one_earthquake_out(with_members)
    towns, shaking = with_shaking(SURVEYS[-1], folder)
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        undefined=StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(
        auc=lambda value: f"{value:.2f}",
        signed=lambda value: f"{value:+.3f}".replace("-", "−") if round(value, 3) else "0.000",
        percent=lambda share: "" if share is None else f"{100 * share:.0f}",
        figures=figures,
    )
    return environment.get_template("record.md.j2").render(
        measured=measured,
        names=(*FORMS, RANK, STOREYS),
        low_rise=low_rise(SURVEYS[-1].read(folder)),
        index_aucs=index_aucs,
        trials=trials,
        candidates=len(MECHANICAL) + len(STATISTICAL),
        towns=towns,
        shaking=shaking,
    )


def main() -> None:
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else FIELD
    try:
        measured = [measure(survey, folder) for survey in SURVEYS]
    except quakerank.InputError as error:
        sys.exit(f"Nothing was rewritten. {error}")
    text = page(measured, folder)
    PAGE.write_text(text, encoding="utf-8", newline="\n")
    RECORD.write_text(json.dumps(record(measured), indent=1, ensure_ascii=False) + "\n", encoding="utf-8", newline="\n")
    print(text)


if __name__ == "__main__":
    main()
