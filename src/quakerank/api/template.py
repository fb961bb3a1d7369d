"""`quakerank.template`: an empty inventory to fill in."""

from pathlib import Path

from quakerank.api.run import FilePath, start
from quakerank.formats.template import write_template
from quakerank.messages import Language


def template(path: FilePath, *, lang: Language | None = None) -> None:
    """Write an .xlsx inventory with units, help and drop-down lists. An existing file is never overwritten."""
    with start({"lang": lang}) as run:
        write_template(Path(path), run.lang)
