"""Reads elementary trees: `name: (S NP↓ (VP[OA] 'word' VP*)) [0.5]`."""

from collections.abc import Collection

from ..notation import ACROSS_LINES, NAME, NUMBER, Scanner, unescaped
from .elementary import EMPTY, FOOT, INNER, SLOT, WORD, Elementary, Node
from .grammar import AdjoiningGrammar

_EXAMPLE = "Write a tree as name: (S NP↓ (VP 'word'))"
_CONSTRAINTS = "Write [NA], [OA], [OA tree1 tree2], [SA tree1 tree2] or [tree1=0.3 tree2=0.2]"
_TREE_NAME = r"[\w.-]+"
_TOLERANCE = 0.01


def _constraint(source: Scanner, node: Node) -> None:
    if not source.take(r"\["):
        return
    kind = (source.take(r"(NA|OA|SA)\b:?") or ["", ""])[1]
    allowed: dict[str, float | None] = {}
    while not source.take(r"\]"):
        entry = source.need(rf"({_TREE_NAME})(?:\s*=\s*({NUMBER}))?,?", "a tree's name or ]", _CONSTRAINTS)
        allowed[entry[1]] = float(entry[2]) if entry[2] else None
    given = [probability for probability in allowed.values() if probability is not None]
    node.obligatory |= kind == "OA"
    node.allowed = allowed if allowed or kind == "NA" else None
    if kind == "NA" and (allowed or node.kind == SLOT):
        raise source.error("NA cannot go here", _CONSTRAINTS, node.at)
    if 0 < len(given) < len(allowed):
        raise source.error("only some of these trees have a probability", "Give each one, or none", node.at)
    if sum(given) > 1 + _TOLERANCE or (given and node.obligatory and sum(given) < 1 - _TOLERANCE):
        remedy = "Make them add up to 1" + " at most" * (not node.obligatory)
        raise source.error(f"these probabilities add up to {sum(given):.4g}", remedy, node.at)


def _node(source: Scanner) -> Node:
    at, words = source.at, []
    while (word := source.terminal()) is not None:
        words.append(word)
        if not source.take(r"\|"):
            return Node(WORD if any(words) else EMPTY, words=tuple(filter(None, words)), at=at)
    if source.take(r"ε\b"):
        return Node(EMPTY)
    is_inner = source.take(r"\(")
    node = Node(INNER, unescaped(source.need(NAME, "a category, a quoted word or )", _EXAMPLE)[0]), at=at)
    if not is_inner:
        node.kind = FOOT if (source.take(r"[*↓!]") or "↓")[0] == "*" else SLOT
        node.allowed, node.obligatory = {} if node.kind == FOOT else None, node.kind == SLOT
    _constraint(source, node)
    while is_inner and not source.take(r"\)"):
        if not source or source.sees(rf"{_TREE_NAME}:\s+\("):
            raise source.error("this bracket is never closed", "Add a )", at)
        is_head, role = source.marks()
        if (child := _node(source)).kind != EMPTY:
            if is_head and node.mark is not None:
                raise source.error("this node has two heads", "Mark only one child with @", child.at)
            node.mark, child.role = len(node.children) if is_head else node.mark, role
            node.children.append(child)
    node.children += [Node(EMPTY)] * (bool(is_inner) and not node.children)
    return node


def _tree(source: Scanner, taken: Collection[str]) -> Elementary:
    at, name = source.at, source.need(rf"({_TREE_NAME})\s*:", "a tree's name and a colon", _EXAMPLE)[1]
    if name in taken:
        raise source.error(f"there is already a tree called {name}", "Give this one another name", at)
    source.need(r"(?=\()", "(", _EXAMPLE)
    tree = Elementary(name, _node(source), source.probability(), at)
    for foot in (node for node in tree.nodes if node.kind == FOOT):
        if foot is not tree.foot or foot.label != tree.label:
            raise source.error("a tree has one foot at most, labelled as its root", f"Keep one {tree.label}*", foot.at)
    return tree


def read(text: str, name: str, notation: str) -> AdjoiningGrammar:
    source, trees, start, is_tig = Scanner(text, name, ACROSS_LINES), {}, None, notation == "tig"
    while source:
        if not source.take(r"%"):
            tree = _tree(source, trees)
            trees[tree.name] = tree
        elif source.need(r"(start|tig)\b", "start or tig", "Write %start S")[0] == "start":
            start = unescaped(source.need(NAME, "a category", "Write %start S")[0])
        else:
            is_tig = True
    initial = [tree.label for tree in trees.values() if not tree.foot]
    if not initial or (start := start or initial[0]) not in initial:
        raise source.error(f"no initial tree has the root {start or 'of a sentence'}", _EXAMPLE, 0)
    for node in (node for tree in trees.values() for node in tree.nodes):
        kind = "initial" if node.kind == SLOT else "auxiliary"
        for wanted in node.allowed or ():
            if (
                wanted not in trees
                or trees[wanted].label != node.label
                or bool(trees[wanted].foot) != (node.kind != SLOT)
            ):
                raise source.error(f"{wanted} is not an {kind} tree for {node.label}", "Name one that is", node.at)
        if node.kind == SLOT and node.label not in initial:
            remedy = "Add one; or quote it if it is a word, or add * if it is a foot"
            raise source.error(f"no initial tree has the root {node.label}", remedy, node.at)
    return AdjoiningGrammar(list(trees.values()), start, is_tig, source)
