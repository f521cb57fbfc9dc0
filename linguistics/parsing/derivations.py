"""Sums and searches over the derivations that a chart packs, without listing them. Cycles are allowed."""

import math
from collections import defaultdict
from collections.abc import Iterator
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
        self.cyclic = False
        self.root = -1 if chart.root is None else chart.root
        opened: dict[int, list[Edge]] = {}
        stack = [self.root] * (chart.root is not None)
        while stack:
            item = stack.pop()
            if item < 0:
                self.edges[~item] = opened.pop(~item)
            elif item in opened:
                self.cyclic = True
            elif item not in self.edges:
                opened[item] = list(dict.fromkeys(chart.edges[item]))  # `given` premises repeat an edge
                stack.append(~item)
                stack += [child for edge in opened[item] for child in edge[1:]]

    def count(self) -> int | float:
        if self.cyclic:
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
        for _ in range(_ROUNDS if self.cyclic else 1):
            moved = False
            for item in self.edges:
                total = _log_sum(self._scores(item, inside))
                moved |= total > inside[item] + _PRECISION
                inside[item] = total
            if not moved:
                break
        return inside

    def expectations(self, inside: dict[int, float]) -> dict[Label, float]:
        """The outside pass: how many times a derivation uses each label, on average."""
        expected: dict[Label, float] = defaultdict(float)
        waiting = dict.fromkeys(self.edges, 0.0)
        waiting[self.root] = 1.0
        for _ in range(_ROUNDS):
            for item in reversed(self.edges):
                visits, waiting[item] = waiting[item], 0.0
                if visits and inside[item] > -math.inf:
                    for (label, *children), score in zip(self.edges[item], self._scores(item, inside), strict=True):
                        share = visits * math.exp(score - inside[item])
                        if label is not None:
                            expected[label] += share
                        for child in children:
                            waiting[child] += share
            if sum(waiting.values()) < _PRECISION:
                break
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
        moved = True
        while moved:
            moved = False
            for item in self.edges:
                best = min(self._firsts(item), default=None)
                if best and (item not in self.found or best[0] < self.found[item][0][0]):
                    self.found[item] = [best]
                    moved = forest.cyclic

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
