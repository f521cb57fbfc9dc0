"""One self-contained page, without scripts, that shows each document's templates beside its highlighted text."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from html import escape
from itertools import pairwise
from typing import NamedTuple, TextIO

from .jobs_batches import Text
from .templates import Fill, Template

_HUES = (45, 200, 130, 330, 270, 15, 170, 85, 230, 300)
_START = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Extracted templates</title>
<style>
:root { color-scheme: light dark; --line: #8884 }
body { font: 15px/1.6 system-ui, sans-serif; max-width: 78rem; margin: auto; padding: 1rem; display: flex;
  flex-direction: column; overflow-wrap: anywhere }
header { order: -1 }
h1, h2 { margin: .4rem 0; line-height: 1.3 }
h2 { font-size: 1.1rem; grid-column: 1 / -1 }
article { border-top: 1px solid var(--line); padding: 1rem 0; display: grid; gap: .3rem 2rem; align-items: start;
  grid-template-columns: 3fr 2fr; content-visibility: auto; contain-intrinsic-size: auto 30rem }
@media (max-width: 48rem) { article { grid-template-columns: 1fr } }
.text { white-space: pre-wrap; margin: 0 }
table { border-collapse: collapse; width: 100%; margin-bottom: 1rem }
caption { text-align: left; font-weight: 600 }
th, td { border-top: 1px solid var(--line); padding: .2rem .5rem .2rem 0; text-align: left; vertical-align: top }
th { font-weight: normal; width: 8rem }
small { display: block; opacity: .75 }
a { color: inherit }
mark { background: hsl(var(--hue) 85% 55% / .33); color: inherit; border-radius: 3px; padding: 0 2px;
  scroll-margin: 30vh }
mark[data-slots]::after { content: attr(data-slots); font-size: .7em; margin-left: .4em; opacity: .8;
  white-space: nowrap }
span:target + mark, mark:hover { outline: 2px solid hsl(var(--hue) 85% 45%) }
span[id] { scroll-margin: 30vh }
</style>
<body>
"""


class _Mark(NamedTuple):
    start: int
    end: int
    label: str
    style: str


class Report:
    """Documents are written as they come; the totals come last, and the style sheet moves them to the top."""

    def __init__(self, file: TextIO) -> None:
        self._file = file
        self._documents = self._templates = 0
        self._fills: Counter[str] = Counter()
        self._styles: dict[str, str] = {}
        file.write(_START)

    def add(self, document: Text, templates: Sequence[Template]) -> None:
        self._documents += 1
        self._templates += len(templates)
        marks, tables = [], []
        for number, template in enumerate(templates, 1):
            rows = []
            for slot, fill in template.fills():
                self._fills[slot] += 1
                label = f"{slot} {number}" if len(templates) > 1 else slot
                marks.append(_Mark(fill.start, min(fill.end, len(document.text)), label, self._style(slot)))
                rows.append(self._row(slot, fill))
            modality = "" if template.modality == "asserted" else f" ({template.modality})"
            caption = escape(f"{number}. {template.template}{modality}")
            tables.append(f"<table><caption>{caption}</caption>{''.join(rows)}</table>")
        heading = escape(f"{document.id}: {document.title}" if document.title else document.id)
        text = "".join(self._highlighted(document.text, marks)).strip()
        self._file.write(
            f'<article><h2>{heading}</h2><p class="text">{text}</p><div>{"".join(tables)}</div></article>\n'
        )

    def finish(self) -> None:
        legend = " ".join(f"<mark{self._style(s)}>{escape(s)}: {count:,}</mark>" for s, count in self._fills.items())
        totals = f"Templates: {self._templates:,}. Documents with any: {self._documents:,}."
        self._file.write(f"<header><h1>Extracted templates</h1><p>{totals}</p><p>{legend}</p></header>\n</html>\n")

    def _style(self, slot: str) -> str:
        return self._styles.setdefault(slot, f' style="--hue:{_HUES[len(self._styles) % len(_HUES)]}"')

    def _row(self, slot: str, fill: Fill) -> str:
        shown = escape(fill.text)
        if 0 <= fill.start < fill.end:
            shown = f'<a href="#d{self._documents}-{fill.start}">{shown}</a>'
        notes = [fill.value * (fill.value != fill.text), fill.rule, f"{fill.confidence:.0%}" * (fill.confidence < 1)]
        small = escape(" · ".join(filter(None, notes)))
        return f"<tr><th><mark{self._style(slot)}>{escape(slot)}</mark></th><td>{shown}<small>{small}</small></td></tr>"

    def _highlighted(self, text: str, marks: list[_Mark]) -> Iterator[str]:
        """Fills may overlap, so the text is cut wherever one starts or ends; the shortest gives a piece its colour."""
        starting: defaultdict[int, list[_Mark]] = defaultdict(list)
        marks = [mark for mark in marks if 0 <= mark.start < mark.end]
        for mark in marks:
            starting[mark.start].append(mark)
        current: list[_Mark] = []
        for start, end in pairwise(sorted({0, len(text), *starting, *(mark.end for mark in marks)})):
            current = [mark for mark in current if mark.end > start] + starting.get(start, [])
            piece = escape(text[start:end])
            if not current:
                yield piece
                continue
            if start in starting:
                yield f'<span id="d{self._documents}-{start}"></span>'
            labels = escape(", ".join(dict.fromkeys(mark.label for mark in current if mark.end == end)))
            style = min(current, key=lambda mark: mark.end - mark.start).style
            yield f'<mark{style} data-slots="{labels}">{piece}</mark>' if labels else f"<mark{style}>{piece}</mark>"
