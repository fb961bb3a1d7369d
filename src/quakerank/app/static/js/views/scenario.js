// The earthquake and the damage model, which the damage and retrofit views share.

import { fill, h } from "../dom.js";
import { save, setSetting, setting, state } from "../state.js";
import { button, field, filePicker, select } from "../widgets.js";
import { t } from "../words.js";

// Each source of shaking, and the settings or files that it needs.
const SOURCES = {
  own: [],
  mmi: ["mmi"],
  pga: ["pga"],
  shakemap: ["shakemap"],
  field: ["field", "sites"],
  hazard: ["hazard"],
};
const LEVELS = { mmi: "8", pga: "0.4" };
const ACCEPTED = {
  shakemap: [".xml", ".gz"],
  field: [".csv"],
  sites: [".csv"],
  hazard: [".csv"],
  model: [".xml", ".json"],
  taxonomy_map: [".csv"],
};

const given = (name) => (name in LEVELS ? setting(`damage.${name}`) != null : name in state.files);

export function scenarioForm({ reading, after, choice, amount }) {
  const hasOwn = ["mmi", "pga", "pgv"].some((name) => name in reading.blanks);
  let source = Object.keys(SOURCES).find((name) => SOURCES[name].some(given)) ?? (hasOwn ? "own" : "mmi");

  function fileField(role) {
    const holder = h("span.picked");
    const use = (...files) => {
      if (files.length) state.files[role] = files;
      else delete state.files[role];
      save();
      draw();
      after();
    };
    const draw = () =>
      fill(
        holder,
        state.files[role]
          ? [
              state.files[role].map((file) => file.name).join(", "),
              button(t("app.remove"), () => use(), { class: "link" }),
            ]
          : filePicker(`file-${role}`, t("app.open.choose"), ACCEPTED[role], use, {
              multiple: ["shakemap", "hazard"].includes(role),
            }),
      );
    draw();
    const label = t(role === "model" ? "app.scenario.model_file" : `app.setting.damage.${role}`);
    return h("div.field", { role: "group", "aria-label": label }, h("span", label), holder);
  }

  const inputs = h("div.fields");
  const input = (name) =>
    name in LEVELS
      ? amount(`damage.${name}`, { placeholder: t("app.scenario.such_as", { value: LEVELS[name] }) })
      : fileField(name);
  const drawInputs = () =>
    fill(inputs, field(t("app.scenario.source"), sources), SOURCES[source].map(input), choice("damage.model"));
  const pick = (name) => {
    for (const each of SOURCES[source]) {
      setSetting(`damage.${each}`, null);
      delete state.files[each];
    }
    source = name;
    drawInputs();
    after();
  };
  const options = Object.keys(SOURCES).filter((name) => name !== "own" || hasOwn);
  const sources = select(
    options.map((name) => [name, t(`app.scenario.${name}`)]),
    source,
    pick,
    { id: "source" },
  );
  drawInputs();

  const further = [
    choice("damage.conversion"),
    choice("damage.beyond_matrix"),
    amount("damage.sigma"),
    amount("damage.expert_weight"),
  ];
  const inUse =
    given("model") || Object.keys(setting("damage") ?? {}).some((name) => !["mmi", "pga", "model"].includes(name));
  return {
    content: [h("h2", t("app.scenario.title")), inputs],
    more: h(
      "details",
      { open: inUse },
      h("summary", t("app.scenario.more")),
      h("div.fields", further, fileField("model"), fileField("taxonomy_map")),
    ),
    ready: () => SOURCES[source].every(given),
    files: () =>
      Object.fromEntries(Object.entries(state.files).map(([role, files]) => [role, files.map((file) => file.id)])),
  };
}
