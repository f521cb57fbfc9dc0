"""Draws trees as SVG."""

import re
from collections.abc import Iterable
from html import escape

from .trees import Leaf, Tree, fold

_LETTER, _GAP, _LEVEL, _MARGIN = 8.5, 14, 44, 16  # pixels, in a monospaced font


def _label(node: Tree | Leaf, role: str) -> str:
    text = f"{role}:" * bool(role) + (node.text if isinstance(node, Leaf) else node.label)
    return re.sub(r"[\x00-\x1f\ufffe\uffff]", "\ufffd", text)  # XML cannot hold these


def _draw(root: Tree, top: float, shapes: list[str]) -> tuple[float, float]:
    """Each node is centred in a column as wide as its label or its children. Returns the right and bottom edges."""
    spans: dict[int, float] = {}

    def width(node: Tree | Leaf, role: str) -> float:
        return max(len(_label(node, role)) * _LETTER + _GAP, spans.get(id(node), 0))

    def measure(tree: Tree, _: list[None]) -> None:
        spans[id(tree)] = sum(width(child, tree.role(at)) for at, child in enumerate(tree.children))

    fold(root, lambda _: None, measure)
    bottom = top + _MARGIN * 2
    stack: list[tuple[Tree | Leaf, str, float, float]] = [(root, "", _MARGIN + width(root, "") / 2, bottom)]
    while stack:
        node, role, x, y = stack.pop()
        bottom, text = max(bottom, y), escape(_label(node, role))
        if isinstance(node, Leaf):
            shapes.append(f'<text x="{x:.0f}" y="{y:.0f}" fill="#0b57a4" font-style="italic">{text}</text>')
            continue
        hint = f"<title>{escape(_label(Tree(str(node.features)), ''))}</title>" if node.features is not None else ""
        shapes.append(f'<text x="{x:.0f}" y="{y:.0f}">{text}{hint}</text>')
        left = x - spans[id(node)] / 2
        for at, child in enumerate(node.children):
            middle = left + width(child, node.role(at)) / 2
            left += width(child, node.role(at))
            ends = f'x1="{x:.0f}" y1="{y + 6:.0f}" x2="{middle:.0f}" y2="{y + _LEVEL - 15:.0f}"'
            thickness = 2.2 if at == node.head and len(node.children) > 1 else 0.8
            shapes.append(f'<line {ends} stroke="#444" stroke-width="{thickness}"/>')
            stack.append((child, node.role(at), middle, y + _LEVEL))
    return width(root, "") + 2 * _MARGIN, bottom + _MARGIN


def to_svg(trees: Iterable[Tree]) -> str:
    """One document, with each tree under the last. The line to a head is thick, and features show on hovering."""
    shapes: list[str] = []
    width = height = 1.0
    for tree in trees:
        right, height = _draw(tree, height, shapes)
        width = max(width, right)
    size = f'width="{width:.0f}" height="{height:.0f}" viewBox="0 0 {width:.0f} {height:.0f}"'
    font = 'font-family="monospace" font-size="14" text-anchor="middle"'
    opening = [
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} {font}>',
        '<rect width="100%" height="100%" fill="#fff"/>',
    ]
    return "\n".join([*opening, *shapes, "</svg>", ""])
