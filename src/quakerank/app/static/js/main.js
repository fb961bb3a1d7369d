// The frame of the page: language, navigation, and the view that the address names.

import { ask, upload } from "./api.js";
import { fill, h, latestOnly } from "./dom.js";
import { refresh, save, state } from "./state.js";
import { damageView, retrofitView, validationView } from "./views/analyses.js";
import { buildingView } from "./views/building.js";
import { dataView } from "./views/data.js";
import { openFile, openView } from "./views/open.js";
import { rankingView } from "./views/ranking.js";
import { settingsView } from "./views/settings.js";
import { button, failureBox, guarded } from "./widgets.js";
import { catalogue, t } from "./words.js";

const VIEWS = {
  open: openView,
  data: dataView,
  ranking: rankingView,
  damage: damageView,
  retrofit: retrofitView,
  validation: validationView,
  building: buildingView,
  settings: settingsView,
};
const WITHOUT_INVENTORY = ["open", "building", "settings"];
const LANGUAGES = { en: "English", tr: "Türkçe" };

const main = document.getElementById("view");
const available = (view) => Object.hasOwn(VIEWS, view) && (state.inventory || WITHOUT_INVENTORY.includes(view));
const latest = latestOnly((error) => {
  fill(main, failureBox(error));
  main.inert = false;
});

function drawBar(current) {
  const link = (view) =>
    h(
      "a",
      { id: `nav-${view}`, href: available(view) && `#${view}`, "aria-current": view === current ? "page" : null },
      t(`app.nav.${view}`),
    );
  const language = ([lang, name]) =>
    button(lang.toUpperCase(), () => ((state.lang = lang), refresh()), {
      id: `lang-${lang}`,
      lang,
      title: name,
      "aria-label": name,
      "aria-pressed": lang === state.lang,
    });
  fill(
    document.getElementById("bar"),
    button(t("app.skip"), () => main.focus(), { class: "skip" }),
    h("span.brand", h("img", { src: "static/icon.svg", alt: "" }), "quakerank"),
    h("nav", Object.keys(VIEWS).map(link)),
    h("span.file", { title: state.inventory?.name }, state.inventory?.name),
    h("span.languages", Object.entries(LANGUAGES).map(language)),
  );
}

async function build() {
  // A loop, because the language may be changed again while its words are on their way.
  while (catalogue.lang !== state.lang) {
    const { lang } = state;
    Object.assign(catalogue, await ask("catalogue"), { lang });
    document.documentElement.lang = lang;
  }
  const name = available(location.hash.slice(1)) ? location.hash.slice(1) : "open";
  document.title = [t(`app.nav.${name}`), state.inventory?.name, "quakerank"].filter(Boolean).join(" · ");
  drawBar(name);
  // The view that is being left must not pass for the new one, nor one file's results for another's.
  const place = `${name} ${state.inventory?.id}`;
  main.inert = main.dataset.place !== place;
  return [place, await VIEWS[name]()];
}

function show([place, content]) {
  const arrived = main.dataset.place !== place;
  main.dataset.place = place;
  main.inert = false;
  fill(main, content);
  if (arrived) scrollTo(0, 0);
  const wanted = state.wanted && document.getElementById(state.wanted);
  delete state.wanted;
  save();
  if (wanted) {
    wanted.scrollIntoView({ block: "center" });
    wanted.focus({ preventScroll: true });
  }
}

function draw() {
  document.querySelector("dialog[open]")?.close();
  latest(build, show);
}

addEventListener("hashchange", draw);
addEventListener("refresh", draw);
addEventListener("dragover", (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dropping");
});
addEventListener("dragleave", () => document.body.classList.remove("dropping"));
addEventListener("drop", (event) => {
  const [file] = event.dataTransfer.files;
  document.body.classList.remove("dropping");
  if (!file) return;
  event.preventDefault();
  guarded(async () => openFile(await upload(file)))();
});
draw();
