// The other things that a file can leave open: blanks, damage codes, its layout, and a member schedule.

import { fill, h } from "../dom.js";
import { refresh, setSetting, setting, state } from "../state.js";
import {
  button,
  columnOptions,
  field,
  filePicker,
  notice,
  panel,
  select,
  settingNumber,
  settingSelect,
} from "../widgets.js";
import { catalogue, cellText, column, number, t } from "../words.js";
import { choicesOf, configPicker } from "./settings.js";
import { valueInput } from "./value_input.js";

const ENCODINGS = { "utf-8": "UTF-8", "utf-16": "UTF-16", cp1254: "Windows-1254", cp1252: "Windows-1252" };
const DELIMITERS = { ",": "comma", ";": "semicolon", "\t": "tab" };
const NOT_SURVEYED = "-";

const automatic = (options) => [["", t("app.automatic")], ...options];
const same = (values) => values.map((value) => [value, value]);

export function blanksPanel({ blanks, buildings }) {
  const [holder, count] = [h("span"), h("small")];
  let [name, value] = [];
  const choose = (chosen) => {
    [name, value] = [chosen, null];
    fill(
      holder,
      valueInput(column(name), null, (typed) => (value = typed), { id: "fill-value" }),
    );
    fill(count, t("app.blanks.count", { count: number(blanks[name] ?? buildings) }));
  };
  choose("seismic_zone");
  const add = (event) => {
    event.preventDefault();
    setSetting(["set", name], value);
    refresh();
  };
  const listed = ([each, given]) =>
    h(
      "li",
      h("span", `${column(each)?.label ?? each}: ${cellText(each, given)}`),
      button(t("app.remove"), () => (setSetting(["set", each], null), refresh()), { class: "link" }),
    );
  const fillable = catalogue.columns.filter((each) => each.name !== "id");
  return panel(
    "blanks",
    t("app.control.blanks"),
    t("app.blanks.intro"),
    h("ul.chosen", Object.entries(setting("set") ?? {}).map(listed)),
    h(
      "form.row",
      { onsubmit: add },
      field(t("app.data.column"), select(columnOptions(fillable), name, choose, { id: "fill-column" })),
      field(t("report.problem.value"), holder),
      h("button", { id: "fill" }, t("app.blanks.fill")),
    ),
    buildings > 0 && count,
  );
}

export function damageCodesPanel({ unmapped_damage }) {
  const known = setting("damage_codes") ?? {};
  const codes = [...new Set([...Object.keys(known), ...unmapped_damage])].sort().slice(0, 50);
  const options = [
    ["", t("app.codes.choose")],
    ...Object.entries(column("damage").choices),
    [NOT_SURVEYED, t("app.codes.not_surveyed")],
  ];
  const control = (code, i) => {
    const pick = (value) => (
      setSetting(["damage_codes", code], value === NOT_SURVEYED ? "" : value || null),
      refresh()
    );
    const chosen = setting(["damage_codes", code]);
    return field(
      t("app.codes.code", { code }),
      select(options, chosen === "" ? NOT_SURVEYED : chosen, pick, { id: `code-${i}` }),
    );
  };
  return (
    codes.length > 0 &&
    panel("damage_codes", t("app.control.damage_codes"), t("app.codes.intro"), h("div.fields", codes.map(control)))
  );
}

function layoutFields(table, sheets, file) {
  const words = (names) => Object.entries(names).map(([value, name]) => [value, t(`app.reading.${name}`)]);
  const choice = (name, options) =>
    field(t(`app.setting.read.${name}`), settingSelect(`${table}.${name}`, automatic(options)));
  const isText = /\.(csv|tsv|txt)$/i.test(file.name) || setting(`${table}.encoding`) || setting(`${table}.delimiter`);
  return [
    (sheets.length > 0 || setting(`${table}.sheet`)) && choice("sheet", same(sheets)),
    field(t("app.setting.read.header_row"), settingNumber(`${table}.header_row`, { placeholder: t("app.automatic") })),
    choice("decimal", words({ ".": "point", ",": "decimal_comma" })),
    isText && [choice("encoding", Object.entries(ENCODINGS)), choice("delimiter", words(DELIMITERS))],
  ];
}

export const readingPanel = ({ sheets, notes }, file) =>
  panel(
    "reading",
    t("app.control.reading"),
    null,
    notes.length > 0 &&
      h(
        "ul.notes",
        notes.map((each) => h("li", notice(each))),
      ),
    h("div.fields", layoutFields("read", sheets, file)),
    h("p", configPicker()),
  );

function memberFields({ member_headers, member_sheets }) {
  const meanings = automatic(catalogue.choices["members.map"].map((name) => [name, t(`app.members.field.${name}`)]));
  const mapping = (header, i) => {
    const pick = (value) => (setSetting(["members", "map", header], value || null), refresh());
    return field(header, select(meanings, setting(["members", "map", header]), pick, { id: `member-${i}` }));
  };
  return [
    h(
      "div.fields",
      field(t("app.setting.members.unit"), settingSelect("members.unit", choicesOf("members.unit"))),
      layoutFields("members.read", member_sheets, state.members),
    ),
    member_headers.length > 0 && [h("p.intro", t("app.data.columns")), h("div.fields", member_headers.map(mapping))],
  ];
}

export function membersPanel(reading) {
  const use = (file) => ((state.members = file), setSetting("members", null), refresh());
  return panel(
    "members",
    t("app.control.members"),
    t("app.members.intro"),
    state.members
      ? [
          h(
            "ul.chosen",
            h(
              "li",
              state.members.name,
              button(t("app.remove"), () => use(null), { class: "link" }),
            ),
          ),
          memberFields(reading),
        ]
      : filePicker(
          "members-file",
          t("app.open.choose"),
          catalogue.extensions,
          (file) => ((state.members = file), refresh()),
        ),
  );
}
