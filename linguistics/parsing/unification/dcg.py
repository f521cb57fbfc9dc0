"""Reads definite clause grammars. They are parsed with a chart, so left recursion is allowed."""

import re
from collections.abc import Iterator
from functools import reduce
from itertools import product
from typing import NamedTuple

from ..context_free.rules import Rule, Terminal
from ..notation import Scanner
from ..sentences import ANY
from .grammar import UnificationGrammar
from .graphs import Graph, Node, Value, freeze, is_variable, term
from .prolog import BLANK, Program, TermReader, indicator, parts
from .structures import LIST, NIL
from .tables import GOAL


class _Part(NamedTuple):
    symbol: str | Terminal | None  # None for a goal
    value: Value
    is_head: bool = False
    role: str = ""


class _Unsupported(Exception):
    pass


def _alternatives(body: Value) -> Iterator[list[_Part]]:
    (name, values), key = parts(body), indicator(body)
    if key == ",/2":
        yield from (first + rest for first, rest in product(*map(_alternatives, values)))
    elif key == ";/2":
        yield from (found for value in values for found in _alternatives(value))
    elif key in ("@/1", ":/2"):
        marks = {"is_head": True} if name == "@" else {"role": parts(values[0])[0]}
        yield from ([part._replace(**marks) for part in found[:1]] + found[1:] for found in _alternatives(values[-1]))
    elif key == "{}/1":
        yield [_Part(None, values[0])]
    elif name == LIST:
        word = values[0]
        first = (
            _Part(Terminal(ANY), Node({"form": word})) if is_variable(word) else _Part(Terminal(parts(word)[0]), Node())
        )
        yield from ([first, *rest] for rest in _alternatives(values[1]))
    elif name == NIL:
        yield []
    elif name in ("", "!", "->", "\\+", "call"):
        raise _Unsupported(name or "a variable")
    else:
        yield [_Part(key, term(name, values))]


def _rules(head: Value, body: Value, at: int) -> Iterator[tuple[Rule, Graph, Value]]:
    if parts(head)[0] in ("", ",", LIST):
        raise _Unsupported("a left side that is not one category")
    for found in _alternatives(body):
        daughters = [part for part in found if part.symbol is not None]
        arcs = {str(place): part.value for place, part in enumerate([_Part("", term(*parts(head))), *daughters])}
        if goals := [part.value for part in found if part.symbol is None]:
            arcs[GOAL] = reduce(lambda first, second: term(",", [first, second]), goals)
        mark = next((place for place, part in enumerate(daughters) if part.is_head), None)
        right, roles = tuple(part.symbol or "" for part in daughters), tuple(part.role for part in daughters)
        yield Rule("", right, mark, roles * any(roles), at=at), freeze(Node(arcs)), arcs.get(GOAL, "true")


def read(text: str, name: str, notation: str = "dcg") -> UnificationGrammar:
    """Other clauses serve the goals in braces. Directives are passed over; the comment `%start name` is not."""
    source, program, rules, goals, heads = Scanner(text, name, BLANK), Program(), [], [], {}
    while source:
        at = source.at
        if source.take(r":-[^\n]*?\.(?=\s|\Z)"):
            continue
        clause = TermReader(source).clause()
        if indicator(clause) != "-->/2":
            goals.append((at, program.add(clause)))
            continue
        head, body = parts(clause)[1]
        heads.setdefault(parts(head)[0], term(parts(head)[0], [Node() for _ in parts(head)[1]]))
        try:
            for rule, graph, goal in _rules(head, body, at):
                rules.append((rule, graph))
                goals.append((at, goal))
        except _Unsupported as what:
            remedy = "A chart parser tries every alternative: use categories, [words], {goals}, commas and semicolons"
            raise source.error(f"{what} cannot be used in a grammar rule", remedy, at) from None
    program.add_library()
    for at, goal in goals:
        for lacking in program.undefined(goal):
            problem = "a goal cannot use the cut" if lacking == "!/0" else f"there is no predicate {lacking}"
            raise source.error(problem, "Define it in this file, or use those that docs/unification.md lists", at)
    named = re.search(r"(?m)^%\s*start[^\S\n]+(\w+)\s*$", source.text)
    start = heads.get(named[1]) if named else None
    return UnificationGrammar(rules, start, source, solutions=program.solutions)
