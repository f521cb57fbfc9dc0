"""Turns a chunk of documents into one segment file. This is all that a worker does."""

import gc
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..linguistics.analyzer import STAGES
from ..linguistics.language import LANGUAGES
from ..linguistics.tables import TableWriter
from ._postings import KeyNumbers, invert
from .columns import add_column, add_counts
from .document import Document, searched_text
from .fields import FieldValues
from .layers import POSITIONAL, RANKED, SEQUENCE_LAYER, WORDLESS, Terms
from .postings import Keys, Postings, offsets_of
from .segment_writer import write_ids, write_layer, write_sequences
from .store import write_store
from .terms import TermMaker

_BATCH_CHARACTERS = 500_000


@dataclass(frozen=True)
class Recipe:
    """How documents are analysed. `fallback` is the language of one that gives no hint under `auto`."""

    profile: str
    lang: str
    fallback: str
    resources: Path | None


class _Layer:
    """The term numbers of a layer, document after document."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.numbering = KeyNumbers()
        self.words: list[str] | None = None if name in WORDLESS else []
        self.numbers: list[NDArray[np.int32]] = []
        self.counts: list[tuple[int, NDArray[np.int64]]] = []

    def add(self, first_doc: int, terms: Terms, offsets: NDArray[Any], strings: list[str]) -> None:
        numbers, fresh = self.numbering.number(terms.key)
        if self.words is not None:
            self.words += terms.spell(fresh, strings)
        self.numbers.append(numbers)
        self.counts.append((first_doc, np.diff(offsets)))

    def write(self, writer: TableWriter, size: int) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
        """Returns the row of each occurrence's term, and the number of occurrences in each document."""
        order = self.numbering.keys().argsort()
        rank = np.empty(len(order), np.int32)
        rank[order] = np.arange(len(order))
        rows = np.concatenate([rank.take(numbers) for numbers in self.numbers])
        self.numbers.clear()
        counts = np.zeros(size, np.int64)
        for first_doc, part in self.counts:
            counts[first_doc : first_doc + len(part)] = part
        postings = Postings(*invert(rows, offsets_of(counts), len(order), self.name in POSITIONAL))
        words = self.words and [self.words[number] for number in order.tolist()]
        write_layer(writer, self.name, self.numbering.keys()[order], words, lambda _: [postings])
        return rows, counts


def _with_gaps(terms: Terms, offsets: NDArray[Any], gaps: NDArray[Any]) -> tuple[Terms, NDArray[Any]]:
    """Puts the empty term before each of these rows, so that no phrase runs from one value into the next."""
    if not len(gaps):
        return terms, offsets
    columns = (column if column is None else np.insert(column, gaps, 0) for column in terms)
    return Terms(*columns), offsets + gaps.searchsorted(offsets)  # pyright: ignore[reportArgumentType]


@contextmanager
def collector_paused() -> Iterator[None]:
    """Indexing makes no cycles, and the collector would walk every document read so far, again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


class SegmentBuilder:
    """Keeps its analysers from one segment to the next."""

    def __init__(self, recipe: Recipe) -> None:
        self.recipe = recipe
        self._makers: dict[str, TermMaker] = {}

    def build(
        self,
        path: Path,
        documents: Sequence[Document],
        sources: Keys,
        progress: Callable[[int], None],
        languages: Sequence[str] | None = None,
    ) -> NDArray[np.int64]:
        """Writes the segment, and returns where each of its documents stood in `documents`."""
        codes = np.array([LANGUAGES.index(lang) for lang in languages or self._languages(documents)], np.uint8)
        order = codes.argsort(kind="stable")
        documents, codes = [documents[at] for at in order.tolist()], codes[order]
        self._layers: dict[str, _Layer] = {}
        self._lengths: list[NDArray[np.int64]] = []
        self._openings: list[NDArray[np.bool_]] = []
        self._fields: set[str] = set()
        with TableWriter(path) as writer, collector_paused():
            write_store(writer, documents)
            for start, end in _batches(documents, codes):
                self._add(start, documents[start:end], LANGUAGES[codes[start]])
                progress(end - start)
            write_ids(writer, [document.id for document in documents])
            add_counts(writer, "length", np.concatenate(self._lengths))
            add_column(writer, "language", codes)
            add_counts(writer, "source", sources[order])
            written = self._write_layers(writer, len(documents))
            writer.finish({"documents": len(documents), "layers": written, "fields": sorted(self._fields)})
        return order

    def _write_layers(self, writer: TableWriter, size: int) -> list[str]:
        names = list(self._layers)
        for name in names:
            layer = self._layers.pop(name)
            rows, counts = layer.write(writer, size)
            if name == SEQUENCE_LAYER[self.recipe.profile]:
                write_sequences(
                    writer, len(layer.numbering.keys()), counts, [2 * rows + np.concatenate(self._openings)]
                )
        return names

    def _languages(self, documents: Sequence[Document]) -> list[str]:
        if self.recipe.lang != "auto":
            return [self.recipe.lang] * len(documents)
        from ..linguistics.lexicon import detect_languages

        found = detect_languages([searched_text(document) for document in documents])
        usual = max(LANGUAGES, key=lambda lang: (found.count(lang), lang == self.recipe.fallback))
        return [lang or usual for lang in found]

    def _maker(self, lang: str) -> TermMaker:
        if lang not in self._makers:
            self._makers[lang] = TermMaker(lang, self.recipe.profile, self.recipe.resources)
        return self._makers[lang]

    def _layer(self, name: str) -> _Layer:
        return self._layers.get(name) or self._layers.setdefault(name, _Layer(name))

    def _add(self, first_doc: int, documents: Sequence[Document], lang: str) -> None:
        batch = self._maker(lang).read([searched_text(document) for document in documents])
        self._lengths.append(np.diff(batch.offsets(batch.content)))
        for name in RANKED[self.recipe.profile]:
            terms = batch.layer(name)
            offsets = batch.offsets(terms.token)
            if name == SEQUENCE_LAYER[self.recipe.profile]:
                self._openings.append(batch.opens_sentence(terms.token))
            if name == "form" and any(document.title for document in documents):
                titles = np.array([len(document.title) for document in documents]).repeat(np.diff(offsets))
                in_title = batch.tokens.start[terms.token] < titles
                terms, offsets = _with_gaps(terms, offsets, np.flatnonzero(in_title[:-1] & ~in_title[1:]) + 1)
            self._layer(name).add(first_doc, terms, offsets, batch.strings)

        values = FieldValues(documents)
        if values.names:
            self._fields.update(values.names)
            batch = self._maker(lang).read(values.texts, without=STAGES)
            for name, terms, offsets, starts in values.layers(batch):
                if name in POSITIONAL:
                    terms, offsets = _with_gaps(terms, offsets, starts[starts < len(terms.key)])
                self._layer(name).add(first_doc, terms, offsets, batch.strings)


def _batches(documents: Sequence[Document], codes: NDArray[np.uint8]) -> Iterator[tuple[int, int]]:
    """Stretches of documents of one language, small enough for their columns to stay in the processor's cache."""
    filled = np.cumsum([len(document.text) + 50 for document in documents]) // _BATCH_CHARACTERS
    cuts = [0, *(np.flatnonzero(np.diff(filled) | np.diff(codes)) + 1).tolist(), len(documents)]
    return pairwise(cuts)
