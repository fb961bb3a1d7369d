// The first page: a file, an example, or one building.

import { ask, download } from "../api.js";
import { h } from "../dom.js";
import { go, openInventory, state } from "../state.js";
import { button, filePicker } from "../widgets.js";
import { catalogue, has, t } from "../words.js";
import { loadConfig } from "./settings.js";

export async function openFile(file) {
  if (file.name.toLowerCase().endsWith(".toml")) await loadConfig(file);
  else openInventory(file);
  go(state.inventory ? "data" : "settings");
}

function example([name, credit]) {
  const open = () => (openInventory({ id: `example:${name}`, name: `example:${name}` }), go("ranking"));
  const about = has(`app.example.${name}`) ? t(`app.example.${name}`) : name;
  return button([h("strong", about), h("small", credit.split(",")[0])], open, { id: `example-${name}`, class: "card" });
}

export function openView() {
  const card = (name, action) =>
    button([h("strong", t(`app.open.${name}`)), h("small", t(`app.open.${name}_help`))], action, {
      id: name,
      class: "card",
    });
  return h(
    "div.start",
    h("h1", t("app.open.title")),
    h("p.intro", t("app.open.intro")),
    h(
      "section.drop",
      h("strong", t("app.open.drop")),
      filePicker("inventory", t("app.open.choose"), catalogue.extensions, openFile, { primary: true }),
      h("small", t("app.open.formats")),
    ),
    h("h2", t("app.open.examples")),
    h("div.cards", Object.entries(catalogue.examples).map(example)),
    h("h2", t("app.open.no_file")),
    h(
      "div.cards",
      card("template", () => download({ ask: () => ask("template") })),
      card("one", () => go("building")),
    ),
    h("p.note", t("app.open.private"), " ", t("screening.summary.caution"), ` quakerank ${catalogue.version}`),
  );
}
