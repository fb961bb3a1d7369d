// One building: its values on one side, and on the other the verdict and the calculation that follow from them.

import { ask, run } from "../api.js";
import { debounced, fill, h, latestOnly } from "../dom.js";
import { study } from "../state.js";
import { button, downloads, failureBox, guarded } from "../widgets.js";
import { number, t } from "../words.js";
import { pushover } from "./sheet_pushover.js";
import { calculation, verdict } from "./sheet_results.js";
import { valueForm } from "./sheet_values.js";

/** `subject` says which building of which inventory; `changes` is changed in place. */
export async function buildingSheet(subject, changes, onChange = () => {}) {
  const request = (command) => ({ ...study(command), ...subject, changes });
  const inFile = subject.inventory !== null;
  const first = await ask("sheet", request("explain"));
  const original = inFile ? first : null;
  const [summary, detail] = [h("div.verdict", { "aria-live": "polite" }), h("div.detail", { role: "tabpanel" })];
  const results = h("div.results");
  let [sheet, tab] = [first, "calculation"];

  const latestDetail = latestOnly((error) => fill(detail, failureBox(error)));
  const TABS = {
    calculation: async () => [
      calculation(sheet),
      sheet.risk !== "unranked" && downloads(() => run({ ...request("explain"), command: "explain" }), ["html"]),
    ],
    pushover: async () => {
      fill(detail, h("p.note", t("app.working")));
      return pushover(await ask("curves", request("pushover")));
    },
  };
  const tabs = h("div.tabs", { role: "tablist" });
  function showTab(name) {
    tab = name;
    const tabButton = (each) =>
      button(t(`app.sheet.${each}`), () => showTab(each), {
        id: `tab-${each}`,
        role: "tab",
        "aria-selected": each === tab,
      });
    fill(tabs, Object.keys(TABS).map(tabButton));
    latestDetail(TABS[tab], (content) => fill(detail, content));
  }

  function show(answer) {
    sheet = answer;
    form.update(sheet);
    fill(summary, verdict(sheet, Object.keys(changes).length ? original : null));
    showTab(tab);
  }

  // One request at a time, so that typing a long number does not queue a sheet for every digit.
  let asking = false;
  async function recalculate() {
    if (asking) return;
    asking = true;
    const asked = JSON.stringify(changes);
    const answer = await ask("sheet", request("explain")).catch((error) => error);
    asking = false;
    if (asked !== JSON.stringify(changes)) return recalculate();
    results.classList.remove("stale");
    if (answer instanceof Error)
      latestDetail(
        () => fill(summary, failureBox(answer)),
        () => fill(detail),
      );
    else show(answer);
  }
  const soon = debounced(recalculate, 80);
  const form = valueForm(original?.values, changes, () => {
    // Greyed at once, so that the old verdict is never read as that of the new values.
    results.classList.add("stale");
    onChange();
    soon();
  });
  show(first);
  return { values: first.values, element: h("div.sheet", form.element, fill(results, summary, tabs, detail)) };
}

export const openSheet = guarded(async ({ building, id, rank }, ranked) => {
  if (document.querySelector("dialog")) return;
  const [title, content] = [h("h1", { id: "sheet-title" }, id), h("div.content")];
  const place =
    rank == null ? t("screening.unranked") : t("app.sheet.rank", { rank: number(rank), total: number(ranked) });
  const close = () => dialog.close();
  const dialog = h(
    "dialog",
    {
      "aria-labelledby": "sheet-title",
      onclose: () => dialog.remove(),
      onmousedown: (event) => event.target === dialog && close(),
    },
    h("div.heading", h("div", title, h("p.intro", place)), button(t("app.close"), close, { id: "close-sheet" })),
    content,
  );
  document.body.append(dialog);
  dialog.showModal();
  try {
    const { values, element } = await buildingSheet({ building }, {});
    if (values.name) title.append(h("span", values.name));
    fill(content, element);
  } catch (error) {
    fill(content, failureBox(error));
  }
});
