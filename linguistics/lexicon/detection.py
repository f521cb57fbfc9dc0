"""Tells Spanish from English by how much likelier a text's first words are in one than in the other."""

import threading
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..language import LANGUAGES, Language
from ..vocabulary import TypeMap, Vocabulary
from .lexicon import Lexicon

_PREFIX = 400  # characters
_MOST_A_WORD, _MOST_A_NAME = 4.0, 1.0  # of evidence, as a log ratio
_ENOUGH = 2.5
_LARGEST_VOCABULARY = 200_000


class _Detector(threading.local):
    def __init__(self) -> None:
        self.vocabulary = Vocabulary()
        self.lexicons: list[Lexicon] = []
        self.evidence = TypeMap(self.vocabulary, self._weigh, np.float32)

    def _weigh(self, words: list[str]) -> NDArray[np.float32]:
        self.lexicons = self.lexicons or [Lexicon(Language(code)) for code in LANGUAGES]
        first, second = (lexicon.profiles(words) for lexicon in self.lexicons)
        # A form of the lexicon counts for something even if it is too rare to have been counted.
        logs = [np.maximum(rows[:, 2] / 10, 4 * (rows[:, 0] > 0)) for rows in (first, second)]
        capitals = np.where(logs[0] > logs[1], first[:, 3], second[:, 3])
        limit = np.where(capitals > 70, _MOST_A_NAME, _MOST_A_WORD) * [word.isalpha() or "'" in word for word in words]
        return np.clip(logs[0] - logs[1], -limit, limit)


_detector = _Detector()


def detect_languages(texts: Sequence[str]) -> list[str | None]:
    """The code of each text's language, or None where its words leave that open."""
    found: list[str | None] = []
    for start in range(0, len(texts), 2000):
        if len(_detector.vocabulary) > _LARGEST_VOCABULARY:
            _detector.__init__()
        documents, _, _, forms = _detector.vocabulary.tokenize([text[:_PREFIX] for text in texts[start : start + 2000]])
        running = np.concatenate([[0], np.cumsum(_detector.evidence[forms], dtype=np.float64)])
        totals = np.diff(running[documents]).round(3).tolist()
        found += [LANGUAGES[total < 0] if abs(total) >= _ENOUGH else None for total in totals]
    return found
