// A rectangle of data laid on a canvas, and its ticks.

import { number } from "./words.js";

export const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

export function extent(values) {
  return values.reduce(([low, high], value) => [Math.min(low, value), Math.max(high, value)], [Infinity, -Infinity]);
}

export function padded([low, high], share, least) {
  const room = Math.max((high - low) * share, (least - (high - low)) / 2);
  return [low - room, high + room];
}

export function roundStep(rough) {
  const power = 10 ** Math.floor(Math.log10(rough));
  return power * [1, 2, 5, 10].find((step) => step * power >= rough);
}

function ticks([low, high], most) {
  const step = roundStep((high - low) / Math.max(most, 2));
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) =>
    Number(((first + i) * step).toPrecision(10)),
  );
}

/** `box` is in pixels; `xs` and `ys` are the data's limits. */
export function frameOf(box, xs, ys) {
  const [across, up] = [box.width / (xs[1] - xs[0]), box.height / (ys[1] - ys[0])];
  const bottom = box.top + box.height;
  return {
    ...box,
    bottom,
    right: box.left + box.width,
    xs,
    ys,
    x: (value) => box.left + (value - xs[0]) * across,
    y: (value) => bottom - (value - ys[0]) * up,
    dataX: (pixel) => xs[0] + (pixel - box.left) / across,
    dataY: (pixel) => ys[0] + (bottom - pixel) / up,
  };
}

export function line(pen, ...corners) {
  pen.beginPath();
  for (const [x, y] of corners) pen.lineTo(x, y);
  pen.stroke();
}

/** A pen for a canvas that fills `element`, sharp on any screen. */
export function penFor(canvas, element) {
  Object.assign(canvas, {
    width: element.clientWidth * devicePixelRatio,
    height: element.clientHeight * devicePixelRatio,
  });
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  return Object.assign(pen, { font: `11.5px ${getComputedStyle(canvas).fontFamily}`, textBaseline: "middle" });
}

export function drawAxes(pen, frame, { xLabel = "", yLabel = "", xText = number, yText = number }) {
  Object.assign(pen, { strokeStyle: "#1c273314", fillStyle: colour("muted"), lineWidth: 1 });
  Object.assign(pen, { textAlign: "center", textBaseline: "top" });
  for (const tick of ticks(frame.xs, frame.width / 64)) {
    const x = Math.round(frame.x(tick)) + 0.5;
    line(pen, [x, frame.top], [x, frame.bottom]);
    pen.fillText(xText(tick), x, frame.bottom + 5);
  }
  Object.assign(pen, { textAlign: "right", textBaseline: "middle" });
  for (const tick of ticks(frame.ys, frame.height / 30)) {
    const y = Math.round(frame.y(tick)) + 0.5;
    line(pen, [frame.left, y], [frame.right, y]);
    pen.fillText(yText(tick), frame.left - 6, y);
  }
  Object.assign(pen, { strokeStyle: "#aab2bc", fillStyle: colour("ink"), textAlign: "center" });
  pen.strokeRect(frame.left + 0.5, frame.top + 0.5, frame.width, frame.height);
  pen.fillText(xLabel, frame.left + frame.width / 2, frame.bottom + 28, frame.width);
  pen.save();
  pen.rotate(-Math.PI / 2);
  pen.fillText(yLabel, -frame.top - frame.height / 2, 8, frame.height + 16);
  pen.restore();
}
