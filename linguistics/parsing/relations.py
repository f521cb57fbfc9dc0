"""Gives an analysis the relations of the user's grammar, in each sentence that the grammar can parse."""

from pathlib import Path

import numpy as np

from ..analysis import Analysis, Relations
from ..language import Language
from .combinations import Combinations
from .grammar import Grammar
from .links import links
from .trees import Leaf


class OwnGrammar:
    def __init__(self, path: Path, language: Language) -> None:
        self._grammar, self._weights = Grammar.load(path), Combinations.of(language.code, resources=language.resources)

    def __call__(self, analysis: Analysis) -> None:
        """The cascade's relations stay in the other sentences, and inside a name that one terminal matched."""
        old, analysis.parsed = analysis.relations, np.zeros(len(analysis.words), bool)
        leaf_of = np.arange(len(analysis.words))  # by its first word
        parses = []
        for text in range(len(analysis.texts)):
            for words, forest in self._grammar._forests(analysis, text):
                for tree in forest.best(combinations=self._weights):
                    analysis.parsed[words.start : words.stop] = True
                    parses.append((words.start, tree))
                    for leaf in tree.leaves():
                        leaf_of[words.start + leaf.start : words.start + leaf.end] = words.start + leaf.start
        inner = leaf_of[old.head] == leaf_of[old.dependent]
        heads, dependents = set(old.head[inner].tolist()), set(old.dependent[inner].tolist())

        def head_word(first: int, leaf: Leaf) -> int:
            words = range(first + leaf.start, first + leaf.end)
            return next((word for word in words if word in heads and word not in dependents), words[0])

        found = [(first, link) for first, tree in parses for link in links(tree)]
        roles = [link.role or ("complement" if link.head.upos == "VERB" else "modifier") for _, link in found]
        new = (
            [head_word(first, link.head) for first, link in found],
            [head_word(first, link.dependent) for first, link in found],
            analysis.vocabulary.numbers(roles),
        )
        kept = inner | ~analysis.parsed[old.head]
        columns = [
            np.concatenate([column[kept], np.array(added, np.int32)])
            for column, added in zip((old.head, old.dependent, old.label), new, strict=True)
        ]
        analysis.relations = Relations.ordered(*columns)
