"""Rewrite the generated half of docs/columns.md and docs/methods/*.md from the definitions in the code.

Run: python tools/reference_pages.py
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from pathlib import Path

import tomli_w

from quakerank.hazard.base_shear import base_shear_steps
from quakerank.hazard.options import DemandOptions
from quakerank.inventory.columns import COLUMNS, Column
from quakerank.inventory.derived import DERIVED
from quakerank.inventory.steps import Step
from quakerank.messages import translate
from quakerank.screening.method import Method
from quakerank.screening.options import ScreeningOptions, build_methods
from quakerank.screening.wording import need_names, standing_message, step_label, symbols

DOCS = Path(__file__).resolve().parent.parent / "docs"
MARK = "<!-- The rest of this page is written by tools/reference_pages.py. -->"
KINDS = {"derive": " (if blank)", "assume": " (default, listed in `assumed`)", "compute": ""}


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> Iterator[str]:
    for row in (header, ["---"] * len(header), *rows):
        yield "| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |"
    yield ""


def allowed(column: Column) -> str:
    if column.kind == "number":
        return f"{column.low:.10g} to {column.high:.10g}" + (", whole" if column.whole else "")
    return {"text": "text", "flag": "yes, no"}.get(column.kind) or ", ".join(column.choices)


def columns_page() -> Iterator[str]:
    for group, columns in groupby(COLUMNS.values(), key=lambda column: column.group):
        yield f"## {translate(f'columns.group.{group}', 'en')}\n"
        rows = ((f"`{c.name}`", c.unit, allowed(c), c.help("en")) for c in columns)
        yield from table(("Column", "Unit", "Valid", "Meaning"), rows)
    yield "## Derived values\n"
    rows = ((f"`{step.name}`{KINDS[step.kind]}", f"`{step.term.written(str)}`", step.source) for step in DERIVED)
    yield from table(("Value", "Equation", "Source"), rows)


def steps_table(method: Method, steps: Iterable[Step]) -> Iterator[str]:
    names = symbols(method)
    rows = (
        (
            step_label(method, step, "en") + KINDS[step.kind],
            f"`{step.symbol} = {step.term.written(names.__getitem__)}`",
            step.unit,
            step.source,
        )
        for step in steps
        if step.symbol and step.name != "table_storeys"
    )
    yield from table(("Step", "Equation", "Unit", "Source"), dict.fromkeys(rows))


def own_steps(method: Method) -> list[Step]:
    """Without the demand steps, which have a page of their own."""
    demand = base_shear_steps(DemandOptions())
    uses_demand = method.inputs[-1].name == demand[-1].name
    return [*(method.inputs[: -len(demand)] if uses_demand else method.inputs), *method.steps]


def settings_block(method: Method) -> Iterator[str]:
    yield f"```toml\n[methods.{method.name}]"
    for key, setting in method.options.model_dump(mode="json", exclude_none=True).items():
        yield " ".join(tomli_w.dumps({key: setting}).split()).replace("[ ", "[").replace(", ]", "]")
    yield "```\n"


def method_page(forms: Sequence[Method]) -> Iterator[str]:
    for method in forms:
        yield f"## `{method.name}`: {method.title('en')}\n"
        yield f"- {standing_message(method, 'en')}"
        yield f"- Range: {method.options.min_storeys:g} to {method.options.max_storeys:g} storeys."
        yield f"- Needs: {translate('screening.list', 'en', items=need_names(method, method.needs))}."
        if method.unknowns:
            yield f"- Scored both ways when blank: {', '.join(unknown.column for unknown in method.unknowns)}."
        yield ""
        yield from steps_table(method, own_steps(method))
        yield "Settings, with their defaults:\n"
        yield from settings_block(method)


def pages() -> dict[Path, str]:
    """Each page as it should read: its written introduction, then the generated part."""
    methods = build_methods(ScreeningOptions())
    generated = {DOCS / "columns.md": columns_page()}
    for family, forms in groupby(methods, key=lambda method: method.family):
        generated[DOCS / "methods" / f"{family}.md"] = method_page(list(forms))
    yakut = next(method for method in methods if method.name == "yakut")
    along_x = (step for step in base_shear_steps(DemandOptions()) if not step.name.endswith("_y"))
    generated[DOCS / "demand.md"] = iter(("## Steps of the Turkish codes, along x\n", *steps_table(yakut, along_x)))
    return {
        path: f"{introduction(path)}\n\n{MARK}\n\n" + "\n".join(lines).strip() + "\n"
        for path, lines in generated.items()
    }


def introduction(path: Path) -> str:
    return path.read_text(encoding="utf-8").partition(MARK)[0].strip() if path.exists() else f"# {path.stem}"


if __name__ == "__main__":
    for page, text in pages().items():
        page.write_text(text, encoding="utf-8", newline="\n")
