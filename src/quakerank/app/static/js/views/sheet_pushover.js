// One building's estimated pushover curves, one for each direction.

import { colour, drawAxes, extent, frameOf, line, penFor } from "../axes.js";
import { h } from "../dom.js";
import { callout, notice, table } from "../widgets.js";
import { capital, number, t } from "../words.js";

const MILLIMETRES = 1000;

function draw(canvas, element, curve, limits) {
  const pen = penFor(canvas, element);
  const frame = frameOf(
    { left: 62, top: 4, width: element.clientWidth - 72, height: element.clientHeight - 42 },
    ...limits,
  );
  const trace = (points, style, dashes = []) => {
    Object.assign(pen, style).setLineDash(dashes);
    line(pen, ...points.map(([x, y]) => [frame.x(x * MILLIMETRES), frame.y(y)]));
  };
  drawAxes(pen, frame, { xLabel: t("assess.figure.displacement"), yLabel: t("frame.figure.shear") });
  trace(
    curve.roof_displacement.map((x, i) => [x, curve.base_shear[i]]),
    { strokeStyle: colour("accent"), lineWidth: 2.5 },
  );
  trace([[0, 0], curve.yield_point, curve.ultimate_point], { strokeStyle: colour("ink"), lineWidth: 1 });
  if (curve.target_displacement)
    trace(
      frame.ys.map((y) => [curve.target_displacement, y]),
      { lineWidth: 1.3 },
      [5, 4],
    );
}

function figure(curve, limits) {
  const title = t("app.pushover.direction", { direction: curve.direction });
  const canvas = h("canvas", { role: "img", "aria-label": `${t("frame.figure.curve")}: ${title}` });
  const element = h("div.curve", canvas);
  new ResizeObserver(() => element.clientWidth && draw(canvas, element, curve, limits)).observe(element);
  return h("div", h("h3", title), element);
}

export function pushover({ curves, problems, assumed }) {
  const reach = (values) => [0, 1.08 * extent(values)[1]];
  const limits = [
    reach(
      curves.flatMap((each) => [...each.roof_displacement, each.target_displacement ?? 0]).map((x) => x * MILLIMETRES),
    ),
    reach(curves.flatMap((each) => each.base_shear)),
  ];
  const millimetres = (metres) => number(metres && metres * MILLIMETRES, 0);
  const figures = [
    [t("frame.label.effective_period"), (each) => number(each.effective_period, 2)],
    [t("frame.label.yield_shear_coefficient"), (each) => number(each.yield_shear_coefficient, 3)],
    [t("frame.label.ultimate"), (each) => millimetres(each.ultimate_point[0])],
    [t("app.pushover.target"), (each) => millimetres(each.target_displacement)],
    [t("frame.label.mechanism"), (each) => (each.mechanism ? t(`frame.group.${each.mechanism}`) : "–")],
    [
      t("frame.label.performance"),
      (each) => h("b", each.performance ? t(`assess.level_name.${each.performance}`) : "–"),
    ],
  ];
  const row = ([label, value]) =>
    h(
      "tr",
      h("th", { scope: "row" }, label),
      curves.map((each) => h("td", value(each))),
    );
  const key = { pushed: "frame.figure.curve", bilinear: "assess.figure.bilinear", target: "assess.figure.target" };
  return [
    h("p.note", h("b", t("app.pushover.estimate")), " ", t("frame.trust.generated")),
    h(
      "div.curves",
      curves.map((each) => figure(each, limits)),
    ),
    h(
      "p.legend",
      Object.entries(key).map(([name, label]) => h(`span.${name}`, t(label))),
    ),
    table(["", ...curves.map((each) => each.direction)], figures.map(row)),
    // A missing value is mended in the form beside this, so no link leads away.
    callout(
      "moderate",
      problems.map(({ text }) => ({ text: capital(text) })),
    ),
    assumed.length > 0 && [
      h("h3", t("common.sheet.assumptions")),
      h(
        "ul.notes",
        assumed.map((each) => h("li", notice(each))),
      ),
    ],
    h("p.note", t("frame.trust.omitted")),
  ];
}
