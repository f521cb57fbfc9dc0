"""A context-free grammar as the schemata consult it. Symbols are numbers, the terminals first."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Generic, TypeVar

from ..sentences import Sentence, Terminals
from .rules import Rule, Terminal

K = TypeVar("K")
V = TypeVar("V")


class Memo(dict[K, V], Generic[K, V]):
    """A table whose entries are worked out when first read."""

    def __init__(self, make: Callable[[K], V]) -> None:
        self._make = make

    def __missing__(self, key: K) -> V:
        value = self[key] = self._make(key)
        return value


def closure(seeds: Iterable[int], links: Sequence[Iterable[int]]) -> frozenset[int]:
    found = set(seeds)
    agenda = list(found)
    while agenda:
        for other in links[agenda.pop()]:
            if other not in found:
                found.add(other)
                agenda.append(other)
    return frozenset(found)


def derivable(known: Iterable[int], rules: Sequence[tuple[int, Sequence[int]]]) -> frozenset[int]:
    """The `known` symbols, and the left side of any rule whose right side has only derivable ones."""
    missing, waiting = [len(right) for _, right in rules], defaultdict(list)
    for number, (_, right) in enumerate(rules):
        for symbol in right:
            waiting[symbol].append(number)
    found, agenda = set(), [*known, *(left for left, right in rules if not right)]
    while agenda:
        if (symbol := agenda.pop()) not in found:
            found.add(symbol)
            for number in waiting[symbol]:
                missing[number] -= 1
                if not missing[number]:
                    agenda.append(rules[number][0])
    return frozenset(found)


class Tables:
    """A state is a dotted rule `A → α • …`, shared by all the rules of A that begin with α."""

    def __init__(self, rules: Sequence[Rule], start: str, terminals: Terminals) -> None:
        numbers: dict[str | Terminal, int] = {Terminal(text): at for text, at in terminals.numbers.items()}
        self.numbers, self.start = numbers, numbers.setdefault(start, len(numbers))
        self.words = frozenset(terminals.numbers.values())

        def number(symbol: str | Terminal) -> int:
            return numbers.setdefault(symbol, len(numbers))

        sides = [(number(rule.left), tuple(map(number, rule.right))) for rule in rules]
        productive = derivable(self.words, sides)  # another rule could make a dead end look like a valid prefix
        self.sides = {rule: side for rule, side in zip(rules, sides, strict=True) if productive.issuperset(side[1])}
        self.nullable = derivable((), sides) if any(not right for _, right in sides) else frozenset[int]()
        self.empty = [(left, rule) for rule, (left, right) in self.sides.items() if not right]
        self.categories = frozenset(range(len(self.words), len(numbers)))

        # A symbol's number is also that of the state before its rules.
        self.left = list(range(len(numbers)))
        self.after: list[dict[int, int]] = [{} for _ in numbers]
        self.finished: list[list[Rule]] = [[] for _ in numbers]
        self.below: list[set[int]] = [set() for _ in numbers]  # the symbols that a rule of this one may begin with
        self.above: list[set[int]] = [set() for _ in numbers]
        for rule, (left, right) in self.sides.items():
            self._add(rule, left, right)
        self.expected = Memo[int, frozenset[int]](lambda state: frozenset(self.after[state]))
        self.corners = Memo[int, frozenset[int]](lambda symbol: closure([symbol], self.below) & self.categories)
        self.opened = Memo[tuple[int, ...], frozenset[int]](lambda words: closure(words, self.above))

    def _add(self, rule: Rule, left: int, right: tuple[int, ...]) -> None:
        state = left
        for symbol in right:
            if symbol not in self.after[state]:
                self.after[state][symbol] = len(self.left)
                self.left.append(left)
                self.after.append({})
                self.finished.append([])
            state = self.after[state][symbol]
        self.finished[state].append(rule)
        for symbol in right:
            self.below[left].add(symbol)
            self.above[symbol].add(left)
            if symbol not in self.nullable:
                break

    @cached_property
    def starting(self) -> list[dict[int, int]]:
        """For each symbol X, the state `A → X • …` of each A."""
        return [
            {left: self.after[left][x] for left in lefts if x in self.after[left]} for x, lefts in enumerate(self.above)
        ]

    def lookahead(self, sentence: Sentence) -> list[frozenset[int]]:
        """The symbols that could start at each position."""
        return [self.opened[words] | self.nullable for words in sentence.starting]


class BinaryForm:
    """The grammar with no rule longer than two. A new symbol stands for a prefix, and builds no node.

    Unit and empty rules stay: removing them, as Chomsky's form does, would lose the trees that differ only there.
    """

    def __init__(self, tables: Tables) -> None:
        self.start, self.empty = tables.start, tables.empty
        self.units: dict[int, list[tuple[int, Rule]]] = defaultdict(list)
        self.pairs: dict[int, dict[int, list[tuple[int, Rule | None]]]] = defaultdict(lambda: defaultdict(list))
        prefixes: dict[tuple[int, int], int] = {}
        for rule, (left, right) in tables.sides.items():
            if len(right) == 1:
                self.units[right[0]].append((left, rule))
            elif right:
                first = right[0]
                for second in right[1:-1]:
                    if (first, second) not in prefixes:
                        prefixes[first, second] = len(tables.numbers) + len(prefixes)
                        self.pairs[first][second].append((prefixes[first, second], None))
                    first = prefixes[first, second]
                self.pairs[first][right[-1]].append((left, rule))
        self.size = len(tables.numbers) + len(prefixes)
        self.seconds = Memo[int, frozenset[int]](lambda first: frozenset(self.pairs[first]))
