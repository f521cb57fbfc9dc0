"""Reads PATR: each context-free rule is followed by equations between the paths of its constituents."""

import re

from ..context_free.notation import right_sides
from ..context_free.rules import Rule, Terminal
from ..notation import ARROW, Scanner
from .grammar import UnificationGrammar
from .graphs import TYPE, Graph, Node, Value, find, freeze, thaw, unify
from .notation import CATEGORY, StructureReader

_EXAMPLE = "Write S -> NP VP, and under it equations such as <NP agr> = <VP agr> or <0 mood> = indicative"
_PATH = r"[<⟨]([^<>⟨⟩\n]*)[>⟩]"
_CATEGORY_FEATURES = ("cat", "category")


class _Reader:
    def __init__(self, source: Scanner) -> None:
        self._source = source
        self._macros: dict[str, Graph] = {}

    def _path(self, root: Node, names: list[str]) -> Value:
        """It starts at a constituent, given by its position or its name, or else at the left side."""
        at, path = self._source.at, self._source.need(_PATH, "a path", _EXAMPLE)[1].split()
        first = path[0] if path else ""
        if names.count(first) > 1 or (first.isdecimal() and int(first) >= len(names)):
            remedy = f"Use a position from 0 to {len(names) - 1}, or number the symbols, as in NP_1 and NP_2"
            raise self._source.error(f"{first} is not one constituent of this rule", remedy, at)
        if (
            first[:1].isupper()
            and first not in names
            and re.search(rf"(?m)^\s*{re.escape(first)}\s*({ARROW})", self._source.text)
        ):
            raise self._source.error(f"this rule has no {first}", f"Use one of: {', '.join(filter(None, names))}", at)
        path = (
            [str(names.index(first)), *path[1:]] if first and first in names else ["0"] * (not first.isdecimal()) + path
        )
        value = end = Node()
        for name in reversed(path):
            value = Node({TYPE if name in _CATEGORY_FEATURES else name: value})
        if not unify(root, value):
            raise self._source.error("this path goes through an atom", "Check the equations before it", at)
        return end

    def _constrain(self, root: Node, names: list[str]) -> Graph:
        source, values = self._source, StructureReader(self._source)
        while True:
            while source.take(r"[\n,.:]"):
                pass
            at = source.at
            if source.sees(_PATH):
                left = self._path(root, names)
                source.need("=", "=", _EXAMPLE)
                if source.sees(_PATH):
                    right = self._path(root, names)
                else:
                    right = values.formula(r"\}") if source.take(r"\{") else values.value()
            elif used := source.take(rf"({CATEGORY})(?=[^\S\n]*(?:[\n,.#]|\Z))"):
                if used[1] not in self._macros:
                    raise source.error(f"there is no macro {used[1]}", f"Write `macro {used[1]}:` before this", at)
                left, right = root, thaw(self._macros[used[1]])
            else:
                return freeze(root)
            if not unify(left, right) or not all(isinstance(find(part), Node) for part in root.arcs.values()):
                raise source.error("this contradicts the rule or an earlier equation", "Correct one of them", at)

    def _rule(self, left: str, rule: Rule) -> tuple[Rule, Graph]:
        """X, X0, X1… stand for any category, and NP_1 for an NP."""
        names = [left, *("" if isinstance(symbol, Terminal) else symbol for symbol in rule.right)]
        root = Node({str(place): Node() for place in range(len(names))})
        for place, name in enumerate(names):
            if name and not re.fullmatch(r"X_?\d*", name):
                root.arcs[str(place)] = Node({TYPE: re.sub(r"_\d+$", "", name)})
        return rule, self._constrain(root, names)

    def statement(self) -> list[tuple[Rule, Graph]]:
        source, at = self._source, self._source.at
        if macro := source.take(rf"macro\s+({CATEGORY})\s*:|Let\s+({CATEGORY})\s+be\b"):
            self._macros[macro[1] or macro[2]] = self._constrain(Node(), [""])
            return []
        if word := source.take(r"Word[^\S\n]+([^\s:]+)\s*:"):
            return [self._rule("X", Rule("", (Terminal(word[1].strip("'\"")),), at=at))]
        source.take(rf"Rule\b(?!\s*(?:{ARROW}))\s*(?:\{{[^}}]*\}}\s*)?")
        left = source.need(CATEGORY, "a rule", _EXAMPLE)[0]
        source.need(ARROW, "->", _EXAMPLE)
        rules, found = list(right_sides(source, "", _symbol, at, ending=r"\n|\Z|:|(?=[<⟨])")), []
        equations = source.at
        for rule in rules:  # each alternative has the equations
            source.move(equations)
            found.append(self._rule(left, rule))
        return found


def _symbol(source: Scanner) -> str | Terminal:
    text = source.terminal()
    return source.need(CATEGORY, "a category or a quoted word", _EXAMPLE)[0] if text is None else Terminal(text)


def read(text: str, name: str, notation: str = "patr") -> UnificationGrammar:
    source, rules, start = Scanner(text, name), [], None
    reader = _Reader(source)
    while source:
        if source.take(r"%"):
            start = Node({TYPE: source.need(rf"start\s+({CATEGORY})", "start", "Write %start S")[1]})
        elif not source.take(r"\n"):
            rules += reader.statement()
    return UnificationGrammar(rules, start, source)
