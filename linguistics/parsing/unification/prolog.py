"""Enough Prolog for the goals of a DCG: a reader of terms, and resolution over the file's clauses, without the cut."""

import operator
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

from ...errors import PesquisaError
from ..notation import Scanner
from .graphs import TYPE, Graph, Node, Value, arguments, find, freeze, is_variable, term, thaw, unify
from .structures import LIST, NIL

BLANK = r"(?:\s+|%[^\n]*|/\*[\s\S]*?\*/)*"
_EXAMPLE = "Write a rule as s(F) --> np(N), vp(N, F), [word], {goal}."
_MOST_INFERENCES = 200_000
_COMPARISONS = {
    "<": operator.lt,
    ">": operator.gt,
    "=<": operator.le,
    ">=": operator.ge,
    "=:=": operator.eq,
    "=\\=": operator.ne,
}
_ARITHMETIC = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "//": operator.floordiv,
    "mod": operator.mod,
}
_TESTS = ("=", "\\=", "==", "\\==", "is", *_COMPARISONS)
# Each operator's priority, and the highest that its right side may have.
_INFIX = {
    **dict.fromkeys(["-->", ":-"], (1200, 1199)),
    **dict.fromkeys([";", "|"], (1100, 1100)),
    **dict.fromkeys(["->", "=>"], (1050, 1050)),
    ",": (1000, 1000),
    "&": (800, 800),
    **dict.fromkeys(_TESTS, (700, 699)),
    **dict.fromkeys(["+", "-"], (500, 499)),
    **dict.fromkeys(["*", "/", "//", "mod"], (400, 399)),
    **dict.fromkeys(["^", ":"], (200, 200)),
}
_PREFIX = {":-": 1199, "\\+": 900, "-": 200, "@": 200}
_SYMBOLS = r"[-+*/\\^<>=~:?&]+"
_LIBRARY = """
member(X, [X|_]). member(X, [_|T]) :- member(X, T).
append([], L, L). append([H|T], L, [H|R]) :- append(T, L, R).
"""
_BUILT_IN = {"true/0", "fail/0", "var/1", "nonvar/1", "\\+/1", ",/2", ";/2", "->/2", *(f"{name}/2" for name in _TESTS)}


def parts(value: Value) -> tuple[str, list[Value]]:
    """A term's name and arguments. A variable has no name."""
    value = find(value)
    return (str(value.arcs.get(TYPE, "")), arguments(value)) if isinstance(value, Node) else (str(value), [])


def indicator(value: Value) -> str:
    name, values = parts(value)
    return f"{name}/{len(values)}"


class TermReader:
    """Reads one clause, whose variables are its own."""

    def __init__(self, source: Scanner) -> None:
        self._source, self._variables = source, defaultdict(Node)

    def clause(self) -> Value:
        value = self._term(1200)
        self._source.need(r"\.", "a comma or a full stop", _EXAMPLE)
        return value

    def _term(self, most: int) -> Value:
        source, value = self._source, self._simple()
        while True:
            at, found = source.at, source.take(rf"{_SYMBOLS}|[,;|]|is\b|mod\b")
            if not found or found[0] not in _INFIX or _INFIX[found[0]][0] > most:
                source.move(at)
                return value
            value = term(found[0].replace("|", ";"), [value, self._term(_INFIX[found[0]][1])])

    def _terms(self) -> list[Value]:
        values = [self._term(999)]
        while self._source.take(","):
            values.append(self._term(999))
        return values

    def _simple(self) -> Value:
        source = self._source
        if opening := source.take(r"[({]"):
            value = self._term(1200)
            source.need(r"\)" if opening[0] == "(" else r"\}", "a closing bracket", _EXAMPLE)
            return value if opening[0] == "(" else term("{}", [value])
        if source.take(r"\["):
            items = [] if source.sees(r"\]") else self._terms()
            value = self._term(999) if source.take(r"\|") else NIL
            source.need(r"\]", "a comma or ]", _EXAMPLE)
            for item in reversed(items):
                value = term(LIST, [item, value])
            return value
        if string := source.take(r'"([^"\n]*)"'):
            return term(LIST, [string[1], NIL])
        if (prefix := source.take(r":-|\\\+|-(?![\d>-])|@")) is not None:
            return term(prefix[0], [self._term(_PREFIX[prefix[0]])])
        found = source.need(r"(?:'((?:[^'\n]|'')*)'|(-?\d+(?:\.\d+)?|\w+|!))(\()?", "a term", _EXAMPLE)
        name = found[2] or found[1].replace("''", "'")
        if found[2] and (name[0].isupper() or name[0] == "_") and not found[3]:
            return Node() if name == "_" else self._variables[name]
        if not found[3]:
            return name
        values = self._terms()
        source.need(r"\)", "a comma or )", _EXAMPLE)
        return term(name, values)


