"""A unification grammar as a context-free one with endless symbols, whose tables are filled as sentences need them."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ...errors import PesquisaError
from ..context_free.rules import Rule
from ..context_free.tables import Memo, Tables
from ..trees import Leaf, Tree
from .graphs import TYPE, Graph, Node, Value, find, freeze, thaw, unify
from .structures import FeatureStructure

GOAL = "goal"
Solver = Callable[[Value], Iterator[None]]
_MOST_NEW = 100_000  # categories in one sentence


class Instance(NamedTuple):
    """A rule, with the category that it has come to build."""

    rule: Rule
    category: Graph

    @property
    def arity(self) -> int:
        return self.rule.arity

    @property
    def weight(self) -> float:
        return self.rule.weight

    def build(self, parts: Sequence[Tree | Leaf]) -> Tree:
        label = str(dict(self.category[0])[TYPE])
        return Tree(label, tuple(parts), self.rule.head, self.rule.roles, FeatureStructure._of(self.category))

    __hash__ = object.__hash__  # each is made once, and a graph is slow to hash


def _mentioned(graph: Graph) -> tuple[tuple[str, ...], ...]:
    """The features that a rule names in each of its categories."""
    return tuple(tuple(name for name, _ in graph[node]) for _, node in graph[0] if isinstance(node, int))


class _Numbered(list):
    def __init__(self) -> None:
        self._numbers: dict[object, int] = {}

    def number(self, value: object) -> int:
        number = self._numbers.setdefault(value, len(self))
        if number == len(self):
            self.append(value)
        return number


class FeatureTables:
    """A state holds every rule of one left side that its daughters so far allow, with what remains of each.

    So a sequence of daughters leads to one state, where rules that unification has made the same count once, as they do
    in NLTK. The state of a symbol's number is that before its rules. A category is a symbol and a graph.
    """

    def __init__(
        self, rules: Sequence[tuple[Rule, Graph]], backbone: Tables, start: Graph, solve: Solver | None
    ) -> None:
        self._numbers, self._goal, self._solve = backbone.numbers, start, solve
        self.start, self.categories = backbone.start, backbone.categories
        self._graphs, self._states, self._found = _Numbered(), _Numbered(), _Numbered()
        by_left = defaultdict(list)
        for rule, graph in rules:
            by_left[self._numbers[rule.left]].append((rule, self._graphs.number(graph)))
        for symbol in range(len(self._numbers)):
            self._states.number((symbol, 0, tuple(by_left[symbol])))
        self._written = dict(rules)
        self._bits: dict[tuple[str, object], int] = {}
        self._feature_bits: dict[str, int] = {}
        self.limit = _MOST_NEW
        self.symbol = Memo[int, int](lambda category: self._found[category][0])
        self._masks = Memo[int, tuple[int, int]](lambda category: self._mask(self._found[category][1][0]))
        self._waiting = Memo[int, dict[int, list[tuple[Rule, int, int, int]]]](self._wait)
        self.expected = Memo[int, frozenset[int]](lambda state: frozenset(self._waiting[state]))
        self.advance = Memo[tuple[int, int], list[int]](self._advance)
        self._consumed = Memo[tuple[int, int, int], int | None](self._consume)
        self.finished = Memo[int, list[tuple[int, Instance]]](self._finish)

    def __len__(self) -> int:
        return len(self._graphs) + len(self._found)

    def new_sentence(self) -> None:
        self.limit = len(self._found) + _MOST_NEW

    def category(self, symbol: int, graph: Graph) -> int:
        if len(self._found) > self.limit:
            problem = f"this sentence makes over {_MOST_NEW:,} different categories"
            raise PesquisaError("too-large", problem, "Split it, or look for rules that feed each other")
        return self._found.number((symbol, graph))

    def accepts(self, category: int) -> bool:
        symbol, graph = self._found[category]
        return symbol == self.start and unify(thaw(graph), thaw(self._goal))

    def _mask(self, arcs: Sequence[tuple[str, object]]) -> tuple[int, int]:
        """A bit for each feature with an atom, and one for each such pair. Counting shared bits finds most clashes."""
        features = pairs = 0
        for arc in arcs:
            if not isinstance(arc[1], int):
                features |= self._feature_bits.setdefault(arc[0], 1 << len(self._feature_bits))
                pairs |= self._bits.setdefault(arc, 1 << len(self._bits))
        return features, pairs

    def _wait(self, state: int) -> dict[int, list[tuple[Rule, int, int, int]]]:
        (_, dot, rules), waiting = self._states[state], defaultdict(list)
        for rule, number in rules:
            if dot < rule.arity:
                graph = self._graphs[number]
                daughter = graph[dict(graph[0])[str(dot + 1)]]
                waiting[self._numbers[rule.right[dot]]].append((rule, number, *self._mask(daughter)))
        return waiting

    def _advance(self, key: tuple[int, int]) -> list[int]:
        state, category = key
        (left, dot, _), (has, values) = self._states[state], self._masks[category]
        rules = tuple(
            (rule, rest)
            for rule, graph, features, pairs in self._waiting[state][self.symbol[category]]
            if (features & has).bit_count() == (pairs & values).bit_count()
            and (rest := self._consumed[graph, dot, category]) is not None
        )
        return [self._states.number((left, dot + 1, rules))] if rules else []

    def _consume(self, key: tuple[int, int, int]) -> int | None:
        graph, dot, category = key
        root = thaw(self._graphs[graph])
        if unify(thaw(self._found[category][1]), root.arcs.pop(str(dot + 1))):
            return self._graphs.number(freeze(root))
        return None

    def _finish(self, state: int) -> list[tuple[int, Instance]]:
        (left, dot, rules), made = self._states[state], []
        for rule, number in (entry for entry in rules if entry[0].arity == dot):
            arcs = thaw(self._graphs[number]).arcs
            for _ in self._solve(arcs[GOAL]) if self._solve and GOAL in arcs else [None]:
                mother = find(arcs["0"])
                assert isinstance(mother, Node)
                category = self.category(left, freeze(mother))
                if not any(category == other and self._coincide(rule, built.rule) for other, built in made):
                    made.append((category, Instance(rule, self._found[category][1])))
        return made

    def _coincide(self, one: Rule, other: Rule) -> bool:
        """Whether two rules differ only in that one has a variable where the other has a value."""
        graphs = self._written[one], self._written[other]
        is_alike = (one.head, one.roles, _mentioned(graphs[0])) == (other.head, other.roles, _mentioned(graphs[1]))
        return is_alike and unify(thaw(graphs[0]), thaw(graphs[1]))
