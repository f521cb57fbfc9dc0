"""Finds the spans that are in a likely tree, so that the engine need build no others."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import PesquisaError
from ..context_free.rules import Rule
from ..context_free.tables import BinaryForm
from ..sentences import Sentence
from ._viterbi import fill_inside, fill_outside

BEAM = math.log(10_000)  # every tree within this factor of the best is kept
_SMALL = 20_000  # spans; a chart with no more is kept whole
_MOST_CELLS = 130_000_000  # of 16 bytes
_ROUNDING = 0.01  # of single precision
Span = tuple[int, int, int]  # a symbol, its start and its end
_NEVER = -1e4  # a rule of probability 0 still makes trees


def _columns(rows: list[tuple[Any, ...]], width: int) -> list[NDArray[Any]]:
    """Symbols, and last a weight."""
    table = np.array(sorted(rows), np.float64).reshape(-1, width).T
    return [*np.ascontiguousarray(table[:-1], np.int32), np.maximum(table[-1], _NEVER).astype(np.float32)]


@dataclass
class Beam:
    """The Viterbi scores of the spans that are kept, and the symbols of those that start at each position."""

    ahead: list[set[int]]
    inside: dict[Span, float] = field(default_factory=dict)
    outside: dict[Span, float] = field(default_factory=dict)
    least: float = -math.inf
    complete: bool = True

    def is_likely(self, rule: Rule | None, parent: Span, first: Span, second: Span | None = None) -> bool:
        """Whether the best tree with this step in it may be good enough. Empty spans are always kept."""
        if parent not in self.outside:
            return parent[1] == parent[2]
        below = self.inside.get(first, 0) + (self.inside.get(second, 0) if second else 0)
        return self.outside[parent] + (rule.weight if rule else 0) + below >= self.least


class Pruner:
    """Its chart has no column for a terminal that only unit rules use, which is nearly every word."""

    def __init__(self, binary: BinaryForm, words: int) -> None:
        self._binary = binary
        pairs = [
            (left, first, second, rule.weight if rule else 0.0)
            for first, seconds in binary.pairs.items()
            for second, lefts in seconds.items()
            for left, rule in lefts
        ]
        units = [(left, child, rule.weight) for child, rules in binary.units.items() for left, rule in rules]
        self._empty = empty = self._best_empty(pairs, units)
        for left, first, second, weight in pairs if empty else ():
            units += [(left, a, weight + empty[b]) for a, b in ((first, second), (second, first)) if b in empty]
        paired = {symbol for pair in pairs for symbol in pair[1:3] if symbol < words}
        self._symbols = np.array([*sorted(paired), *range(words, binary.size)])
        self._column = column = {symbol: at for at, symbol in enumerate(self._symbols.tolist())}
        self._lexical: dict[int, list[tuple[int, float]]] = defaultdict(list)
        for left, child, weight in units:
            if child < words:
                self._lexical[child].append((column[left], max(weight, _NEVER)))
        self._units = _columns([(column[a], column[b], weight) for a, b, weight in units if b >= words], 3)
        self._by_left = self._grouped([(column[b], column[a], column[c], weight) for a, b, c, weight in pairs])
        self._by_parent = self._grouped([(column[a], column[b], column[c], weight) for a, b, c, weight in pairs])

    def _best_empty(
        self, pairs: list[tuple[int, int, int, float]], units: list[tuple[int, int, float]]
    ) -> dict[int, float]:
        """The score of the best way in which each symbol derives nothing."""
        best: dict[int, float] = {}
        rules = [*((left, rule.weight) for left, rule in self._binary.empty), *units, *pairs]
        moved = bool(self._binary.empty)
        while moved:
            moved = False
            for left, *right, weight in rules:
                score = max(weight, _NEVER) + sum(best.get(symbol, -math.inf) for symbol in right)
                if score > best.get(left, -math.inf):
                    best[left], moved = score, True
        return best

    def _grouped(self, rows: list[tuple[int, int, int, float]]) -> list[NDArray[Any]]:
        key, *others = _columns(rows, 4)
        return [key.searchsorted(np.arange(len(self._symbols) + 1)).astype(np.int32), *others]

    def prune(self, sentence: Sentence) -> Beam:
        length, size, start = sentence.length, len(self._symbols), self._column[self._binary.start]
        places = [(first, end) for end in range(1, length + 1) for first in range(end)]
        if len(places) * size > _MOST_CELLS:
            raise PesquisaError("too-large", "this sentence's chart would take over 2 GB", "Split the sentence")
        inside, outside = np.full((2, len(places), size), -np.inf, np.float32)
        for word, first, end in sentence.leaves:
            scores = inside[end * (end - 1) // 2 + first]
            for column, weight in [
                *self._lexical.get(word, ()),
                *([(self._column[word], 0)] if word in self._column else ()),
            ]:
                scores[column] = max(scores[column], weight)
        fill_inside(inside, length, np.empty((len(places), size + 1), np.int32), *self._by_left, *self._units)

        beam = Beam([{*words, *self._empty} for words in sentence.starting])
        best = float(inside[-length, start]) if length else -math.inf
        if best > -math.inf:
            beam.complete = int(np.count_nonzero(inside > -np.inf)) <= _SMALL
            beam.least, outside[-length, start] = -math.inf if beam.complete else best - BEAM - _ROUNDING, 0
            fill_outside(outside, inside, length, beam.least, *self._by_parent, *self._units)
            kept = np.flatnonzero(inside + outside > beam.least)
            columns = kept // size, self._symbols[kept % size], inside.flat[kept], outside.flat[kept]
            for cell, symbol, below, above in zip(*(column.tolist() for column in columns), strict=True):
                span = symbol, *places[cell]
                beam.inside[span], beam.outside[span] = below, above
                beam.ahead[span[1]].add(symbol)
        return beam