class Program:
    """Clauses, filed by predicate and then by their first argument if it is an atom, since most are a lexicon."""

    def __init__(self) -> None:
        self._clauses: dict[str, list[Graph]] = defaultdict(list)
        self._by_first: dict[tuple[str, object], list[Graph]] = defaultdict(list)
        self._inferences = 0

    def add(self, clause: Value) -> Value:
        """Returns its body."""
        name, values = parts(clause)
        head, body = values if (name, len(values)) == (":-", 2) else (clause, "true")
        self._clauses[indicator(head)].append(graph := freeze(Node({"head": head, "body": body})))
        self._by_first[indicator(head), _first_atom(head)].append(graph)
        return body

    def add_library(self) -> None:
        source, own = Scanner(_LIBRARY, "library", BLANK), set(self._clauses)
        while source:
            clause = TermReader(source).clause()
            name, values = parts(clause)
            if indicator(values[0] if name == ":-" else clause) not in own:
                self.add(clause)

    def undefined(self, goal: Value) -> Iterator[str]:
        if (key := indicator(goal)) in (",/2", ";/2", "->/2", "\\+/1"):
            yield from (lacking for part in parts(goal)[1] for lacking in self.undefined(part))
        elif key not in _BUILT_IN and key not in self._clauses:
            yield key

    def solutions(self, goal: Value) -> Iterator[None]:
        """Stops at each solution with the goal's variables bound."""
        self._inferences = 0
        return self._solve(goal)

    def _solve(self, goal: Value) -> Iterator[None]:
        self._inferences += 1
        if self._inferences > _MOST_INFERENCES:
            raise PesquisaError("too-large", "a goal of the grammar does not end", "Give its arguments values first")
        (name, values), key = parts(goal), indicator(goal)
        if key == ",/2":
            for _ in self._solve(values[0]):
                yield from self._solve(values[1])
        elif key == ";/2" and indicator(values[0]) != "->/2":
            yield from self._solve(values[0])
            yield from self._solve(values[1])
        elif key in (";/2", "->/2", "\\+/1"):
            condition, then = [values[0], "fail"] if name == "\\+" else parts(values[0] if name == ";" else goal)[1]
            attempt = self._solve(condition)
            for _ in attempt:
                yield from self._solve(then)
                return
            yield from self._solve({";": values[-1], "->": "fail"}.get(name, "true"))
        elif key in _BUILT_IN:
            yield from _built_in(name, values)
        else:
            first = _first_atom(goal)
            for graph in (
                self._clauses[key] if first is None else self._by_first[key, first] + self._by_first[key, None]
            ):
                clause = thaw(graph).arcs
                for _ in _unified(goal, clause["head"]):
                    yield from self._solve(clause["body"])


def _first_atom(goal: Value) -> str | None:
    return next((value for value in parts(goal)[1][:1] if isinstance(value, str)), None)


def _unified(one: Value, other: Value) -> Iterator[None]:
    trail: list[Node] = []
    try:
        if unify(one, other, trail):
            yield
    finally:
        for node in trail:
            node.to = None


def _number(value: Value) -> Any:
    name, values = parts(value)
    try:
        if values:
            calculate: Callable[..., Any] = _ARITHMETIC[name] if len(values) == 2 else {"-": operator.neg}[name]
            return calculate(*map(_number, values))
        return float(name) if "." in name else int(name)
    except (KeyError, ValueError, ArithmeticError):
        remedy = "A goal sees only the values that its rule's daughters give it"
        raise PesquisaError(
            "bad-grammar", f"a goal cannot calculate with {name or 'a free variable'}", remedy
        ) from None


def _built_in(name: str, values: list[Value]) -> Iterator[None]:
    if name in ("=", "is"):
        yield from _unified(values[0], values[1] if name == "=" else str(_number(values[1])).removesuffix(".0"))
        return
    if name in _COMPARISONS:
        holds = _COMPARISONS[name](*map(_number, values))
    elif name == "\\=":
        holds = not list(_unified(*values))
    elif name in ("==", "\\=="):
        holds = _same(*values) == (name == "==")
    else:
        holds = name == "true" or (name != "fail" and is_variable(values[0]) == (name == "var"))
    yield from [None] * holds


def _same(one: Value, other: Value) -> bool:
    if is_variable(one) or is_variable(other):
        return one is other
    return indicator(one) == indicator(other) and all(map(_same, parts(one)[1], parts(other)[1]))
