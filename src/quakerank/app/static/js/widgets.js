// The small parts that the views share.

import { Failure, download, upload } from "./api.js";
import { h } from "./dom.js";
import { go, refresh, setSetting, setting, state } from "./state.js";
import { showFailure } from "./status.js";
import { catalogue, t, typedNumber } from "./words.js";

export const RISKS = ["high", "moderate", "no_verdict", "low", "unranked"];

/** An event handler whose failure is shown. Any other error is a fault of the page's, and stays one. */
export const guarded =
  (action) =>
  async (...given) => {
    try {
      showFailure(null);
      await action(...given);
    } catch (error) {
      showFailure(error);
      if (!(error instanceof Failure)) throw error;
    }
  };

export const button = (text, action, attributes = {}) =>
  h("button", { type: "button", onclick: guarded(action), ...attributes }, text);

export const mark = (risk) => h(`span.mark.${risk}`, { "aria-hidden": true });
export const chip = (risk) => h(`span.chip.${risk}`, mark(risk), t(`common.risk.${risk}`));

export const field = (label, control, hint) => h("label.field", h("span", label), control, hint && h("small", hint));

export const panel = (id, title, intro, ...content) =>
  h("section.panel", { id, tabindex: -1 }, h("h2", title), intro && h("p.intro", intro), content);

export const heading = (title, intro, ...actions) =>
  h("div.heading", h("div", h("h1", title), intro && h("p.intro", intro)), h("div.actions", actions));

export const table = (headings, rows) =>
  h(
    "div.scroll",
    { tabindex: 0 },
    h(
      "table",
      h(
        "thead",
        h(
          "tr",
          headings.map((text) => h("th", { scope: "col" }, text)),
        ),
      ),
      h("tbody", rows),
    ),
  );

/** `options` holds [value, text] pairs, and { label, options } groups of them. */
export function select(options, value, onPick, attributes = {}) {
  const option = (each) =>
    Array.isArray(each)
      ? h("option", { value: each[0], selected: each[0] === String(value ?? "") }, each[1])
      : h("optgroup", { label: each.label }, each.options.map(option));
  return h("select", { onchange: (event) => onPick(event.target.value), ...attributes }, options.map(option));
}

export const columnOptions = (columns = catalogue.columns) =>
  [...new Set(columns.map((each) => each.group))].map((group) => ({
    label: t(`columns.group.${group}`),
    options: columns.filter((each) => each.group === group).map((each) => [each.name, each.label]),
  }));

/** A control bound to one setting. Empty means its default. */
export function settingSelect(path, options, { after = refresh } = {}) {
  const [value, pick] = [setting(path), (text) => (setSetting(path, text || null), after())];
  // A value from a config file, or from an earlier inventory, must be seen before it can be changed.
  const stray = value != null && !options.some(([each]) => each === value) ? [[value, value]] : [];
  return select([...options, ...stray], value, pick, { id: path });
}

export function settingNumber(path, { after = refresh, grouped = false, placeholder } = {}) {
  const onchange = ({ target }) => {
    setSetting(path, typedNumber(target.value, grouped));
    // Written back, so that the user sees how it was understood.
    target.value = setting(path) ?? "";
    after();
  };
  return h("input", {
    id: path,
    inputmode: "decimal",
    autocomplete: "off",
    value: setting(path),
    placeholder,
    onchange,
  });
}

/** A button that uploads the chosen files and hands on their { id, name }. */
export function filePicker(id, text, accept, onFiles, { multiple = false, primary = false } = {}) {
  const onchange = guarded(async ({ target }) => {
    const files = [...target.files];
    target.value = "";
    if (files.length) await onFiles(...(await Promise.all(files.map(upload))));
  });
  const input = h("input", { id, type: "file", accept: accept.join(","), multiple, hidden: true, onchange });
  return h(
    "span.picker",
    input,
    button(text, () => input.click(), { id: `${id}-button`, class: primary && "primary" }),
  );
}

/** Go to the control that a message asks for. */
function reveal(control) {
  document.querySelector("dialog[open]")?.close();
  state.wanted = control;
  go(control === "settings" ? "settings" : "data");
}

export const controlLinks = (controls = []) =>
  controls
    .filter((name) => state.inventory || name === "settings")
    .map((name) => button(t(`app.control.${name}`), () => reveal(name), { class: "link" }));

export const notice = ({ text, controls }) => [h("span.said", text), controlLinks(controls)];

export const callout = (tone, notices) =>
  notices.length > 0 &&
  h(
    `div.callout.${tone}`,
    notices.map((each) => h("p", notice(each))),
  );

export function failureBox(error) {
  if (error instanceof Error && !(error instanceof Failure)) throw error;
  const reopen = error.code === "app.error.file_gone" && button(t("app.nav.open"), () => go("open"), { class: "link" });
  return h("div.callout.high", { role: "alert" }, h("p", notice(error), reopen));
}

/** `result` is a function, since a view may only work the result out when it is asked for. */
export const downloads = (result, formats) =>
  h(
    "div.downloads",
    { role: "group", "aria-label": t("app.download.title") },
    formats.map((format) =>
      button(t(`app.download.${format}`), async () => download(await result(), format), {
        id: `download-${format}`,
        title: t(`app.download.${format}_help`),
      }),
    ),
  );

/** A command's own report, as tall as its content. */
export async function reportFrame(result, title) {
  const frame = h("iframe.report", { title, src: await result.reportAddress() });
  frame.addEventListener("load", () => {
    const { body } = frame.contentDocument;
    new ResizeObserver(() => (frame.style.height = `${body.scrollHeight + 2}px`)).observe(body);
  });
  return frame;
}
