"""A tree adjoining grammar, or a tree insertion grammar."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

from ...errors import PesquisaError
from ..deduction import Chart, deduce
from ..grammar import Grammar
from ..notation import Scanner
from ..sentences import Sentence, Terminals
from .elementary import WORD, WRAPPING, Elementary
from .tables import Selection, classify, leaning, productive, restrict

_SCHEMATA = Path(__file__).with_name("parsers.schemata")


class AdjoiningGrammar(Grammar):
    def __init__(self, trees: Sequence[Elementary], start: str, is_tig: bool, source: Scanner) -> None:
        nodes = [node for tree in trees for node in tree.nodes]
        given = [tree.probability for tree in trees] + [p for node in nodes for p in (node.allowed or {}).values()]
        terminals = Terminals([word for node in nodes for word in node.words])
        super().__init__(terminals, any(p is not None for p in given), (node.role for node in nodes))
        for node in nodes:
            node.terminals = tuple(dict.fromkeys(self._terminals.numbers[word] for word in node.words))
        self.trees, self._start, self._is_tig = trees, start, is_tig
        if is_tig:
            for tree in (tree for tree in trees if tree.foot):
                tree.kind = leaning(tree)
                if tree.kind == WRAPPING:
                    problem = "a tree insertion grammar cannot have a tree with words on both sides of its foot"
                    raise source.error(problem, "Split the tree, or make this a .tag file", tree.at)
            restrict(trees)
            self.algorithms = ("dvh-tig",)
        else:
            classify(trees)
            is_insertion = all(tree.kind != WRAPPING for tree in trees)
            self.algorithms = ("dvh-mix", "dvh", "cyk", "earley", "nederhof", *["dvh-tig"] * is_insertion)
            self._prefix_algorithm = "nederhof"
        self._productive = productive(trees)

    def describe(self) -> str:
        kinds: dict[str, list[str]] = {}
        for tree in self.trees:
            kinds.setdefault("strongly " * (tree.kind in ("left", "right")) + tree.kind, []).append(tree.name)
        return self._description(
            f"tree {'insertion' if self._is_tig else 'adjoining'}",
            {"start": self._start, **{f"{kind} trees": " ".join(names) for kind, names in kinds.items()}},
        )

    def _algorithm(self, name: str | None) -> str:
        if name == "dvh-tig" and name not in self.algorithms:
            wrapping = next(tree.name for tree in self.trees if tree.kind == WRAPPING)
            problem = f"dvh-tig cannot be used: the tree {wrapping} is neither strongly left nor strongly right"
            raise PesquisaError("unknown-algorithm", problem, "Use dvh-mix, or make this a .tig file")
        return super()._algorithm(name)

    @cached_property
    def _whole(self) -> Selection:
        return Selection(self._productive, self._start, self._is_tig)

    def _deduce(self, sentence: Sentence, algorithm: str) -> tuple[Chart, bool]:
        if algorithm == "nederhof":  # a prefix is valid if any words at all can finish it
            return deduce(_SCHEMATA, algorithm, sentence, self._whole), True
        present = {terminal for terminal, _, _ in sentence.leaves}
        trees = [
            tree
            for tree in self._productive
            if all(present.intersection(node.terminals) for node in tree.nodes if node.kind == WORD)
        ]
        return deduce(_SCHEMATA, algorithm, sentence, Selection(trees, self._start, self._is_tig)), True
