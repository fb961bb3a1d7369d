// Every request to the server.

import { h } from "./dom.js";
import { state } from "./state.js";
import { withProgress } from "./status.js";
import { catalogue, t } from "./words.js";

export class Failure extends Error {
  constructor({ text, code, controls = [] }) {
    super(text);
    Object.assign(this, { text, code, controls });
  }
}

const unreachable = () => new Failure({ text: t("app.error.unreachable") });

function send(path, body) {
  const ticket = crypto.randomUUID();
  const headers = { "Accept-Language": state.lang, "Progress-Ticket": ticket, "Content-Type": "application/json" };
  const poll = () =>
    fetch(`api/progress/${ticket}`).then(
      (answer) => answer.json(),
      () => ({}),
    );
  return withProgress(async () => {
    const options = body ? { method: "POST", headers, body: JSON.stringify(body) } : { headers };
    const answer = await fetch(path, options).catch(() => Promise.reject(unreachable()));
    if (!answer.ok) throw new Failure(await answer.json());
    return answer.headers.has("Content-Disposition") || !answer.headers.get("Content-Type").includes("json")
      ? { blob: await answer.blob(), disposition: answer.headers.get("Content-Disposition") }
      : answer.json();
  }, poll);
}

export const ask = (route, body) => send(`api/${route}`, body);
export const fetchOutline = () => send("outline.json");

/** A command's result. The server may forget it to save memory; it is then worked out again. */
export async function run(job) {
  const outcome = await ask("results", job);
  const reach = (path, body) =>
    send(path, body).catch(async (error) => {
      if (error.code !== "app.error.result_gone") throw error;
      await ask("results", job);
      return send(path, body);
    });
  return {
    ...outcome,
    ask: (part, body) => reach(`api/results/${outcome.id}/${part}`, body),
    reportAddress: () => reach(`reports/${outcome.id}`).then(() => `reports/${outcome.id}`),
  };
}

export async function download(result, format) {
  const { blob, disposition } = await result.ask(`files/${format}`);
  const address = URL.createObjectURL(blob);
  h("a", { href: address, download: decodeURIComponent(disposition.split("''")[1]) }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}

/** Only XMLHttpRequest tells how much has been sent. */
export function upload(file) {
  return withProgress(
    (report) =>
      new Promise((resolve, reject) => {
        if (file.size > catalogue.largest_upload) {
          const megabytes = catalogue.largest_upload / 1e6;
          throw new Failure({ text: t("app.error.too_large", { file: file.name, megabytes }) });
        }
        const request = new XMLHttpRequest();
        request.open("POST", `api/files?name=${encodeURIComponent(file.name)}`);
        request.setRequestHeader("Accept-Language", state.lang);
        request.responseType = "json";
        request.upload.onprogress = ({ loaded, total }) => report({ stage: t("app.opening"), done: loaded, total });
        request.onload = () =>
          request.status < 300 ? resolve(request.response) : reject(new Failure(request.response));
        request.onerror = () => reject(unreachable());
        request.send(file);
      }),
  );
}
