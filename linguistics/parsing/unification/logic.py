"""The lambda calculus over first-order formulas, written as NLTK writes it.

A term is a name, a `Hole`, a bound variable as the number of binders between it and its own, or a tuple of an operator
and its terms. So terms that differ only in their bound variables are equal, and substitution cannot capture.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import reduce
from itertools import count
from typing import Any

from ...errors import PesquisaError
from ..notation import Scanner

Term = Any
LAMBDA, APPLY, NOT = "\\", "apply", "-"
_MOST_STEPS = 100_000
_REMEDY = r"Write a formula as <\P.all x.(dog(x) -> P(x))>"
_NAME = r"\w+(?:-\w+)*"
# From the loosest to the tightest, with their other spellings. + merges discourse structures.
_CONNECTIVES = (
    ("<->", r"<->|<=>|↔|iff\b"),
    ("->", r"->|=>|→|⇒|implies\b"),
    ("|", r"\||∨|or\b"),
    ("&", r"&|\^|∧|and\b"),
    ("+", r"\+"),
)


@dataclass(frozen=True, slots=True)
class Hole:
    """Where the value of a variable of the rule goes."""

    name: str


@dataclass(frozen=True, slots=True)
class Binder:
    kind: str
    hint: str = field(compare=False)


@dataclass(frozen=True, slots=True)
class Formula:
    term: Term

    def filled(self, values: Mapping[str, "str | Formula"]) -> "Formula":
        """With its holes filled, and reduced as far as it goes."""
        terms = {Hole(name): value.term if isinstance(value, Formula) else value for name, value in values.items()}
        return Formula(_normal(_mapped(self.term, lambda leaf, _: terms.get(leaf, leaf)), count()))

    def __str__(self) -> str:
        term, names = self.term if _is_unmerged(self.term) else _first_order(self.term), set()
        _mapped(term, lambda leaf, _: names.add(leaf))
        return _written(term, [], names)


def _mapped(term: Term, change: Callable[[Term, int], Term], depth: int = 0) -> Term:
    if not isinstance(term, tuple):
        return change(term, depth)
    depth += isinstance(term[0], Binder)
    return (term[0], *[_mapped(part, change, depth) for part in term[1:]])


def _shifted(term: Term, by: int) -> Term:
    return _mapped(term, lambda leaf, depth: leaf + by if isinstance(leaf, int) and leaf >= depth else leaf)


def _applied(body: Term, argument: Term) -> Term:
    def substitute(leaf: Term, depth: int) -> Term:
        if not isinstance(leaf, int) or leaf < depth:
            return leaf
        return _shifted(argument, depth) if leaf == depth else leaf - 1

    return _mapped(body, substitute)


def _normal(term: Term, steps: Iterator[int]) -> Term:
    if next(steps) > _MOST_STEPS:
        raise PesquisaError("too-large", "a formula grows or reduces without end", "Look for a rule that feeds itself")
    if not isinstance(term, tuple):
        return term
    if term[0] != APPLY:
        return (term[0], *[_normal(part, steps) for part in term[1:]])
    function = _normal(term[1], steps)
    if _operator(function) == Binder(LAMBDA, ""):
        return _normal(_applied(function[1], term[2]), steps)
    return APPLY, function, _normal(term[2], steps)


def _operator(term: Term) -> Any:
    return term[0] if isinstance(term, tuple) else None


def _box(term: Term) -> tuple[list[Term], list[Term]] | None:
    """The referents and conditions of a discourse representation structure."""
    if _operator(term) == "+" and (first := _box(term[1])) and (second := _box(term[2])):
        return first[0] + second[0], first[1] + second[1]
    return (list(term[1][1:]), list(term[2][1:])) if _operator(term) == "DRS" else None


def _is_unmerged(term: Term) -> bool:
    return isinstance(term, tuple) and ((term[0] == "+" and not _box(term)) or any(map(_is_unmerged, term[1:])))


def _first_order(term: Term) -> Term:
    """A structure's referents are existential, except in the condition of an implication."""
    if not isinstance(term, tuple):
        return term
    if not (box := _box(term[1] if term[0] == "->" else term)):
        return (term[0], *map(_first_order, term[1:]))
    body = reduce(lambda first, second: ("&", first, second), map(_first_order, box[1] or ["true"]))
    if term[0] == "->":
        body = "->", body, _first_order(term[2])
    for name in reversed(box[0]):
        bound = _mapped(_shifted(body, 1), lambda leaf, depth, name=name: depth if leaf == name else leaf)
        body = Binder("all" if term[0] == "->" else "exists", "x"), bound
    return body


