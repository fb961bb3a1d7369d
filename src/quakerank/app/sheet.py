"""One building's calculation sheet, after any changes to its values."""

from dataclasses import asdict, replace

from quakerank.api.methods import methods_for
from quakerank.api.run import start
from quakerank.app.models import Building, Sheet
from quakerank.app.reading import listed_problems
from quakerank.app.wording import notice
from quakerank.app.workspace import Workspace
from quakerank.messages import Language, translate
from quakerank.screening.ranking import counted_groups
from quakerank.screening.sheet import Section, calculation_sheet


def sheet_of(workspace: Workspace, request: Building) -> Sheet:
    building, followed = workspace.building(request)
    with start({"config": request.settings}) as run:
        lang = run.lang
        sheet = calculation_sheet(building, methods_for(run), run.settings.ranking, lang)
    scored = [section.method for section in sheet.sections if section.score is not None]
    counted = next(iter(counted_groups(scored, run.settings.ranking)), [])
    reasons = (translate(f"screening.{name}", lang) for name in ("held_outside", "held_doubted"))
    return Sheet.model_validate(
        {
            "risk": sheet.risk or ("unranked" if sheet.margin is None else "no_verdict"),
            "tier": sheet.tier,
            "values": building.table.row(0, named=True),
            "followed": followed,
            # Without the file's headers, each problem names its column as the form does.
            "problems": listed_problems(replace(building, readings=()).listed_problems(lang), lang),
            "held": [reason for reason in reasons if reason in (sheet.problems or "")],
            "sections": [_section(section, section.method in counted, lang) for section in sheet.sections],
        }
    )


def _section(section: Section, counts: bool, lang: Language) -> dict[str, object]:
    idle = section.score is None
    opening = translate("screening.needs", lang, method=section.method.name, needs="")
    return {
        "method": section.method.name,
        "score": section.score,
        "risk": section.risk or ("unranked" if idle else "no_verdict"),
        "counts": counts,
        "needs": notice(section.remarks[0].removeprefix(opening), lang, names_only=True) if idle else None,
        "lines": [asdict(line) for line in section.lines],
        "remarks": [] if idle else [notice(text, lang) for text in section.remarks],
    }
