// A hit with the reasons for it, and the whole document in a dialogue.

import { call, latest, problemBox } from "./api.js";
import { $, el, fill, marked } from "./dom.js";
import { number, t } from "./messages.js";
import { address, go, state, toggled } from "./state.js";

const CLOSEST_FIRST = ["form", "lemma", "name", "family", "sense", "pair"];
const MOST_BADGES = 6;
const LONGEST_SHOWN = 200_000; // characters of a document
const opened = new Set(); // the ids whose reasons stay unfolded while the ranking is changed

const valueText = (value) => (typeof value === "object" ? JSON.stringify(value) : String(value));

/** For each of the document's matching words, the closest way in which it matched. */
function badges(reasons) {
  const found = new Map();
  const asked = reasons.filter((reason) => reason.source !== "feedback");
  const closeness = (reason) => CLOSEST_FIRST.indexOf(reason.layer);
  for (const { layer, source, matched } of [...(asked.some((r) => r.term) ? asked : reasons)].sort((a, b) => closeness(a) - closeness(b))) {
    for (const words of matched) {
      const kind = words.includes(" → ") ? "anaphor" : source === "query" ? layer : source;
      if (!found.has(words.toLowerCase())) found.set(words.toLowerCase(), { kind, words });
    }
  }
  const kinds = new Map();
  for (const { kind, words } of found.values()) kinds.set(kind, [...(kinds.get(kind) ?? []), words]);
  return [...kinds]
    .slice(0, MOST_BADGES)
    .map(([kind, words]) => el("span", { class: `badge hue-${kind}` }, el("b", {}, t(kind)), " ", words.slice(0, 4).join(", ")));
}

function reasonTable(hit) {
  const most = Math.max(...hit.explanation.map((reason) => Math.abs(reason.score))) || 1;
  const row = ({ layer, term, source, matched, score }) => {
    const bar = el("span", { class: "share" });
    bar.style.width = `${(100 * Math.abs(score)) / most}%`;
    return el(
      "tr",
      { class: `hue-${layer}` },
      el("td", {}, el("span", { class: "swatch" }, t(layer))),
      el("td", {}, term, source !== "query" && el("small", {}, ` ${t(source)}`)),
      el("td", {}, matched.join("; ")),
      el("td", { class: "points" }, number(score, 3), bar),
    );
  };
  const head = ["layer", "term", "inDocument", "points"].map((key) => el("th", { scope: "col" }, t(key)));
  return el("table", {}, el("thead", {}, el("tr", {}, head)), el("tbody", {}, hit.explanation.map(row)));
}

function actions({ id }) {
  const judge = (name, opposite) => {
    const others = state().getAll(opposite).filter((other) => other !== id);
    const click = () => go(address({ page: null, [name]: toggled(name, id), [opposite]: others }));
    const pressed = String(state().getAll(name).includes(id));
    return el("button", { type: "button", "data-key": `${name} ${id}`, "aria-pressed": pressed, click }, t(name));
  };
  const like = address({ like: id, q: null, page: null, relevant: null, nonrelevant: null });
  const similar = el("a", { class: "button", href: like }, t("like"));
  return el("div", { class: "actions" }, judge("relevant", "nonrelevant"), judge("nonrelevant", "relevant"), similar);
}

/** `moved` is how many places higher it is than with every layer on. */
export function hitCard(hit, rank, moved) {
  const about = Object.entries(hit.fields).filter(([, value]) => value != null && valueText(value).length <= 40);
  const mark = (text, { layer }) => el("mark", { class: `hue-${layer}`, title: t(layer) }, text);
  const toggle = ({ target }) => (target.open ? opened.add(hit.id) : opened.delete(hit.id));
  const way = moved > 0 ? "up" : "down";
  return el(
    "li",
    { class: "card hit" },
    el(
      "div",
      { class: "rank" },
      number(rank),
      moved !== 0 && el("span", { class: way, title: t(way, Math.abs(moved)) }, `${moved > 0 ? "▲" : "▼"}${Math.abs(moved)}`),
    ),
    el(
      "div",
      {},
      el("h2", { lang: hit.lang }, el("a", { href: address({ doc: hit.id }) }, hit.title || hit.id)),
      el("p", { class: "about" }, [hit.title && hit.id, ...about.slice(0, 4).map(([, value]) => valueText(value))].filter(Boolean).join(" · ")),
      el("p", { class: "snippet", lang: hit.lang }, marked(hit.snippet, hit.marks, mark)),
      el(
        "details",
        { open: opened.has(hit.id), toggle },
        el("summary", {}, badges(hit.explanation), el("span", { class: "why" }, `${t("why")} · ${number(hit.score, 2)}`)),
        reasonTable(hit),
        actions(hit),
      ),
    ),
  );
}

function openDialog(title, ...content) {
  const close = el("button", { type: "button", click: () => $("document").close() }, t("close"));
  fill($("document"), el("div", { class: "bar" }, el("h2", { id: "document-title" }, title), close), content);
  if (!$("document").open) $("document").showModal();
}

export const showDocument = latest(
  async (signal, id) => {
    if (!id) return $("document").close();
    const { title, text, fields } = await call(`documents/${encodeURIComponent(id)}`, { signal });
    const rows = Object.entries({ id, ...fields }).map(([name, value]) => [el("dt", {}, name), el("dd", {}, valueText(value))]);
    const body = text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)} …` : text;
    openDialog(title || id, el("p", { class: "prose", tabindex: 0 }, body), el("dl", {}, rows));
  },
  (problem) => openDialog(state().get("doc"), problemBox(problem)),
);

$("document").addEventListener("close", () => state().has("doc") && go(address({ doc: null })));
