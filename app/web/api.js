// Calls to the service. Addresses are relative, so the page works under any prefix.

import { el } from "./dom.js";
import { t } from "./messages.js";

/** Resolves to the answer, or rejects with the service's `{code, problem, remedy, place}`. */
export async function call(path, { body, signal } = {}) {
  const post = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  let response, answer;
  try {
    response = await fetch(`api/${path}`, { signal, ...post });
    answer = await response.json();
  } catch {
    throw { problem: t("unreachable"), remedy: t("tryAgain"), place: "" };
  }
  if (!response.ok) throw answer;
  return answer;
}

/** Makes a task that cancels its own earlier run, so that a slow answer cannot replace a newer one. */
export function latest(task, onProblem) {
  let running;
  return async (...values) => {
    running?.abort();
    const { signal } = (running = new AbortController());
    try {
      await task(signal, ...values);
    } catch (problem) {
      if (problem instanceof Error) throw problem;
      if (!signal.aborted) onProblem(problem);
    }
  };
}

export function problemBox({ problem, remedy }, place) {
  const sentence = `${problem[0].toUpperCase()}${problem.slice(1)}.`;
  return el("p", { class: "problem", role: "alert" }, place, el("strong", {}, sentence), ` ${remedy}.`);
}
