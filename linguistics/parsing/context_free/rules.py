"""A context-free rule, and the node that it builds."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..trees import Leaf, Tree

HIDDEN, REFINED = "/", "^"


class Terminal(NamedTuple):
    text: str


@dataclass(eq=False, slots=True)
class Rule:
    """`mark` is the position of the symbol marked as the head. `at` is where the rule stands in its file."""

    left: str
    right: tuple[str | Terminal, ...]
    mark: int | None = None
    roles: tuple[str, ...] = ()
    probability: float | None = None
    restores: bool = False  # its tree has no HIDDEN nodes, nor what follows REFINED in a label
    at: int = 0

    @property
    def arity(self) -> int:
        return len(self.right)

    @property
    def weight(self) -> float:
        return log(self.probability)

    @property
    def head(self) -> int:
        if self.mark is not None:
            return self.mark
        return self.right.index(self.left) if self.left in self.right else 0

    def build(self, parts: Sequence[Tree | Leaf]) -> Tree:
        if not self.restores:
            return Tree(self.left, tuple(parts), self.head, self.roles)
        children, roles, head = [], [], 0
        for at, part in enumerate(parts):
            if isinstance(part, Tree) and part.label.startswith(HIDDEN):
                inner = part
            else:
                inner = Tree("", (part,), 0, self.roles[at : at + 1])
            head = len(children) + inner.head if at == self.head else head
            children += inner.children
            roles += map(inner.role, range(len(inner.children)))
        return Tree(self.left.partition(REFINED)[0], tuple(children), head, tuple(roles) if any(roles) else ())


def log(probability: float | None) -> float:
    """No probability counts as 1."""
    return 0.0 if probability is None else math.log(probability) if probability else -math.inf
