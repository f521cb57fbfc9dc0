"""Each synset's words, sense keys and gloss in one language, compressed a block at a time."""

import zlib
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...tables import Tables

_BLOCK = 64


class Record(NamedTuple):
    words: list[str]  # as written, with spaces
    keys: list[str]  # what follows `%` in each word's sense key
    gloss: str


def pack_records(records: Sequence[Record]) -> dict[str, NDArray[Any]]:
    lines = [f"{'|'.join(words)}\t{'|'.join(keys)}\t{gloss}" for words, keys, gloss in records]
    blocks = [zlib.compress("\n".join(lines[at : at + _BLOCK]).encode(), 9) for at in range(0, len(lines), _BLOCK)]
    return {
        "records": np.frombuffer(b"".join(blocks), np.uint8),
        "blocks": np.cumsum([0, *map(len, blocks)]).astype(np.int32),
    }


class Records:
    def __init__(self, tables: Tables) -> None:
        self._tables, self._data, self._starts = tables, tables["records"], tables["blocks"]
        self._lines = lru_cache(2048)(self._unpack)

    def __getitem__(self, number: int) -> Record:
        words, keys, gloss = self._lines(number // _BLOCK)[number % _BLOCK].split("\t")
        return Record(words.split("|") if words else [], keys.split("|") if keys else [], gloss)

    def _unpack(self, block: int) -> list[str]:
        try:
            return zlib.decompress(self._data[self._starts[block] : self._starts[block + 1]].data).decode().split("\n")
        except zlib.error:
            raise self._tables.damaged("its glosses cannot be unpacked") from None
