"""An analysis as plain objects, a sentence at a time: easier to work with than its columns, and slower."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from .analysis import Analysis, Spans
from .tags import ENTITIES, UPOS, feature_text


@dataclass(frozen=True, slots=True)
class Word:
    """`start` and `end` are offsets into the text; the words of `del` share them. What no stage gave is empty.

    `entity`, `chunk` and `fixed` are like `B-PER` and `I-NP`. `value` is on the first word of a name or an amount.
    """

    form: str
    start: int
    end: int
    lemma: str = ""
    guessed: bool = False
    upos: str = ""
    feats: str = ""
    entity: str = ""
    value: str = ""
    fixed: str = ""
    chunk: str = ""
    family: str = ""
    sense: str = ""
    confidence: float = 0.0
    antecedent: tuple[int, int] | None = None


def _marks(spans: Spans, labels: Any, first: int, last: int, marks: list[str]) -> None:
    for row in range(*spans.start.searchsorted([first, last])):
        start, end, label = spans.start[row] - first, spans.end[row] - first, labels[spans.label[row]]
        marks[start:end] = [f"B-{label}", *[f"I-{label}"] * (end - start - 1)]


def sentences(analysis: Analysis, text: int = 0) -> Iterator[list[Word]]:
    """The sentences of the batch's text of that number."""
    words, strings = analysis.words, analysis.vocabulary.strings
    first, last = words.documents[text : text + 2].tolist()
    part, size = slice(first, last), last - first

    def spelt(column: np.ndarray, names: Any = strings) -> list[str]:
        return [names[number] for number in column[part].tolist()] or [""] * size

    entities, values, fixed, chunks = ([""] * size for _ in range(4))
    for spans in analysis.amounts, analysis.names:
        for row in range(*spans.start.searchsorted([first, last])):
            values[spans.start[row] - first] = strings[spans.value[row]]
        _marks(spans, ENTITIES, first, last, entities)
    _marks(analysis.fixed, UPOS, first, last, fixed)
    _marks(analysis.chunks, strings, first, last, chunks)
    sources = analysis.antecedent[part].tolist() or [-1] * size
    found = list(
        map(
            Word,
            spelt(words.form),
            words.start[part].tolist(),
            words.end[part].tolist(),
            spelt(analysis.lemma),
            analysis.guessed[part].tolist() or [False] * size,
            spelt(analysis.upos, UPOS),
            [feature_text(bits).strip("_") for bits in analysis.feats[part].tolist()] or [""] * size,
            entities,
            values,
            fixed,
            chunks,
            spelt(analysis.family),
            spelt(analysis.sense),
            analysis.confidence[part].tolist() or [0.0] * size,
            [None if at < 0 else (int(words.start[at]), int(words.end[at])) for at in sources],
        )
    )
    starts = analysis.sentences[slice(*analysis.sentences.searchsorted([first, last]))] - first
    bounds = [*(starts.tolist() or [0]), size] if size else []
    return (found[start:end] for start, end in pairwise(bounds))
