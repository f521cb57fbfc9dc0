"""Sums and searches over the derivations that a chart packs, without listing them. Cycles are allowed."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from heapq import heapify, heappop, heappush
from itertools import count
from typing import Any

from .deduction import Chart, Edge, Label
from .trees import Leaf

_ROUNDS = 5_000  # of a sum over a cyclic forest, which is a limit
_PRECISION = 1e-13
_UNIT = 1 << 40  # costs are whole numbers, so that the order of adding them cannot break a tie
_TIES = 1 << 32
Derivation = tuple[int, int, tuple[int, ...]]  # a cost, one of the item's edges, and which derivation of each child


def _log_sum(terms: list[float]) -> float:
    top = max(terms)
    return top if top == -math.inf else top + math.log(sum(math.exp(term - top) for term in terms))


class Derivations:
    """`edges` holds the items that take part in some parse: children before parents, as far as cycles allow."""

    def __init__(self, chart: Chart) -> None:
        self.edges: dict[int, list[Edge]] = {}
        self.root = -1 if chart.root is None else chart.root
        self._components: list[list[int]] = []  # strongly connected, by Gabow's path-based search
        self._looping: set[int] = set()  # some item of each cycle
        path: list[int] = []
        places: dict[int, int] = {}
        bounds, stack = [], [self.root] * (chart.root is not None)
        while stack:
            item = stack.pop()
            if item < 0:
                if bounds[-1] == places[~item]:
                    self._components.append(component := path[bounds.pop() :][::-1])
                    del path[-len(component) :]
                    for member in component:
                        del places[member]
                        self.edges[member] = list(dict.fromkeys(chart.edges[member]))  # `given` repeats an edge
            elif item in places:
                self._looping.add(item)
                while bounds[-1] > places[item]:
                    bounds.pop()
            elif item not in self.edges:
                bounds.append(places.setdefault(item, len(path)))
                path.append(item)
                stack.append(~item)
                stack += [child for edge in chart.edges[item] for child in edge[1:] if child not in self.edges]

    def settle(self, update: Callable[[int], bool], downwards: bool = False) -> None:
        """Updates each item after its children, or before them; those of a cycle until no update says it moved."""
        for component in reversed(self._components) if downwards else self._components:
            for _ in range(1 if self._looping.isdisjoint(component) else _ROUNDS):
                if not sum(map(update, component)):
                    break

    def count(self) -> int | float:
        if self._looping:
            return math.inf
        counts: dict[int, int] = {}
        for item, edges in self.edges.items():
            counts[item] = sum(math.prod(map(counts.__getitem__, edge[1:])) for edge in edges)
        return counts.get(self.root, 0)

    def _scores(self, item: int, inside: dict[int, float]) -> list[float]:
        return [
            sum(map(inside.__getitem__, edge[1:]), 0.0 if edge[0] is None else edge[0].weight)
            for edge in self.edges[item]
        ]

    def inside(self) -> dict[int, float]:
        """The logarithm of the total probability of each item's derivations."""
        inside = dict.fromkeys(self.edges, -math.inf)

        def update(item: int) -> bool:
            before, inside[item] = inside[item], _log_sum(self._scores(item, inside))
            return inside[item] > before + _PRECISION

        self.settle(update)
        return inside

    def expectations(self, inside: dict[int, float]) -> dict[Label, float]:
        """The outside pass: how many times a derivation uses each label, on average."""
        expected: dict[Label, float] = defaultdict(float)
        waiting = dict.fromkeys(self.edges, 0.0)
        waiting[self.root] = 1.0

        def pass_down(item: int) -> bool:
            visits, waiting[item] = waiting[item], 0.0
            if visits and inside[item] > -math.inf:
                for (label, *children), score in zip(self.edges[item], self._scores(item, inside), strict=True):
                    share = visits * math.exp(score - inside[item])
                    if label is not None:
                        expected[label] += share
                    for child in children:
                        waiting[child] += share
            return visits > _PRECISION

        self.settle(pass_down, downwards=True)
        return expected

    def best_first(self) -> Iterator[list[Label]]:
        """Each derivation's labels in post-order. Of the equally likely, the small and right-branching come first."""
        if self.edges:
            search = _Search(self)
            for rank in count():
                if not search.reach(self.root, rank):
                    return
                yield search.labels(self.root, rank)


class _Search:
    """Viterbi's best derivation of every item, and further ones only when a parent asks (Huang and Chiang, 2005)."""

    def __init__(self, forest: Derivations) -> None:
        self.edges = forest.edges
        self.widths: dict[int, int] = {}
        for item in sorted(self.edges):
            label, *children = self.edges[item][0]
            self.widths[item] = isinstance(label, Leaf) + sum(self.widths[child] for child in children)
        self.found: dict[int, list[Derivation]] = {}
        self.heaps: dict[int, list[Derivation]] = {}
        self.exhausted: set[int] = set()
        forest.settle(self._improve)

    def _improve(self, item: int) -> bool:
        best = min(self._firsts(item), default=None)
        if best is None or (item in self.found and best[0] >= self.found[item][0][0]):
            return False
        self.found[item] = [best]
        return True

    def _firsts(self, item: int) -> Iterator[Derivation]:
        for number, (label, *children) in enumerate(self.edges[item]):
            cost = 0 if label is None else round(min(-label.weight, 1e6) * _UNIT) * _TIES + 1
            for child in children:
                if child not in self.found:
                    break
                cost += self.found[child][0][0]
            else:
                yield cost + (self.widths[children[0]] if len(children) > 1 else 0), number, (0,) * len(children)

    def reach(self, goal: int, rank: int) -> bool:
        """Finds the goal's next derivation if `rank` asks for it, and says whether it has one of that rank."""
        found, stack = self.found, [goal] * (rank >= len(self.found[goal]))
        while stack:
            item = stack[-1]
            cost, number, ranks = found[item][-1]
            children = self.edges[item][number][1:]
            # A rank is raised only while those after it are 0, so that no combination is reached twice.
            moves = [(at, child) for at, child in enumerate(children) if not any(ranks[at + 1 :])]
            if needs := [c for at, c in moves if ranks[at] + 1 == len(found[c]) and c not in self.exhausted]:
                stack.append(needs[0])
                continue
            if item not in self.heaps:
                self.heaps[item] = [first for first in self._firsts(item) if first[1] != number]
                heapify(self.heaps[item])
            for at, child in moves:
                if ranks[at] + 1 < len(found[child]):
                    dearer = cost + found[child][ranks[at] + 1][0] - found[child][ranks[at]][0]
                    heappush(self.heaps[item], (dearer, number, (*ranks[:at], ranks[at] + 1, *ranks[at + 1 :])))
            if self.heaps[item]:
                found[item].append(heappop(self.heaps[item]))
            else:
                self.exhausted.add(item)
            stack.pop()
        return rank < len(found[goal])

    def labels(self, goal: int, rank: int) -> list[Any]:
        labels, stack = [], [(goal, rank)]
        while stack:
            item, rank = stack.pop()
            _, number, ranks = self.found[item][rank]
            edge = self.edges[item][number]
            if edge[0] is not None:
                labels.append(edge[0])
            stack += zip(edge[1:], ranks, strict=True)
        return labels[::-1]
