"""What tests of every layer need: the papers' tables, third-party files and the command line."""

from pathlib import Path

import polars as pl
import pytest
from typer.testing import CliRunner

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "src" / "quakerank" / "examples"
PUBLISHED = ROOT / "tests" / "published"


def published(name):
    """A table as its paper prints it, such as "bingol" or "schools.printed"."""
    folder = PUBLISHED if "." in name else EXAMPLES
    return pl.read_csv(folder / f"{name}.csv", schema_overrides={"id": pl.String}, infer_schema_length=None)


def shared_file(relative):
    """A third-party file that the project may not carry, such as "field/duzce-1999.csv"."""
    path = ROOT.parent / "shared" / relative
    if not path.exists():
        pytest.skip(f"needs the third-party file ../shared/{relative}")
    return path


def cli(*arguments):
    """Run a command in this process. A traceback fails the test."""
    from quakerank.cli.main import app

    return CliRunner().invoke(app, [str(argument) for argument in arguments], catch_exceptions=False)
