import pickle
import re
from string import Formatter

import pytest
from support import ROOT

from quakerank.messages import InputError, Message, catalogue

SOURCE = ROOT / "src" / "quakerank"
AREAS = sorted(path.stem for path in (SOURCE / "messages" / "en").glob("*.toml"))


def fields(entry):
    return {name for _, name, _, _ in Formatter().parse(entry) if name} if isinstance(entry, str) else set()


@pytest.mark.parametrize("area", [area for area in AREAS if area != "vocabulary"])
def test_turkish_has_every_entry_with_the_same_fields(area):
    english, turkish = ({name: fields(entry) for name, entry in catalogue(area, lang).items()} for lang in ("en", "tr"))
    assert turkish == english


def test_every_key_that_the_source_spells_out_exists():
    call = re.compile(r"""\b(?:Message|InputError|translate|t)\(\s*["']([a-z_]+)\.([a-z0-9_.]+)["']\s*[,)]""")
    files = [path for pattern in ("*.py", "*.j2") for path in SOURCE.rglob(pattern)]
    keys = {key for path in files for key in call.findall(path.read_text(encoding="utf-8"))}
    assert keys
    assert [(area, name) for area, name in sorted(keys) if area not in AREAS or name not in catalogue(area, "en")] == []


def test_a_message_inside_a_message_takes_the_same_language():
    message = Message("common.error", message=Message("common.saved", file="{a}.csv"))
    assert message.text("en") == "Error: Wrote {a}.csv"
    assert message.text("tr") == "Hata: {a}.csv yazıldı"


def test_an_error_survives_the_trip_from_a_worker_process():
    error = InputError("common.output_is_folder", file="out")
    assert str(pickle.loads(pickle.dumps(error))) == str(error)
