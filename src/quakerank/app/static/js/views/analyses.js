// Damage, retrofit and validation: a form of settings beside the command's own report.

import { ask, run } from "../api.js";
import { fill, h, latestOnly } from "../dom.js";
import { state, study } from "../state.js";
import {
  controlLinks,
  downloads,
  failureBox,
  field,
  heading,
  reportFrame,
  select,
  settingNumber,
  settingSelect,
} from "../widgets.js";
import { column, t } from "../words.js";
import { scenarioForm } from "./scenario.js";
import { choicesOf } from "./settings.js";

/** `describe(tools)` gives the form's content, and a function for the job's own fields (null until it can run). */
async function analysis(view, command, describe) {
  const reading = await ask("check", study());
  if (reading.failure) return failureBox(reading.failure);
  const [output, actions] = [h("div", { id: "output" }), h("span")];
  const show = (content, result) => {
    output.classList.remove("stale");
    fill(output, content);
    fill(actions, result && downloads(() => result, ["xlsx", "html", "toml"]));
  };
  const latest = latestOnly((error) => show(failureBox(error)));
  const calculate = () => {
    const own = job();
    output.classList.add("stale");
    latest(
      async () => {
        if (!own) return [h("div.panel.empty", t(`app.${view}.empty`))];
        const result = await run({ ...study(command), command, ...own });
        const controls = [...new Set([...result.warnings, ...result.summary].flatMap((each) => each.controls))];
        const links = controls.length > 0 && h("p", h("span.said", t("app.analysis.mend")), controlLinks(controls));
        return [[links, h("div.panel.flush", await reportFrame(result, t(`app.nav.${view}`)))], result];
      },
      (shown) => show(...shown),
    );
  };
  // A result never stays in view, or on offer, beside settings that did not make it.
  const after = () => (fill(actions), calculate());
  const label = (path) => t(`app.setting.${path}`);
  const groupings = [
    ["", t("app.analysis.no_groups")],
    ...reading.groupings.map((name) => [name, column(name)?.label ?? name]),
  ];
  const { content, job } = describe({
    reading,
    after,
    groupings,
    choice: (path, options = choicesOf(path)) => field(label(path), settingSelect(path, options, { after })),
    amount: (path, options) => field(label(path), settingNumber(path, { after, ...options })),
  });
  const onsubmit = (event) => (event.preventDefault(), calculate());
  calculate();
  return [
    heading(t(`app.${view}.title`), t(`app.${view}.intro`), actions),
    h(
      "div.analysis",
      h("form.panel", { onsubmit }, content, h("button.primary", { id: "calculate" }, t("app.analysis.calculate"))),
      output,
    ),
  ];
}

export const damageView = () =>
  analysis("damage", "damage", (tools) => {
    const scenario = scenarioForm(tools);
    const by = () => (tools.reading.groupings.includes(state.by) ? state.by : null);
    const grouping = select(tools.groupings, by(), (name) => ((state.by = name), tools.after()), { id: "by" });
    return {
      content: [scenario.content, h("div.fields", field(t("app.setting.damage.by"), grouping)), scenario.more],
      job: () => (scenario.ready() ? { files: scenario.files(), by: by() } : null),
    };
  });

export const retrofitView = () =>
  analysis("retrofit", "retrofit", (tools) => {
    const { choice, amount } = tools;
    const scenario = scenarioForm(tools);
    const money = ["budget", "wall_rate", "floor_rate", "rebuild_rate"].map((name) =>
      amount(`retrofit.${name}`, { grouped: true }),
    );
    return {
      content: [
        h("h2", t("app.retrofit.aim")),
        h("div.fields", choice("retrofit.method"), choice("retrofit.target"), choice("retrofit.objective")),
        h("h2", t("app.retrofit.money")),
        h("p.note", t("app.retrofit.no_prices")),
        h("div.fields", money),
        scenario.content,
        scenario.more,
      ],
      job: () => ({ files: scenario.files() }),
    };
  });

export const validationView = () =>
  analysis("validation", "validate", ({ choice, groupings }) => ({
    content: h("div.fields", choice("validation.split"), choice("validation.by", groupings)),
    job: () => ({}),
  }));
