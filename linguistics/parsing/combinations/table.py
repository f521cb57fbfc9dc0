"""The stored weights. A key packs the numbers of a head, its kind, a preposition and a dependent; 0 stands for any."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import PesquisaError
from ...tables import Tables, write_tables
from ._lookup import Places

FILE = "models/combinations"
FORMAT = "combinations 1"
KINDS = ("", "NOUN", "VERB", "ADJ", "PROPN", "PRON")  # the last is any other noun phrase, such as a number
_BITS = 20
_REMEDY = "Learn it again with `pesquisa combinations learn`, or install Pesquisa again if it is the shipped one"

Array = NDArray[Any]


def packed(head: Any, kind: Any, preposition: Any, dependent: Any) -> Array:
    """Negative if any of the numbers is."""
    return ((np.asarray(head, np.int64) << 3 | kind) << _BITS | preposition) << _BITS | dependent


def unpacked(keys: Array) -> tuple[Array, Array, Array, Array]:
    word = (1 << _BITS) - 1
    return keys >> 2 * _BITS + 3, keys >> 2 * _BITS & 7, keys >> _BITS & word, keys & word


def levels(head: Array, kind: Array, preposition: Array, dependent: Array) -> list[Array]:
    """The keys whose weights add up to that of a combination, from the most general to the whole triple."""
    return [
        packed(0, kind, preposition, 0),
        packed(head, kind, preposition, 0),
        packed(0, kind, preposition, dependent),
        packed(head, 0, preposition, dependent),
    ]


class Numbering(dict[str, int]):
    """Numbers words as they come."""

    def __init__(self) -> None:
        super().__init__({"": 0})

    def __missing__(self, word: str) -> int:
        if len(self) >> _BITS:
            problem = f"the texts have over {1 << _BITS:,} different lemmas in their combinations"
            raise PesquisaError("too-large", problem, "Learn from a sample of them")
        return self.setdefault(word, len(self))


@dataclass
class Table:
    """`lang` is empty if the language is not known."""

    lang: str
    words: list[str]
    keys: Array  # ascending
    weights: Array  # natural logarithms
    counts: Array  # p+

    @classmethod
    def of(cls, lang: str, words: list[str], keys: Array, weights: Array, counts: Array) -> "Table":
        """Keeps only the words that the keys use."""
        head, kind, preposition, dependent = unpacked(keys)
        used = np.unique(np.concatenate([[0], head, preposition, dependent]))
        keys = packed(used.searchsorted(head), kind, used.searchsorted(preposition), used.searchsorted(dependent))
        order, words = keys.argsort(), [words[number] for number in used.tolist()]
        rounded = weights[order].astype(np.float16).astype(np.float32)  # as the file has them
        return cls(lang, words, keys[order], rounded, counts[order].astype(np.float32))

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return dict(zip(self.words[1:], range(1, len(self.words)), strict=True))

    @cached_property
    def _places(self) -> Places:
        return Places(self.keys)

    def numbers(self, words: list[str]) -> Array:
        """-1 for a word that it lacks."""
        return np.array([self._numbers.get(word, -1) for word in words], np.int32)

    def find(self, keys: Array, values: Array) -> Array:
        """Each key's entry in `weights` or `counts`; 0 if it has none."""
        return self._places.values(keys, values)

    def weigh(self, head: Array, kind: Array, preposition: Array, dependent: Array) -> Array:
        return np.sum([self.find(keys, self.weights) for keys in levels(head, kind, preposition, dependent)], axis=0)

    def write(self, path: Path) -> None:
        arrays = {"keys": self.keys, "weights": self.weights.astype(np.float16), "counts": self.counts}
        write_tables(path, arrays, {"format": FORMAT, "language": self.lang, "words": self.words})

    @classmethod
    def read(cls, path: Path) -> "Table":
        try:
            file = Tables(path, _REMEDY)
        except OSError as error:
            problem = f"it cannot be read: {error.strerror}"
            raise PesquisaError("unreadable-file", problem, "Check the path", str(path)) from None
        if file.meta.get("format") != FORMAT:
            problem = "it holds no word combinations that this release can read"
            raise PesquisaError("bad-model", problem, _REMEDY, str(path))
        file.verify()
        if not len(file["keys"]) == len(file["weights"]) == len(file["counts"]):
            raise file.damaged("its columns differ in length")
        weights = file["weights"].astype(np.float32)
        return cls(file.meta["language"], file.meta["words"], file["keys"], weights, file["counts"])

    def check(self, lang: str, place: str = "") -> "Table":
        if self.lang not in ("", lang):
            problem = f"the combinations were learned for '{self.lang}', not for '{lang}'"
            raise PesquisaError("bad-model", problem, f"Learn them from texts in '{lang}'", place)
        return self
