// The ranking: one filter drives the table, the index plot and the map, and pointing at a building marks it in all.

import { run } from "../api.js";
import { debounced, fill, h, latestOnly } from "../dom.js";
import { mapGround, plotGround } from "../grounds.js";
import { scatter } from "../scatter.js";
import { state, study } from "../state.js";
import { showFailure } from "../status.js";
import { callout, downloads, heading, notice, select } from "../widgets.js";
import { catalogue, number, t } from "../words.js";
import { filterBar, noFilter } from "./ranking_filters.js";
import { rankingTable } from "./ranking_table.js";
import { openSheet } from "./sheet.js";

const MAP_AXES = ["longitude", "latitude"];
// Kept while the user visits other views, for as long as the ranking has the same columns.
let kept = {};

export async function rankingView() {
  const result = await run({ ...study(), command: "screen" });
  const { counts, columns, plots } = result.ranking;
  const identity = JSON.stringify([state.inventory.id, columns]);
  if (kept.identity !== identity)
    kept = { identity, filter: noFilter(), order: { sort: "rank", descending: false, offset: 0 }, plot: 0 };
  const { filter, order } = kept;
  order.offset = 0;
  const total = Object.values(counts).reduce((sum, count) => sum + count);

  const point = (building) => [table, ...charts].forEach((part) => part.highlight(building));
  const open = (building) => openSheet(building, total - counts.unranked);

  function chart(id, title, axes, ground, control) {
    const note = h("p.note");
    const latest = latestOnly(showFailure);
    const onBox = (...ranges) => {
      axes().forEach((name, i) => (filter.ranges[name] = ranges[i]));
      filtered();
    };
    const canvas = scatter(id, title, { onPoint: point, onOpen: open, onBox });
    const show = ([points, under]) => {
      const zoom = axes().map((name) => filter.ranges[name]);
      canvas.show(points, under, zoom.every(Boolean) ? zoom : null);
      const left = points.total < total && t("app.plot.left_out", { count: number(total - points.total) });
      const thinned = points.x.length < points.total && t("app.plot.thinned", { count: number(points.x.length) });
      fill(note, [t("app.plot.hint"), left, thinned].filter(Boolean).join(" "));
    };
    return {
      element: h("section.panel.chart", h("div.title", h("h2", title), control), canvas.element, note),
      highlight: (building) => canvas.highlight(building, axes()),
      update: () =>
        latest(() => Promise.all([result.ask("points", { ...filter, x: axes()[0], y: axes()[1] }), ground()]), show),
    };
  }

  const plotAxes = () => [plots[kept.plot].x, plots[kept.plot].y];
  const pickPlot = (index) => {
    for (const name of plotAxes()) delete filter.ranges[name];
    kept.plot = Number(index);
    filtered();
  };
  const plotOptions = plots.map((plot, i) => [String(i), catalogue.methods[plot.method]]);
  const plotChoice = select(plotOptions, kept.plot, pickPlot, {
    id: "plot-method",
    "aria-label": t("report.heading.method"),
  });
  const charts = [chart("plot", t("app.plot.title"), plotAxes, () => plotGround(plots[kept.plot]), plotChoice)];
  const placed = MAP_AXES.every((name) => columns.includes(name));
  if (placed) charts.push(chart("map", t("report.screening.map"), () => MAP_AXES, mapGround));

  const latestRows = latestOnly(showFailure);
  const loadRows = () =>
    latestRows(() => result.ask("rows", { ...filter, ...order, limit: table.pageSize }), table.show);
  const table = rankingTable(result.ranking, order, { onChange: loadRows, onPoint: point, onOpen: open });
  const filters = filterBar(result.ranking, filter, filtered, debounced(filtered, 80));

  function filtered() {
    order.offset = 0;
    filters.update();
    loadRows();
    charts.forEach((each) => each.update());
  }

  await loadRows();
  charts.forEach((each) => each.update());
  return [
    heading(
      t("app.ranking.title"),
      `${t("app.ranking.intro")} ${t("screening.summary.caution")}`,
      downloads(() => result, ["xlsx", "html", "toml", "csv", ...(placed ? ["geojson"] : [])]),
    ),
    filters.tiles,
    callout("moderate", result.warnings),
    h(
      "div.ranking",
      h("section.panel.listing", filters.bar, table.element),
      h(
        "div.charts",
        charts.map((each) => each.element),
        !placed && h("section.panel", h("h2", t("report.screening.map")), h("p.note", t("app.plot.no_map"))),
      ),
    ),
    h(
      "section.panel",
      h("h2", t("app.ranking.trust")),
      h(
        "ul.notes",
        result.summary.slice(1).map((each) => h("li", notice(each))),
      ),
    ),
  ];
}
