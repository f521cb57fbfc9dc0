"""Reads one immutable segment file. docs/index-format.md lists its arrays."""

from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ..linguistics.tables import Tables
from ..linguistics.vocabulary import ragged
from ._postings import keys_of
from .columns import Column
from .postings import Keys

if TYPE_CHECKING:
    from .store import Store

REMEDY = "Restore the index from a copy, or index the collection again into a new folder"


class Segment:
    """Documents are numbered from 0. A segment knows nothing of deletions."""

    def __init__(self, path: Path) -> None:
        self.tables = Tables(path, REMEDY)
        self.size: int = self.tables.meta["documents"]
        self.layers: list[str] = self.tables.meta["layers"]
        self._columns: dict[str, Column] = {}
        self._words: dict[str, list[str]] = {}

    def __getitem__(self, name: str) -> Column:
        if name not in self._columns:
            self._columns[name] = Column(self.tables, name)
        return self._columns[name]

    @cached_property
    def store(self) -> "Store":
        from .store import Store

        return Store(self.tables)

    def words(self, layer: str) -> list[str]:
        """The layer's terms, in the order of their keys."""
        from .store import unpack

        if (words := self._words.get(layer)) is None:
            words = self._words[layer] = unpack(self[f"{layer}.words"].whole())
        return words

    def forget_words(self) -> None:
        self._words = {}

    def ids(self, docs: NDArray[Any]) -> list[str]:
        starts, ends = self["id.offsets"].bounds(docs)
        data = self["id"].covering(starts, ends)[ragged(starts, ends - starts)]
        return data.tobytes().decode().split("\n")[:-1]

    def locate(self, ids: list[str], keys: Keys | None = None) -> tuple[NDArray[np.intp], NDArray[np.int64]]:
        """Every match of one of `ids` with a document: the id's place in the list, and the document."""
        keys = keys_of(ids) if keys is None else keys
        found, rows = self["id.keys"].find(keys)
        counts = np.maximum(self["id.keys"].search(keys[found] + np.uint64(1)) - rows, 1)
        found, docs = found.repeat(counts), self["id.docs"].take(ragged(rows, counts)).astype(np.int64)
        same = np.array([ids[at] == name for at, name in zip(found.tolist(), self.ids(docs), strict=True)], bool)
        return found[same], docs[same]

    def sequences(self, docs: NDArray[Any]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """How many content terms each document has, and those in turn: row * 2, plus 1 if it opens a sentence."""
        starts, ends = self["sequence.offsets"].bounds(docs)
        return ends - starts, self["sequence"].covering(starts, ends)[ragged(starts, ends - starts)].astype(np.int64)