def _written(term: Term, scope: list[str], taken: set[str]) -> str:
    match term:
        case int():
            return scope[-1 - term]
        case (Binder(kind, hint), body):
            family = next((letters for letters in ("xyz", "PQR", "XYZ") if hint[0] in letters), hint[0])
            names = (f"{letter}{number or ''}" for number in count() for letter in family)
            name = (
                hint if hint not in taken and hint not in scope else next(n for n in names if n not in {*taken, *scope})
            )
            return f"{kind}{' ' * (kind != LAMBDA)}{name}.{_written(body, [*scope, name], taken)}"
        case ("-", body):
            return f"-{_written(body, scope, taken)}"
        case ("DRS", *lists):
            return "DRS([{}],[{}])".format(
                *(",".join(_written(part, scope, taken) for part in parts[1:]) for parts in lists)
            )
        case ("apply", *_):
            arguments = []
            while _operator(term) == APPLY:
                _, term, argument = term
                arguments.insert(0, _written(argument, scope, taken))
            return f"{_written(term, scope, taken)}({','.join(arguments)})"
        case (operator, *parts):
            return f"({f' {operator} '.join(_written(part, scope, taken) for part in parts)})"
    return str(term)


class FormulaReader:
    """`holes` lists the rule's variables that the formula uses; a discourse referent is one that nothing binds."""

    def __init__(self, source: Scanner) -> None:
        self._source, self._scope = source, []
        self.holes: list[str] = []

    def formula(self, level: int = 0) -> Term:
        if level == len(_CONNECTIVES):
            return self._equation()
        term = self.formula(level + 1)
        while self._source.take(_CONNECTIVES[level][1]):
            term = _CONNECTIVES[level][0], term, self.formula(level + 1)
        return term

    def _equation(self) -> Term:
        term = self._unary()
        if sign := self._source.take(r"!=|≠|==?(?!>)"):
            term = "=", term, self._unary()
            return (NOT, term) if sign[0] in ("!=", "≠") else term
        return term

    def _unary(self) -> Term:
        source = self._source
        if source.take(r"-(?!>)|!(?!=)|¬|not\b"):
            return NOT, self._unary()
        if binder := source.take(r"([\\λ])|(∀|(?:all|forall)\s)|∃|(?:exists?|some)\s"):
            names = source.need(r"([\w ]+)\.", "variables and a full stop", _REMEDY)[1].split()
            self._scope += names
            term = self.formula() if binder[1] else self._equation()
            for _ in names:
                term = Binder(LAMBDA if binder[1] else "all" if binder[2] else "exists", self._scope.pop()), term
            return term
        term = self._simple()
        while source.take(r"\("):
            arguments = self._listed(r"\)")
            term = reduce(lambda function, argument: (APPLY, function, argument), [term, *arguments][term == "app" :])
        return term

    def _listed(self, closing: str) -> list[Term]:
        terms = [self.formula()]
        while self._source.take(","):
            terms.append(self.formula())
        self._source.need(closing, "a closing bracket", _REMEDY)
        return terms

    def _simple(self) -> Term:
        source = self._source
        if source.take(r"\("):
            term = self.formula()
            source.need(r"\)", "a closing bracket", _REMEDY)
            return term
        if opening := source.take(r"DRS\(\s*\[([\w, ]*)\]\s*,\s*\["):
            referents = [self._hole(f"@{name}") for name in opening[1].replace(",", " ").split()]
            return "DRS", (",", *referents), (",", *([] if source.take(r"\]\s*\)") else self._listed(r"\]\s*\)")))
        name = source.need(rf"[?@]?{_NAME}", "a term", _REMEDY)[0]
        if name in self._scope:
            return self._scope[::-1].index(name)
        if name[0] in "?@" or f"@{name}" in self.holes:
            return self._hole(name if name[0] in "?@" else f"@{name}")
        return name

    def _hole(self, name: str) -> Hole:
        self.holes += [name] * (name not in self.holes)
        return Hole(str(self.holes.index(name) + 1))
