"""A batch's words as Python lists, which the stages after the cascades read one at a time."""

import numpy as np

from ..linguistics.analysis import Analysis, Column
from ..linguistics.tags import FEATURE_BIT, UPOS
from ..linguistics.vocabulary import fold


def _folded(analysis: Analysis, column: Column) -> list[str]:
    types, where = np.unique(column, return_inverse=True)
    strings = analysis.vocabulary.strings
    return np.array([fold(strings[number]) for number in types.tolist()], object)[where].tolist()


class Words:
    """Words and sentences are numbered through the batch. Forms and lemmas have neither case nor accents."""

    def __init__(self, analysis: Analysis) -> None:
        self.analysis = analysis
        self.form, self.lemma = _folded(analysis, analysis.words.form), _folded(analysis, analysis.lemma)
        self.tag: list[str] = np.array(UPOS, object)[analysis.upos].tolist()
        self.sentence_starts: list[int] = analysis.sentences.tolist()
        sizes = np.diff(analysis.sentences)
        self.sentence: list[int] = np.repeat(np.arange(len(sizes)), sizes).tolist()
        self.document: list[int] = analysis.words.owners().tolist()
        amounts, strings = analysis.amounts, analysis.vocabulary.strings
        ends, values = amounts.end.tolist(), amounts.value.tolist()
        self._amounts = {end - 1: strings[value] for end, value in zip(ends, values, strict=True)}

    def has(self, word: int, feature: str) -> bool:
        return bool(int(self.analysis.feats[word]) & FEATURE_BIT[feature])

    def sentence_of(self, word: int) -> range:
        number = self.sentence[word]
        return range(self.sentence_starts[number], self.sentence_starts[number + 1])

    def offsets(self, start: int, end: int) -> tuple[int, int]:
        return int(self.analysis.words.start[start]), int(self.analysis.words.end[end - 1])

    def text(self, start: int, end: int) -> str:
        """As written, with its white space collapsed."""
        first, last = self.offsets(start, end)
        return " ".join(self.analysis.texts[self.document[start]][first:last].split())

    def amount(self, start: int, end: int) -> str:
        """The value of the last number, date or amount that ends among these words."""
        return next((self._amounts[word] for word in reversed(range(start, end)) if word in self._amounts), "")
