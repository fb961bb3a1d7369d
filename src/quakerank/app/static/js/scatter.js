// Buildings as points on a canvas: point at one, click to open it, or drag a box to keep only those inside.

import { colour, drawAxes, extent, frameOf, penFor } from "./axes.js";
import { fill, h } from "./dom.js";
import { RISKS, chip } from "./widgets.js";
import { number } from "./words.js";

const REACH = 14;
const LEAST_DRAG = 6;
// Shape tells the risks apart as well as colour does. Corners are in radii; any other risk is a circle.
const SQUARE = [
  [-0.8, -0.8],
  [0.8, -0.8],
  [0.8, 0.8],
  [-0.8, 0.8],
];
const SHAPES = {
  high: [
    [0, -1.3],
    [1.2, 0.9],
    [-1.2, 0.9],
  ],
  moderate: [
    [0, -1.2],
    [1.2, 0],
    [0, 1.2],
    [-1.2, 0],
  ],
  no_verdict: SQUARE,
  unranked: SQUARE,
};

function drawMarker(pen, risk, x, y, radius) {
  if (radius < 2) return pen.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
  pen.beginPath();
  if (SHAPES[risk]) for (const [dx, dy] of SHAPES[risk]) pen.lineTo(x + dx * radius, y + dy * radius);
  else pen.arc(x, y, radius * 0.95, 0, 2 * Math.PI);
  pen.closePath();
  if (radius > 3) pen.stroke();
  pen.fill();
}

/** `onPoint` and `onOpen` get a building or null; `onBox` gets the two ranges. */
export function scatter(id, label, { onPoint, onOpen, onBox }) {
  const canvas = h("canvas", { id, role: "img", "aria-label": label });
  const [ring, box, tip] = ["ring", "box", "tip"].map((name) => h(`div.${name}`, { hidden: true }));
  const element = h("div.scatter", canvas, ring, box, tip);
  let shown, frame, pressed;

  function draw() {
    const { clientWidth: width, clientHeight: height } = element;
    if (!shown || width < 100) return;
    const { points, ground, zoom } = shown;
    const pen = penFor(canvas, element);
    const area = { left: 56, top: 4, width: width - 64, height: height - 4 - ground.footroom };
    const limits =
      zoom ??
      (points.x.length
        ? [extent(points.x), extent(points.y)]
        : [
            [0, 1],
            [0, 1],
          ]);
    frame = frameOf(area, ...ground.fit(...limits, area, Boolean(zoom)));
    const clipped = (paint) => {
      pen.save();
      pen.beginPath();
      pen.rect(area.left, area.top, area.width, area.height);
      pen.clip();
      paint();
      pen.restore();
    };
    clipped(() => ground.draw(pen, frame));
    drawAxes(pen, frame, ground.labels);
    clipped(() => drawPoints(pen, points));
    canvas.dataset.matching = points.matches.filter(Boolean).length;
  }

  function drawPoints(pen, points) {
    const radius = Math.min(Math.max(55 / Math.sqrt(points.x.length), 1.1), 4.6);
    const layer = (paint, belongs) => {
      Object.assign(pen, { fillStyle: paint, strokeStyle: "#fff", lineWidth: 1.4 });
      points.risk.forEach((risk, i) => {
        if (belongs(i)) drawMarker(pen, risk, frame.x(points.x[i]), frame.y(points.y[i]), radius);
      });
    };
    layer("#d3d8de", (i) => !points.matches[i]);
    // The most urgent are drawn last, so that nothing hides them.
    for (const risk of RISKS.toReversed()) layer(colour(risk), (i) => points.matches[i] && points.risk[i] === risk);
  }

  function nearest([x, y]) {
    const { points } = shown;
    let [found, least] = [-1, REACH];
    points.x.forEach((value, i) => {
      const distance = Math.hypot(frame.x(value) - x, frame.y(points.y[i]) - y);
      if (distance < least && points.matches[i]) [found, least] = [i, distance];
    });
    return found < 0
      ? null
      : Object.fromEntries(["building", "id", "rank", "risk", "x", "y"].map((key) => [key, points[key][found]]));
  }

  /** Ring a building: one of the points, or a row that brings its own coordinates. */
  function highlight(building, axes) {
    const i = building && shown ? shown.points.building.indexOf(building.building) : -1;
    const at = i >= 0 ? [shown.points.x[i], shown.points.y[i]] : axes.map((name) => building?.[name]);
    const [x, y] = frame && at.every(Number.isFinite) ? [frame.x(at[0]), frame.y(at[1])] : [];
    ring.hidden = tip.hidden = !(x >= frame?.left && x <= frame.right && y >= frame.top && y <= frame.bottom);
    if (ring.hidden) return;
    for (const part of [ring, tip]) Object.assign(part.style, { left: `${x}px`, top: `${y}px` });
    tip.classList.toggle("leftward", x > frame.left + frame.width / 2);
    fill(tip, h("b", `${number(building.rank)}.`), h("span.id", building.id), chip(building.risk));
  }

  const place = (event) => [event.offsetX, event.offsetY];
  const spans = (from, to) => [0, 1].map((axis) => [from[axis], to[axis]].sort((a, b) => a - b));
  const dragged = (event) => pressed && spans(pressed, place(event)).every(([low, high]) => high - low > LEAST_DRAG);
  const release = () => ([pressed, box.hidden] = [null, true]);

  canvas.addEventListener("pointerdown", (event) => {
    if (!frame || event.button) return;
    pressed = place(event);
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!frame) return;
    box.hidden = !dragged(event);
    if (box.hidden) return onPoint(nearest(place(event)));
    const [[left, right], [top, bottom]] = spans(pressed, place(event));
    Object.assign(box.style, {
      left: `${left}px`,
      top: `${top}px`,
      width: `${right - left}px`,
      height: `${bottom - top}px`,
    });
  });
  canvas.addEventListener("pointerup", (event) => {
    if (dragged(event)) {
      const [xs, ys] = spans(pressed, place(event));
      onBox(xs.map(frame.dataX), ys.map(frame.dataY).reverse());
    } else if (pressed && nearest(place(event))) onOpen(nearest(place(event)));
    release();
  });
  canvas.addEventListener("pointercancel", release);
  canvas.addEventListener("pointerleave", () => onPoint(null));
  new ResizeObserver(draw).observe(element);

  return {
    element,
    highlight,
    show(points, ground, zoom) {
      shown = { points, ground, zoom };
      ring.hidden = tip.hidden = true;
      draw();
    },
  };
}
