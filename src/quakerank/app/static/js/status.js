// The strip at the foot of the window: progress on long work, and errors that belong to no view.

import { fill, h } from "./dom.js";
import { has, t } from "./words.js";

const QUIET_MILLISECONDS = 400;
const strip = document.getElementById("status");
const tasks = new Set();
let failure = null;

function draw() {
  const task = [...tasks].findLast((each) => each.shown);
  const close = () => showFailure(null);
  document.body.dataset.busy = tasks.size > 0;
  strip.hidePopover();
  fill(
    strip,
    failure && h("div.failed", { role: "alert" }, h("p", failure), h("button", { onclick: close }, t("app.close"))),
    task &&
      h(
        "div",
        { role: "status" },
        h("span", task.stage || (has("app.working") && t("app.working"))),
        h("progress", task.total > 1 ? { max: task.total, value: task.done } : {}),
      ),
  );
  if (failure || task) strip.showPopover();
}

export function showFailure(error) {
  failure = error?.message;
  draw();
}

/** Run `work(report)`. Once it proves long, `poll` is asked now and then how far it is. */
export async function withProgress(work, poll) {
  const task = {};
  const report = (progress) => {
    Object.assign(task, progress);
    if (task.shown && tasks.has(task)) draw();
  };
  const timer = setInterval(async () => report({ shown: true, ...(await poll?.()) }), QUIET_MILLISECONDS);
  tasks.add(task);
  document.body.dataset.busy = true;
  try {
    return await work(report);
  } finally {
    clearInterval(timer);
    tasks.delete(task);
    if (task.shown) draw();
    document.body.dataset.busy = tasks.size > 0;
  }
}
