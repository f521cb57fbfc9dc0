"""The patterns as one automaton, made deterministic only as far as the text asks.

Patterns have no repetition, so a match has a bounded length and a text takes linear time.
"""

import re
from collections.abc import Iterable, Sequence

from .layout import Layout
from .numerals import plain_figures
from .patterns import key
from .values import Parts

_LONGEST_WORD = 40
_NUMERAL = "#"
_SPLITS = (re.compile(r"\d+(?:[.,]\d+)*|[^\W\d]+(?:\.[^\W\d])?\d?$|[^\W\d]+|."), re.compile(r"\d+|[^\W\d]+|."))

Symbol = tuple[tuple[frozenset[int], ...], ...]  # a word's readings; their pieces; the word sets that each is in
Path = tuple[tuple[int, int, int, int, str], ...]  # word, reading and piece, with the word set and role it fills


class Automaton:
    def __init__(self, layout: Layout) -> None:
        self._sets, self._positions, self._first = layout.sets, layout.positions, layout.first
        self._decimal_mark = layout.decimal_mark
        self._sets_of: dict[str, list[int]] = {}
        for number, words in enumerate(layout.sets):
            for word in words:
                self._sets_of.setdefault(word, []).append(number)
        self._ranges = [found for word in self._sets_of if ".." in word and (found := _range(word))]
        self._widest = max((sizes.stop - 1 for _, sizes, _ in self._ranges), default=0)

        self._symbols: list[Symbol] = [()]
        self._symbol_numbers: dict[Symbol, int] = {}
        self._members: dict[str, dict[int, str]] = {}
        self._words: dict[str, tuple[int, list[list[dict[int, str]]]]] = {}  # symbol, and its values
        self._states: dict[frozenset[int], int] = {}
        self._onward: list[dict[int, list[int]]] = []
        self.accepted: list[list[int]] = []  # the rules that end in each state, the last one first
        self._state(())
        self._state(position for first in self._first for position in first)

    def symbol(self, form: str) -> int:
        """Words with the same number are alike to every pattern; 0 is in none."""
        word = key(form) if len(form) <= _LONGEST_WORD else ""
        if word.isalpha() and word not in self._sets_of:
            return 0
        split = ([self._values(piece) for piece in pieces] for pieces in _splits(word))
        readings = [reading for reading in split if all(reading)]
        if not readings:
            return 0
        symbol = tuple([tuple(map(frozenset, reading)) for reading in readings])
        if symbol not in self._symbol_numbers:
            self._symbol_numbers[symbol] = len(self._symbols)
            self._symbols.append(symbol)
        self._words[form] = (self._symbol_numbers[symbol], readings)
        return self._words[form][0]

    def move(self, state: int, symbol: int) -> int:
        """State 0 leads nowhere, and 1 is the start."""
        reached: list[int] = []
        for *pieces, last in self._symbols[symbol]:
            at = state
            for piece in pieces:
                at = self._state(self._after(at, piece))
            reached += self._after(at, last)
        return self._state(reached)

    def shape(self, forms: Sequence[str]) -> tuple[int, ...]:
        """The symbols of words already met. Matches of one rule that have the same shape have the same path."""
        return tuple([self._words[form][0] for form in forms])

    def path(self, rule: int, forms: Sequence[str]) -> Path:
        """One way for the rule to match the words, as it is known to do; later options are tried first."""
        words = [self._words[form][1] for form in forms]
        stack: list[tuple[int, int, int, tuple[int, ...], Path]] = [(0, -1, 0, self._first[rule], ())]
        tried: set[tuple[int, int, int, int]] = set()
        while True:
            word, reading, piece, positions, path = stack.pop()
            if word == len(words):
                if ~rule in positions:
                    return path
            elif reading < 0:
                stack += [(word, each, 0, positions, path) for each in reversed(range(len(words[word])))]
            else:
                pieces = words[word][reading]
                at, way, part = (word, reading, piece + 1) if piece + 1 < len(pieces) else (word + 1, -1, 0)
                for position in positions:
                    if position >= 0 and self._positions[position][0] in pieces[piece]:
                        number, following, role = self._positions[position]
                        if (step := (word, reading, piece, position)) not in tried:
                            tried.add(step)
                            stack.append((at, way, part, following, (*path, (word, reading, piece, number, role))))

    def parts(self, path: Path, forms: Sequence[str]) -> Parts:
        """The values of a match's words, by the role that they play in it."""
        parts: Parts = {}
        for word, reading, piece, number, role in path:
            if role and (value := self._words[forms[word]][1][reading][piece][number]):
                parts.setdefault(role, []).append(value)
        return parts

    def _values(self, piece: str) -> dict[int, str]:
        """The word sets that hold the piece, with its value in each. Figures are their own value."""
        if piece not in self._members:
            literal = piece != _NUMERAL and ".." not in piece
            found = {number: self._sets[number][piece] for number in self._sets_of.get(piece, ()) if literal}
            if figures := plain_figures(piece, self._decimal_mark):
                fitting = [_NUMERAL]
                if piece.isdigit() and len(piece) <= self._widest:
                    size, value = len(piece), int(piece)
                    fitting += [w for w, sizes, values in self._ranges if size in sizes and value in values]
                for word in fitting:
                    found.update({n: self._sets[n][word] or figures for n in self._sets_of.get(word, ())})
            self._members[piece] = found
        return self._members[piece]

    def _after(self, state: int, sets: frozenset[int]) -> list[int]:
        onward = self._onward[state]
        return [position for number in sets if number in onward for position in onward[number]]

    def _state(self, positions: Iterable[int]) -> int:
        members = frozenset(positions)
        if members not in self._states:
            onward: dict[int, list[int]] = {}
            for position in members:
                if position >= 0:
                    words, following, _ = self._positions[position]
                    onward.setdefault(words, []).extend(following)
            self._states[members] = len(self._onward)
            self._onward.append(onward)
            self.accepted.append([~position for position in sorted(members) if position < 0])
        return self._states[members]


def _splits(word: str) -> list[list[str]]:
    """The word whole and, if it is like `3.5km`, `15:30` or `twenty-one`, in pieces."""
    splits = [[word]]
    if not word.isdigit() and (word[:1].isdigit() or "-" in word[1:]):
        for pattern in _SPLITS:
            if (pieces := pattern.findall(word)) not in splits:
                splits.append(pieces)
    return splits


def _range(word: str) -> tuple[str, range, range] | None:
    """`00..59` with the lengths and the values that it allows."""
    low, _, high = word.partition("..")
    if not (low.isdecimal() and high.isdecimal() and len(word) < _LONGEST_WORD):
        return None
    return word, range(len(low), len(high) + 1), range(int(low), int(high) + 1)
