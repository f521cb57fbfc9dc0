"""A grammar whose categories unify: a feature grammar, PATR or a DCG."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from ...errors import PesquisaError
from ..context_free.grammar import ALGORITHMS, ContextFreeGrammar
from ..context_free.notation import check
from ..context_free.rules import Rule, Terminal
from ..deduction import Chart, deduce
from ..derivations import Derivations
from ..grammar import Grammar
from ..notation import Scanner
from ..sentences import Sentence
from ..trees import Leaf
from .graphs import ARITY, SLASH, TYPE, Graph, Node, Value, find, freeze, is_variable, thaw, unify
from .tables import FeatureTables, Solver

_SCHEMATA = Path(__file__).with_name("parsers.schemata")
_MOST_REMEMBERED = 300_000  # graphs, of a few kilobytes each


def _name(category: Value) -> str:
    """Empty if it is still open."""
    category = find(category)
    name = find(category.arcs.get(TYPE, "")) if isinstance(category, Node) else ""
    arity = f"/{category.arcs[ARITY]}" if isinstance(category, Node) and ARITY in category.arcs else ""
    return name + arity if isinstance(name, str) else ""


def _named(rule: Rule, graph: Graph, known: Sequence[str]) -> Iterator[tuple[Rule, Graph]]:
    """The rule with its categories' names. One that leaves a name open stands for a rule for each `known` one."""
    root, symbols = thaw(graph), [rule.left, *rule.right]
    names = [s if isinstance(s, Terminal) else _name(root.arcs[str(place)]) for place, s in enumerate(symbols)]
    if all(names):
        yield replace(rule, left=names[0], right=tuple(names[1:])), graph
        return
    for name in known:
        root = thaw(graph)
        if unify(root.arcs[str(names.index(""))], Node({TYPE: name})):
            yield from _named(rule, freeze(root), known)


def _word(leaf: Leaf) -> Graph:
    features = dict(feature.split("=") for feature in leaf.feats.split("|") if feature)
    arcs = {"form": leaf.text, "lemma": leaf.lemma or leaf.text, "upos": leaf.upos, **features}
    return freeze(Node({name: value for name, value in arcs.items() if value}))


class UnificationGrammar(Grammar):
    """A rule's graph has an arc for its left side, "0", one for each daughter, and perhaps a GOAL for `solutions`."""

    algorithms = ALGORITHMS

    def __init__(
        self,
        rules: Sequence[tuple[Rule, Graph]],
        start: Node | None,
        source: Scanner,
        *,
        has_gaps: bool = False,
        solutions: Solver | None = None,
    ) -> None:
        known = list(dict.fromkeys(filter(None, (_name(thaw(graph).arcs["0"]) for _, graph in rules))))
        self._rules = [found for rule, graph in rules for found in _named(rule, graph, known)]
        self._start = _name(start) if start else known[0] if known else ""
        check([rule for rule, _ in self._rules], self._start, source)
        start = start or Node()
        if has_gaps:
            start.arcs.setdefault(SLASH, "-")
        skeletons = {(rule.left, rule.right): Rule(rule.left, rule.right) for rule, _ in self._rules}
        self._backbone = ContextFreeGrammar(list(skeletons.values()), self._start)
        roles = (role for rule, _ in self._rules for role in rule.roles)
        super().__init__(self._backbone._terminals, self._rules[0][0].probability is not None, roles)
        self._read_words = {  # the terminals whose features some rule looks at
            self._backbone.tables.numbers[symbol]
            for rule, graph in self._rules
            for place, symbol in enumerate(rule.right, 1)
            if isinstance(symbol, Terminal) and not is_variable(thaw(graph).arcs[str(place)])
        }
        self._goal, self._solutions = freeze(start), solutions
        self._tables = self._fresh_tables()

    def _fresh_tables(self) -> FeatureTables:
        return FeatureTables(self._rules, self._backbone.tables, self._goal, self._solutions)

    def describe(self) -> str:
        return self._description("unification", {"start": self._start, "rules": len(self._rules)})

    def _deduce(self, sentence: Sentence, algorithm: str) -> tuple[Chart, bool]:
        if len(self._tables) > _MOST_REMEMBERED:
            self._tables = self._fresh_tables()
        tables, backbone, skeleton = self._tables, self._backbone.tables, set()
        tables.new_sentence()
        words = {
            place: tables.category(place[0], _word(leaf) if place[0] in self._read_words else ((),))
            for place, leaf in sentence.leaves.items()
        }
        if algorithm not in ("earley", "bottom-up-earley"):
            chart, algorithm = self._backbone._deduce(sentence, algorithm)[0], "guided"
            for item, edges in Derivations(chart).edges.items():
                rules = (edge[0] for edge in edges if isinstance(edge[0], Rule))
                skeleton.update((backbone.numbers[rule.left], *chart.items[item][-2:]) for rule in rules)
        try:
            names = {"ahead": backbone.lookahead(sentence), "words": words, "skeleton": skeleton}
            return deduce(_SCHEMATA, algorithm, sentence, tables, **names), True
        except RecursionError:
            problem = "a formula or a goal of the grammar nests without end"
            raise PesquisaError("too-large", problem, "Look for a rule or a clause that feeds itself") from None

    def _failure(self, sentence: Sentence) -> str:
        if not sentence.unknown and self._backbone._deduce(sentence, "earley")[0].root is not None:
            return "the sentence fits the grammar's rules, but its features do not unify"
        return self._backbone._failure(sentence)
