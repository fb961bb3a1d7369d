"""One inventory row's pushover as a job: a line of JSON in, a line of JSON out, wherever it runs."""

import json
import signal
import sys
from typing import Any

from quakerank.frame.analysis import Analysis, analyse
from quakerank.frame.cautions import ENOUGH_MODAL_MASS, modal_mass, overloaded
from quakerank.frame.generator import generate
from quakerank.frame.options import PushoverOptions
from quakerank.frame.results import sheared
from quakerank.frame.survey import Survey
from quakerank.messages import LANGUAGES, InputError, Message
from quakerank.version import __version__

# These failures say something about the building, not about the data or the program.
_UNSAFE = ("crushed", "buckles", "gravity_mechanism", "gravity_shear", "no_resistance", "beam_folds", "beam_shears")
READY = "ready\n"


def job_text(survey: str, options: PushoverOptions) -> str:
    """`survey` is JSON. The text holds all that the outcome depends on."""
    settings = options.model_dump_json(exclude={"directions", "infill"})
    return f'{{"quakerank":"{__version__}","options":{settings},"survey":{survey}}}'


def analyse_survey(survey: Survey, options: PushoverOptions) -> Analysis:
    return analyse(generate(survey), options.model_copy(update={"directions": ("x", "y")}))


def outcome_of(analysis: Analysis) -> dict[str, Any]:
    outcome: dict[str, Any] = {
        "sheared": any(sheared(response) for response in analysis.responses),
        "overloaded": len(overloaded(analysis)) > 0,
        "modal_mass": min(modal_mass(analysis, axis) for axis in (0, 1)) < ENOUGH_MODAL_MASS,
    }
    for response in analysis.responses:
        values = {name: float(f"{value:.6g}") for name, value in response.parameters().items()}
        outcome[response.direction] = {**values, "mechanism": response.mechanism, "stop_reason": response.push.stop}
    return outcome


def failure(cause: Message, *, lasting: bool = True) -> str:
    """A failure that is not `lasting` may not recur, so a resumed run tries it again."""
    unsafe = cause.key.removeprefix("frame.error.") in _UNSAFE
    message = Message("frame.problem.unsafe" if unsafe else "frame.problem.failed", cause=cause)
    outcome = {"failure": {lang: message.text(lang) for lang in LANGUAGES}, "unsafe": unsafe}
    return json.dumps(outcome if lasting else {"retry": True, **outcome})


def is_lasting(outcome: str) -> bool:
    return not outcome.startswith('{"retry"')


def run_job(text: str) -> str:
    """Never raises: one building's failure must not stop the others."""
    try:
        job = json.loads(text)
        if job["quakerank"] != __version__:
            return failure(Message("frame.error.other_version", version=__version__), lasting=False)
        return json.dumps(outcome_of(analyse_survey(Survey(**job["survey"]), PushoverOptions(**job["options"]))))
    except InputError as error:
        return failure(error.message)
    except Exception as error:
        return failure(Message("frame.error.unexpected", cause=repr(error)), lasting=False)


def serve_jobs() -> None:
    """A worker process. It ends with its input, so it never outlives its parent."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    print(READY, end="", flush=True)
    for line in sys.stdin:
        print(run_job(line), flush=True)
