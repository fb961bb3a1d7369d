// How the file was read, what is wrong in it, and the controls that mend it.

import { ask } from "../api.js";
import { h } from "../dom.js";
import { go, state, study } from "../state.js";
import { button, callout, controlLinks, failureBox, heading, notice, panel, table } from "../widgets.js";
import { catalogue, number, t } from "../words.js";
import { columnsPanel, sumsPanel } from "./data_columns.js";
import { blanksPanel, damageCodesPanel, membersPanel, readingPanel } from "./data_options.js";

function methodsPanel({ methods, buildings }) {
  const item = ({ method, buildings: scored, needs }) =>
    h(
      scored ? "li.runs" : "li",
      h("span", catalogue.methods[method]),
      h("span.count", `${number(scored)} / ${number(buildings)}`),
      needs && h("small", t("app.data.needs", { needs })),
    );
  const runningFirst = methods.toSorted((a, b) => Boolean(b.buildings) - Boolean(a.buildings));
  return (
    methods.length > 0 &&
    panel("methods", t("screening.check.methods"), t("app.data.methods"), h("ul.methods", runningFirst.map(item)))
  );
}

function problemsPanel({ problems, rejected, doubtful }) {
  const row = (problem) =>
    h(
      "tr",
      h("td", problem.row),
      h("td", problem.id),
      h("td", problem.column),
      h(
        "td",
        h(`span.chip.${problem.severity === "error" ? "high" : "moderate"}`, t(`report.severity.${problem.severity}`)),
      ),
      h("td.prose", notice(problem)),
    );
  const headings = ["row", "id", "column", "severity", "cause"].map((name) => t(`report.problem.${name}`));
  const counts = { rejected: number(rejected), doubtful: number(doubtful) };
  return panel(
    "problems",
    t("common.sheet.problems"),
    problems.length ? t("report.problem_counts", counts) : t("report.no_problems"),
    problems.length > 0 && table(headings, problems.map(row)),
    problems.length < rejected + doubtful && h("p.note", t("app.data.first_problems", { count: problems.length })),
  );
}

function overview(reading) {
  const running = reading.methods.filter((each) => each.buildings).length;
  const read = reading.headers.filter((each) => each.column).length;
  const stat = (value, name, tone = "") =>
    h(`div.stat.${tone}`, h("strong", value), h("span", t(`app.data.stat.${name}`)));
  return [
    h(
      "div.stats",
      stat(number(reading.buildings), "buildings"),
      stat(`${read} / ${reading.headers.length}`, "columns"),
      stat(`${running} / ${reading.methods.length}`, "methods", running ? "" : "high"),
      stat(number(reading.rejected), "rejected", reading.rejected ? "high" : ""),
      stat(number(reading.doubtful), "doubtful", reading.doubtful ? "moderate" : ""),
    ),
    !running &&
      h(
        "div.callout.high",
        h("p", h("span.said", t("app.data.nothing_runs")), controlLinks(["columns", "blanks", "members"])),
      ),
  ];
}

export async function dataView() {
  const reading = await ask("check", study());
  const ready = reading.methods.some((each) => each.buildings);
  return [
    heading(
      t("app.data.title"),
      t("app.data.intro"),
      button(t("app.data.rank"), () => go("ranking"), { id: "rank", class: "primary", disabled: !ready }),
    ),
    reading.failure ? failureBox(reading.failure) : overview(reading),
    callout("moderate", reading.warnings),
    h(
      "div.with-aside",
      h(
        "div",
        columnsPanel(reading),
        !reading.failure && problemsPanel(reading),
        sumsPanel(reading),
        membersPanel(reading),
      ),
      h(
        "div",
        damageCodesPanel(reading),
        methodsPanel(reading),
        blanksPanel(reading),
        readingPanel(reading, state.inventory),
      ),
    ),
  ];
}
