"""Ranks a sentence's trees by the word combinations in them, and lists those for learning."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import islice
from os import PathLike
from typing import TYPE_CHECKING

from ..analyzer import batched
from ..vocabulary import lower
from .links import links
from .trees import Leaf, Tree

if TYPE_CHECKING:
    from .combinations import Combinations
    from .grammar import Grammar

MOST_VARIANTS = 200  # a sentence's first trees; the weights join words far apart, so the forest cannot share them
Triple = tuple[str, str, str]


def _lemma(word: Leaf) -> str:
    return lower(word.lemma or word.text)


def combinations_in(tree: Tree) -> list[tuple[Triple, str]]:
    """Each with its head's part of speech."""
    return [
        ((_lemma(head), _lemma(preposition), _lemma(dependent)), head.upos or "PROPN")
        for head, dependent, _, preposition in links(tree)
        if preposition
    ]


def ranked(trees: Iterable[Tree], k: int, combinations: "Combinations") -> list[Tree]:
    weight = cache(lambda triple, tag: combinations.weight(*triple, head_tag=tag))

    def score(tree: Tree) -> float:
        return round((tree.log_probability or 0) + sum(weight(*found) for found in combinations_in(tree)), 9)

    first = list(islice(trees, max(k, MOST_VARIANTS)))
    return (sorted(first, key=score, reverse=True) if len(first) > 1 else first)[:k]


def variants_of(
    grammar: "Grammar",
    texts: Iterable[str],
    lang: str,
    resources: str | PathLike[str] | None,
    progress: Callable[[int], None] | None = None,
) -> Iterator[list[list[Triple]]]:
    """For each sentence that has trees, the different sets of combinations that they give."""
    for batch in batched(texts):
        analysis = grammar._analyzer(lang, resources).analyze(batch)
        for text in range(len(batch)):
            for _, forest in grammar._forests(analysis, text):
                found = (sorted(triple for triple, _ in combinations_in(tree)) for tree in forest.best(MOST_VARIANTS))
                if variants := dict.fromkeys(map(tuple, found)):
                    yield list(map(list, variants))
            if progress:
                progress(1)
