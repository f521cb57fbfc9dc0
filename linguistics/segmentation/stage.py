"""Joins and splits the tokeniser's tokens into words, and finds where sentences start."""

from itertools import islice

import numpy as np

from ..analysis import Analysis, Tokens
from ..language import Language
from ..vocabulary import TypeMap, Vocabulary, ragged
from .boundaries import joins, sentence_starts
from .row import Row
from .shapes import Shape, Shapes

LONGEST_SENTENCE = 400  # tokens; later stages may take more than linear time in a sentence, never in a text


class Stage:
    def __init__(self, language: Language, vocabulary: Vocabulary) -> None:
        self._vocabulary, self._rules = vocabulary, Shapes(language)
        self._shapes = TypeMap(vocabulary, self._rules.of)
        self._parts = TypeMap(vocabulary, self._expand, width=4)

    def _expand(self, tokens: list[str]) -> list[list[int]]:
        return [[*map(self._vocabulary.number, self._rules.expansions[token]), 0, 0][:4] for token in tokens]

    def __call__(self, analysis: Analysis) -> None:
        tokens, strings = analysis.tokens, self._vocabulary.strings
        shapes = self._shapes[tokens.form]
        row = Row(analysis, shapes)
        joined, abbreviated = joins(row)
        starts = np.append(sentence_starts(row, joined, abbreviated)[row.places], True)
        joined = np.append(joined[row.places], False)

        counts, form, end = (~joined[:-1]).astype(np.int32), tokens.form.copy(), tokens.end.copy()
        heads, tails = np.flatnonzero(~joined[:-1] & joined[1:]), np.flatnonzero(joined[:-1] & ~joined[1:])
        pieces = iter([strings[number] for number in tokens.form[ragged(heads, tails - heads + 1)].tolist()])
        form[heads] = self._vocabulary.numbers(["".join(islice(pieces, n)) for n in (tails - heads + 1).tolist()])
        end[heads] = tokens.end[tails]

        several = np.flatnonzero(shapes & int(Shape.EXPANDS))
        several = several[~joined[several] & ~joined[several + 1]]
        parts = self._parts[tokens.form[several]]
        counts[several] = np.count_nonzero(parts, axis=1)
        firsts = np.concatenate([[0], np.cumsum(counts)]).astype(np.int32)
        form = form.repeat(counts)
        form[ragged(firsts[several], counts[several])] = parts[parts > 0]
        analysis.words = Tokens(firsts[tokens.documents], tokens.start.repeat(counts), end.repeat(counts), form)

        first_tokens = np.flatnonzero(starts)
        pieces_of = -(-np.diff(first_tokens) // LONGEST_SENTENCE)
        cuts = first_tokens[:-1].repeat(pieces_of) + LONGEST_SENTENCE * ragged(np.zeros(len(pieces_of), int), pieces_of)
        analysis.sentences = np.append(firsts[cuts], firsts[-1]).astype(np.int32)
        analysis.sentences = analysis.sentences[np.diff(analysis.sentences, prepend=-1) > 0]
