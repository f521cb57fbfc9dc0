"""Turns a grammar into the arrays that the matcher runs: one automaton a phase, with a state for each test."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, chain, product
from math import prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..tags import FEATURE_BIT, FEATURE_MASK
from .attributes import bit_rows
from .grammar import POLICIES, Grammar, Phase, Rule
from .patterns import AND, NOT, OR, Pattern, Test, feature_test, joined

_MOST_STATES = 2_000  # of one rule


class _Piece(NamedTuple):
    first: list[int]
    last: list[int]
    optional: bool


class _Automaton:
    """Glushkov's construction. A state's row is: test, rule, captures, is context, is seed, is first."""

    def __init__(self) -> None:
        self.states: list[list[int]] = []
        self.follow: list[set[int]] = []
        self.tests: dict[Test, int] = {}

    def add(self, pattern: Pattern, rule: int, names: Sequence[str] | None, demands: dict[str, Test]) -> _Piece:
        """`names` are the rule's captures, or None in a context. What a capture takes must pass its `demands` too."""

        def walk(part: Pattern, inside: frozenset[str]) -> _Piece:
            if part.kind == "test":
                test = joined(AND, [part.test, *(demands[name] for name in sorted(inside) if name in demands)])
                captures = sum(1 << bit for bit, name in enumerate(names or ()) if name in inside)
                self.states.append([self.tests.setdefault(test, len(self.tests)), rule, captures, names is None, 0, 0])
                self.follow.append(set())
                return _Piece([len(self.states) - 1], [len(self.states) - 1], False)
            pieces = [walk(child, inside | {part.name}) for child in part.parts]
            if part.kind == "choice":
                first, last, optional = zip(*pieces, strict=True)
                return _Piece(list(chain(*first)), list(chain(*last)), any(optional))
            whole = pieces[0]
            for piece in pieces[1:]:
                whole = self.join(whole, piece)
            if part.kind == "repeat":
                self.join(whole, whole)
            return whole._replace(optional=whole.optional or part.kind == "optional")

        return walk(pattern, frozenset())

    def join(self, left: _Piece, right: _Piece) -> _Piece:
        for state in left.last:
            self.follow[state].update(right.first)
        first, last = left.first + right.first * left.optional, right.last + left.last * right.optional
        return _Piece(first, last, left.optional and right.optional)

    def flag(self, states: Iterable[int], column: int) -> None:
        for state in states:
            self.states[state][column] = 1

    def sweep(self, name: str, edges: Sequence[Iterable[int]]) -> dict[str, NDArray[Any]]:
        states = {f"{name}states": np.array(self.states, np.int32).reshape(-1, 6)}
        return states | _lists(f"{name}edges", map(sorted, edges)) | _lists(f"{name}code", self.tests)


_SEED, _FIRST = 4, 5


def _lists(name: str, lists: Iterable[Sequence[int]]) -> dict[str, NDArray[Any]]:
    lists = list(lists)
    starts = np.array([0, *accumulate(map(len, lists))], np.int32)
    return {name: np.array(list(chain(*lists)), np.int32), f"{name}_at": starts}


def _agreements(rule: Rule) -> list[dict[str, Test]]:
    """Agreement is finite-state: a copy of the pattern for each choice of values. What lacks a feature agrees."""
    choices = rule.agreements
    size = rule.body.size * prod(len(pairs) for _, pairs in choices)
    if size + sum(context.size for context in (rule.before, rule.after) if context) > _MOST_STATES:
        problem = f"this rule has over {_MOST_STATES:,} tests once its macros, repetitions and agreements are expanded"
        raise rule.name.error(problem, "Split it over phases, or use a word list")
    copies = []
    for chosen in product(*(pairs for _, pairs in choices)):
        demands: dict[str, list[Test]] = {}
        for (names, pairs), pair in zip(choices, chosen, strict=True):
            lacks = (*joined(OR, [feature_test(other) for other in pairs]), NOT)
            for name in names:
                demands.setdefault(name, []).append(joined(OR, [feature_test(pair), lacks]))
        copies.append({name: joined(AND, tests) for name, tests in demands.items()})
    return copies


