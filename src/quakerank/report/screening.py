"""The screening report: the answer first, then what it rests on."""

from dataclasses import dataclass

from quakerank.evidence.record import record_of
from quakerank.formats.provenance import Provenance
from quakerank.messages import Language, Message, translate
from quakerank.report import maps
from quakerank.report import screening_figures as plots
from quakerank.report import screening_tables as tables
from quakerank.report.numbers import number
from quakerank.report.page import render_page
from quakerank.screening.method import RISKS, Method
from quakerank.screening.ranking import counted_groups
from quakerank.screening.run import Screening
from quakerank.screening.wording import need_names, standing_message

_FIRST_NAMED = 3


@dataclass(frozen=True)
class MethodAccount:
    """What one method found, and how far to trust it."""

    title: str
    plot: plots.Plot
    scored: int
    verdicts: dict[str, int]
    range: Message
    role: Message
    standing: Message
    record: list[str]


def screening_page(screening: Screening, provenance: Provenance) -> str:
    lang, table, inventory = provenance.lang, screening.table, screening.inventory
    risks = inventory.table.with_columns(plots.standing(table))
    plain = [
        reading
        for reading in inventory.readings
        if tables.is_plain(reading) and not tables.is_empty(reading, inventory)
    ]
    return render_page(
        "screening",
        provenance,
        title=translate("report.screening.title", lang),
        answer=_answer(screening),
        counts=screening.counts(),
        total=table.height,
        inventory=inventory,
        ranking=tables.ranking(screening, lang),
        starred=bool(tables.secondary_methods(screening)),
        # With one method the ranking's record is that method's.
        record=record_of("rank", lang) if len(screening.methods) > 1 else [],
        listed=table.height if table.height <= tables.LISTED_WHOLE else tables.LISTED_TOP,
        unranked=tables.unranked(screening, lang),
        doubts=tables.doubts(screening, lang),
        index_plot=plots.index_plot(screening, lang),
        storeys_plot=plots.storeys_plot(screening, lang),
        against_damage=tables.against_damage(screening, lang),
        risk_map=maps.category_map(risks, "risk", maps.risk_categories(lang), lang),
        methods=[_account(screening, method, lang) for method in screening.methods],
        idle=[(method.title(lang), need_names(method, needs)) for method, needs in screening.idle.items()],
        assumptions=tables.assumptions(screening, lang),
        readings=tables.readings(inventory, lang),
        own_names=[reading.header for reading in plain if reading.column],
        empty=[reading.header for reading in inventory.readings if tables.is_empty(reading, inventory)],
        passed_through=[reading.header for reading in plain if not reading.column],
        problems=inventory.listed_problems(lang),
    )


def _answer(screening: Screening) -> list[Message]:
    table, counts = screening.table, screening.counts()
    judged = sum(counts[risk] for risk in RISKS)
    if judged:
        form = {0: "none", 1: "one"}.get(counts["high"], "several")
        # Unranked buildings are left out of the total: "0 of 50" would speak for buildings that nobody scored.
        scope = "all" if judged == table.height else "judged"
        lines = [Message(f"report.answer.{scope}.{form}", high=number(counts["high"]), total=number(judged))]
        if table.height == 1:
            lines = [Message("report.answer.single", risk=Message(f"common.risk.{table['risk'][0]}"))]
    else:
        lines = [Message("report.answer.no_verdicts", total=number(counts["no_verdict"]))]
    if table.height > 1:
        lines.append(Message("report.answer.first", buildings=_names(screening)))
    if counts["unranked"]:
        lines.append(Message("report.answer.unranked", count=number(counts["unranked"])))
    if street := int((table["tier"] == "street").sum()):
        lines.append(Message("screening.summary.street", count=number(street)))
    return [*lines, Message("screening.summary.caution")]


def _names(screening: Screening) -> list[str]:
    first = screening.inventory.table.head(min(_FIRST_NAMED, screening.table["rank"].count()))
    return [f"{row['name']} ({row['id']})" if row.get("name") else row["id"] for row in first.iter_rows(named=True)]


def _account(screening: Screening, method: Method, lang: Language) -> MethodAccount:
    table = screening.table
    risks = table[f"{method.name}_risk"]
    outside = tables.flagged_by_method(screening, "outside_range")[method.name]
    storeys = {"low": number(method.options.min_storeys), "high": number(method.options.max_storeys)}
    return MethodAccount(
        title=method.title(lang),
        plot=plots.score_plot(screening, method, lang),
        scored=table[f"{method.name}_score"].count(),
        verdicts={risk: int((risks == risk).sum()) for risk in RISKS} if method.gives_verdict else {},
        range=Message(f"report.account.{'outside' if outside else 'inside'}", count=number(outside), **storeys),
        role=Message(f"report.role.{_role(screening, method)}"),
        standing=standing_message(method, lang),
        record=record_of(method.name, lang),
    )


def _role(screening: Screening, method: Method) -> str:
    groups = counted_groups(screening.methods, screening.ranking)
    if method in groups[0]:
        return "shared" if sum(other.family == method.family for other in groups[0]) > 1 else "counts"
    return "fallback" if any(method in group for group in groups) else "shown"
