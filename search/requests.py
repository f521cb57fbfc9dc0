"""Finds the words of a query that only ask, such as `I am interested in articles on`."""

from collections.abc import Sequence

import numpy as np

from ..indexes.terms import Batch
from ..linguistics.language import Language
from ..linguistics.vocabulary import fold
from .models import Array

_Step = tuple[frozenset[str], bool]  # the words that may stand here, and whether they may be missing


class Requests:
    def __init__(self, language: Language) -> None:
        self._patterns: list[list[_Step]] = [
            [(frozenset(step.rstrip("?").split("|")), step.endswith("?")) for step in fold(line).split()]
            for _, line in language.lines("requests.txt")
        ]
        # A pattern cannot match without its last fixed step, or its longest words: few queries need a closer look.
        fixed = [[words for words, optional in pattern if not optional] for pattern in self._patterns]
        self._telltales = sorted({w for steps in fixed if steps for w in max(steps, key=lambda s: min(map(len, s)))})

    def asking(self, batch: Batch) -> Array:
        """Marks the tokens that belong to a request."""
        marks = np.zeros(len(batch.tokens), bool)
        folded = batch.types.folded[batch.lower]
        telltales = batch.analysis.vocabulary.numbers(self._telltales)
        found = np.flatnonzero(np.isin(folded, telltales, kind="table"))
        for text in set((batch.tokens.documents.searchsorted(found, "right") - 1).tolist()):
            first, last = batch.tokens.documents[text : text + 2].tolist()
            words = [batch.strings[number] for number in folded[first:last].tolist()]
            present = set(words)
            for pattern in self._patterns:
                if all(optional or not choices.isdisjoint(present) for choices, optional in pattern):
                    for start in range(len(words)):
                        marks[first + start : first + _end(pattern, words, start)] = True
        return marks


def _end(pattern: Sequence[_Step], words: Sequence[str], start: int) -> int:
    """Where the match from `start` ends; `start` if there is none."""
    at = start
    for choices, optional in pattern:
        if at < len(words) and words[at] in choices:
            at += 1
        elif not optional:
            return start
    return at