def _phase(phase: Phase, first_rule: int, name: str, guards: list[list[int]]) -> dict[str, NDArray[Any]]:
    """The phase's arrays. Adds to `guards`, for each rule, the states in which its left context ends."""
    ahead, behind = _Automaton(), _Automaton()
    for number, rule in enumerate(phase.rules, first_rule):
        bodies = [ahead.add(rule.body, number, rule.captures, demands) for demands in _agreements(rule)]
        if bodies[0].optional:
            raise rule.name.error("this rule would match where there is nothing", "Make one of its items obligatory")
        after = ahead.add(rule.after, number, None, {}) if rule.after else _Piece([], [], True)
        for body in bodies:
            ahead.flag(body.first, _FIRST)
            ahead.flag(ahead.join(body, after).last, _SEED)
        before = behind.add(rule.before, number, None, {}) if rule.before else _Piece([], [], True)
        behind.flag(before.first, _SEED)
        guards.append([] if before.optional else before.last)
    precede: list[list[int]] = [[] for _ in ahead.states]
    for state, targets in enumerate(ahead.follow):
        for target in targets:
            precede[target].append(state)
    sweeps = ahead.sweep(f"{name}ahead.", precede) | behind.sweep(f"{name}behind.", behind.follow)
    return sweeps | _lists(f"{name}follow", map(sorted, ahead.follow))


def _masks(grammar: Grammar, rules: list[Rule]) -> NDArray[np.uint64]:
    """The atoms that a phrase takes from its marker and from all its items; then those each rule clears and sets."""
    atoms = grammar.patterns.atoms

    def bits(attribute: str, values: Sequence[str] | None = None) -> int:
        chosen = (
            n
            for atom, n in atoms.items()
            if atom.attribute == attribute and (values is None or atom.values[0] in values)
        )
        return sum(1 << number for number in chosen)

    rows, labels = [bits("marker"), bits("contains")], bits("phrase")
    for rule in rules:
        cleared = sum({FEATURE_MASK[pair.partition("=")[0]] for pair in rule.settings})
        features = sum({FEATURE_BIT[pair] for pair in rule.settings})
        rows += [labels | cleared, bits("phrase", [rule.label]) | bits("is", rule.marks) | features]
    return bit_rows(rows, 2 + len(atoms) // 64)


def compile_grammar(grammar: Grammar) -> tuple[dict[str, NDArray[Any]], dict[str, Any]]:
    """Arrays, and a description that JSON can hold."""
    arrays: dict[str, NDArray[Any]] = {}
    guards: list[list[int]] = []
    phases = [phase for phase in grammar.phases if phase.rules]
    for number, phase in enumerate(phases):
        arrays |= _phase(phase, len(guards), f"{number}.", guards)
    rules = [rule for phase in phases for rule in phase.rules]
    labels = sorted({label for rule in rules for _, label, *_ in rule.links})
    rows, links, guarded = [], [], 0
    for rule, states in zip(rules, guards, strict=True):
        bit = {name: 1 << number for number, name in enumerate(rule.captures)}
        ranges = [guarded, guarded := guarded + len(states), len(links), len(links) + len(rule.links)]
        rows.append([bool(rule.label), bit.get(rule.features, 0), *ranges])
        links += [(bit[head], labels.index(label), bit[tail], left) for head, label, tail, left in rule.links]
    tested = {code for name, array in arrays.items() if name.endswith(".code") for code in array.tolist()}
    arrays |= {
        "rules": np.array(rows, np.int32),
        "links": np.array(links, np.int32),
        "guards": np.array(list(chain(*guards)), np.int32),
        "masks": _masks(grammar, rules),
    }
    return arrays, {
        "policies": [POLICIES.index(phase.policy) for phase in phases],
        "rules": [
            (rule.name.text, phase.name, rule.label, rule.captures, rule.name.place)
            for phase in phases
            for rule in phase.rules
        ],
        "links": labels,
        "atoms": list(grammar.patterns.atoms),
        "features": sum(1 << code for code in tested if 0 <= code < 64),
        "needs": sorted(grammar.patterns.needs),
    }
