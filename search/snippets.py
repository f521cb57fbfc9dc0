"""The passage of a document that best shows why it matched, with the matching words marked as they are written."""

import re
from collections import Counter
from collections.abc import Sequence

from .occurrences import CLOSEST_FIRST, Occurrence
from .results import Mark
from .scoring import Block

_WIDTH = 240
_BLANK = re.compile(r"[\s\x00-\x1f\x7f-\x9f]+")  # control characters could drive a terminal
_SENTENCE_END = re.compile(r"[.!?:]\s|\n\n")


def _best_window(found: Sequence[Occurrence], blocks: Sequence[Block]) -> tuple[int, int]:
    """The stretch of at most `_WIDTH` characters with the greatest weight of distinct terms."""
    places = sorted((*item.spans[0], item.block, item.row) for item in found)
    inside: Counter[tuple[int, int]] = Counter()
    best, worth, first = (0.0, 0, 0), 0.0, 0

    def weight(block: int, row: int) -> float:
        return (abs(blocks[block].factor[row]) + 1) * (0.1 if blocks[block].clauses.source == "feedback" else 1)

    for last, (_, end, *term) in enumerate(places):
        inside[term[0], term[1]] += 1
        worth += weight(*term) * (inside[term[0], term[1]] == 1)
        while first < last and end - places[first][0] > _WIDTH:
            gone = places[first][2:]
            inside[gone] -= 1
            worth -= weight(*gone) * (inside[gone] == 0)
            first += 1
        if worth > best[0] + 0.5:
            best = worth, places[first][0], end
    return best[1], best[2]


def _widened(text: str, start: int, end: int) -> tuple[int, int]:
    """Out to the full width, from the start of a sentence if one is near, and without cutting a word."""
    earliest = max(end - _WIDTH, 0)
    if earliest and earliest < start:
        ends = [match.end() for match in _SENTENCE_END.finditer(text, earliest, start)]
        start = ends[-1] if ends else text.find(" ", (earliest + start) // 2, start) + 1 or start
    elif not earliest:
        start = 0
    if len(text) <= start + _WIDTH:
        return start, len(text)
    space = text.rfind(" ", end, start + _WIDTH)
    return start, space if space > start else start + _WIDTH


def snippet(
    text: str, found: Sequence[Occurrence], blocks: Sequence[Block], title: int
) -> tuple[str, tuple[Mark, ...]]:
    """The first `title` characters are shown apart, so they make the snippet only if nothing else matches."""
    in_body = [item for item in found if min(item.spans)[0] >= title]
    if title and (in_body or not found):
        found = [item._replace(spans=tuple((a - title, b - title) for a, b in item.spans)) for item in in_body]
        text = text[title:]
    start, end = _widened(text, *_best_window(found, blocks))
    asked = [item for item in found if blocks[item.block].clauses.source != "feedback"]
    spans = sorted(
        (span[0], CLOSEST_FIRST.index(item.layer), span[1], item.layer if asked else "feedback")
        for item in asked or found
        for span in item.spans
    )
    made, marks, at = "… " if start else "", [], start
    for first, _, last, layer in spans:
        if first >= at and last <= end:
            made += _BLANK.sub(" ", text[at:first]) if made else _BLANK.sub(" ", text[at:first]).lstrip()
            word = _BLANK.sub(" ", text[first:last])
            marks.append(Mark(len(made), len(made) + len(word), layer))
            made, at = made + word, last
    rest = _BLANK.sub(" ", text[at:end]).rstrip()
    return (made + rest if made else rest.lstrip()) + (" …" if text[end:].strip() else ""), tuple(marks)
