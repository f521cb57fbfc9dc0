"""Parse trees, and the dependencies that their head marks give."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, ClassVar, NamedTuple, TypeVar

if TYPE_CHECKING:
    from .unification.structures import FeatureStructure

T = TypeVar("T")
_BRACKETS = str.maketrans({"(": "-LRB-", ")": "-RRB-", " ": "_"})


@dataclass(frozen=True, slots=True)
class Leaf:
    """Words `start:end` of the sentence, matched by one terminal. Only an analysed sentence gives the rest."""

    text: str
    start: int
    end: int
    lemma: str = ""
    upos: str = ""
    feats: str = ""

    arity: ClassVar[int] = 0
    weight: ClassVar[float] = 0.0

    def build(self, parts: Sequence[object]) -> "Leaf":
        return self

    def __str__(self) -> str:
        return self.text


class Dependency(NamedTuple):
    head: Leaf | None  # None for the root
    dependent: Leaf
    role: str


@dataclass(frozen=True, slots=True)
class Tree:
    """`head` is the position of a child, and `roles` has each child's role, if the grammar gave any of them one.

    The root of a parse has its `log_probability` if the grammar has probabilities, and its `derivation`, a tree of
    the names of elementary trees, if it is a tree adjoining grammar.
    """

    label: str
    children: "tuple[Tree | Leaf, ...]" = ()
    head: int = 0
    roles: tuple[str, ...] = ()
    features: "FeatureStructure | None" = None
    log_probability: float | None = field(default=None, compare=False)
    derivation: "Tree | None" = field(default=None, compare=False)

    def role(self, child: int) -> str:
        return self.roles[child] if self.roles else ""

    def subtrees(self) -> "Iterator[Tree]":
        """Itself and every tree in it, parents first."""
        return (node for node in _walk(self) if isinstance(node, Tree))

    def leaves(self) -> list[Leaf]:
        return [node for node in _walk(self) if isinstance(node, Leaf)]

    def dependencies(self) -> list[Dependency]:
        """One for each leaf, in order. The head word of each child depends on that of the head child."""
        found = []

        def head_word(tree: Tree, words: list[Leaf | None]) -> Leaf | None:
            head = next(filter(None, [*words[tree.head : tree.head + 1], *words]), None)
            found.extend(Dependency(head, w, tree.role(at)) for at, w in enumerate(words) if w and w is not head)
            return head

        if root := fold(self, lambda leaf: leaf, head_word):
            found.append(Dependency(None, root, ""))
        return sorted(found, key=lambda dependency: dependency.dependent.start)

    def meaning(self) -> str | None:
        """The value of the feature `SEM`, or the arguments of a DCG's category."""
        return self.features._meaning() if self.features is not None else None

    def brackets(self, *, features: bool = True) -> str:
        """On one line, as in the Penn Treebank: a phrase's role follows its category, as in `NP-subject`."""
        roles = {id(child): role for t in self.subtrees() for child, role in zip(t.children, t.roles, strict=False)}

        def bracketed(tree: Tree, children: list[str]) -> str:
            label = tree.label.translate(_BRACKETS) + (f"-{role}" if (role := roles.get(id(tree))) else "")
            if features and tree.features is not None:
                label = str(tree.features).replace(tree.label, label, 1)
            return f"({' '.join([label, *children])})"

        return fold(self, lambda leaf: leaf.text.translate(_BRACKETS), bracketed)

    def conllu(self) -> str:
        """A dependency with no role is `dep`. XPOS is the category above a word that stands alone in it."""
        alone = {tree.children[0]: tree.label for tree in self.subtrees() if is_preterminal(tree)}
        numbers = {leaf: number for number, leaf in enumerate(self.leaves(), 1)}
        lines = [f"# text = {' '.join(leaf.text for leaf in numbers)}"]
        for head, leaf, role in self.dependencies():
            link = (numbers[head], role or "dep") if head else ("0", "root")
            columns = (numbers[leaf], leaf.text, leaf.lemma, leaf.upos, alone.get(leaf), leaf.feats, *link, "", "")
            lines.append("\t".join(str(column or "_") for column in columns))
        return "\n".join([*lines, "", ""])

    def svg(self) -> str:
        from .drawing import to_svg

        return to_svg([self])

    def _repr_svg_(self) -> str:
        return self.svg()

    def __str__(self) -> str:
        return self.brackets()


def is_preterminal(tree: Tree) -> bool:
    return len(tree.children) == 1 and isinstance(tree.children[0], Leaf)


def _walk(tree: Tree) -> Iterator[Tree | Leaf]:
    stack: list[Tree | Leaf] = [tree]
    while stack:
        yield (node := stack.pop())
        if isinstance(node, Tree):
            stack += reversed(node.children)


def fold(tree: Tree, of_leaf: Callable[[Leaf], T], of_tree: Callable[[Tree, list[T]], T]) -> T:
    """A value for each node from those of its children. A long sentence's tree is too deep for recursion."""
    values: list[T] = []
    for node in reversed(list(_walk(tree))):
        values.append(of_leaf(node) if isinstance(node, Leaf) else of_tree(node, [values.pop() for _ in node.children]))
    return values[0]
