// The form for one building that stands in no file.

import { h } from "../dom.js";
import { save, state } from "../state.js";
import { heading } from "../widgets.js";
import { t } from "../words.js";
import { buildingSheet } from "./sheet.js";

export async function buildingView() {
  const { element } = await buildingSheet({ inventory: null, members: null }, state.typed, save);
  return [heading(t("app.nav.building"), t("app.building.intro")), h("div.panel.flush", element)];
}
