// A building's values as a form. `changes` holds what the user typed, and is changed in place.

import { fill, h } from "../dom.js";
import { button } from "../widgets.js";
import { catalogue, cellText, t } from "../words.js";
import { valueInput } from "./value_input.js";

// Shown even when blank: enough for the main methods.
const FIRST_ASKED = new Set(
  `storeys total_floor_area column_area wall_area_x wall_area_y infill_area_x infill_area_y concrete_strength quality
  year_built seismic_zone site_class soft_storey short_column heavy_overhang plan_irregularity frame_irregularity torsion`.split(
    /\s+/,
  ),
);
// No verdict rests on these.
const NOT_ASKED = new Set(["id", "latitude", "longitude", "occupants", "replacement_cost", "number", "damage"]);

/** `original` holds the file's values, and is undefined for a building that stands in no file. */
export function valueForm(original, changes, changed) {
  const rows = catalogue.columns
    .filter(({ name }) => !NOT_ASKED.has(name) && !(original && name === "name"))
    .map(valueRow);

  function valueRow(column) {
    const { name } = column;
    const set = (value) => {
      if (String(value ?? "") === String(original?.[name] ?? "") && (!original || value != null)) delete changes[name];
      else changes[name] = value;
      changed();
    };
    const input = valueInput(column, name in changes ? changes[name] : original?.[name], set, {
      id: `value-${name}`,
      "aria-describedby": `about-${name}`,
    });
    const about = h("small", { id: `about-${name}` });
    const element = h(
      "div.value",
      h("label", { for: input.id, title: column.help }, column.label),
      input,
      column.unit && h("span.unit", column.unit),
      about,
    );
    element.classList.toggle(
      "seldom",
      !FIRST_ASKED.has(name) && name !== "name" && original?.[name] == null && changes[name] == null,
    );
    return { column, input, about, element };
  }

  function update({ values, followed, problems }) {
    for (const {
      column: { name },
      input,
      about,
      element,
    } of rows) {
      const own = problems.filter((problem) => problem.column === name);
      const altered = original && (name in changes || name in followed);
      if (!(name in changes) && input !== document.activeElement) input.value = values[name] ?? "";
      if (own.length) element.classList.remove("seldom");
      input.setAttribute(
        "aria-invalid",
        own.some((problem) => problem.severity === "error"),
      );
      element.classList.toggle("changed", Boolean(altered));
      const was =
        altered &&
        t(name in followed ? "app.sheet.followed" : "app.sheet.was", { value: cellText(name, original[name]) });
      fill(
        about,
        was && h("span", was),
        own.map((problem) => h(`span.${problem.severity}`, problem.text)),
      );
    }
    undo.disabled = !Object.keys(changes).length;
  }

  const undoAll = () => {
    for (const name of Object.keys(changes)) delete changes[name];
    for (const { column, input } of rows) input.value = original?.[column.name] ?? "";
    changed();
  };
  const undo = button(t(original ? "app.sheet.undo" : "app.sheet.clear"), undoAll, { id: "undo", class: "link" });
  const groups = [...new Set(rows.map((row) => row.column.group))].map((group) =>
    h(
      "fieldset",
      h("legend", t(`columns.group.${group}`)),
      rows.filter((row) => row.column.group === group).map((row) => row.element),
    ),
  );
  const showAll = h("input", {
    id: "show-all",
    type: "checkbox",
    onchange: () => element.classList.toggle("all", showAll.checked),
  });
  const element = h(
    "section.values",
    h("div.title", h("h2", t(original ? "app.sheet.what_if" : "app.sheet.values")), undo),
    h("p.note", t(original ? "app.sheet.what_if_intro" : "app.sheet.values_intro")),
    h("label.all", showAll, t("app.sheet.show_all")),
    h("div.groups", groups),
  );
  return { element, update };
}
