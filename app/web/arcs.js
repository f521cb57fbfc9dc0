// Draws links between words that have already been laid out, however their lines have wrapped.

import { svg } from "./dom.js";

const RISE = 15; // pixels between one level of arcs and the next
const CORNER = 6;

/** A link within a line is one stretch; otherwise it leaves one line at the margin and enters the other. */
function stretches(link, boxes, width) {
  const [from, to] = [boxes[link.from], boxes[link.to]];
  const forward = link.to > link.from;
  const start = from.x + (forward ? 1 : -1) * (link.kind === "anaphor" ? 10 : 5);
  const end = to.x + (link.kind === "anaphor" ? 10 : 0);
  if (from.line === to.line) return [{ link, word: link.to, line: to.line, start, end, rises: true, lands: true }];
  return [
    { link, word: link.from, line: from.line, start, end: forward ? width : 0, rises: true },
    { link, word: link.to, line: to.line, start: forward ? 0 : width, end, lands: true },
  ];
}

/** Shorter stretches lie lower, and each goes just above those that it overlaps. */
function stack(parts) {
  const lines = new Map();
  for (const part of parts.sort((a, b) => Math.abs(a.end - a.start) - Math.abs(b.end - b.start))) {
    [part.left, part.right] = [Math.min(part.start, part.end), Math.max(part.start, part.end)];
    const placed = lines.get(part.line) ?? [];
    const taken = placed.filter((other) => other.left < part.right && part.left < other.right);
    part.level = 1 + Math.max(0, ...taken.map((other) => other.level));
    lines.set(part.line, [...placed, part]);
  }
  return lines;
}

function shape({ link, start, end, level, rises, lands }, floor) {
  const top = floor - 3 - level * RISE;
  const turn = Math.sign(end - start) * Math.min(CORNER, Math.abs(end - start) / 2);
  const opening = rises ? `M${start} ${floor}V${top + CORNER}q0 ${-CORNER} ${turn} ${-CORNER}` : `M${start} ${top}`;
  const closing = lands ? `H${end - turn}q${turn} 0 ${turn} ${CORNER}V${floor - 4}` : `H${end}`;
  return svg(
    "g",
    { class: `link hue-${link.kind}` },
    svg("path", { d: opening + closing }),
    lands && svg("path", { class: "tip", d: `M${end} ${floor}l-3.5 -6h7z` }),
    lands && link.label && svg("text", { x: (start + end) / 2, y: top - 3 }, link.label),
  );
}

/** Pronouns may point many lines back, so theirs run up the margin and join the two ends. */
function margin([leaving, entering], floorOf, lane) {
  const [x, bulge] = [leaving.end, (leaving.end ? 1 : -1) * (8 + 3 * (lane % 4))];
  const [from, to] = [leaving, entering].map((part) => floorOf(part) - 3 - part.level * RISE);
  return svg("g", { class: "link hue-anaphor" }, svg("path", { d: `M${x} ${from}h${bulge}V${to}H${x}` }));
}

export function drawLinks(sheet, words, links) {
  sheet.querySelector("svg")?.remove();
  const measure = () => {
    const origin = sheet.getBoundingClientRect();
    return words.map((word) => {
      const { left, width, top } = word.getBoundingClientRect();
      return { x: left + width / 2 - origin.left, line: Math.round(top - origin.top) };
    });
  };
  for (const word of words) word.parentElement.style.marginTop = "";
  const before = measure();
  const parts = links.map((link) => stretches(link, before, sheet.clientWidth));
  const joined = parts.filter((pair) => pair.length === 2 && pair[0].link.kind === "anaphor");
  for (const [leaving, entering] of joined) entering.start = leaving.end;
  const lines = stack(parts.flat());
  // Each line gets the headroom that its arcs need. That moves the words down, never sideways.
  words.forEach((word, at) => {
    const levels = Math.max(0, ...(lines.get(before[at].line) ?? []).map((part) => part.level));
    word.parentElement.style.marginTop = `${levels * RISE + 20}px`;
  });
  const after = measure();
  const floorOf = (part) => after[part.word].line - 4;
  const shapes = parts.flat().map((part) => shape(part, floorOf(part)));
  sheet.append(svg("svg", { "aria-hidden": "true" }, shapes, joined.map((pair, lane) => margin(pair, floorOf, lane))));
}
