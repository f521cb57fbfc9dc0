"""Joins and splits the tokeniser's tokens into words, and finds where sentences start."""

from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..analysis import Analysis, Tokens
from ..language import Language
from ..vocabulary import TypeMap, Vocabulary, ragged
from .shapes import Shape, Shapes

_LONGEST_JOIN = 9  # tokens
_HEADING = 45  # characters: a shorter line is not the result of wrapping
LONGEST_SENTENCE = 400  # words; later stages may take more than linear time in a sentence, never in a text
_PAD = 3

Array = NDArray[Any]


class _Row:
    """The tokens of a batch, padded so that a token's neighbours can always be looked at."""

    def __init__(self, analysis: Analysis, shapes: Array) -> None:
        tokens = analysis.tokens
        self.size = len(tokens)
        self._shapes = np.concatenate([shapes, np.zeros(_PAD, shapes.dtype)])
        bases = np.cumsum([0, *(len(text) + 1 for text in analysis.texts)])
        offsets = bases[:-1].repeat(np.diff(tokens.documents))
        self.start, self.end = tokens.start + offsets, tokens.end + offsets
        self.first = np.zeros(self.size + _PAD, bool)  # of its text
        self.first[tokens.documents] = True
        self.attached = np.zeros(self.size + _PAD, bool)  # to the token before
        self.attached[1 : self.size] = self.start[1:] == self.end[:-1]
        text = " ".join(analysis.texts)
        letters = np.frombuffer(text.encode("utf-32-le", "replace"), np.uint32)
        line_ends = np.flatnonzero(letters == 10)
        if "\r" in text:
            line_ends = np.flatnonzero((letters == 10) | ((letters == 13) & (np.append(letters[1:], 0) != 10)))
        self.breaks = np.bincount(self.start.searchsorted(line_ends), minlength=self.size + _PAD)  # before the token
        self.breaks[self.first] = 2
        capitals = np.concatenate([[0], np.cumsum(shapes & int(Shape.CAPITAL) > 0)])
        self._documents, self._caseless = tokens.documents, np.diff(capitals[tokens.documents]) == 0

    def has(self, at: Array, shape: Shape) -> Array:
        return self._shapes[at] & int(shape) > 0

    def all(self, shape: Shape) -> Array:
        return np.flatnonzero(self._shapes & int(shape))

    def caseless(self, at: Array) -> Array:
        return self._caseless[np.minimum(self._documents.searchsorted(at, "right"), len(self._caseless)) - 1]


def _joins(row: _Row) -> tuple[Array, Array]:
    """Marks the tokens that belong to the word before, and lists the abbreviations' stops that end a sentence too."""
    joined = np.zeros(row.size + _PAD, bool)
    at = row.all(Shape.HYPHEN)
    at = at[row.attached[at] & row.attached[at + 1] & row.has(at - 1, Shape.PREFIX) & row.has(at + 1, Shape.WORD)]
    joined[at] = joined[at + 1] = True
    at = row.all(Shape.SUFFIX)
    joined[at[row.attached[at] & row.has(at - 1, Shape.NUMBER)]] = True
    at = row.all(Shape.TERMINAL)
    joined[at[row.attached[at] & row.has(at - 1, Shape.TERMINAL) & ~row.has(at, Shape.STOP)]] = True

    at = row.all(Shape.STOP)
    at = at[row.attached[at]]
    inside = at[row.attached[at + 1] & row.has(at - 1, Shape.WORD) & row.has(at + 1, Shape.LOWER) & ~row.caseless(at)]
    inside = inside[~row.has(inside + 1, Shape.FUNCTION)]  # example.org, notes.txt
    joined[inside] = joined[inside + 1] = True
    last = row.breaks[at + 1] > 1
    initial = row.has(at - 1, Shape.INITIAL) & ~row.attached[at - 1] | row.has(at - 1, Shape.INITIAL) & row.has(
        at - 2, Shape.OPENER
    )
    doubtful = (initial | row.has(at - 1, Shape.FINAL)) & ~row.has(at - 1, Shape.TITLE)
    # After an initial comes a surname, which may also be a word: only a stop word shows a new sentence there.
    follows = (
        row.has(at + 1, Shape.STARTER) & (~initial | row.has(at + 1, Shape.FUNCTION)) & ~row.has(at + 1, Shape.INITIAL)
    )
    ends = doubtful & (last | follows | (row.has(at + 1, Shape.OPENER) & row.has(at + 2, Shape.STARTER)))
    numbered = row.has(at - 1, Shape.NUMBERED) & row.has(at + 1, Shape.NUMBER) & ~last
    joined[at[(doubtful & ~(ends & initial)) | numbered | (row.has(at - 1, Shape.TITLE) & ~last)]] = True
    dotted = row.all(Shape.DOTTED)
    dotted = dotted[
        row.has(dotted + 1, Shape.STARTER) & row.has(dotted + 1, Shape.FUNCTION) & ~row.has(dotted, Shape.TITLE)
    ]

    runs = np.flatnonzero(joined)
    if len(runs) > _LONGEST_JOIN:
        joined[runs[_LONGEST_JOIN:][runs[_LONGEST_JOIN:] - runs[:-_LONGEST_JOIN] == _LONGEST_JOIN]] = False
    return joined, np.concatenate([at[ends], dotted])


