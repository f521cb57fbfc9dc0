// Starts the page, and shows the tab and the language that the address names.

import { showAnalysis } from "./analysis.js";
import { $, el, fill } from "./dom.js";
import { showExtraction } from "./extraction.js";
import { language, t } from "./messages.js";
import { showSearch } from "./search.js";
import { address, go, state } from "./state.js";

const TABS = { search: showSearch, analysis: showAnalysis, extraction: showExtraction };
const otherLanguage = () => (language() === "es" ? "en" : "es");
let translatedTo;

function translate() {
  document.documentElement.lang = translatedTo = language();
  for (const element of document.querySelectorAll("[data-text]")) element.textContent = t(element.dataset.text);
  for (const element of document.querySelectorAll("[data-label]")) element.ariaLabel = t(element.dataset.label);
  for (const select of document.querySelectorAll("[data-languages]")) {
    const chosen = select.value;
    fill(select, ["", "es", "en"].map((code) => el("option", { value: code }, t(code || "detect"))));
    select.value = chosen;
  }
  $("query").placeholder = t("query");
  $("language").lang = otherLanguage();
  $("language").textContent = { es: "Español", en: "English" }[otherLanguage()];
}

function show() {
  const tab = Object.keys(TABS).find((name) => name === state().get("tab")) ?? "search";
  if (translatedTo !== language()) translate();
  for (const link of $("tabs").children) {
    const name = link.dataset.tab;
    link.href = address({ tab: name !== "search" && name });
    link.ariaCurrent = name === tab ? "page" : null;
    $(name).hidden = name !== tab;
  }
  $("home").href = `?${new URLSearchParams([...state()].filter(([name]) => name === "ui"))}`;
  document.title = `${(tab === "search" && state().get("q")) || t(`${tab}Tab`)} · Pesquisa`;
  TABS[tab]();
}

addEventListener("popstate", show);
addEventListener("click", (event) => {
  const target = event.target.closest("a")?.getAttribute("href");
  if (!target?.startsWith("?") || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
  event.preventDefault();
  go(target);
});
addEventListener("keydown", (event) => {
  if (event.key !== "/" || $("search").hidden || event.target.matches("input[type=search], textarea")) return;
  event.preventDefault();
  $("query").focus();
  $("query").select();
});
$("language").addEventListener("click", () => go(address({ ui: otherLanguage() })));
show();
