"""Facts about word types, computed once each, so that running text is only columns of integers."""

import unicodedata
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from ._tokens import Vocabulary, gather, unmarked

__all__ = ["TypeMap", "Vocabulary", "each", "fold", "is_word", "lower", "ragged"]


class TypeMap:
    """A function of strings, applied to columns of their numbers: `TypeMap(vocabulary, lengths)[words.form]`.

    `compute` gets the strings not met before and returns a value for each, or a row of `width` values.
    """

    def __init__(
        self,
        vocabulary: Vocabulary,
        compute: Callable[[list[str]], ArrayLike],
        dtype: DTypeLike = np.int32,
        width: int | None = None,
    ) -> None:
        self._vocabulary = vocabulary
        self._compute = compute
        self._known = np.zeros(0, np.uint8)
        self._values: NDArray[Any] = np.zeros((0,) if width is None else (0, width), dtype)

    def __getitem__(self, numbers: NDArray[np.int32]) -> NDArray[Any]:
        rows = np.ascontiguousarray(numbers, np.int32).reshape(-1)
        table = self.table(rows)
        if table.dtype.hasobject or not table.size:
            return table.take(numbers, axis=0)
        found = np.empty((*np.shape(numbers), *table.shape[1:]), table.dtype)
        gather(table.reshape(-1).view(np.uint8), table.strides[0], rows, found.reshape(-1).view(np.uint8))
        return found

    def table(self, numbers: NDArray[np.int32]) -> NDArray[Any]:
        """The values by string number, filled in for `numbers` at least: what a kernel indexes for itself."""
        if len(self._known) < len(self._vocabulary):
            extra = 2 * len(self._vocabulary) - len(self._known)
            self._known = np.concatenate([self._known, np.zeros(extra, np.uint8)])
            self._values = np.concatenate(
                [self._values, np.zeros((extra, *self._values.shape[1:]), self._values.dtype)]
            )
        if new := unmarked(self._known, np.ascontiguousarray(numbers, np.int32).reshape(-1)):
            try:
                values = self._compute([*map(self._vocabulary.strings.__getitem__, new)])
                self._values[new] = values
            except BaseException:
                self._known[new] = 0
                raise
        return self._values


def ragged(starts: NDArray[Any], counts: NDArray[Any]) -> NDArray[np.int64]:
    """`range(start, start + count)` for each start and count, one after another."""
    ends = np.cumsum(counts, dtype=np.int64)
    return np.arange(ends[-1] if len(ends) else 0) + np.repeat(starts - (ends - counts), counts)


class _Unaccented(dict[int, str]):
    """A `str.translate` table, filled on demand, that strips the marks of every Latin letter but ñ."""

    def __missing__(self, code: int) -> str:
        letter = chr(code)
        if letter not in "ñºª" and (code < 0x370 or 0x1E00 <= code < 0x1F00 or 0xFB00 <= code < 0xFB07):
            letter = "".join(c for c in unicodedata.normalize("NFKD", letter) if not unicodedata.combining(c))
        self[code] = letter
        return letter


_UNACCENTED = _Unaccented()


def lower(word: str) -> str:
    """Case-folded, with a plain apostrophe."""
    return word.lower() if word.isascii() else word.casefold().replace("’", "'").replace("´", "'")


def fold(word: str) -> str:
    """Case-folded and without accents; ñ is a letter, and stays."""
    return word.lower() if word.isascii() else lower(word).translate(_UNACCENTED)


def each(change: Callable[[str], str], words: Sequence[str]) -> list[str]:
    """`lower` or `fold` of many words, in one call."""
    changed = change("\n".join(words)).split("\n")
    return changed if len(changed) == len(words) else [change(word) for word in words]


def is_word(form: str) -> bool:
    """Whether the token holds a letter or a digit, unlike punctuation and symbols."""
    return form[:1].isalnum() or any(map(str.isalnum, form))
