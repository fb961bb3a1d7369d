import re
import runpy
import shlex
import shutil
import subprocess
import sys
from itertools import pairwise

import polars as pl
import pytest
from support import ROOT, cli

import quakerank

PAGES = [*ROOT.glob("*.md"), *(ROOT / "docs").rglob("*.md")]


def test_generated_pages_are_current():
    pages = runpy.run_path(str(ROOT / "tools" / "reference_pages.py"))["pages"]()
    stale = [path.name for path, text in pages.items() if not path.exists() or path.read_text(encoding="utf-8") != text]
    assert stale == [], "run python tools/reference_pages.py"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), flags=re.DOTALL)


@pytest.mark.parametrize("page", ["docs/walkthrough.md", "docs/hizli-baslangic.md"])
def test_worked_commands_run_and_write_their_files(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    commands = [shlex.split(line) for block in blocks(page, "sh") for line in block.splitlines()]
    assert len(commands) >= 4
    for _, *arguments in commands:
        run = cli(*arguments)
        assert run.exit_code == 0, run.stderr
        assert all((tmp_path / name).stat().st_size for flag, name in pairwise(arguments) if flag in ("-o", "--report"))


def test_the_walkthrough_tells_the_truth_about_its_bad_cell():
    result = quakerank.screen(ROOT / "examples" / "survey.csv", config=ROOT / "examples" / "survey.toml")
    assert result.problems.select("row", "id", "value").rows() == [(14, "S-12", "not measured")]
    assert result.table.filter(id="S-12")["rank"].item() is None


def test_the_python_example_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(blocks("docs/python.md", "python")[0], {})
    assert "absent.csv" in capsys.readouterr().out
    assert (tmp_path / "ranked.xlsx").exists()


def test_a_method_is_added_by_one_file(tmp_path):
    shutil.copytree(ROOT / "src" / "quakerank", tmp_path / "quakerank")
    source = blocks("docs/adding-a-method.md", "python")[0]
    (tmp_path / "quakerank" / "screening" / "methods" / "wall_ratio.py").write_text(source, encoding="utf-8")
    command = [sys.executable, "-m", "quakerank", "screen", "example:erzincan", "-o", "out.csv", "--report", "out.html"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    scores = dict(pl.read_csv(tmp_path / "out.csv", infer_schema_length=None).select("id", "wall_ratio_score").rows())
    # By hand, from Hassan and Sozen's Table 1.
    assert scores["11-2"] == pytest.approx(100 * 2.70 / 511)


def test_the_citation_names_this_version():
    assert f"\nversion: {quakerank.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
