"""A context-free grammar, with or without probabilities."""

from collections.abc import Sequence
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from ..deduction import Chart, deduce
from ..grammar import Grammar
from ..sentences import Sentence, Terminals
from .automata import BottomUp, LRAutomaton, TopDown
from .rules import Rule, Terminal
from .tables import BinaryForm, Tables

if TYPE_CHECKING:
    from ..probabilistic.pruning import Pruner

_SCHEMATA = Path(__file__).with_name("parsers.schemata")
ALGORITHMS = ("earley", "left-corner", "bottom-up-earley", "cyk", "glr", "pda", "pda-bottom-up")
_MANY_RULES = 1_000


class ContextFreeGrammar(Grammar):
    def __init__(self, rules: Sequence[Rule], start: str) -> None:
        words = [symbol.text for rule in rules for symbol in rule.right if isinstance(symbol, Terminal)]
        super().__init__(
            Terminals(words), rules[0].probability is not None, (role for rule in rules for role in rule.roles)
        )
        self.rules, self.start = rules, start
        self.algorithms, self._prefix_algorithm = (*ALGORITHMS, *["viterbi"] * self._weighted), "earley"
        if self._weighted and len(rules) > _MANY_RULES:  # a treebank's grammar is too ambiguous for a whole chart
            self.algorithms, self._prefix_algorithm = ("viterbi", *ALGORITHMS), ""

    @cached_property
    def tables(self) -> Tables:
        return Tables(self.rules, self.start, self._terminals)

    @cached_property
    def _binary(self) -> BinaryForm:
        return BinaryForm(self.tables)

    @cached_property
    def _lr(self) -> LRAutomaton:
        return LRAutomaton(self.tables)

    @cached_property
    def _pruner(self) -> "Pruner":
        from ..probabilistic.pruning import Pruner

        return Pruner(self._binary, len(self.tables.words))

    def describe(self) -> str:
        return self._description("context-free", {"start": self.start, "rules": len(self.rules)})

    def save(self, path: str | PathLike[str]) -> None:
        from .notation import write

        Path(path).write_text("".join(write(self.rules, self.start)), "utf-8")

    def _deduce(self, sentence: Sentence, algorithm: str) -> tuple[Chart, bool]:
        if algorithm == "viterbi":
            beam = self._pruner.prune(sentence)
            chart = deduce(_SCHEMATA, algorithm, sentence, self._binary, ahead=beam.ahead, is_likely=beam.is_likely)
            return chart, beam.complete
        ahead = self.tables.lookahead(sentence)
        match algorithm:
            case "cyk":
                chart = deduce(_SCHEMATA, algorithm, sentence, self._binary, ahead=ahead)
            case "glr":
                follow = [self._lr.followed[words] for words in sentence.starting]
                chart = deduce(_SCHEMATA, algorithm, sentence, self._lr, follow=follow)
            case "pda" | "pda-bottom-up":
                automaton = (TopDown if algorithm == "pda" else BottomUp)(self.tables, ahead)
                chart = deduce(_SCHEMATA, "pda", sentence, automaton)
            case _:
                chart = deduce(_SCHEMATA, algorithm, sentence, self.tables, ahead=ahead)
        return chart, True
