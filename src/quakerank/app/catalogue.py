"""All that the page needs before a file is opened: its words, the columns, and the choices of its controls."""

from typing import Any, Literal, get_args, get_origin

from quakerank.api.scenario import MODELS
from quakerank.app.models import Catalogue, ColumnInfo
from quakerank.formats.examples import EXAMPLES
from quakerank.formats.uploads import TABLES
from quakerank.inventory.columns import COLUMNS, Column
from quakerank.inventory.units import units_for
from quakerank.inventory.vocabulary import section
from quakerank.messages import Language, catalogue, translate
from quakerank.risk.retrofit.sizing import responds_to_walls
from quakerank.screening.options import build_methods
from quakerank.screening.wording import citation
from quakerank.settings import Settings
from quakerank.version import __version__

# The areas of the catalogue, or the parts of them, that the page quotes.
_QUOTED = (
    *("app.", "common.", "report.", "screening.", "columns.group.", "methods.step.score", "damage.model."),
    *("assess.figure.", "assess.level_name.", "frame.figure.", "frame.label.", "frame.group.", "frame.trust."),
)
_WITH_CHOICES = (
    "demand.code",
    "methods.fema_p154.region",
    "members.unit",
    "damage.conversion",
    "damage.beyond_matrix",
    "retrofit.target",
    "retrofit.objective",
    "validation.split",
)


def page_catalogue(lang: Language, largest_upload: int) -> Catalogue:
    areas = {prefix.partition(".")[0] for prefix in _QUOTED}
    entries = {f"{area}.{name}": entry for area in areas for name, entry in catalogue(area, lang).items()}
    methods = build_methods(Settings())
    named = {
        "damage.model": ["", *MODELS],
        "members.map": list(section("schedule.header")),
        "retrofit.method": [method.name for method in methods if responds_to_walls(method)],
    }
    return Catalogue(
        version=__version__,
        messages={key: entry for key, entry in entries.items() if key.startswith(_QUOTED) and isinstance(entry, str)},
        columns=[_described(column, lang) for column in COLUMNS.values()],
        methods={method.name: method.title(lang) for method in methods},
        examples={name: citation(credit, lang) for name, credit in EXAMPLES.items()},
        choices={key: _choices(key) for key in _WITH_CHOICES} | named,
        extensions=list(TABLES),
        largest_upload=largest_upload,
    )


def _described(column: Column, lang: Language) -> ColumnInfo:
    return ColumnInfo(
        name=column.name,
        label=column.label(lang),
        help=column.help(lang),
        group=column.group,
        kind=column.kind,
        unit=column.unit,
        units=list(units_for(column)),
        choices={choice: translate(f"columns.choice.{column.name}.{choice}", lang) for choice in column.choices},
    )


def _choices(key: str) -> list[str]:
    """A setting's values, its default first. That is "" where the default is to leave it unset."""
    *tables, name = key.split(".")
    table: Any = Settings()
    for part in tables:
        table = getattr(table, part)
    annotation = type(table).model_fields[name].annotation
    literals = [kind for kind in (annotation, *get_args(annotation)) if get_origin(kind) is Literal]
    return list(dict.fromkeys((getattr(table, name) or "", *get_args(literals[0]))))
