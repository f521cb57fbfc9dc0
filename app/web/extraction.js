// The extraction tab: rules beside a text, and the templates or the rules' error as either is edited.

import { call, latest, problemBox } from "./api.js";
import { $, announce, el, fill, marked, onPause } from "./dom.js";
import { language, t } from "./messages.js";
import { address, draft, go, state } from "./state.js";

const HUES = ["family", "lemma", "name", "pair", "sense", "anaphor", "form"];
const MOST_TEMPLATES = 200;

const keyOf = ({ name, lang }) => `${name}.${lang}`;
let packs;
let pack; // the one that the editor started from

/** Each fill with its slot's name; those of a nested template are named `outer.inner`. */
function fillsOf({ slots }, prefix = "") {
  return Object.entries(slots).flatMap(([slot, items]) =>
    items.flatMap((item) => (item.slots ? fillsOf(item, `${prefix}${slot}.`) : { ...item, slot: prefix + slot })),
  );
}

/** The sentences that the fills come from, with each fill in the colour of its slot. */
function evidence(points, fills, hueOf) {
  const reach = (at, step) => {
    let end = at;
    while (Math.abs(end - at) < 80 && points[end + Math.min(step, 0)] && !/[.!?\n]/.test(points[end + Math.min(step, 0)])) end += step;
    return end;
  };
  if (!fills.length) return null;
  const first = reach(Math.min(...fills.map(({ start }) => start)), -1);
  const last = reach(Math.max(...fills.map(({ end }) => end)), 1) + 1;
  const spans = fills.map(({ start, end, slot }) => ({ start: start - first, end: end - first, slot }));
  const mark = (text, { slot }) => el("mark", { class: hueOf(slot), title: slot }, text);
  return el("p", { class: "snippet" }, marked(points.slice(first, last).join(""), spans, mark));
}

function drawTemplates(text, templates) {
  const points = Array.from(text);
  const slots = [...new Set(templates.flatMap((template) => fillsOf(template).map(({ slot }) => slot)))];
  const hueOf = (slot) => `hue-${HUES[slots.indexOf(slot) % HUES.length]}`;
  const row = ({ slot, text, value, rule }) =>
    el(
      "tr",
      { class: hueOf(slot) },
      el("th", { scope: "row" }, el("span", { class: "swatch" }, slot)),
      el("td", {}, el("small", {}, rule), text, value && value.toLowerCase() !== text.toLowerCase() && el("div", { class: "gloss" }, value)),
    );
  const card = (template) => {
    const modality = template.modality !== "asserted" && el("span", { class: "badge hue-name" }, t(template.modality));
    const fills = fillsOf(template);
    return el("article", { class: "card template" }, el("h2", {}, template.template, modality), evidence(points, fills, hueOf), el("table", {}, fills.map(row)));
  };
  const summary = templates.length ? t("templates", templates.length) : t("noTemplates");
  fill($("templates"), el("p", { class: "summary" }, summary), templates.slice(0, MOST_TEMPLATES).map(card));
  announce(summary);
}

function goToLine(line, column) {
  const editor = $("rules");
  const lines = editor.value.split("\n");
  const start = lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0) + column - 1;
  editor.focus();
  editor.setSelectionRange(start, start + editor.value.slice(start).search(/\s|$/));
  editor.scrollTop = ((line - 4) * editor.scrollHeight) / lines.length;
}

/** The last good templates stay, dimmed, while a rule is half written. */
function showProblem(problem) {
  const [, line, column] = (problem?.place.match(/^rules:(\d+):(\d+)/) ?? []).map(Number);
  const place = line && el("button", { type: "button", click: () => goToLine(line, column) }, t("line", line, column));
  fill($("rule-problem"), problem && problemBox(problem, place));
  $("rules").ariaInvalid = String(Boolean(problem));
  $("templates").classList.toggle("stale", Boolean(problem));
}

const run = latest(async (signal) => {
  if (!pack) return;
  const [text, rules] = [$("extraction-text").value, $("rules").value];
  $("restore").hidden = rules === pack.rules;
  const source = rules === pack.rules ? { pack: pack.name } : { rules };
  const { templates } = await call("extract", { signal, body: { text, lang: pack.lang, ...source } });
  showProblem(null);
  drawTemplates(text, templates);
}, showProblem);

export const showExtraction = latest(async (signal) => {
  packs ??= await call("packs", { signal });
  pack = packs.find((other) => keyOf(other) === state().get("pack")) ?? packs.find(({ lang }) => lang === language());
  fill($("pack"), packs.map((other) => el("option", { value: keyOf(other), selected: other === pack }, `${other.name} · ${t(other.lang)}`)));
  $("rules").value = draft.get(`rules ${keyOf(pack)}`) ?? pack.rules;
  $("extraction-text").value = draft.get(`extraction-text ${keyOf(pack)}`) ?? pack.example;
  run();
}, showProblem);

for (const id of ["rules", "extraction-text"]) {
  $(id).addEventListener("input", () => pack && draft.set(`${id} ${keyOf(pack)}`, $(id).value));
  onPause($(id), run);
}
$("pack").addEventListener("change", () => go(address({ pack: $("pack").value })));
$("restore").addEventListener("click", () => {
  draft.set(`rules ${keyOf(pack)}`, pack.rules);
  $("rules").focus();
  showExtraction();
});
