"""The attachment stage: gives each prepositional group the head that the cues and the word combinations prefer."""

from functools import cache

import numpy as np

from ...analysis import Analysis
from ...language import Language
from ...vocabulary import TypeMap, Vocabulary, each, lower
from ._frontier import best
from .groups import Groups, choice_table
from .table import FILE, Array, Table


@cache
def settings_of(lang: str) -> dict[str, str]:
    return {name: value for name, value, *_ in (line.split() for _, line in Language(lang).lines("attachment.txt"))}


def columns(groups: Groups, numbers: TypeMap) -> tuple[Array, Array, Array, Array]:
    """Each candidate's head, kind, preposition and dependent, with the words as `numbers` has them."""
    lemmas, row, head = numbers[groups.analysis.lemma[groups.word]], groups.row, groups.head
    return lemmas[head], groups.kind[head], numbers[groups.preposition][row], lemmas[groups.phrase[row]]


class Stage:
    """It runs last, so that anaphora reads the cascade's own links, on which its model was trained."""

    def __init__(self, language: Language, vocabulary: Vocabulary, table: Table | None = None) -> None:
        if table is None:
            table = Table.read(path := language.file(FILE)).check(language.code, str(path))
        self._table, self._settings = table, settings_of(language.code)
        self._numbers = TypeMap(vocabulary, lambda words: table.numbers(each(lower, words)))
        self._preposition = vocabulary.number("PREP")

    def weights(self, groups: Groups) -> Array:
        return self._table.weigh(*columns(groups, self._numbers))

    def choices(self, groups: Groups) -> Array:
        scores = groups.scores(self._settings) + self.weights(groups)
        return choice_table(groups.row, groups.back, groups.loose, scores)

    def __call__(self, analysis: Analysis) -> None:
        if np.any(analysis.chunks.label == self._preposition):
            groups = Groups(analysis)
            analysis.relations = groups.moved(best(self.choices(groups), groups.steps))
