"""The stored weights: each combination is three word numbers packed in one key."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import PesquisaError
from ...tables import Tables, write_tables

FILE = "models/combinations"
FORMAT = "combinations 1"
BITS = 21
_REMEDY = "Learn it again with `pesquisa combinations learn`, or install Pesquisa again if it is the shipped one"

Array = NDArray[Any]


def packed(head: Array, preposition: Array, dependent: Array) -> Array:
    """Negative if any of the numbers is."""
    return head.astype(np.int64) << 2 * BITS | preposition.astype(np.int64) << BITS | dependent


def unpacked(keys: Array) -> Array:
    return np.stack([keys >> 2 * BITS, keys >> BITS, keys]) & (1 << BITS) - 1


@dataclass
class Table:
    """Word 0 is the empty string, which stands for any word. `lang` is empty if the language is not known."""

    lang: str
    words: list[str]
    keys: Array  # ascending
    weights: Array  # natural logarithms
    counts: Array  # p+

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return dict(zip(self.words, range(len(self.words)), strict=True))

    def numbers(self, words: list[str]) -> Array:
        return np.array([self._numbers.get(word, -1) for word in words], np.int32)

    def find(self, keys: Array) -> Array:
        """The weight of each key; 0 if it has none."""
        if not len(self.keys):
            return np.zeros(keys.shape)
        at = np.minimum(self.keys.searchsorted(keys), len(self.keys) - 1)
        return np.where(self.keys[at] == keys, self.weights[at], 0).astype(np.float64)

    def write(self, path: Path) -> None:
        arrays = {"keys": self.keys, "weights": self.weights, "counts": self.counts}
        write_tables(path, arrays, {"format": FORMAT, "language": self.lang, "words": self.words})

    @classmethod
    def read(cls, path: Path) -> "Table":
        file = Tables(path, _REMEDY)
        if file.meta.get("format") != FORMAT:
            raise PesquisaError(
                "bad-model", "it holds no word combinations that this release can read", _REMEDY, str(path)
            )
        file.verify()
        return cls(file.meta["language"], file.meta["words"], file["keys"], file["weights"], file["counts"])
