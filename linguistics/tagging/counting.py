"""Counts a treebank's words into the arrays of a `Dictionary`."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..lexicon.outputs import edit
from ..vocabulary import fold
from ._kernels import hashes, spellings
from .dictionary import LONGEST_ENDING, tagged_keys

Entry = tuple[str, int, int, str]  # word and lemma in lower case, with the part of speech and features between

_RARE = 10  # endings are learned from words no commoner than this, which are the most like unseen ones
_FEWEST_TYPES = 3
_SMALLEST_SHARE = 0.12
_ACCENTED = 0.002  # a letter belongs to the language if this share of the words has it


class Counts:
    """The distinct entries of a treebank. `arrays` makes the dictionary of any part of it."""

    def __init__(self, entries: Sequence[Entry]) -> None:
        words, upos, feats, lemmas = (list(column) for column in zip(*entries, strict=True))
        plain = [fold(word) for word in words]
        changes = [edit(word, lemma) for word, lemma in zip(plain + words, lemmas * 2, strict=True)]
        edits, numbers = np.unique([f"{drop} {add}" for drop, add in changes], return_inverse=True)
        self._edit, self._spelled_edit = numbers.astype(np.min_scalar_type(len(edits))).reshape(2, -1)
        self._dropped = np.array([drop for drop, _ in changes[len(words) :]])
        self._bundles, numbers = np.unique(np.array(feats, np.uint64), return_inverse=True)
        self._feats = numbers.astype(np.min_scalar_type(len(self._bundles)))
        self._upos = np.array(upos, np.uint8)
        self._key, self._spelling = hashes(plain), hashes(words).astype(np.uint32)
        self._suffixes = spellings(words)[:, :LONGEST_ENDING]
        self._lemmas = tagged_keys(hashes(lemmas), self._upos)
        accents: dict[str, str] = {}
        for letter, count in sorted(Counter("".join(words)).items()):
            if fold(letter) != letter and count >= _ACCENTED * len(words):
                accents[fold(letter)] = accents.get(fold(letter), "") + letter
        self.meta = {"edits": edits.tolist(), "accents": accents}

    def arrays(self, counts: NDArray[np.int64]) -> dict[str, NDArray[Any]]:
        """The dictionary of a text that has each entry so many times."""
        order = np.lexsort((-counts, self._key))
        order = order[counts[order] > 0]
        columns = {"key": self._key, "spelling": self._spelling, "upos": self._upos, "feats": self._feats}
        columns |= {"edit": self._edit, "count": counts.astype(np.uint32)}
        return {
            **{f"words.{name}": column[order] for name, column in columns.items()},
            **self._endings((counts > 0) & (counts <= _RARE)),
            "lemmas": np.unique(self._lemmas[order]),
            "bundles": self._bundles,
        }

    def _endings(self, rare: NDArray[np.bool_]) -> dict[str, NDArray[Any]]:
        entries, lengths = np.nonzero(rare[:, None] & (self._dropped[:, None] <= np.arange(1, LONGEST_ENDING + 1)))
        keys = tagged_keys(self._suffixes[entries, lengths], self._upos[entries])
        outputs = self._spelled_edit[entries].astype(np.uint64) * np.uint64(len(self._bundles)) + self._feats[entries]
        rules = keys.astype(np.uint64) << np.uint64(32) | outputs
        _, firsts, counts = np.unique(rules, return_index=True, return_counts=True)
        keys, entries = keys[firsts], entries[firsts]
        groups = np.unique(keys, return_inverse=True)[1]
        totals = np.bincount(groups, counts)[groups]
        kept = np.lexsort((-counts, keys))
        kept = kept[((totals >= _FEWEST_TYPES) & (counts >= _SMALLEST_SHARE * totals))[kept]]
        return {
            "endings.key": keys[kept],
            "endings.feats": self._feats[entries[kept]],
            "endings.edit": self._spelled_edit[entries[kept]],
            "endings.share": (100 * counts / (totals + 1))[kept].astype(np.uint8),
        }
