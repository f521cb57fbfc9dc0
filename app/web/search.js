// The search tab: its controls, and the requests that the address stands for.

import { call, latest, problemBox } from "./api.js";
import { $, announce, el, fill } from "./dom.js";
import { hitCard, showDocument } from "./hits.js";
import { number, t } from "./messages.js";
import { address, go, state, toggled } from "./state.js";

const PAGE = 10;
const COMPARED = 50; // hits of the ranking with every layer, to tell how far each has moved
const MOST_FACETS = 6;
const MODELS = ["", "bm25", "tfidf", "bim", "ql", "dfr", "boolean"];
const SENT = ["q", "model", "steps", "syntax", "query_lang", "filter", "relevant", "nonrelevant", "like"];
const ABOUT_THE_QUERY = { page: null, relevant: null, nonrelevant: null, like: null };

const pageNumber = () => Math.max(parseInt(state().get("page"), 10) || 1, 1);
const changed = (changes) => address({ page: null, ...changes });
const layersOn = (index) => index.layers.filter((layer) => !state().getAll("off").includes(layer));
let shown; // the state that the results on the page stand for

function search(signal, more) {
  const pairs = Object.entries(more).flatMap(([name, value]) => [value].flat().map((item) => [name, item]));
  return call(`search?${new URLSearchParams([...[...state()].filter(([name]) => SENT.includes(name)), ...pairs])}`, { signal });
}

function drawControls(index) {
  const now = state();
  fill($("model"), MODELS.map((model) => el("option", { value: model }, t(`model_${model}`))));
  $("model").value = now.get("model") ?? "";
  $("query-lang").value = now.get("query_lang") ?? "";
  $("syntax").checked = now.has("syntax");
  $("steps").checked = !now.has("steps") && !now.has("model");
  $("steps").disabled = now.has("model");
  const box = (layer) =>
    el("input", {
      type: "checkbox",
      "data-key": layer,
      checked: layersOn(index).includes(layer),
      disabled: now.get("model") === "boolean",
      change: () => go(changed({ off: toggled("off", layer) })),
    });
  const name = (layer) => el("span", { class: "swatch" }, t(layer));
  fill(
    $("layers"),
    index.layers.map((layer) =>
      el("label", { class: `check hue-${layer}` }, box(layer), name(layer), el("small", {}, t(`${layer}Example`))),
    ),
  );
}

function welcome(index) {
  const languages = Object.entries(index.languages).map(([code, count]) => `${t(code)} ${number(count)}`);
  return el(
    "div",
    { class: "card empty" },
    el("h2", {}, t("documents", index.documents)),
    el("p", {}, languages.join(" · ")),
    el("p", {}, t(index.documents ? "welcome" : "noDocuments")),
  );
}

/** A chip for everything that narrows or bends the search, which takes it away again. */
function conditions() {
  return ["filter", "like", "relevant", "nonrelevant"].flatMap((name) =>
    state().getAll(name).map((value) => {
      const text = name === "filter" ? value : `${t(name)}: ${value}`;
      const link = { class: "chip", href: changed({ [name]: toggled(name, value) }), "aria-label": t("remove", text) };
      return el("a", link, `${text} ×`);
    }),
  );
}

function pager(total) {
  const [page, pages] = [pageNumber(), Math.ceil(total / PAGE)];
  const link = (key, to) =>
    el("a", { class: "button", "data-key": key, href: address({ page: to > 1 && to }), click: () => scrollTo(0, 0) }, t(key));
  if (pages < 2 && page === 1) return null;
  const parts = [page > 1 && link("previous", Math.max(Math.min(page - 1, pages), 1)), el("span", {}, t("page", page, pages))];
  return el("nav", { class: "pager", "aria-label": t("pages") }, parts, page < pages && link("next", page + 1));
}

