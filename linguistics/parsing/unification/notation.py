"""Reads feature structures and feature grammars in NLTK's notation."""

import re

from ..context_free.notation import right_sides
from ..context_free.rules import Rule, Terminal
from ..notation import ACROSS_LINES, ARROW, QUOTED, Scanner
from .grammar import UnificationGrammar
from .graphs import JOIN, PENDING, SLASH, TUPLE, TYPE, Graph, Node, Value, freeze, term, unify
from .logic import Formula, FormulaReader

CATEGORY = r"\w(?:\w|-(?!>))*"
_EXAMPLE = "Write a category as NP[NUM=?n, AGR=[PER=3], +WH]"
_FEATURE = r"[^\s()<>\"'\-+=\[\],*|/]+(?:-(?!>)\w+)*"
_TRUTH = {"True": "+", "False": "-"}


class StructureReader:
    """Reads the structures of one rule, which share their variables and their numbered tags."""

    def __init__(self, source: Scanner) -> None:
        self._source = source
        self.shared: dict[str, Node] = {}
        self.typed: list[Node] = []

    def _variable(self, name: str) -> Node:
        return self.shared.setdefault(name, Node())

    def structure(self) -> Node:
        source, node = self._source, Node()
        if tag := source.take(r"\(\d+\)"):
            node = self._variable(tag[0])
        if kind := source.take(rf"(\??{CATEGORY})(\[(?![\d.]+\]))?"):
            node.arcs[TYPE] = self._variable(kind[1]) if kind[1][0] == "?" else kind[1]
            self.typed.append(node)
        if kind[2] if kind else source.need(r"\[", "a category or a quoted word", _EXAMPLE):
            self.features(node)
        if source.take("/"):
            is_variable = source.sees(r"\?\w+(?![\w\[])")
            node.arcs[SLASH] = self._gap(source.need(r"\?\w+", "", "")[0]) if is_variable else self.structure()
        return node

    def _gap(self, name: str) -> Node:
        """`VP/?x` has some gap, where a plain variable would also match its having none."""
        gap = Node({TYPE: self._variable(name)})
        self.typed.append(gap)
        return gap

    def features(self, node: Node) -> None:
        source = self._source
        while not source.take(r"\]"):
            at, (sign, name) = source.at, source.need(rf"([+-]?)({_FEATURE})", "a feature or ]", _EXAMPLE).groups()
            if name in node.arcs:
                raise source.error(f"the feature {name} is given twice", "Keep one", at)
            if pointer := source.take(r"->\s*(\(\d+\))"):
                if pointer[1] not in self.shared:
                    raise source.error(
                        f"no structure before this is marked {pointer[1]}", "Mark one, as in a=(1)[]", at
                    )
                node.arcs[name] = self.shared[pointer[1]]
            elif sign or source.need("[=:]", "=", _EXAMPLE):
                node.arcs[name] = sign or self.value()
            source.need(r",|(?=\])", "a comma or ]", _EXAMPLE)

    def value(self) -> Value:
        source = self._source
        if source.sees(rf"(\(\d+\)\s*)?(\??{CATEGORY})?\["):
            return self.structure()
        if tag := source.take(r"(\(\d+\))\s*(?=[\w'\"?<])"):
            unify(self._variable(tag[1]), self.value())
            return self.shared[tag[1]]
        if source.take("<"):
            return self.formula(">")
        if source.take(r"\("):
            return self._tuple()
        text = source.need(rf"{QUOTED}|\?\w+|-?\d+\.\d+|-?{CATEGORY}|[+-]", "a value", _EXAMPLE)[0]
        return (
            self._variable(text) if text[0] == "?" else text[1:-1] if re.match(QUOTED, text) else _TRUTH.get(text, text)
        )

    def formula(self, closing: str) -> Value:
        reader = FormulaReader(self._source)
        formula = Formula(reader.formula())
        self._source.need(closing, closing[-1], "Close the formula, or join its parts with a connective")
        node = term("", map(self._variable, reader.holes), PENDING)
        node.arcs[PENDING] = formula
        return node

    def _tuple(self) -> Node:
        parts, kind = [], (TUPLE, TYPE)
        while not self._source.take(r"/?\s*\)"):
            parts.append(self.value())
            if self._source.need(r"[,+]|(?=\))", "a comma, + or )", _EXAMPLE)[0] == "+":
                kind = JOIN, PENDING
        return term(kind[0], parts, kind[1])

    def without_gaps(self) -> None:
        """A category that mentions no gap has none."""
        for node in self.typed:
            node.arcs.setdefault(SLASH, "-")


def read_structure(text: str) -> Graph:
    source = Scanner(text, "structure", ACROSS_LINES)
    root = StructureReader(source).structure()
    source.need(r"\Z", "the end", _EXAMPLE)
    return freeze(root)


def _rules(source: Scanner, has_gaps: bool) -> list[tuple[Rule, Graph]]:
    at, reader, parts, rules = source.at, StructureReader(source), [], []

    def symbol(source: Scanner) -> str | Terminal:
        begins = source.at
        if (text := source.terminal()) is None:
            parts.append(reader.structure())
            return ""
        parts.append(Node())
        if source.at == begins + len(text) + 2 and source.take(r"\[(?![\d.]+\])"):
            reader.features(parts[-1])
        return Terminal(text)

    mother = reader.structure()
    source.need(ARROW, "->", "Write a rule as S -> NP[NUM=?n] VP[NUM=?n]")
    for rule in right_sides(source, "", symbol, at):
        if has_gaps:
            reader.without_gaps()
        rules.append((rule, freeze(Node({str(place): part for place, part in enumerate([mother, *parts])}))))
        parts.clear()
    return rules


def read(text: str, name: str, notation: str = "fcfg") -> UnificationGrammar:
    source, rules, start = Scanner(text, name), [], None
    has_gaps = bool(re.search(r"[\w\]]\s*/\s*[\w?]", re.sub(rf"{QUOTED}|#.*", "", text)))
    while source:
        if source.take(r"%"):
            source.need(r"start\b", "start", "Write %start S")
            start = StructureReader(source).structure()
        elif not source.take(r"\n"):
            rules += _rules(source, has_gaps)
    return UnificationGrammar(rules, start, source, has_gaps=has_gaps)
