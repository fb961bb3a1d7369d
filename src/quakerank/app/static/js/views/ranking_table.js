// One page of the ranking. The server sorts; `order` is changed in place.

import { fill, h } from "../dom.js";
import { button, chip, mark } from "../widgets.js";
import { catalogue, cellText, column, has, number, score, t } from "../words.js";

const PAGE_SIZE = 50;
// The doubts that a row shows. The others concern nearly every row, and are on its sheet.
const FLAG_SIGNS = { methods_disagree: "≠", near_cutoff: "≈", verdict_flips: "?", outside_range: "†", problems: "!" };

function methodColumn(method, counts) {
  const cell = (row) => {
    const risk = row[`${method}_risk`];
    return h("td.n", { title: risk && t(`common.risk.${risk}`) }, score(row[`${method}_score`]), mark(risk ?? "none"));
  };
  const label = has(`report.method.${method}`) ? t(`report.method.${method}`) : method;
  return {
    name: `${method}_score`,
    label: counts ? label : `${label}*`,
    title: catalogue.methods[method],
    numeric: true,
    cell,
  };
}

function tableColumns({ columns, plots, counted }) {
  const sign = (flag) => h("abbr.flag", { title: t(`app.flag.${flag}`) }, FLAG_SIGNS[flag]);
  const building = (row) =>
    h("button.building", { id: `building-${row.building}` }, h("b", row.id), row.name && h("span", row.name));
  return [
    { name: "rank", label: t("report.heading.rank"), numeric: true, cell: (row) => h("td.n", number(row.rank)) },
    {
      name: "id",
      label: t("report.problem.id"),
      cell: (row) => h("th", { scope: "row", title: row.name }, building(row)),
    },
    { name: "risk", label: t("report.heading.risk"), cell: (row) => h("td", chip(row.risk)) },
    {
      label: t("report.heading.marks"),
      cell: (row) => h("td", row.flags.filter((flag) => FLAG_SIGNS[flag]).map(sign)),
    },
    {
      name: "storeys",
      label: t("report.heading.storeys"),
      numeric: true,
      cell: (row) => h("td.n", number(row.storeys)),
    },
    {
      name: "damage",
      label: column("damage").label,
      cell: (row) => h("td", row.damage && cellText("damage", row.damage)),
    },
    ...plots.map(({ method }) => methodColumn(method, counted.includes(method))),
  ].filter(({ name }) => !name || columns.includes(name));
}

function moveFocus(event) {
  const sibling = { ArrowDown: "nextElementSibling", ArrowUp: "previousElementSibling" }[event.key];
  if (!sibling) return;
  event.preventDefault();
  event.target.closest("tr")[sibling]?.querySelector("button").focus();
}

export function rankingTable(ranking, order, { onChange, onPoint, onOpen }) {
  const columns = tableColumns(ranking);
  const [head, body, pager] = [
    h("tr"),
    h("tbody", { onkeydown: moveFocus, onpointerleave: () => onPoint(null) }),
    h("div.pager"),
  ];
  const scroll = h(
    "div.scroll",
    h("table", { id: "ranking", "aria-label": t("app.ranking.title") }, h("thead", head), body),
  );
  const key = Object.entries(FLAG_SIGNS)
    .filter(([flag]) => ranking.flags[flag])
    .map(([flag, sign]) => [sign, t(`app.flag.${flag}`)]);
  if (ranking.plots.length > ranking.counted.length) key.push(["*", t("app.ranking.reserve")]);
  const reorder = (changes) => () => (Object.assign(order, changes), onChange());

  function header({ name, label, title, numeric }) {
    const sorted = name === order.sort;
    const sort = reorder({ sort: name, descending: sorted && !order.descending, offset: 0 });
    const direction = sorted ? (order.descending ? "descending" : "ascending") : null;
    return h(
      numeric ? "th.n" : "th",
      { scope: "col", title, "aria-sort": direction },
      name ? button(label, sort, { id: `sort-${name}` }) : label,
    );
  }

  function line(row) {
    const point = () => onPoint(row);
    const handlers = { onpointerenter: point, onfocusin: point, onclick: () => onOpen(row) };
    return h(
      "tr",
      { "data-building": row.building, ...handlers },
      columns.map(({ cell }) => cell(row)),
    );
  }

  function show({ total, rows }) {
    const { offset } = order;
    const turn = (name, to, disabled) =>
      button(t(`app.page.${name}`), reorder({ offset: to }), { id: `page-${name}`, disabled });
    const range = { first: number(offset + 1), last: number(offset + rows.length), total: number(total) };
    fill(head, columns.map(header));
    fill(body, rows.map(line));
    fill(
      pager,
      h(
        "span.key",
        key.map(([sign, text]) => h("span", h("abbr.flag", sign), text)),
      ),
      h("output", { id: "shown" }, total ? t("app.page.shown", range) : t("app.page.none")),
      total > PAGE_SIZE && [
        turn("previous", offset - PAGE_SIZE, !offset),
        turn("next", offset + PAGE_SIZE, offset + PAGE_SIZE >= total),
      ],
    );
    scroll.scrollTop = 0;
  }

  function highlight(building) {
    for (const row of body.children)
      row.classList.toggle("pointed", Number(row.dataset.building) === building?.building);
  }

  return { element: [scroll, pager], pageSize: PAGE_SIZE, show, highlight };
}
