// What lies under a scatter's points: the index plot's cut-offs, or the map's coasts and scale.
// A ground says how to fit the data's limits to a box, how to label the axes, and how to draw itself.

import { fetchOutline } from "./api.js";
import { colour, line, padded, roundStep } from "./axes.js";
import { number, t } from "./words.js";

const KM_PER_DEGREE = 111.195;
// In degrees. The outline is good to a few kilometres: on a town's map it would put buildings in the sea.
const LEAST_SPAN_WITH_OUTLINE = 0.6;

export function plotGround({ x_label, y_label, guides }) {
  const withGuides = ([low, high]) => {
    const levels = guides.map((guide) => guide.start[1]);
    return [Math.min(low, 0, ...levels), Math.max(high, ...levels)];
  };
  const roomy = (limits) => padded(limits, 0.04, Math.abs(limits[1]) * 0.01 || 1);
  return {
    labels: { xLabel: x_label, yLabel: y_label },
    footroom: 38,
    fit: (xs, ys, _, zoomed) => (zoomed ? [xs, ys] : [[Math.min(xs[0], 0), xs[1]], withGuides(ys)]).map(roomy),
    draw(pen, frame) {
      Object.assign(pen, { strokeStyle: colour("ink"), fillStyle: colour("ink"), textAlign: "right" });
      guides.forEach(({ label, start, end }, i) => {
        const height = (x) => start[1] + ((end[1] - start[1]) * (x - start[0])) / (end[0] - start[0]);
        const span = start[1] === end[1] ? frame.xs : [start[0], end[0]];
        const keyY = frame.top + 14 + 16 * i;
        pen.setLineDash(i ? [4, 4] : []);
        line(pen, ...span.map((x) => [frame.x(x), frame.y(height(x))]));
        line(pen, [frame.right - 28, keyY], [frame.right - 8, keyY]);
        pen.fillText(label, frame.right - 34, keyY);
      });
    },
  };
}

let outline;

function decoded(flat, step) {
  const path = new Path2D();
  for (let i = 0, x = 0, y = 0; i < flat.length; i += 2) path.lineTo((x += flat[i]) * step, (y += flat[i + 1]) * step);
  return path;
}

async function loadOutline() {
  const stored = await fetchOutline();
  const joined = (lines) => lines.reduce((all, flat) => (all.addPath(decoded(flat, stored.step)), all), new Path2D());
  return { land: joined(stored.land), borders: joined(stored.borders) };
}

function drawOutline(pen, frame) {
  const [x, y] = [frame.x(0), frame.y(0)];
  const toPixels = new DOMMatrix([frame.x(1) - x, 0, 0, frame.y(1) - y, x, y]);
  const [land, borders] = [new Path2D(), new Path2D()];
  land.addPath(outline.land, toPixels);
  borders.addPath(outline.borders, toPixels);
  Object.assign(pen, { fillStyle: "#f8f7f3", strokeStyle: "#a9bccb", lineWidth: 0.7 });
  pen.fill(land);
  pen.stroke(land);
  pen.strokeStyle = "#a39b94";
  pen.stroke(borders);
  Object.assign(pen, { fillStyle: colour("muted"), textAlign: "right" });
  pen.fillText(t("report.map.credit"), frame.right - 6, frame.bottom - 10);
}

function drawScale(pen, frame) {
  const pixelsPerKm = frame.height / (frame.ys[1] - frame.ys[0]) / KM_PER_DEGREE;
  const km = roundStep(frame.width / 9 / pixelsPerKm);
  const [left, right, y] = [frame.left + 10, frame.left + 10 + km * pixelsPerKm, frame.bottom - 8];
  Object.assign(pen, { strokeStyle: colour("ink"), fillStyle: colour("ink"), textAlign: "center", lineWidth: 1 });
  line(pen, [left, y - 4], [left, y], [right, y], [right, y - 4]);
  pen.fillText(km >= 1 ? `${number(km)} km` : `${number(km * 1000)} m`, (left + right) / 2, y - 9);
}

export async function mapGround() {
  outline ??= await loadOutline();
  const degrees = (positive, negative) => (value) =>
    t(`report.map.${value < 0 ? negative : positive}`, { degrees: Math.abs(value) });
  return {
    labels: { xText: degrees("east", "west"), yText: degrees("north", "south") },
    footroom: 20,
    // True to scale at the middle latitude.
    fit(xs, ys, box) {
      const shrink = Math.max(Math.cos(((ys[0] + ys[1]) * Math.PI) / 360), 0.05);
      const shape = box.width / box.height;
      const tall = 1.2 * Math.max(ys[1] - ys[0], ((xs[1] - xs[0]) * shrink) / shape, 0.004);
      return [padded(xs, 0, (tall * shape) / shrink), padded(ys, 0, tall)];
    },
    draw(pen, frame) {
      const wide = frame.ys[1] - frame.ys[0] >= LEAST_SPAN_WITH_OUTLINE;
      pen.fillStyle = wide ? "#e2edf5" : "#f8f7f3";
      pen.fillRect(frame.left, frame.top, frame.width, frame.height);
      if (wide) drawOutline(pen, frame);
      drawScale(pen, frame);
    },
  };
}
