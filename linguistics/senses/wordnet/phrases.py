"""Finds multiword entries in running text, by hashes of their words."""

from collections.abc import Iterable, Sequence
from typing import Any
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from ...vocabulary import fold

LONGEST_PHRASE = 6
_MIX = 0x9E3779B97F4A7C15
_FILTER_BITS = 21

Phrase = tuple[Sequence[str], int]  # its words, and its entry


def word_hash(word: str) -> int:
    return crc32(fold(word).encode("utf-8", "replace"))


def pack_phrases(phrases: Iterable[Phrase]) -> dict[str, NDArray[Any]]:
    """Sorted hashes with their entries, and a bit filter of every start of a phrase. The first of equals wins."""
    entries: dict[int, int] = {}
    starts = []
    for words, entry in phrases:
        key = 0
        for at, word in enumerate(words):
            key = (key + word_hash(word) + 1) * _MIX % 2**64
            if at:
                starts.append(key >> 64 - _FILTER_BITS)
        entries.setdefault(key, entry)
    marks = np.zeros(1 << _FILTER_BITS, bool)
    marks[starts] = True
    keys = sorted(entries)
    return {
        "phrase_keys": np.array(keys, np.uint64),
        "phrase_entries": np.array([entries[key] for key in keys], np.int32),
        "phrase_filter": np.packbits(marks, bitorder="little"),
    }


class Phrases:
    def __init__(self, arrays: Any) -> None:
        self._keys, self._entries, self._filter = (arrays[f"phrase_{name}"] for name in ("keys", "entries", "filter"))

    def find(self, forms: NDArray[Any], lemmas: NDArray[Any], room: NDArray[Any]) -> NDArray[np.int64]:
        """Rows of start, length and entry, which may overlap. Words are `word_hash`es; `room` counts the words from
        each to the end of its sentence. The first word, the last or all may be inflected.
        """
        found = [np.zeros((0, 3), np.int64)]
        if not len(self._keys):
            return found[0]
        forms, lemmas, mix = forms.astype(np.uint64) + 1, lemmas.astype(np.uint64) + 1, np.uint64(_MIX)
        inflected = forms != lemmas
        open_ended = room > 1
        for first, inner, last, starts in (
            (forms, forms, forms, open_ended),
            (lemmas, forms, forms, open_ended & inflected),
            (lemmas, lemmas, lemmas, open_ended & inflected),
            (forms, forms, lemmas, open_ended),
        ):
            at = np.flatnonzero(starts)
            key = first[at] * mix
            for size in range(2, LONGEST_PHRASE + 1):
                grown = (key + inner[at + (size - 1)]) * mix
                alive = self._may_start(grown)
                if last is inner:
                    ends, whole = alive, grown[alive]
                else:
                    ends = np.flatnonzero(inflected[at + (size - 1)])
                    whole = (key[ends] + last[at[ends] + (size - 1)]) * mix
                    passed = self._may_start(whole)
                    ends, whole = ends[passed], whole[passed]
                place = self._keys.searchsorted(whole).clip(max=len(self._keys) - 1)
                hits = self._keys[place] == whole
                found.append(np.column_stack([at[ends[hits]], np.full(hits.sum(), size), self._entries[place[hits]]]))
                alive = alive[room[at[alive]] > size]
                at, key = at[alive], grown[alive]
                if not len(at):
                    break
        return np.concatenate(found)

    def _may_start(self, keys: NDArray[np.uint64]) -> NDArray[np.intp]:
        bits = (keys >> np.uint64(64 - _FILTER_BITS)).view(np.int64)
        return np.flatnonzero(self._filter.take(bits >> 3) >> (bits & 7).astype(np.uint8) & 1 != 0)
