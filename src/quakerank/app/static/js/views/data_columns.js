// Which header is which column, and in which unit.

import { h } from "../dom.js";
import { refresh, setSetting, setting } from "../state.js";
import { button, columnOptions, field, panel, select, table } from "../widgets.js";
import { catalogue, column, t } from "../words.js";

function remap({ header, column: before }, name, headers) {
  // The header that had this column gives it up.
  for (const rival of headers.filter((each) => name && each.column === name)) setSetting(["map", rival.header], "");
  for (const given of [header, before]) setSetting(["units", given], null);
  setSetting(["sum", name], null);
  setSetting(["map", header], name);
  refresh();
}

/** Where the file could not be read (`unread`), a unit is known only if the user gave it. */
function unitSelect({ header, column: name, unit }, i, unread) {
  const info = column(name);
  if (!info?.units.length) return null;
  if (info.units.length === 1 && info.unit && !unread) return info.unit;
  const options = [
    unread && ["", t("app.automatic")],
    !info.unit && ["-", "–"],
    ...info.units.map((each) => [each, each]),
  ];
  const pick = (value) => (setSetting(["units", header], value || null), refresh());
  return select(options.filter(Boolean), unit || (unread ? "" : info.unit), pick, {
    id: `unit-${i}`,
    "aria-label": t("app.data.unit_of", { header }),
  });
}

export function columnsPanel({ headers, failure }) {
  const options = [["", t("app.data.unused")], ...columnOptions()];
  const row = (each, i) =>
    h(
      each.column ? "tr" : "tr.unused",
      h("th", { scope: "row" }, each.header, each.note && h("small", each.note)),
      h("td.samples", each.samples.join(" · ")),
      h(
        "td",
        select(options, each.column, (name) => remap(each, name, headers), {
          id: `map-${i}`,
          title: column(each.column)?.help,
          "aria-label": t("app.data.column_of", { header: each.header }),
        }),
      ),
      h("td", unitSelect(each, i, Boolean(failure))),
    );
  const chosen = ["map", "units", "sum"].filter(setting);
  const reset = () => (chosen.forEach((name) => setSetting(name, null)), refresh());
  return panel(
    "columns",
    t("screening.check.columns"),
    t("app.data.columns"),
    headers.length > 0 &&
      table(
        ["header", "samples", "column", "unit"].map((name) => t(`app.data.${name}`)),
        headers.map(row),
      ),
    chosen.length > 0 && button(t("app.data.reset"), reset, { id: "reset-columns", class: "link" }),
  );
}

export function sumsPanel({ headers }) {
  const numeric = catalogue.columns.filter((each) => each.kind === "number");
  const target = select(columnOptions(numeric), "column_area", () => {}, { id: "sum-column" });
  const boxes = headers.map(({ header }) => h("input", { type: "checkbox", value: header }));
  const add = () => {
    const parts = boxes.filter((box) => box.checked).map((box) => box.value);
    if (!parts.length) return;
    for (const each of headers.filter((each) => each.column === target.value)) setSetting(["map", each.header], null);
    setSetting(["sum", target.value], parts);
    refresh();
  };
  const listed = ([name, parts]) =>
    h(
      "li",
      h("span", `${column(name)?.label ?? name} = ${parts.join(" + ")}`),
      button(t("app.remove"), () => (setSetting(["sum", name], null), refresh()), { class: "link" }),
    );
  return (
    headers.length > 0 &&
    panel(
      "sums",
      t("app.control.sums"),
      t("app.sums.intro"),
      h("ul.chosen", Object.entries(setting("sum") ?? {}).map(listed)),
      h(
        "details",
        h("summary", t("app.sums.choose")),
        h(
          "div.boxes",
          boxes.map((box) => h("label", box, box.value)),
        ),
        h("div.row", field(t("app.data.column"), target), button(t("app.add"), add, { id: "add-sum" })),
      ),
    )
  );
}
