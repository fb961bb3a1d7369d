"""OpenQuake's NRML 0.5: fragility in and out, vulnerability out, and the table that maps taxonomies to functions."""

import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from quakerank.formats.openquake_hazard import bounded, header_of, keys_of, read_export
from quakerank.formats.xml_files import Node, element, nrml_text, parse_xml
from quakerank.hazard.intensity import MMI, PGV, measure_named
from quakerank.inventory.model import Source
from quakerank.inventory.remarks import Array
from quakerank.messages import InputError, Message
from quakerank.risk.fragility import Curves, Lognormal, Tabulated, state_shares
from quakerank.risk.library import FragilityLibrary, TaxonomyMap

# The engine holds shaking within the limits of a function, so ours are set where that changes nothing.
_LOWEST = 1e-6
_HIGHEST = {MMI: 20.0, PGV: 5000.0}
_HIGHEST_ACCELERATION = 50.0
_VULNERABILITY_LEVELS = 120


def parse_fragility(raw: bytes, file: str) -> FragilityLibrary:
    model = parse_xml(raw, file, "fragilityModel")
    if model.all("ffs"):
        raise InputError("exchange.nrml.old_version", file=file)
    states = model.one("limitStates").text.replace(",", " ").split()
    if not states or len({"none", *states}) <= len(states):
        raise model.error("exchange.nrml.bad_states")
    functions: dict[str, Curves] = {}
    model.one("fragilityFunction")
    for node in model.all("fragilityFunction"):
        if (name := node.attribute("id")) in functions:
            raise node.error("exchange.nrml.repeated")
        functions[name] = _discrete(node, states) if node.get("format") == "discrete" else _continuous(node, states)
    return FragilityLibrary(Message("damage.model.file", file=file), ("none", *states), functions)


def _by_state(function: Node, tag: str, states: Sequence[str]) -> list[Node]:
    nodes = function.all(tag)
    if sorted(found := [node.get("ls") for node in nodes]) != sorted(states):
        raise function.error("exchange.nrml.other_states", found=found or "–", states=states)
    return sorted(nodes, key=lambda node: states.index(node.get("ls")))


def _continuous(function: Node, states: Sequence[str]) -> Lognormal:
    """`mean` and `stddev` are moments of the shaking itself, not of its logarithm."""
    if function.get("shape", "logncdf") != "logncdf":
        raise function.error("exchange.nrml.shape", shape=function.get("shape"))
    limits, rows = function.one("imls"), _by_state(function, "params", states)
    mean, deviation = (np.array([[row.number(name) for row in rows]]) for name in ("mean", "stddev"))
    span = (limits.number("minIML", 0.0), limits.number("maxIML", 0.0) or np.inf)
    moments = np.append(mean, deviation)
    if not ((moments > 1e-12) & (moments < 1e12)).all() or not 0 <= span[0] < span[1]:
        raise function.error("exchange.nrml.not_positive")
    spread = 1 + (deviation / mean) ** 2
    medians = mean / np.sqrt(spread)
    if (falls := np.diff(medians[0]) < -1e-6 * medians[0, 1:]).any():
        raise function.error("exchange.crossing", milder=states[falls.argmax()], graver=states[falls.argmax() + 1])
    measure, no_damage = measure_named(limits.attribute("imt")), limits.number("noDamageLimit", 0.0)
    return Lognormal(measure, medians, np.sqrt(np.log(spread)), span=span, held=True, no_damage_limit=no_damage)


def _discrete(function: Node, states: Sequence[str]) -> Tabulated:
    limits = function.one("imls")
    levels, rows = limits.numbers(), [row.numbers() for row in _by_state(function, "poes", states)]
    if len(levels) < 2 or (np.diff(levels) <= 0).any() or levels[0] < 0 or any(len(row) != len(levels) for row in rows):
        raise function.error("exchange.nrml.bad_levels")
    reached, no_damage = np.column_stack(rows), limits.number("noDamageLimit", 0.0)
    if ((reached < 0) | (reached > 1)).any():
        raise function.error("exchange.nrml.not_probabilities")
    if 0 < no_damage < levels[0]:
        levels, reached = np.append(no_damage, levels), np.pad(reached, ((1, 0), (0, 0)))
    return Tabulated(measure_named(limits.attribute("imt")), levels, reached, no_damage_limit=no_damage)


