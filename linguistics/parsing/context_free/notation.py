"""Reads and writes context-free rules in NLTK's notation, to which it adds head marks and roles."""

import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from ...errors import PesquisaWarning
from ..notation import ARROW, NAME, Scanner, escaped, unescaped
from .grammar import ContextFreeGrammar
from .rules import Rule, Terminal

_EXAMPLE = "Write a rule as S -> NP VP | 'word'"
_TOLERANCE = 0.01


def right_sides(
    source: Scanner, left: str, symbol: Callable[[Scanner], str | Terminal], at: int, ending: str = r"\n|\Z"
) -> Iterator[Rule]:
    """The rules from after an arrow to the end of the line, each as soon as it has been read."""
    while True:
        right, heads, roles = [], [], []
        while (probability := source.probability()) is None and not source.sees(rf"\||{ending}"):
            is_head, role = source.marks()
            if source.take(r"ε(?![\w/^<>$.+-])|''|\"\""):
                continue
            if is_head and heads:
                raise source.error("this rule has two heads", "Mark only one symbol with @")
            heads += [len(right)] * is_head
            roles.append(role)
            right.append(symbol(source))
        yield Rule(left, tuple(right), heads[0] if heads else None, tuple(roles) * any(roles), probability, at=at)
        if not source.take(r"\|"):
            source.need(ending, "| or the end of the line", "Put the probability last")
            return


def nonterminal(source: Scanner) -> str:
    return unescaped(source.need(NAME, "a category or a quoted word", _EXAMPLE)[0])


def plain_symbol(source: Scanner) -> str | Terminal:
    return nonterminal(source) if (text := source.terminal()) is None else Terminal(text)


def check(rules: Sequence[Rule], start: str, source: Scanner) -> None:
    """A category with no rules is allowed, since a grammar may be waiting for its lexicon, but is usually a slip."""
    if not rules:
        raise source.error("this grammar has no rules", _EXAMPLE, 0)
    defined = {rule.left for rule in rules}
    if start not in defined:
        raise source.error(f"no rule rewrites the start symbol {start}", "Add one, or change %start", 0)
    lacking = {s: rule for rule in reversed(rules) for s in rule.right if isinstance(s, str) and s not in defined}
    if lacking:
        first = min(lacking, key=lambda symbol: lacking[symbol].at)
        others = f" or {len(lacking) - 1} other categories" * (len(lacking) > 1)
        message = f"{source.place(lacking[first].at)}: no rule rewrites {first}{others}. If it is a word, quote it."
        warnings.warn(message, PesquisaWarning, stacklevel=5)
    bare = [rule for rule in rules if rule.probability is None]
    if 0 < len(bare) < len(rules):
        raise source.error("this rule has no probability, and others have", "Add one, as in [0.5]", bare[0].at)


def read(text: str, name: str, notation: str = "cfg") -> ContextFreeGrammar:
    source, rules, start, restores = Scanner(text, name), [], None, False
    while source:
        at = source.at
        if source.take(r"%"):
            if source.need(r"(start|restore)\b", "start or restore", "Write %start S")[0] == "start":
                start = nonterminal(source)
            else:
                restores = True
        elif not source.take(r"\n"):
            left = nonterminal(source)
            source.need(ARROW, "->", _EXAMPLE)
            rules += right_sides(source, left, plain_symbol, at)
    check(rules, start := start or (rules[0].left if rules else ""), source)
    totals: dict[str, float] = defaultdict(float)
    distinct: dict[object, Rule] = {}
    for rule in rules:
        rule.restores = restores
        totals[rule.left] += rule.probability or 0
        first = distinct.setdefault((rule.left, rule.right, rule.head, rule.roles), rule)
        if first is not rule and rule.probability:
            first.probability = min((first.probability or 0) + rule.probability, 1)
    for rule in rules:
        if rule.probability is not None and abs(totals[rule.left] - 1) > _TOLERANCE:
            problem = f"the probabilities of {rule.left} add up to {totals[rule.left]:.4g}"
            raise source.error(problem, "Make them add up to 1", rule.at)
    return ContextFreeGrammar(list(distinct.values()), start)


def write(rules: Sequence[Rule], start: str) -> Iterator[str]:
    yield f"%start {escaped(start)}\n" + "%restore\n" * rules[0].restores
    for rule in rules:
        parts = [escaped(rule.left), "->"]
        for at, symbol in enumerate(rule.right):
            marks = "@" * (at == rule.mark) + (f"{rule.roles[at]}:" if rule.roles and rule.roles[at] else "")
            parts.append(marks + (escaped(symbol) if isinstance(symbol, str) else _quoted(symbol.text)))
        if rule.probability is not None:
            parts.append(f"[{_decimal(rule.probability)}]")
        yield " ".join(parts) + "\n"


def _quoted(text: str) -> str:
    return f"'{text}'" if "'" not in text else f'"{text}"' if '"' not in text else f"“{text}”"


def _decimal(number: float) -> str:
    """NLTK reads no exponents."""
    from decimal import Decimal

    return format(Decimal(f"{number:.6g}"), "f")
