"""What may be attached where: in the whole grammar, and among the trees that one sentence selects."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from ..context_free.rules import log
from ..context_free.tables import Memo
from .elementary import (
    EMPTY,
    FOOT,
    INNER,
    LEFT,
    RIGHT,
    SLOT,
    WRAPPING,
    Elementary,
    Node,
    Operation,
    Simultaneous,
)

Choices = list[tuple[Node, Operation]]  # each tree by its ⊤


class Attachments:
    def __init__(self, trees: Iterable[Elementary]) -> None:
        self._by_label: dict[tuple[str, bool], list[Elementary]] = defaultdict(list)
        for tree in trees:
            self._by_label[tree.label, not tree.foot].append(tree)

    def at(self, node: Node) -> Iterable[Elementary]:
        trees = self._by_label[node.label, node.kind == SLOT] if node.kind in (INNER, FOOT, SLOT) else ()
        return trees if node.allowed is None else (tree for tree in trees if tree.name in node.allowed)


def productive(trees: Sequence[Elementary]) -> list[Elementary]:
    """Those whose slots and obligatory adjunctions can all be filled."""
    attachments, found, before = Attachments(trees), set[Elementary](), -1
    while before < (before := len(found)):
        for tree in trees:
            if all(not found.isdisjoint(attachments.at(node)) for node in tree.nodes if node.obligatory):
                found.add(tree)
    return [tree for tree in trees if tree in found]


def leaning(tree: Elementary) -> str:
    """The side of the foot on which an auxiliary tree has all its words and slots."""
    bare = {side: all(node.kind in (INNER, EMPTY) for node in tree.beside(side)) for side in (LEFT, RIGHT)}
    return LEFT if bare[RIGHT] else RIGHT if bare[LEFT] else WRAPPING


def _closed(tree: Elementary) -> list[Node]:
    """Where a left or a right tree of a TIG takes no adjunction."""
    return [tree.spine[-1], *tree.beside(RIGHT if tree.kind == LEFT else LEFT)]


def classify(trees: Sequence[Elementary]) -> None:
    """Finds the strongly left and right trees: those to which nothing can add a word on the other side of the foot."""
    attachments, auxiliary = Attachments(trees), [tree for tree in trees if tree.foot]
    for tree in auxiliary:
        tree.kind = leaning(tree)
        if any(any(attachments.at(node)) for node in _closed(tree)):
            tree.kind = WRAPPING
    while weak := [
        tree
        for tree in auxiliary
        if tree.kind != WRAPPING
        and any(other.kind != tree.kind for node in tree.spine for other in attachments.at(node))
    ]:
        for tree in weak:
            tree.kind = WRAPPING


def restrict(trees: Sequence[Elementary]) -> None:
    """Forbids the adjunctions that a tree insertion grammar does not make."""
    attachments, auxiliary = Attachments(trees), [tree for tree in trees if tree.foot]
    for tree in auxiliary:
        for node in tree.spine:
            given = node.allowed or {}
            node.allowed = {
                other.name: given.get(other.name) for other in attachments.at(node) if other.kind == tree.kind
            }
        for node in _closed(tree):
            node.allowed = {}


class Selection:
    """The names that the schemata use."""

    def __init__(self, trees: Sequence[Elementary], start: str, simultaneous: bool) -> None:
        self._attachments, self.simultaneous = Attachments(trees), simultaneous
        nodes = [node for tree in trees for node in tree.nodes]
        self.empties = [node for node in nodes if node.kind == EMPTY]
        self.feet = [node for node in nodes if node.kind == FOOT]
        self.initial = {
            tree.top: [Operation(None, tree, log(tree.probability))] for tree in self._attachments.at(Node(SLOT, start))
        }
        self.choices = Memo[Node, Choices](self._choose)
        self.lefts, self.rights, self.wrappers = (self._of_kind(kind) for kind in (LEFT, RIGHT, WRAPPING))
        self.anchors: dict[int, list[Node]] = defaultdict(list)
        self.sites: dict[Node, Choices] = defaultdict(list)  # by ⊤, where the tree may be attached
        self.over_one: dict[Node, list[Node]] = defaultdict(list)
        self.over_two: dict[Node, list[tuple[Node, Node]]] = defaultdict(list)
        for node in (*nodes, *(tree.top for tree in trees)):
            for terminal in node.terminals:
                self.anchors[terminal].append(node)
            for top, operation in self.choices[node]:
                self.sites[top].append((node, operation))
            self._binarise(node)

    def _choose(self, node: Node) -> Choices:
        given = {name: p for name, p in (node.allowed or {}).items() if p is not None}
        return [
            (tree.top, Operation(node, tree, log(given.get(tree.name, tree.probability))))
            for tree in self._attachments.at(node)
        ]

    def _of_kind(self, kind: str) -> Memo[Node, Choices]:
        return Memo(lambda node: [choice for choice in self.choices[node] if choice[0].tree.kind == kind])

    def _binarise(self, node: Node) -> None:
        """For CYK. A new node stands for the first few children."""
        if len(node.children) == 1:
            self.over_one[node.children[0]].append(node)
        left = node.children[0] if node.children else node
        for right in node.children[1:]:
            parent = node if right is node.children[-1] else Node("prefix")
            self.over_two[left].append((parent, right))
            left = parent

    def closings(self, node: Node, code: str) -> Sequence[object]:
        """What finishes a node of a TIG, after the left and right adjunctions in `code`."""
        return (node.nil, [None], [_BOTH])[len(code)] if node.kind in (INNER, FOOT) else ()


_BOTH = Simultaneous()