def _sentence_starts(row: _Row, joined: Array, abbreviated: Array) -> Array:
    starts = row.breaks > 1
    at = row.all(Shape.TERMINAL | Shape.ELLIPSIS)
    at = np.concatenate([at[~(joined[at] & row.has(at, Shape.STOP))], abbreviated])
    after = at + 1
    for _ in range(_PAD):  # closing marks stay with their sentence
        closes = row.has(after, Shape.CLOSER) | (row.has(after, Shape.QUOTE) & row.attached[after])
        after = after + (closes & ~row.first[after])
    word = after + row.has(after, Shape.QUOTE | Shape.DASH | Shape.OPENER)
    sure = row.has(word, Shape.CAPITAL | Shape.OPENER | Shape.QUOTE) | (
        row.has(after, Shape.OPENER) & ~row.has(at, Shape.ELLIPSIS)
    )
    stop = row.has(at, Shape.STOP)
    sure |= stop & (
        row.has(word, Shape.NUMBER)
        | (row.has(after, Shape.LOWER) & (after == at + 1) & ~row.attached[after] & ~row.attached[at])
    )
    sure |= row.has(at, Shape.TERMINAL) & row.has(word, Shape.WORD) & row.caseless(at)
    sure |= stop & row.has(after, Shape.DASH) & ~row.attached[after]
    # `www.Example` and `3.Title` run on; `1. Title` at the start of a line is a list's number.
    sure &= ~(row.attached[after] & row.has(after, Shape.WORD) & ~row.has(after, Shape.STARTER))
    sure &= ~(
        stop & row.has(at - 1, Shape.NUMBER) & (row.breaks[at - 1] > 0) & (row.end[at - 1] - row.start[at - 1] < 3)
    )
    starts[after[sure]] = True

    lines = np.flatnonzero(row.breaks[: row.size])
    previous, line = lines[:-1], lines[1:]
    short = row.end[line - 1] - row.start[previous] < _HEADING
    heading = (
        short
        & starts[previous]
        & row.has(line, Shape.STARTER)
        & row.has(line - 1, Shape.WORD)
        & ~row.has(line - 1, Shape.FUNCTION)
    )
    item = row.has(line, Shape.DASH) & ~row.attached[line + 1] & row.has(line + 1, Shape.CAPITAL)
    starts[line[heading | item]] = True
    return starts & ~joined


class Stage:
    def __init__(self, language: Language, vocabulary: Vocabulary) -> None:
        self._vocabulary, self._rules = vocabulary, Shapes(language)
        self._shapes = TypeMap(vocabulary, self._rules.of)
        self._parts = TypeMap(vocabulary, self._expand, width=4)

    def _expand(self, tokens: list[str]) -> list[list[int]]:
        return [[*map(self._vocabulary.number, self._rules.expansions[token]), 0, 0][:4] for token in tokens]

    def __call__(self, analysis: Analysis) -> None:
        tokens, strings = analysis.tokens, self._vocabulary.strings
        row = _Row(analysis, self._shapes[tokens.form])
        joined, abbreviated = _joins(row)
        starts = _sentence_starts(row, joined, abbreviated)

        counts, form, end = (~joined[: row.size]).astype(np.int32), tokens.form.copy(), tokens.end.copy()
        heads, tails = np.flatnonzero(~joined[:-1] & joined[1:]), np.flatnonzero(joined[:-1] & ~joined[1:])
        pieces = iter([strings[number] for number in tokens.form[ragged(heads, tails - heads + 1)].tolist()])
        form[heads] = self._vocabulary.numbers(["".join(islice(pieces, n)) for n in (tails - heads + 1).tolist()])
        end[heads] = tokens.end[tails]

        several = row.all(Shape.EXPANDS)
        several = several[~joined[several] & ~joined[several + 1]]
        parts = self._parts[tokens.form[several]]
        counts[several] = np.count_nonzero(parts, axis=1)
        firsts = np.concatenate([[0], np.cumsum(counts)]).astype(np.int32)
        form = form.repeat(counts)
        form[ragged(firsts[several], counts[several])] = parts[parts > 0]
        analysis.words = Tokens(firsts[tokens.documents], tokens.start.repeat(counts), end.repeat(counts), form)

        first_tokens = np.flatnonzero(starts[: row.size + 1])
        pieces_of = -(-np.diff(first_tokens) // LONGEST_SENTENCE)
        cuts = first_tokens[:-1].repeat(pieces_of) + LONGEST_SENTENCE * ragged(np.zeros(len(pieces_of), int), pieces_of)
        analysis.sentences = np.append(firsts[cuts], firsts[-1]).astype(np.int32)
        analysis.sentences = analysis.sentences[np.diff(analysis.sentences, prepend=-1) > 0]
