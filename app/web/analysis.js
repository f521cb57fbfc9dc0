// The analysis tab: a text with its chunks, names and senses around the words, and its links drawn over them.

import { call, latest, problemBox } from "./api.js";
import { drawLinks } from "./arcs.js";
import { $, announce, el, fill, onPause } from "./dom.js";
import { number, t } from "./messages.js";
import { address, draft, go, state, toggled } from "./state.js";

const DRAWN = { chunks: "form", names: "name", pairs: "pair", senses: "sense", anaphora: "anaphor" }; // with their hues
const MOST_WORDS = 2000;
const STEPS = { ArrowLeft: -1, ArrowRight: 1 };

const isShown = (name) => !state().getAll("hide").includes(name);
let analysis = null;
let buttons = []; // by word
let chosen = 0;

function describe() {
  const word = analysis?.words[chosen];
  $("word").hidden = !word;
  if (!word) return;
  const sense = analysis.senses[word.sense];
  const name = [...analysis.names, ...analysis.amounts].find(({ start, end }) => start <= chosen && chosen < end);
  const pairs = analysis.pairs
    .filter(({ head, dependent }) => head === chosen || dependent === chosen)
    .map(({ head, dependent, label }) => el("div", {}, `${analysis.words[head].lemma} → ${analysis.words[dependent].lemma} `, el("small", {}, t(label))));
  const rows = {
    lemma: [word.lemma, word.guessed && el("small", {}, ` ${t("guessed")}`)],
    tag: [word.upos, el("small", {}, ` ${word.feats.replaceAll("|", " ")}`)],
    family: word.family,
    entity: name && [name.value, el("small", {}, ` ${name.label}`)],
    meaning: sense && [sense.lemmas.join(", "), el("small", {}, ` ${word.sense} · ${number(100 * word.confidence)} %`), el("div", { class: "gloss" }, sense.gloss)],
    pairs: pairs.length > 0 && pairs,
    refersTo: analysis.words[word.antecedent]?.form,
  };
  const listed = Object.entries(rows).map(([key, value]) => value && [el("dt", {}, t(key)), el("dd", {}, value)]);
  fill($("word"), el("h2", {}, word.form), el("dl", {}, listed));
}

/** Only the chosen word is a tab stop; the arrow keys move among the words. */
function choose(at) {
  if (!buttons[at]) return;
  chosen = at;
  buttons.forEach((button, other) => {
    button.tabIndex = other === at ? 0 : -1;
    button.classList.toggle("chosen", other === at);
  });
  describe();
}

function wordElement(at) {
  const word = analysis.words[at];
  const sense = analysis.senses[word.sense];
  const synonym = sense?.lemmas.find((lemma) => !lemma.toLowerCase().includes(word.lemma.toLowerCase()));
  const keydown = (event) => STEPS[event.key] && buttons[at + STEPS[event.key]]?.focus();
  buttons[at] = el("button", { type: "button", tabindex: -1, focus: () => choose(at), click: () => choose(at), keydown }, word.form);
  const note = isShown("senses") && sense && (synonym ? `≈ ${synonym}` : sense.gloss);
  return el("span", { class: "word" }, buttons[at], note && el("small", { class: "hue-sense" }, note));
}

/** Marks the words of each span. A span is not one element, because a line may break inside it. */
function markSpans(elements, spans, kind) {
  for (const { start, end, label } of spans) {
    if (!elements[end - 1]) continue;
    for (let at = start; at < end; at++) elements[at].classList.add(kind);
    elements[start].classList.add(`${kind}-start`);
    elements[end - 1].classList.add(`${kind}-end`);
    (kind === "name" ? buttons[end - 1] : elements[start]).append(el("span", { class: `${kind}-label` }, label));
  }
}

function links() {
  const pairs = analysis.pairs.map(({ head, dependent, label }) => ({ from: head, to: dependent, label: t(label), kind: "pair" }));
  const anaphora = analysis.words.flatMap(({ antecedent }, at) => (antecedent === null ? [] : { from: at, to: antecedent, kind: "anaphor" }));
  return [...(isShown("pairs") ? pairs : []), ...(isShown("anaphora") ? anaphora : [])].filter(({ from, to }) => buttons[from] && buttons[to]);
}

function redrawLinks() {
  const sheet = $("drawing").querySelector(".sheet");
  if (sheet && !$("analysis").hidden) drawLinks(sheet, buttons, links());
}

function draw() {
  buttons = [];
  const sentences = analysis.sentences.filter(({ start }) => start < MOST_WORDS);
  const elements = Array.from({ length: sentences.at(-1)?.end ?? 0 }, (_, at) => wordElement(at));
  if (isShown("chunks")) markSpans(elements, analysis.chunks, "chunk");
  if (isShown("names")) markSpans(elements, [...analysis.names, ...analysis.amounts], "name");
  const lines = sentences.map(({ start, end }) => el("div", { class: "sentence" }, elements.slice(start, end)));
  fill(
    $("drawing"),
    elements.length ? el("div", { class: "card" }, el("div", { class: "sheet", lang: analysis.lang }, lines)) : el("p", { class: "card empty" }, t("noText")),
    elements.length < analysis.words.length && el("p", { class: "summary" }, t("onlyFirst", elements.length)),
  );
  const firstNoun = analysis.words.findIndex(({ upos }) => upos === "NOUN");
  choose(chosen && buttons[chosen] ? chosen : buttons[firstNoun] ? firstNoun : 0);
  describe();
  redrawLinks();
}

const run = latest(
  async (signal) => {
    analysis = await call("analyze", { signal, body: { text: $("analysis-text").value, lang: $("analysis-lang").value || "auto" } });
    draw();
    announce(t("analysed", analysis.words.length));
  },
  (problem) => {
    analysis = null;
    describe();
    fill($("drawing"), problemBox(problem));
  },
);

export function showAnalysis() {
  const toggle = ([name, hue]) => {
    const change = () => go(address({ hide: toggled("hide", name) }));
    const box = el("input", { type: "checkbox", "data-key": name, checked: isShown(name), change });
    return el("label", { class: `check hue-${hue}` }, box, el("span", { class: "swatch" }, t(name)));
  };
  fill($("drawn"), Object.entries(DRAWN).map(toggle));
  $("analysis-text").value = draft.get("analysis") ?? t("analysisSample");
  run();
}

$("analysis-text").addEventListener("input", ({ target }) => draft.set("analysis", target.value));
onPause($("analysis-text"), run);
$("analysis-lang").addEventListener("change", run);
addEventListener("resize", redrawLinks);
