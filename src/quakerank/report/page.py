"""One self-contained HTML page from a template.

A command's template extends ``base.html.j2`` and builds its body from the macros of ``kit.html.j2``::

    {% extends "base.html.j2" %}
    {% import "kit.html.j2" as kit %}
    {% block content %}
      {{ kit.answer(summary) }}
      {% call kit.headline() %}{{ kit.stat(12, t("report.stat.high"), "high") }}{% endcall %}
      {{ kit.warnings(warnings) }}
      {% call kit.section(heading) %}
        {% call kit.grid() %}{{ kit.figure(svg, caption) }}{{ kit.figure(other, "...") }}{% endcall %}
        {{ kit.table(frame, labels={"number": t("report.buildings")}, digits={"loss": 0}) }}
      {% endcall %}
      {{ kit.problems(problems) }}
    {% endblock %}

Everything is escaped, except the `Markup` that `figures` and `maps` return. A `Message` is shown in the page's
language. Templates have ``lang``, ``t(key, **values)`` and the filters ``number``, ``number(2)`` and ``percent`` (of a
share of one). The header and the footer (version, settings, checksums) come from the base. A template may add CSS in
``{% block style %}``; it cannot add scripts, and the page can reach no network.
"""

import base64
import hashlib
from functools import cache, partial
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from quakerank.formats import colours
from quakerank.formats.provenance import Provenance
from quakerank.messages import Language, Message, translate
from quakerank.report import numbers, tables


def render_page(template_name: str, provenance: Provenance, *, title: str | Message, **context: Any) -> str:
    """The page as text. `template_name` is a file of report/templates, with or without its ".html.j2"."""
    template = _environment(provenance.lang).get_template(template_name.removesuffix(".html.j2") + ".html.j2")
    return template.render(title=title, provenance=provenance, **context)


def asset(name: str) -> str:
    return (files("quakerank.report") / "assets" / name).read_text(encoding="utf-8")


@cache
def _environment(lang: Language) -> Environment:
    environment = Environment(
        loader=PackageLoader("quakerank.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: value.text(lang) if isinstance(value, Message) else value,
    )
    script = asset("tables.js")
    environment.filters.update(number=numbers.number, percent=lambda share, n=0: numbers.percent(share, lang, n))
    environment.globals.update(
        lang=lang,
        t=lambda key, /, **values: translate(key, lang, **values),
        colours=colours,
        table_headings=tables.headings,
        table_rows=partial(tables.rows, lang=lang),
        page_style=Markup(asset("page.css")),
        page_script=Markup(script),
        page_script_hash=Markup(base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()),
    )
    return environment
