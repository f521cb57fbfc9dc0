"""The automata that a context-free grammar compiles to. Their states and moves are made as sentences need them."""

from collections.abc import Iterator
from typing import Any

from .rules import Rule
from .tables import Memo, Tables, closure


class LRAutomaton:
    """LR(0) states with SLR(1) lookahead. Built whole, that of a large grammar would have millions of moves."""

    def __init__(self, tables: Tables) -> None:
        self._tables, self.start = tables, tables.start
        self._kernels: list[frozenset[int]] = [frozenset()]  # of dotted rules; state 0 is the first
        self._numbers: dict[frozenset[int], int] = {}
        self._predicted = Memo[int, frozenset[int]](self._predict)
        self.goto = Memo[tuple[int, int], list[int]](self._move)
        self.reductions = Memo[int, list[tuple[int, Rule]]](self._reduce)
        self.followed = Memo[tuple[int, ...], frozenset[int]](self._follow)
        self._before: list[set[int]] = [set() for _ in tables.numbers]
        self._endings: list[set[int]] = [set() for _ in tables.numbers]
        for left, right in tables.sides.values():
            for at, later in enumerate([*right[1:], None]):
                for symbol in reversed(right[: at + 1]):
                    (self._endings[left] if later is None else self._before[later]).add(symbol)
                    if symbol not in tables.nullable:
                        break

    def _predict(self, state: int) -> frozenset[int]:
        tables = self._tables
        wanted = (
            {symbol for dotted in self._kernels[state] for symbol in tables.after[dotted]} if state else {self.start}
        )
        return frozenset[int]().union(*(tables.corners[symbol] for symbol in wanted))

    def _move(self, key: tuple[int, int]) -> list[int]:
        (state, symbol), after = key, self._tables.after
        moved = [after[dotted][symbol] for dotted in self._kernels[state] if symbol in after[dotted]]
        started = self._tables.starting[symbol]
        kernel = frozenset(moved + [started[left] for left in started.keys() & self._predicted[state]])
        if not kernel and key != (0, self.start):
            return []
        if kernel not in self._numbers:
            self._numbers[kernel] = len(self._kernels)
            self._kernels.append(kernel)
        return [self._numbers[kernel]]

    def _reduce(self, state: int) -> list[tuple[int, Rule]]:
        tables = self._tables
        found = [(tables.left[dotted], rule) for dotted in self._kernels[state] for rule in tables.finished[dotted]]
        return found + [(left, rule) for left, rule in tables.empty if left in self._predicted[state]]

    def _follow(self, words: tuple[int, ...]) -> frozenset[int]:
        """The symbols that one of these terminals may follow, or, if there are none, the end of the sentence."""
        before = {symbol for later in self._tables.opened[words] for symbol in self._before[later]}
        return closure(before if words else [self.start], self._endings)


class TopDown:
    """A push-down automaton that calls a category and returns from it.

    A stack symbol is a dotted rule's state, or the complement `~X` of a symbol that has been recognised.
    """

    initial, final = "initial", "final"

    def __init__(self, tables: Tables, ahead: list[frozenset[int]]) -> None:
        self._tables, self._ahead = tables, ahead

    def _is_dotted(self, top: Any) -> bool:
        return isinstance(top, int) and top >= 0

    def _expected(self, top: Any, position: int) -> frozenset[int]:
        if top == self.initial:
            return frozenset([self._tables.start])
        return self._tables.expected[top] & self._ahead[position] if self._is_dotted(top) else frozenset()

    def swaps(self, top: Any) -> Iterator[tuple[Any, Rule | None]]:
        if self._is_dotted(top):
            yield from ((~self._tables.left[top], rule) for rule in self._tables.finished[top])

    def reads(self, top: Any, position: int) -> list[tuple[int, Any]]:
        return [(word, self._tables.after[top][word]) for word in self._expected(top, position) & self._tables.words]

    def pushes(self, top: Any, position: int) -> frozenset[Any]:
        return self._expected(top, position) & self._tables.categories

    def is_popped(self, top: Any) -> bool:
        return isinstance(top, int) and top < 0

    def pops(self, under: Any, top: int) -> list[Any]:
        if under == self.initial:
            return [self.final] * (~top == self._tables.start)
        return [self._tables.after[under][~top]] if ~top in self._tables.after[under] else []


class BottomUp(TopDown):
    """One that pushes a blank, turns it into the next word, and then into any rule that begins with what it is."""

    blank = "blank"

    def swaps(self, top: Any) -> Iterator[tuple[Any, Rule | None]]:
        yield from super().swaps(top)
        if top == self.blank:
            yield from ((~left, rule) for left, rule in self._tables.empty)
        elif self.is_popped(top):
            yield from ((state, None) for state in self._tables.starting[~top].values())

    def reads(self, top: Any, position: int) -> list[tuple[int, Any]]:
        return [(word, ~word) for word in self._ahead[position] & self._tables.words] if top == self.blank else []

    def pushes(self, top: Any, position: int) -> frozenset[Any]:
        return frozenset([self.blank] if self._expected(top, position) else [])
