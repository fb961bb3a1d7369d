// The settings that most often matter, and the whole config file for all the rest.

import { ask, upload } from "../api.js";
import { fill, h } from "../dom.js";
import { refresh, setSetting, setting, state } from "../state.js";
import { button, failureBox, field, filePicker, heading, panel, settingSelect } from "../widgets.js";
import { catalogue, has, t } from "../words.js";

export async function loadConfig(file) {
  const { lang, ...settings } = (await ask("config", { file: file.id })).settings;
  Object.assign(state, { settings, lang: lang ?? state.lang });
}

export const configPicker = () =>
  filePicker("config-file", t("app.settings.load"), [".toml"], async (file) => (await loadConfig(file), refresh()));

/** A setting's values, the first being its default, each under its name in the catalogue. */
export function choicesOf(path) {
  const name = (value) => {
    const key = [`app.choice.${path}.${value || "unset"}`, `${path}.${value.replace(":", "_")}`].find(has);
    return key ? t(key) : (catalogue.methods[value] ?? (value || t("app.automatic")));
  };
  return catalogue.choices[path].map((value, i) => [i ? value : "", name(value)]);
}

function rankingPanel() {
  const names = Object.keys(catalogue.methods).filter((name) => name !== "model");
  const counted = setting("ranking.methods") ?? [];
  const toggle = (name) => () => {
    const chosen = names.filter((each) => counted.includes(each) !== (each === name));
    setSetting("ranking.methods", chosen.length ? chosen : null);
    refresh();
  };
  const box = (name) =>
    h(
      "label",
      h("input", { id: `count-${name}`, type: "checkbox", checked: counted.includes(name), onchange: toggle(name) }),
      catalogue.methods[name],
    );
  const choice = (path) => field(t(`app.setting.${path}`), settingSelect(path, choicesOf(path)));
  return [
    panel(
      "demand",
      t("app.settings.demand"),
      t("app.settings.demand_intro"),
      h("div.fields.wide", choice("demand.code"), choice("methods.fema_p154.region")),
    ),
    panel("counted", t("app.settings.methods"), t("app.settings.methods_intro"), h("div.boxes.wide", names.map(box))),
  ];
}

export async function settingsView() {
  const fault = h("div");
  const config = await ask("config", { settings: state.settings }).catch(
    (error) => void fill(fault, failureBox(error)),
  );
  const editor = h(
    "textarea",
    { id: "config-text", rows: 16, spellcheck: "false", "aria-label": t("app.settings.file") },
    config?.text,
  );
  const apply = async () => {
    try {
      await loadConfig(await upload(new File([editor.value], "quakerank.toml")));
      refresh();
    } catch (error) {
      fill(fault, failureBox({ text: error.message }));
    }
  };
  return [
    heading(t("app.nav.settings"), t("app.settings.intro")),
    h(
      "div.halves",
      h("div", rankingPanel()),
      panel(
        "settings",
        t("app.settings.file"),
        t("app.settings.file_intro"),
        config && editor,
        fault,
        h(
          "div.actions",
          config && button(t("app.settings.apply"), apply, { id: "apply", class: "primary" }),
          configPicker(),
          button(t("app.settings.reset"), () => ((state.settings = {}), refresh()), { id: "reset-settings" }),
        ),
      ),
    ),
  ];
}
