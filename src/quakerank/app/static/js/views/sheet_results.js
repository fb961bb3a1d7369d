// The verdict on one building, and each method's calculation.

import { h } from "../dom.js";
import { callout, chip, notice, table } from "../widgets.js";
import { capital, catalogue, column, score, t } from "../words.js";

const ran = (section) => section.score != null;
// Which calculations are unfolded; kept, so that they stay so while values change.
const unfolded = new Map();

/** "A_wx" with its subscript set low. A name such as "site_class" is no symbol. */
const withSubscripts = (text) =>
  text
    .split(/(?<=\b(?:[A-Z][A-Za-z]*|[a-z]{1,2}))_([A-Za-z0-9]+(?:,[xy])?)\b/)
    .map((part, i) => (i % 2 ? h("sub", part) : part));

/** `before` is the sheet of the file's values, or null where nothing was changed. */
export function verdict(sheet, before) {
  const earlier = (section) => before?.sections.find((each) => each.method === section.method);
  const aside = (section) => ran(section) && !section.counts;
  const outcome = (section) => [h("td.n", score(section.score)), h("td", ran(section) && chip(section.risk))];
  const row = (section) =>
    h(
      "tr",
      h("th", { scope: "row" }, catalogue.methods[section.method], aside(section) && "*"),
      before && outcome(earlier(section)),
      outcome(section),
    );
  const listed = sheet.sections.filter((section) => ran(section) || (before && ran(earlier(section))));
  const lost = listed.filter((section) => !ran(section)).map((section) => catalogue.methods[section.method]);
  const headings = before
    ? [t("app.sheet.before"), "", t("app.sheet.after"), ""]
    : [t("methods.step.score"), t("report.heading.risk")];
  const problems = sheet.problems.map((each) => ({
    text: `${column(each.column)?.label ?? each.column}: ${each.text}`,
  }));
  return [
    h(
      `div.banner.${sheet.risk}`,
      h("strong", { id: "verdict", "data-risk": sheet.risk }, t(`report.stat.${sheet.risk}`)),
      before && h("span", t("app.sheet.before"), " ", chip(before.risk)),
      h(
        "small",
        sheet.tier ? t("app.sheet.rests_on", { tier: t(`screening.tier.${sheet.tier}`) }) : t("app.sheet.no_method"),
      ),
    ),
    lost.length > 0 && callout("high", [{ text: t("app.sheet.lost", { methods: lost.join(", ") }) }]),
    callout("moderate", [...problems, ...sheet.held.map((text) => ({ text: capital(text) }))]),
    listed.length > 0 && table([t("report.heading.method"), ...headings], listed.map(row)),
    listed.some(aside) && h("p.note", `* ${t("app.sheet.aside")}`),
  ];
}

function step({ label, symbol, equation, numbers, result, unit, source, kind }) {
  const formula = equation !== result && equation;
  return h(
    "tr",
    h(
      "th",
      { scope: "row" },
      label,
      kind === "assume" && h("span.chip.moderate", t("screening.sheet.assumed")),
      h("small", source),
    ),
    h(
      "td.formula",
      withSubscripts(formula ? `${symbol} = ${formula}` : symbol),
      formula && numbers !== equation && h("small", `= ${numbers}`),
    ),
    h("td.n", h("b", result), ` ${unit}`),
  );
}

export function calculation({ sections }) {
  const section = ({ method, lines, remarks }, i) =>
    h(
      "details.method",
      { open: unfolded.get(method) ?? i === 0 },
      h(
        "summary",
        { onclick: ({ currentTarget }) => unfolded.set(method, !currentTarget.parentNode.open) },
        catalogue.methods[method],
      ),
      h("table", h("tbody", lines.map(step))),
      h(
        "ul.notes",
        remarks.map((each) => h("li", notice(each))),
      ),
    );
  const lacking = ({ method, needs }) =>
    h("li", catalogue.methods[method], h("small", t("app.data.needs", { needs: needs.text })));
  const idle = sections.filter((each) => !ran(each));
  return [
    sections.filter(ran).map(section),
    idle.length > 0 && [h("h3", t("screening.sheet.not_run")), h("ul.methods", idle.map(lacking))],
  ];
}
