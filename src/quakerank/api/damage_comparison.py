"""`damage --compare`: the three methods of Askan and Yucemen side by side, as in their Table 10."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import polars as pl

from quakerank.api.run import FilePath
from quakerank.api.scenario import Setup
from quakerank.hazard.fields import Field
from quakerank.hazard.intensity import MMI
from quakerank.inventory.damage_states import FOUR_STATE_RATIOS
from quakerank.inventory.model import Inventory
from quakerank.inventory.remarks import Array, concerned
from quakerank.messages import InputError, Language, Message, translate
from quakerank.report.damage_labels import degree_label
from quakerank.risk.estimate import Shaking
from quakerank.risk.published_matrices import BEST_ESTIMATE, SUBJECTIVE_COMPLIANT
from quakerank.risk.scenario import at_buildings
from quakerank.risk.stock import Method, matrix_table, printed_matrix, stock_matrix
from quakerank.risk.vulnerability import building_counts, not_concrete


@dataclass(frozen=True, eq=False)
class Comparison:
    methods: tuple[Method, ...]
    findings: tuple[Message, ...]

    def table(self) -> pl.DataFrame:
        parts = [each.matrix.select(pl.lit(each.name).alias("method"), pl.all()) for each in self.methods]
        table = pl.concat(parts, how="diagonal")
        return table.select(pl.exclude("mean_damage_ratio"), "mean_damage_ratio")

    def by_degree(self, lang: Language) -> pl.DataFrame:
        """Mean damage ratios, a row for each method and a column for each degree."""
        ratios = [dict(each.matrix.select("mmi", "mean_damage_ratio").iter_rows()) for each in self.methods]
        degrees = sorted({degree for row in ratios for degree in row}, key=lambda degree: degree or np.inf)
        columns = [pl.Series(degree_label(at), [row.get(at) for row in ratios], pl.Float64) for at in degrees]
        names = pl.Series(translate("damage.column.method", lang), [each.label.text(lang) for each in self.methods])
        return pl.DataFrame([names, *columns])


def compared(
    setup: Setup, inventory: Inventory, shaking: Shaking | None, own: Method | None, calibration: FilePath | None
) -> Comparison:
    """`own` is the model that the user chose. What was fitted or observed is placed at the shaking's median degree."""
    options, findings = setup.run.settings.damage, list[Message]()
    methods = [
        Method("dpm_compliant", Message("damage.method.compliant"), printed_matrix(SUBJECTIVE_COMPLIANT, options)),
        Method("dpm_not_compliant", Message("damage.method.not_compliant"), printed_matrix(BEST_ESTIMATE, options)),
    ]
    reliability = setup.named("reliability:stock")
    try:
        stock = reliability.applied_to(inventory)
        ratios = {state: ratio for state, ratio in options.ratios.items() if state in stock.states}
        matrix = stock_matrix(stock, inventory, options.model_copy(update={"ratios": ratios}))
        methods.append(Method("reliability_stock", reliability.label, matrix))
        findings += stock.findings
    except InputError as error:
        setup.warnings.append(error.message)
    if own and own.label != reliability.label and own.matrix.height:
        methods.append(own)
    concrete = building_counts(inventory) * ~concerned(not_concrete(inventory), len(inventory))
    classed = {
        "discriminant": _predicted_shares(setup, inventory, concrete, Path(calibration)) if calibration else {},
        "observed": _observed_shares(inventory, concrete),
    }
    findings += [] if calibration else [Message("damage.summary.no_discriminant")]
    degree = _median_degree(shaking, setup)
    for name in filter(classed.get, classed):
        matrix = matrix_table({degree: classed[name]}, options.ratios)
        methods.append(Method(name, Message(f"damage.method.{name}"), matrix))
        findings += [Message("damage.summary.no_degree")] if degree is None else []
    return Comparison(tuple(methods), tuple(dict.fromkeys(findings)))


def _median_degree(shaking: Shaking | None, setup: Setup) -> int | None:
    if not isinstance(shaking, Field):
        return None
    levels = at_buildings(shaking.motion(MMI, setup.run.settings.damage.conversion).levels.mean(axis=1), shaking.site)
    return None if np.isnan(levels).all() else int(np.nanmedian(levels) + 0.5)


def _observed_shares(inventory: Inventory, buildings: Array) -> dict[str, float]:
    """On the four states of the paper's Table 9, where severe takes in collapse."""
    if "damage" not in inventory.table:
        return {}
    states = inventory.table["damage"].cast(pl.String).replace("collapse", "severe")
    counts = {state: float(buildings @ states.eq_missing(state).to_numpy()) for state in FOUR_STATE_RATIOS}
    return {state: count / total for state, count in counts.items()} if (total := sum(counts.values())) else {}


def _predicted_shares(setup: Setup, inventory: Inventory, buildings: Array, path: Path) -> dict[str, float]:
    from quakerank.evidence.prediction import state_probabilities, stock_shares
    from quakerank.formats.fitted_model import read_model

    model, source = read_model(path)
    setup.run.sources.append(source)
    if unclassed := state_probabilities(model, inventory).to_series().null_count():
        setup.warnings.append(Message("damage.warning.unclassed", count=unclassed, variables=model.variables))
    return stock_shares(model, replace(inventory, table=inventory.table.with_columns(number=buildings)))