def read_taxonomy_map(path: Path) -> tuple[TaxonomyMap, Source]:
    table = read_export(path)
    taxonomies, names = (
        keys_of(table, header_of(table, *names)) for names in (["taxonomy"], ["conversion", "risk_id"])
    )
    weights = bounded(table, header, 0, 1) if (header := table.find("weight")) else np.ones(len(table))
    mixtures: dict[str, dict[str, float]] = {}
    for taxonomy, name, weight in zip(taxonomies, names, weights.tolist(), strict=True):
        mixture = mixtures.setdefault(taxonomy, {})
        mixture[name] = mixture.get(name, 0) + weight
    for taxonomy, mixture in mixtures.items():
        if abs((total := sum(mixture.values())) - 1) > 1e-3:
            raise InputError("exchange.nrml.weights", file=table.name, taxonomy=taxonomy, total=total)
        mixtures[taxonomy] = {name: weight / total for name, weight in mixture.items()}
    return mixtures, table.source


def fragility_text(functions: Mapping[str, Curves], states: Sequence[str], description: str) -> str:
    """`states` leaves out that of no damage."""
    written = (
        _lognormal_function(name, curves, states) if isinstance(curves, Lognormal) else _table(name, curves, states)
        for name, curves in functions.items()
    )
    return _model("fragilityModel", description, element("limitStates", " ".join(states)), *written)


def _model(tag: str, description: str, *children: Element) -> str:
    heading = {"id": "quakerank", "assetCategory": "buildings", "lossCategory": "structural"}
    return nrml_text(element(tag, None, element("description", description), *children, **heading))


def function_id(name: str) -> str:
    return re.sub(r"""[#'"]""", "_", name)


def _listed(numbers: Iterable[float]) -> str:
    return " ".join(f"{number:.10g}" for number in numbers)


def _no_damage(curves: Curves) -> dict[str, str]:
    return {"noDamageLimit": _listed([curves.no_damage_limit])} if curves.no_damage_limit else {}


def _lognormal_function(name: str, curves: Lognormal, states: Sequence[str]) -> Element:
    means = curves.medians[0] * np.exp(curves.betas[0] ** 2 / 2)
    deviations = means * np.sqrt(np.expm1(curves.betas[0] ** 2))
    widest = (_LOWEST, _HIGHEST.get(curves.measure, _HIGHEST_ACCELERATION))
    low, high = (_listed([end]) for end in (np.clip(curves.span, *widest) if curves.held else widest))
    limits = element("imls", None, imt=curves.measure, minIML=low, maxIML=high, **_no_damage(curves))
    rows = (
        element("params", ls=state, mean=_listed([mean]), stddev=_listed([deviation]))
        for state, mean, deviation in zip(states, means, deviations, strict=True)
    )
    return element("fragilityFunction", None, limits, *rows, id=function_id(name), format="continuous", shape="logncdf")


def _table_levels(curves: Tabulated) -> Array:
    return np.unique(np.append(curves.levels, curves.span))


def _table(name: str, curves: Tabulated, states: Sequence[str]) -> Element:
    levels = _table_levels(curves)
    rows = (element("poes", _listed(row), ls=ls) for ls, row in zip(states, curves.exceedance(levels).T, strict=True))
    limits = element("imls", _listed(levels), imt=curves.measure, **_no_damage(curves))
    return element("fragilityFunction", None, limits, *rows, id=function_id(name), format="discrete")


def vulnerability_text(functions: Mapping[str, Curves], ratios: Array, description: str) -> str:
    """Beta distributions with the mean and scatter of the damage ratio. `ratios` is by state, in percent."""
    written = (_vulnerability_function(name, curves, ratios / 100) for name, curves in functions.items())
    return _model("vulnerabilityModel", description, *written)


def _vulnerability_function(name: str, curves: Curves, ratios: Array) -> Element:
    levels = _table_levels(curves) if isinstance(curves, Tabulated) else curves.sample_levels(_VULNERABILITY_LEVELS)
    shares = state_shares(curves.exceedance(levels))
    mean = np.minimum(shares @ ratios, 1 - 1e-6).round(9)
    # A beta distribution needs some scatter, and less than the most that a value between 0 and 1 can have.
    most = mean * (1 - mean)
    variance = np.clip(shares @ ratios**2 - mean**2, 1e-6 * most, 0.999 * most)
    cov = np.divide(np.sqrt(variance), mean, out=np.zeros_like(mean), where=mean > 0)
    rows = element("meanLRs", _listed(mean)), element("covLRs", _listed(cov))
    limits = element("imls", _listed(levels), imt=curves.measure)
    return element("vulnerabilityFunction", None, limits, *rows, id=function_id(name), dist="BT")
