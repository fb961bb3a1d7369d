"""One building's calculation sheet, after any changes to its values."""

from dataclasses import asdict, replace

from quakerank.api.methods import methods_for
from quakerank.api.run import start
from quakerank.app.models import Building, Sheet
from quakerank.app.reading import listed_problems
from quakerank.app.wording import notice
from quakerank.app.workspace import Workspace
from quakerank.messages import translate
from quakerank.screening.sheet import calculation_sheet


def sheet_of(workspace: Workspace, request: Building) -> Sheet:
    building, followed = workspace.building(request)
    with start({"config": request.settings}) as run:
        lang = run.lang
        sheet = calculation_sheet(building, methods_for(run), run.settings.ranking, lang)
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
            "sections": [
                {
                    "method": section.method.name,
                    "score": section.score,
                    "risk": section.risk or ("unranked" if section.score is None else "no_verdict"),
                    "lines": [asdict(line) for line in section.lines],
                    "remarks": [notice(text, lang, names_only=section.score is None) for text in section.remarks],
                }
                for section in sheet.sections
            ],
        }
    )
