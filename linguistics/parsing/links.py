"""A tree's links between content words, whichever way its grammar treats prepositions, determiners and auxiliaries."""

from collections import defaultdict
from typing import NamedTuple

from .trees import Leaf, Tree

_FUNCTION = ("ADP", "DET", "AUX", "CCONJ", "SCONJ", "PART", "PUNCT")


class Link(NamedTuple):
    head: Leaf
    dependent: Leaf
    role: str
    preposition: Leaf | None = None


def links(tree: Tree) -> list[Link]:
    """A function word gives its place to what depends on it, and a copula joins its subject to its attribute."""
    below: dict[Leaf | None, list[tuple[Leaf, str]]] = defaultdict(list)
    for head, dependent, role in tree.dependencies():
        below[head].append((dependent, role))
    order = [word for word, _ in below[None]]
    for word in order:
        order += [dependent for dependent, _ in below[word]]

    found: list[Link] = []
    stands_for: dict[Leaf, list[Link]] = {}  # with itself as their head, until its own head is known
    for word in reversed(order):
        own = [link._replace(head=word, role=role or link.role) for d, role in below[word] for link in stands_for[d]]
        if word.upos not in _FUNCTION:
            marker = next(
                (dependent for dependent, _ in below[word] if dependent.upos == "ADP" and not below[dependent]), None
            )
            found += own
            stands_for[word] = [Link(word, word, "", marker)]
        elif word.upos == "AUX" and (later := [link for link in own if link.dependent.start > word.start]):
            main = next((link for link in later if link.dependent.upos == "VERB"), later[0]).dependent
            for link in own:
                if link.dependent.start < word.start and main.upos != "VERB" and link.dependent.upos != "ADV":
                    found.append(Link(link.dependent, main, "attribute"))
                elif link.dependent is not main:
                    found.append(link._replace(head=main))
            stands_for[word] = [Link(word, main, "")]
        else:
            stands_for[word] = [link._replace(preposition=word) if word.upos == "ADP" else link for link in own]
    return found
