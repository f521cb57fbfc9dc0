from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

def minimise(words: list[str]) -> dict[str, NDArray[Any]]:
    """The arrays of the automaton of these sorted, distinct words, whose letters are below U+10000."""

class Automaton:
    def __init__(self, tables: Any, prefix: str = "") -> None: ...
    def index(self, word: str) -> int:
        """The word's rank, or -1."""

    def indexes(self, words: Iterable[str]) -> NDArray[np.int32]: ...
    def longest_ending(self, word: str) -> int:
        """In an automaton of reversed endings, the rank of the longest that the word has, or -1."""

    def word(self, rank: int) -> str: ...
