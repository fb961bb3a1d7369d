// The control for one inventory value. A blank is unknown, never "no".

import { h } from "../dom.js";
import { select } from "../widgets.js";
import { t } from "../words.js";

const FLAGS = { true: true, false: false };

/** Numbers are handed on as typed, for the server to read as it would a cell. */
export function valueInput(column, value, onChange, attributes) {
  if (column.kind === "number" || column.kind === "text") {
    const oninput = (event) => onChange(event.target.value.trim() || null);
    const inputmode = column.kind === "number" && "decimal";
    return h("input", { value, inputmode, autocomplete: "off", maxlength: 200, oninput, ...attributes });
  }
  const isFlag = column.kind === "flag";
  const options = isFlag
    ? [
        ["true", t("common.yes")],
        ["false", t("common.no")],
      ]
    : Object.entries(column.choices);
  const pick = (text) => onChange(text === "" ? null : isFlag ? FLAGS[text] : text);
  return select([["", t("common.unknown")], ...options], value, pick, attributes);
}
