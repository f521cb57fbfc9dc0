"""Estimates a probabilistic grammar from a treebank, by the relative frequency of its rules."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from ...errors import PesquisaError
from ..context_free.grammar import ContextFreeGrammar
from ..context_free.rules import HIDDEN, REFINED, Rule, Terminal
from ..grammar import Grammar
from ..sentences import shapes
from ..trees import Leaf, Tree, is_preterminal
from .treebanks import ROOT

_COMMON_SHAPE = 30  # rare words that an ending needs, to stand for others
_COMMON_WORD = 500  # uses after which a word has a tag of its own
_COMMON_HEAD = 2_000  # and after which the phrases that it heads do too
Key = tuple[str, tuple[str | Terminal, ...], int, tuple[str, ...]]  # a rule's sides, head and roles


class _Child(NamedTuple):
    symbol: str | Terminal
    role: str
    label: str


def _joined(*parts: str) -> str:
    return REFINED.join(parts)


class _Plain:
    def __init__(self, trees: list[Tree], rare: int) -> None:
        self.words, self._rare = Counter(leaf.text for tree in trees for leaf in tree.leaves()), rare
        self._shapes = Counter(shape for word, uses in self.words.items() if uses <= rare for shape in shapes(word))

    def terminal(self, word: str) -> Terminal:
        if self.words[word] > self._rare:
            return Terminal(word)
        return Terminal(next((shape for shape in shapes(word) if self._shapes[shape] >= _COMMON_SHAPE), "<unknown>"))

    def rules(self, root: Tree) -> Iterator[Key]:
        for tree in root.subtrees():
            right = (self.terminal(node.text) if isinstance(node, Leaf) else node.label for node in tree.children)
            yield tree.label, tuple(right), tree.head, tree.roles


class _Refined(_Plain):
    """A phrase's category also tells its parent, its role and its head word's tag. Its children come one by one."""

    def __init__(self, trees: list[Tree], rare: int) -> None:
        super().__init__(trees, rare)
        self._lower = Counter(word.lower() for word in self.words.elements())

    def _tag(self, tree: Tree, common: int) -> str:
        """That of the head word, with the word itself if it is as common as a preposition."""
        while tree.children and isinstance(head := tree.children[tree.head], Tree):
            tree = head
        word = str(tree.children[tree.head]).lower() if tree.children else ""
        return _joined(tree.label, word) if self._lower[word] >= common else tree.label

    def _child(self, node: Tree | Leaf, role: str, parent: str) -> _Child:
        if isinstance(node, Leaf):
            return _Child(self.terminal(node.text), role, "")
        if is_preterminal(node):
            return _Child(_joined(self._tag(node, _COMMON_WORD), parent), role, node.label)
        return _Child(_joined(node.label, parent, role, self._tag(node, _COMMON_HEAD)), role, node.label)

    def rules(self, root: Tree) -> Iterator[Key]:
        stack = [(root, root.label)]
        while stack:
            tree, left = stack.pop()
            children = [self._child(node, tree.role(at), tree.label) for at, node in enumerate(tree.children)]
            stack += [(n, str(c.symbol)) for n, c in zip(tree.children, children, strict=True) if isinstance(n, Tree)]
            hidden = _joined(HIDDEN + tree.label, "" if tree is root else self._tag(tree, _COMMON_HEAD))
            yield from _one_by_one(left, hidden, children, tree.head)


def _one_by_one(left: str, hidden: str, children: list[_Child], head: int) -> Iterator[Key]:
    """Children are shed from the outside in, those before the head first. Only the last one shed is remembered."""
    while len(children) > 1:
        child = children.pop(0 if head else -1)
        rest = _joined(hidden, f"{'<' if head else '>'}{child.label}", child.role)
        yield (
            (left, (child.symbol, rest), 1, (child.role, ""))
            if head
            else (left, (rest, child.symbol), 0, ("", child.role))
        )
        left, head = rest, max(head - 1, 0)
    yield left, tuple(child.symbol for child in children), head, tuple(child.role for child in children)


def normalised(counts: Iterable[tuple[Rule, float]]) -> list[Rule]:
    """Gives each rule its share of its left side's counts."""
    totals: dict[str, float] = defaultdict(float)
    for rule, count in (counts := list(counts)):
        totals[rule.left] += count
    for rule, count in counts:
        rule.probability = count / totals[rule.left]
    return [rule for rule, _ in counts]


def estimate_grammar(
    trees: Iterable[Tree], *, plain: bool = False, rare: int = 1, progress: Callable[[int], None] | None = None
) -> Grammar:
    """A `plain` grammar has the treebank's own rules. Words seen `rare` times at most stand for unknown ones."""
    read = []
    for tree in trees:
        read.append(tree)
        if progress:
            progress(1)
    if not read:
        raise PesquisaError("bad-training", "there are no trees to learn from", "Give a treebank")
    if len({tree.label for tree in read}) > 1:
        read = [tree if tree.label == ROOT else Tree(ROOT, (tree,)) for tree in read]
    model = (_Plain if plain else _Refined)(read, rare)
    counts = Counter(rule for tree in read for rule in model.rules(tree))
    rules = normalised(
        (Rule(left, right, head if len(right) > 1 else None, roles * any(roles), restores=not plain), count)
        for (left, right, head, roles), count in sorted(counts.items(), key=lambda entry: (entry[0][0], -entry[1]))
    )
    return ContextFreeGrammar(rules, read[0].label)
