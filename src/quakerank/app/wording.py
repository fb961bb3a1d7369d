"""The catalogue's sentences name flags, commands and settings. In the app they name the control that does the same."""

import html
import re
from typing import cast

from quakerank.app.models import Control, Notice
from quakerank.inventory.columns import COLUMNS
from quakerank.messages import Language, Message, has_entry, translate
from quakerank.screening.registry import FORMS
from quakerank.settings import Settings

_TABLES = "|".join(name for name in Settings.model_fields if name not in ("version", "lang"))
_VALUE = r"""(?:"[^"\n]*"|[\w.:/%-]*[\w%]|[.,])"""
_SETTING = rf"""(?:{_TABLES})(?:\.(?:[\w-]+|"[^"\n]*"))+"""
_CHOICES = "dpm|reliability|capacity|shortfall|moderate"
_MENTION = re.compile(
    rf"""`quakerank[ ](?P<command>check|screen)\b[^`]*`
    | (?<![\w-])(?P<output>-o(?:[ ][A-Z]+\b)?)(?![\w-])
    | (?<![\w-])--(?P<pairing>map|set)[ ](?:"(?P<quoted>[^"\n]*=[^"\n]*)"|(?P<pair>[\w.]+=[\w.]*\w))
    | (?:--option[ ]|(?<![\w./"-]))(?P<quote>['"]?)(?P<key>{_SETTING})(?:[ ]?=[ ]?(?P<value>{_VALUE}))?(?P=quote)
    | (?<![\w-])--(?P<flag>[a-z]+(?:-[a-z]+)*)(?:[ ](?P<argument>\d+\b|(?:{_CHOICES})\b))?
    | (?<![\w"-])\[?(?P<table>damage_codes)\b\]?""",
    re.VERBOSE,
)
# The control for a flag, or for a table of settings. Any other setting is in the config file's editor.
_CONTROLS: dict[str, Control] = {
    "check": "data",
    "map": "columns",
    "units": "columns",
    "sum": "sums",
    "set": "blanks",
    "damage_codes": "damage_codes",
    "read": "reading",
    "members": "members",
    "config": "settings",
    "option": "settings",
}
# These tables' settings, and their commands' flags, have controls beside the result.
_ON_THEIR_VIEWS = ("damage", "retrofit", "validation")
_MARKS = {".": "app.reading.point", ",": "app.reading.decimal_comma"}
_FILE_ENDINGS = re.compile(r"\.(csv|tsv|txt|xlsx?|xlsm|ods|parquet|json|geojson|gpkg|toml|xml|gz)$")
_NAME = re.compile(r'"[^"\n]*"|`(\w+)`|(?<![\w./-])([a-z][a-z0-9_]*)(?![\w/-]|\.\w)')


def notice(said: str | Message, lang: Language, *, names_only: bool = False) -> Notice:
    """`names_only` is for a list of columns and methods, in which even a plain word such as `height` is a name."""
    if isinstance(said, Message):
        # A sentence that is all about syntax has a wording of its own for the app.
        key = f"app.instead.{said.key}" if has_entry(f"app.instead.{said.key}") else said.key
        said = translate(key, lang, **said.values)
    text, controls = _with_controls(said, lang)
    return Notice(text=labelled(text, lang, names_only=names_only), controls=controls)


def labelled(text: str, lang: Language, *, names_only: bool = False) -> str:
    """Columns and methods under the labels that the app shows. Quoted text is the user's own, and is left alone."""

    def label(match: re.Match[str]) -> str:
        name = match[1] or match[2] or ""
        if name in FORMS and has_entry(f"report.method.{name}"):
            return translate(f"report.method.{name}", lang)
        if name in COLUMNS and (names_only or match[1] or "_" in name):
            return COLUMNS[name].label(lang)
        return f"“{name}”" if match[1] else match[0]

    return _NAME.sub(label, text)


def reworded_page(page: str, lang: Language) -> str:
    """A report, with the same changes to its sentences. Names in its tables may be the user's, and are kept."""

    def reword(match: re.Match[str]) -> str:
        tag, text = match[1], html.unescape(match[2])
        reworded = notice(text, lang).text if tag.startswith(("<p", "<li")) else _with_controls(text, lang)[0]
        return match[0] if reworded == text else tag + html.escape(reworded)

    head, main, rest = page.partition("<main>")
    body, end, foot = rest.rpartition("</main>")
    return head + main + re.sub(r"(<[^<>]*>)([^<>]{20,})(?=<)", reword, body) + end + foot


def _with_controls(text: str, lang: Language) -> tuple[str, list[Control]]:
    controls: dict[Control, None] = {}

    def named(control: Control, detail: str = "") -> str:
        controls[control] = None
        name = translate(f"app.control.{control}", lang)
        return f"“{name}: {detail}”" if detail else f"“{name}”"

    def replaced(match: re.Match[str]) -> str:
        if match["output"]:
            return f"“{translate('app.download.xlsx', lang)}”"
        if match["command"] == "screen":
            return f"“{translate('app.nav.ranking', lang)}”"
        if match["pairing"]:
            left, _, right = (match["quoted"] or match["pair"]).rpartition("=")
            # Words in capitals only stand for what the user would type.
            sides = [side for side in (left, right) if not (side.isalpha() and side.isupper()) or match["quoted"]]
            labels = (COLUMNS[side].label(lang) if side in COLUMNS else side for side in sides)
            return named(_CONTROLS[match["pairing"]], " = ".join(labels))
        if key := match["key"]:
            if _FILE_ENDINGS.search(key):
                return match[0]
            table, detail = key.partition(".")[0], _setting(key, match["value"], lang)
            is_on_its_view = table in _ON_THEIR_VIEWS and has_entry(f"app.setting.{key}")
            return f"“{detail}”" if is_on_its_view else named(_CONTROLS.get(table, "settings"), detail)
        word = cast(str, match["command"] or match["table"] or match["flag"]).replace("-", "_")
        if word in _CONTROLS:
            return named(_CONTROLS[word])
        keys = (f"{table}.{word}" for table in _ON_THEIR_VIEWS)
        key = next((key for key in keys if has_entry(f"app.setting.{key}")), None)
        return f"“{_setting(key, match['argument'], lang)}”" if key else match[0]

    return _MENTION.sub(replaced, text), list(controls)


def _setting(key: str, value: str | None, lang: Language) -> str:
    table, _, rest = key.partition(".")
    if has_entry(entry := f"app.setting.{key.removeprefix('members.') if '.read.' in key else key}"):
        name = translate(entry, lang)
    elif table in _CONTROLS:
        name = COLUMNS[rest].label(lang) if rest in COLUMNS else "" if key == "members.map" else rest
        name = translate("app.data.unit_of", lang, header=name) if table == "units" else name
    else:
        name = key
    if has_entry(choice := _MARKS.get(value or "", f"app.choice.{key}.{value}")):
        value = translate(choice, lang)
    return f"{name} = {value}" if value and not value.isupper() else name
