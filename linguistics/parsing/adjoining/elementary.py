"""Elementary trees, and how a derivation puts them together."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

from ..context_free.rules import log
from ..trees import Leaf, Tree

WORD, EMPTY, SLOT, FOOT, INNER, TOP = "word", "empty", "slot", "foot", "inner", "top"
INITIAL, LEFT, RIGHT, WRAPPING = "initial", "left", "right", "wrapping"


class Dot:
    """A node's production with a dot in it. `ahead` and `done` hold one node or none, for a schema to choose from."""

    def __init__(self, node: "Node", moved: "Dot | None", ahead: "tuple[Node, ...]") -> None:
        self.moved, self.ahead = moved, ahead
        self.done = () if moved else (node,)
        self.foot_of = (node.tree.top,) if moved and node.kind == FOOT else ()


@dataclass(eq=False)
class Node:
    """`allowed` names the trees that may be attached here, with their probabilities; None allows all of its label."""

    kind: str
    label: str = ""
    children: "list[Node]" = field(default_factory=list)
    words: tuple[str, ...] = ()
    allowed: dict[str, float | None] | None = None
    obligatory: bool = False
    mark: int | None = None
    role: str = ""
    at: int = 0
    terminals: tuple[int, ...] = ()
    tree: "Elementary" = field(init=False)
    alone: "tuple[Node, int, int]" = field(init=False)  # its parent's production, with a dot on either side of it
    address: str = "0"

    def nodes(self) -> "Iterator[Node]":
        yield self
        for child in self.children:
            yield from child.nodes()

    @cached_property
    def size(self) -> int:
        """A foot has one child, ⊥, which is not stored."""
        return len(self.children) or 1

    @cached_property
    def first(self) -> Dot:
        dot = Dot(self, None, ())
        for ahead in [(child,) for child in reversed(self.children)] or [()]:
            dot = Dot(self, dot, ahead)
        return dot

    @cached_property
    def nil(self) -> "tuple[Operation, ...]":
        """Adjoining nothing, where that is allowed, has the probability that the listed trees leave."""
        if self.kind not in (INNER, FOOT) or self.obligatory:
            return ()
        return (Operation(self, None, log(max(1 - sum(p or 0 for p in (self.allowed or {}).values()), 0))),)

    @cached_property
    def head(self) -> int:
        """Unless marked, the child on the way to the foot, so that what adjoins modifies; or else to a word."""
        if self.mark is not None:
            return self.mark
        kinds = [{node.kind for node in child.nodes()} for child in self.children]
        return next((at for kind in (FOOT, WORD) for at, below in enumerate(kinds) if kind in below), 0)


class Elementary:
    def __init__(self, name: str, root: Node, probability: float | None, at: int) -> None:
        self.name, self.root, self.label, self.probability, self.at = name, root, root.label, probability, at
        self.top = Node(TOP, children=[root])
        self.nodes = list(root.nodes())
        self.top.tree = self
        for node in self.top, *self.nodes:
            for place, child in enumerate(node.children):
                child.tree, child.alone = self, (node, place, place + 1)
                if node is not self.top:
                    child.address = f"{node.address}.{place + 1}".removeprefix("0.")
        self.foot = next((node for node in self.nodes if node.kind == FOOT), None)
        self.kind = WRAPPING if self.foot else INITIAL
        self.arity = sum(node.kind != EMPTY for node in self.nodes)

    @cached_property
    def spine(self) -> list[Node]:
        return [node for node in self.nodes if any(below is self.foot for below in node.nodes())]

    def beside(self, side: str) -> list[Node]:
        """The nodes to the left or to the right of the spine."""
        foot = self.nodes.index(self.spine[-1])
        return [node for node in (self.nodes[:foot] if side == LEFT else self.nodes[foot:]) if node not in self.spine]


class _Attached(NamedTuple):
    site: Node | None
    nodes: list[Node]  # of the derived tree in post-order, with a foot where a subtree is still to go
    leaves: list[Leaf]
    derivation: Tree


def _derived(node: Node, attached: list[_Attached]) -> list[Node]:
    nodes = [below for child in node.children for below in _derived(child, attached)]
    nodes += [node] * (node.kind in (WORD, FOOT, INNER))
    for part in attached:
        if part.site is node:
            nodes = [new for old in part.nodes for new in (nodes if old.kind == FOOT else [old])]
    return nodes


@dataclass(eq=False)
class Operation:
    """Attaches a tree, or nothing, at a node; or, with no node, starts the derivation.

    Each word and each node of a tree leaves one value on the stack, so `arity` finds where the tree's own begin.
    """

    site: Node | None
    tree: Elementary | None
    weight: float

    @property
    def arity(self) -> int:
        return self.tree.arity if self.tree else 0

    def build(self, parts: Sequence[Any]) -> list[_Attached] | Tree:
        if self.tree is None:
            return []
        attached = [one for part in parts if not isinstance(part, Leaf) for one in part]
        leaves = [part for part in parts if isinstance(part, Leaf)] + [leaf for a in attached for leaf in a.leaves]
        below = tuple(a.derivation for node in self.tree.nodes for a in attached if a.site is node)
        derivation = Tree(self.tree.name + (f"@{self.site.address}" if self.site else ""), below)
        made = _Attached(self.site, _derived(self.tree.root, attached), leaves, derivation)
        return [made] if self.site else _finished(made)


class Simultaneous:
    """Makes one value of a left and a right adjunction at the same node."""

    arity, weight = 2, 0.0

    def build(self, parts: Sequence[Any]) -> list[_Attached]:
        return parts[0] + parts[1]


def _finished(made: _Attached) -> Tree:
    leaves, stack = iter(sorted(made.leaves, key=lambda leaf: leaf.start)), []
    for node in made.nodes:
        if node.kind == WORD:
            stack.append(next(leaves))
        else:
            roles = tuple(child.role for child in node.children if child.kind != EMPTY)
            first = len(stack) - len(roles)
            stack[first:] = [Tree(node.label, tuple(stack[first:]), node.head, roles * any(roles))]
    return replace(stack[0], derivation=made.derivation)
