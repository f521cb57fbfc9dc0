"""Feature structures and terms as graphs: `Node`s, which unification changes, and `Graph`s, which are values.

A node with no arcs is a variable. Atoms are compared by value, so sharing one adds no information.
"""

from collections.abc import Iterable

from ...errors import PesquisaError
from .logic import Formula

Atom = str | Formula
Graph = tuple[tuple[tuple[str, int | Atom], ...], ...]  # each node's arcs, the root first; a number is another node

TYPE, SLASH = "*type*", "*slash*"
ARITY = "*arity*"  # of a term or a tuple, whose arcs are "1", "2"...
PENDING = "*pending*"  # a formula with holes, or JOIN, waiting for the values on its arcs
JOIN, TUPLE = "+", "()"
_LARGEST = 3_000  # arcs


class Node:
    __slots__ = ("arcs", "to")

    def __init__(self, arcs: "dict[str, Node | Atom] | None" = None) -> None:
        self.arcs = arcs or {}
        self.to: Node | Atom | None = None  # what it has been unified with


Value = Node | Atom


def term(name: str, arguments: Iterable[Value], kind: str = TYPE) -> Node:
    arcs: dict[str, Value] = {str(number): argument for number, argument in enumerate(arguments, 1)}
    return Node({**arcs, kind: name, ARITY: str(len(arcs))})


def find(value: Value) -> Value:
    while isinstance(value, Node) and value.to is not None:
        value = value.to
    return value


def arguments(node: Node) -> list[Value]:
    return [find(node.arcs[str(number)]) for number in range(1, int(str(node.arcs.get(ARITY, 0))) + 1)]


def is_variable(value: Value) -> bool:
    return isinstance(value, Node) and not value.arcs


def unify(one: Value, other: Value, trail: list[Node] | None = None) -> bool:
    """Destructive, even when it fails. For terms, clearing `to` in the nodes added to `trail` undoes it."""
    pairs = [(one, other)]
    while pairs:
        one, other = map(find, pairs.pop())
        if one is other:
            continue
        if not isinstance(one, Node) or is_variable(other):
            one, other = other, one
        if not isinstance(one, Node):
            if one != other:
                return False
            continue
        if one.arcs:
            if not isinstance(other, Node) or one.arcs.get(ARITY) != other.arcs.get(ARITY):
                return False
            for name, value in one.arcs.items():
                if (present := other.arcs.setdefault(name, value)) is not value:
                    pairs.append((value, present))
        one.to = other
        if trail is not None:
            trail.append(one)
    return True


def _evaluated(value: Value) -> Value:
    """A formula or a concatenation is worked out as soon as all its parts are known."""
    value = find(value)
    if not isinstance(value, Node) or PENDING not in value.arcs:
        return value
    how, parts = value.arcs[PENDING], [_evaluated(part) for part in arguments(value)]
    if isinstance(how, Formula):
        atoms = {str(number): part for number, part in enumerate(parts, 1) if not isinstance(part, Node)}
        value.to = how.filled(atoms) if len(atoms) == len(parts) else None
    elif not any(isinstance(part, Node) and (not part.arcs or part.arcs.get(PENDING) == JOIN) for part in parts):
        nested = [arguments(p) if isinstance(p, Node) and p.arcs.get(TYPE) == TUPLE else [p] for p in parts]
        value.to = term(TUPLE, (item for items in nested for item in items))
    return find(value)


def freeze(root: Node) -> Graph:
    """Nodes are numbered in one fixed order, so equal structures give equal graphs."""
    start = find(root)
    assert isinstance(start, Node)
    queue, numbers, graph = [start], {start: 0}, []
    for node in queue:
        arcs = []
        for arc in sorted(node.arcs.items()):
            if isinstance(arc[1], Node):
                value = _evaluated(arc[1])
                if isinstance(value, Node) and value not in numbers:
                    numbers[value] = len(queue)
                    queue.append(value)
                arc = arc[0], numbers[value] if isinstance(value, Node) else value
            arcs.append(arc)
        graph.append(tuple(arcs))
    if sum(map(len, graph)) > _LARGEST:
        problem = f"a category has grown to over {_LARGEST:,} features"
        raise PesquisaError("too-large", problem, "Look for a rule that adds to its own result without reading a word")
    return tuple(graph)


def thaw(graph: Graph, root: int = 0) -> Node:
    nodes = [Node() for _ in graph]
    for node, arcs in zip(nodes, graph, strict=True):
        node.arcs = {name: nodes[value] if isinstance(value, int) else value for name, value in arcs}
    return nodes[root]


def subsumes(general: Graph, specific: Graph) -> bool:
    """Whether each node of one maps to a single value of the other, keeping its arcs and its atoms."""
    images: dict[int, int | Atom] = {0: 0}
    for number, arcs in enumerate(general):  # a node comes after some node that leads to it
        image = images[number]
        present = dict(specific[image]) if isinstance(image, int) else {}
        for name, value in arcs:
            if name not in present:
                return False
            if (images.setdefault(value, present[name]) if isinstance(value, int) else value) != present[name]:
                return False
    return True
