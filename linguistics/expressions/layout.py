"""The patterns laid out as positions: all that the automaton is made from, and plain enough to be stored as JSON."""

import json
from typing import Any, NamedTuple

from ..language import Language
from .patterns import FILES, Choice, Pattern, Patterns, Series, Words, bad_pattern
from .values import NEEDS, ROLES, fits

COMPILED = "compiled/expressions.json"
_MOST_STEPS = 500_000
_DEEPEST = 100


class Layout(NamedTuple):
    """A position is a word set at one place in a rule; `~n` stands for the end of rule `n`."""

    labels: list[str]  # of each rule
    first: list[tuple[int, ...]]  # the positions that it can start with
    conditions: list[list[tuple[int, bool, bool, int, int]]]  # as `Condition`, with the words as a number in `named`
    named: list[list[str]]
    sets: list[Words]
    positions: list[tuple[int, tuple[int, ...], str]]  # word set, what may follow, role
    spellings: dict[str, str]
    contractions: dict[str, str]
    decimal_mark: str


def load(language: Language) -> Layout:
    """The shipped patterns are laid out when installing; with the user's own, that is done now."""
    if any(map(language.own, FILES)) or not language.shipped(COMPILED).exists():
        return lay_out(Patterns(language))
    return Layout(*json.loads(language.shipped(COMPILED).read_bytes()))


def lay_out(patterns: Patterns) -> Layout:
    builder, first = _Builder(patterns), []
    for number, rule in enumerate(patterns.rules):
        laid = len(builder.positions)
        first.append(builder.add(rule.pattern, (~number,), "", 0, rule.place))
        roles = {role for _, _, role in builder.positions[laid:]}
        for group in NEEDS.get(rule.label, ()):
            if roles.isdisjoint(group):
                wanted = " or ".join(f"<{role}>" for role in group)
                raise bad_pattern(f"nothing gives this {rule.label} its value", rule.place, f"Use {wanted} in it")
        if ~number in first[-1]:
            raise bad_pattern("the pattern matches no words at all", rule.place, "Make some word obligatory")
    for words, role in {(words, role) for words, _, role in builder.positions if role}:
        for word, value in builder.sets[words].items():
            if value and not fits(role, value):
                raise bad_pattern(f"'{value}' cannot be the value of a <{role}>", patterns.places[word, value])
    named = list(dict.fromkeys(each.words for rule in patterns.rules for each in rule.conditions))
    conditions: Any = [
        [(named.index(each.words), each.before, each.wanted, each.tags, each.feats) for each in rule.conditions]
        for rule in patterns.rules
    ]
    return Layout(
        [rule.label for rule in patterns.rules],
        first,
        conditions,
        [sorted(words) for words in named],
        builder.sets,
        builder.positions,
        patterns.spellings,
        patterns.contractions,
        patterns.decimal_mark,
    )


class _Builder:
    def __init__(self, patterns: Patterns) -> None:
        self._classes = patterns.classes
        self._set_numbers: dict[int, int] = {}  # by identity, since a class is laid out at each use
        self._steps = 0
        self.sets: list[Words] = []
        self.positions: list[tuple[int, tuple[int, ...], str]] = []

    def add(self, pattern: Pattern, following: tuple[int, ...], role: str, depth: int, place: str) -> tuple[int, ...]:
        """Adds the pattern's positions, back to front, and returns those that it can start with."""
        self._steps += 1
        if depth > _DEEPEST or self._steps > _MOST_STEPS:
            raise bad_pattern("the pattern is too large", place, "See that no class of it is defined by itself")
        if isinstance(pattern, str):
            pattern = self._classes[pattern]
        if isinstance(pattern, Series):
            for part in reversed(pattern.parts):
                following = self.add(part, following, role, depth + 1, place)
            return following
        if isinstance(pattern, Choice):
            name = pattern.name.partition(":")[0]
            role = role or (name if name in ROLES else "")
            first: list[int] = []
            for option in pattern.options:
                first += self.add(option, following, role, depth + 1, place)
            return tuple(dict.fromkeys(first))
        number = self._set_numbers.setdefault(id(pattern), len(self.sets))
        if number == len(self.sets):
            self.sets.append(pattern)
        self.positions.append((number, following, role))
        return (len(self.positions) - 1,)