function drawResults(results, before, milliseconds) {
  const first = (pageNumber() - 1) * PAGE;
  const { suggestion } = results;
  const moved = (hit, rank) => {
    const was = before.hits.findIndex((other) => other.id === hit.id);
    return was >= 0 ? was - rank : 0;
  };
  const count = [el("strong", {}, t("results", results.total)), ` · ${number(milliseconds)} ms`];
  const lost = before && before.total > results.total && ` · ${t("lost", before.total - results.total)}`;
  fill(
    $("results"),
    el("div", { class: "summary" }, el("span", {}, count, lost), conditions()),
    suggestion && el("p", { class: "suggestion" }, t("didYouMean"), " ", el("a", { href: changed({ q: suggestion }) }, suggestion), "?"),
    !results.total && el("div", { class: "card empty" }, el("h2", {}, t("nothing")), el("p", {}, t("nothingHelp"))),
    el("ol", { class: "hits" }, results.hits.map((hit, row) => hitCard(hit, first + row + 1, before ? moved(hit, first + row) : 0))),
    pager(results.total),
  );
  announce(t("results", results.total));
}

function drawFacets(facets) {
  const groups = Object.entries(facets).map(([field, counts]) => {
    const values = Object.entries(counts).sort((a, b) => b[1] - a[1]);
    const isProse = values.some(([value]) => value.length > 60);
    const isUnique = values.length > 8 && values[0][1] === 1;
    if (!values.length || isProse || isUnique) return null;
    const row = ([value, count]) => {
      const filter = `${field}=${value}`;
      const change = () => go(changed({ filter: toggled("filter", filter) }));
      const box = el("input", { type: "checkbox", "data-key": filter, checked: state().getAll("filter").includes(filter), change });
      const isLanguage = field === "lang" && ["es", "en"].includes(value);
      return el("label", { class: "check" }, box, el("span", {}, isLanguage ? t(value) : value), el("small", {}, number(count)));
    };
    return el("fieldset", {}, el("legend", {}, field === "lang" ? t("language") : field), values.slice(0, 8).map(row));
  });
  fill($("facets"), groups);
}

const run = latest(
  async (signal) => {
    const index = await call("health", { signal });
    drawControls(index);
    if (!state().get("q")?.trim() && !state().has("like")) {
      fill($("results"), welcome(index));
      return fill($("facets"));
    }
    const layers = layersOn(index).length < index.layers.length ? { layers: layersOn(index).join() || "none" } : {};
    const started = performance.now();
    const results = await search(signal, { k: PAGE, offset: (pageNumber() - 1) * PAGE, explain: true, ...layers });
    const milliseconds = Math.round(performance.now() - started);
    drawResults(results, layers.layers && (await search(signal, { k: COMPARED })), milliseconds);
    // Counting values can take longer than ranking, so the hits do not wait for it.
    const fields = new Set([...(Object.keys(index.languages).length > 1 ? ["lang"] : []), ...index.fields]);
    const facet = [...fields].filter((field) => field !== "title").slice(0, MOST_FACETS);
    drawFacets(facet.length ? (await search(signal, { k: 1, facet, ...layers })).facets : {});
  },
  (problem) => {
    shown = null;
    fill($("results"), el("div", { class: "summary" }, conditions()), problemBox(problem));
  },
);

export function showSearch() {
  showDocument(state().get("doc"));
  const wanted = address({ doc: null });
  if (wanted === shown) return;
  shown = wanted;
  $("query").value = state().get("q") ?? "";
  if (!$("query").value && document.activeElement === document.body) $("query").focus();
  run();
}

function control(id, changes) {
  $(id).addEventListener("change", ({ target }) => go(changed(changes(target))));
}

control("model", ({ value }) => ({ model: value }));
control("query-lang", ({ value }) => ({ query_lang: value }));
control("syntax", ({ checked }) => ({ syntax: checked && "true" }));
control("steps", ({ checked }) => ({ steps: !checked && "none" }));
$("ask").addEventListener("submit", (event) => {
  event.preventDefault();
  shown = null; // asking again shows documents added since
  go(address({ ...ABOUT_THE_QUERY, q: $("query").value }));
});
$("options").open = matchMedia("(min-width: 821px)").matches;
