"""What a treebank says of words out of context: counts of their readings, and of the readings of their endings.

Words are kept as hashes and lemmas as edits, so the whole is a few sorted arrays that are searched a batch at a time.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..tables import Tables
from ..vocabulary import ragged

LONGEST_ENDING = 5


def tagged_keys(keys: NDArray[Any], upos: NDArray[Any]) -> NDArray[np.uint32]:
    """A key for each pair of a hash and a part of speech."""
    return keys.astype(np.uint32) + upos.astype(np.uint32) * np.uint32(0x9E3779B1)


def find(sorted_keys: NDArray[Any], keys: NDArray[Any]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Every match: which of `keys` it is of, and where it is in `sorted_keys`."""
    starts = sorted_keys.searchsorted(keys)
    counts = sorted_keys.searchsorted(keys, "right") - starts
    return np.repeat(np.arange(len(keys)), counts), ragged(starts, counts)


class Dictionary:
    """An entry is a reading of a word: `key` hashes the word without accents, and `spelling` with them.

    `feats` and `edit` are places in `bundles` and `edits`. An entry's edit applies to the unaccented word, an
    ending's to the word as it is spelled. The entries of a key come commonest first.
    """

    def __init__(self, arrays: Tables | Mapping[str, NDArray[Any]], meta: Mapping[str, Any]) -> None:
        self.key, self.spelling, self.upos, self.feats, self.edit, self.count = (
            arrays[f"words.{name}"] for name in ("key", "spelling", "upos", "feats", "edit", "count")
        )
        self.ending_key, self.ending_feats, self.ending_edit, self.ending_share = (
            arrays[f"endings.{name}"] for name in ("key", "feats", "edit", "share")
        )
        self.lemmas, self.bundles = arrays["lemmas"], arrays["bundles"]
        self.accents: dict[str, str] = meta["accents"]  # the letters that each plain one may stand for
        self._edits: list[str] = meta["edits"]

    def lemma(self, word: str, edit: int) -> str:
        drop, _, add = self._edits[edit].partition(" ")
        return word[: max(len(word) - int(drop), 0)] + add

    def entries(
        self, keys: NDArray[np.uint64], spellings: NDArray[np.uint32], bare: NDArray[np.bool_]
    ) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """Each word's entries, as by `find`: those of its own spelling.

        A word without accents has those of any spelling if it is `bare`, or if its own has none.
        """
        owners, found = find(self.key, keys)
        same = self.spelling[found] == spellings[owners]
        lacking = (spellings == keys.astype(np.uint32)) & (np.bincount(owners[same], minlength=len(keys)) == 0)
        kept = same | (bare | lacking)[owners]
        return owners[kept], found[kept]

    def endings(self, suffixes: NDArray[np.uint32], upos: NDArray[Any]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The rules of each word's longest known ending, as by `find`. `suffixes` has a column for each length."""
        keys = tagged_keys(suffixes, upos[:, None])
        known = contains(self.ending_key, keys)
        return find(self.ending_key, keys[np.arange(len(keys)), LONGEST_ENDING - 1 - known[:, ::-1].argmax(axis=1)])


def contains(sorted_keys: NDArray[Any], keys: NDArray[Any]) -> NDArray[np.bool_]:
    if not len(sorted_keys):
        return np.zeros(keys.shape, bool)
    return sorted_keys.take(sorted_keys.searchsorted(keys), mode="clip") == keys
