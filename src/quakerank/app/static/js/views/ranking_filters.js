// The controls that narrow the ranking. Each changes `filter` in place.

import { h } from "../dom.js";
import { RISKS, button, mark, select } from "../widgets.js";
import { capital, column, number, t, typedNumber } from "../words.js";

export const noFilter = () => ({ risks: [], flags: [], text: "", ranges: {} });

export function filterBar({ counts, flags, columns }, filter, changed, typed) {
  const total = Object.values(counts).reduce((sum, count) => sum + count);
  const toggle = (risk) => () => {
    filter.risks = RISKS.filter((each) => filter.risks.includes(each) !== (each === risk));
    changed();
  };
  const tile = (risk) => {
    const share = t("report.percent", { value: number((100 * counts[risk]) / total, 0) });
    const content = [
      h("strong", number(counts[risk])),
      h("span", mark(risk), t(`report.stat.${risk}`)),
      h("small", share),
    ];
    return button(content, toggle(risk), { id: `risk-${risk}`, class: `stat ${risk}`, "data-risk": risk });
  };
  const tiles = RISKS.filter((risk) => counts[risk] || !["no_verdict", "unranked"].includes(risk)).map(tile);

  const onSearch = (event) => ((filter.text = event.target.value), typed());
  const label = t("app.filter.search");
  const search = h("input", {
    id: "search",
    type: "search",
    maxlength: 200,
    placeholder: label,
    "aria-label": label,
    oninput: onSearch,
  });

  const flagOptions = Object.entries(flags)
    .filter(([flag, count]) => count || filter.flags.includes(flag))
    .map(([flag, count]) => [flag, `${capital(t(`app.flag.${flag}`))} (${number(count)})`]);
  const pickFlag = (flag) => ((filter.flags = flag ? [flag] : []), changed());
  const flagChoice = select([["", t("app.filter.any_flag")], ...flagOptions], filter.flags[0], pickFlag, {
    id: "flag",
    "aria-label": t("report.heading.marks"),
  });

  const onStoreys = () => {
    const limits = storeys
      .map((input) => typedNumber(input.value))
      .map((value) => (Number.isFinite(value) ? value : null));
    if (limits.some((value) => value != null)) filter.ranges.storeys = limits;
    else delete filter.ranges.storeys;
    typed();
  };
  const storeys = ["from", "to"].map((end, i) =>
    h("input", {
      id: `storeys-${end}`,
      inputmode: "numeric",
      value: filter.ranges.storeys?.[i],
      "aria-label": t(`app.filter.${end}`),
      oninput: onStoreys,
    }),
  );

  const clear = () => {
    Object.assign(filter, noFilter());
    for (const control of [search, flagChoice, ...storeys]) control.value = "";
    changed();
  };
  const clearer = button(t("app.filter.clear"), clear, { id: "clear", class: "link" });
  const update = () => {
    for (const each of tiles) each.setAttribute("aria-pressed", filter.risks.includes(each.dataset.risk));
    clearer.hidden = JSON.stringify(filter) === JSON.stringify(noFilter());
  };
  search.value = filter.text;
  update();
  return {
    update,
    tiles: h("div.stats", h("div.stat", h("strong", number(total)), h("span", t("app.data.stat.buildings"))), tiles),
    bar: h(
      "div.filters",
      { role: "search" },
      search,
      flagChoice,
      columns.includes("storeys") && h("span.range", column("storeys").label, storeys[0], "–", storeys[1]),
      clearer,
    ),
  };
}
