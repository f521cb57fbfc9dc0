"""Arrays of a segment file with a checksum per page, checked when the page is first read.

Opening a segment thus costs nothing, and yet a damaged byte is never taken for data.
"""

import zlib
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ..linguistics.tables import Tables, TableWriter
from ..linguistics.vocabulary import ragged

_PAGE = 1 << 15
_FEW_PAGES = 8  # checking these at once is cheaper than keeping track of them


def stream_column(writer: TableWriter, name: str, dtype: DTypeLike, parts: Iterable[NDArray[Any]]) -> None:
    """Writes the parts as one array, and the checksums of its pages as another."""
    sums: list[int] = []

    def summed() -> Iterator[NDArray[Any]]:
        room = 0
        for part in parts:
            stored = np.ascontiguousarray(part, np.dtype(dtype).newbyteorder("<"))
            data = stored.view(np.uint8).data
            while len(data):
                if not room:
                    sums.append(0)
                    room = _PAGE
                piece, data = data[:room], data[room:]
                sums[-1] = zlib.crc32(piece, sums[-1])
                room -= len(piece)
            yield stored

    writer.stream(name, dtype, summed())
    writer.add(f"{name}.crc", np.array(sums, np.uint32))


def add_column(writer: TableWriter, name: str, values: NDArray[Any]) -> None:
    stream_column(writer, name, values.dtype, [values])


def add_counts(writer: TableWriter, name: str, values: NDArray[Any]) -> None:
    """Writes numbers that are never negative, in the narrowest type that holds them."""
    stream_column(writer, name, np.min_scalar_type(int(values.max(initial=0))), [values])


class Column:
    def __init__(self, tables: Tables, name: str) -> None:
        self._tables, self._name = tables, name
        self._values = tables[name]
        self._sums = tables[f"{name}.crc"]
        self._unchecked = np.ones(len(self._sums), bool)
        self._sound = False

    def __len__(self) -> int:
        return len(self._values)

    def whole(self) -> NDArray[Any]:
        if not self._sound:
            self._check(np.flatnonzero(self._unchecked))
        return self._values

    def covering(self, starts: NDArray[Any], ends: NDArray[Any]) -> NDArray[Any]:
        """The whole array, of which only `starts[i]:ends[i]` may be read."""
        if self._sound or len(self._sums) <= _FEW_PAGES:
            return self.whole()
        per_page = _PAGE // self._values.itemsize
        first = starts // per_page
        pages = ragged(first, (ends + per_page - 1) // per_page - first)
        self._check(pages[self._unchecked[pages]])
        return self._values

    def span(self, start: int, end: int) -> NDArray[Any]:
        return self.covering(np.array([start], np.int64), np.array([end], np.int64))[start:end]

    def take(self, rows: NDArray[Any]) -> NDArray[Any]:
        return self.covering(rows, rows + 1)[rows]

    def bounds(self, rows: NDArray[Any]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """In a column of offsets, where each row starts and ends."""
        values = self.covering(rows, rows + 2)
        return values[rows].astype(np.int64), values[rows + 1].astype(np.int64)

    def search(self, keys: NDArray[Any]) -> NDArray[np.intp]:
        """In a sorted column, the first row at or above each key. Right whenever the rows on both sides are sound."""
        rows = self._values.searchsorted(keys)
        self.covering(np.maximum(rows - 1, 0), np.minimum(rows + 1, len(self)))
        return rows

    def find(self, keys: NDArray[Any]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """In a sorted column: which of the keys are there, and in which rows."""
        rows = self.search(keys)
        found = np.flatnonzero(self._values.take(rows, mode="clip") == keys) if len(self) else rows[:0]
        return found, rows[found]

    def _check(self, pages: NDArray[Any]) -> None:
        data = self._values.view(np.uint8).data
        for page in set(pages.tolist()):
            if zlib.crc32(data[page * _PAGE : (page + 1) * _PAGE]) != self._sums[page]:
                raise self._tables.damaged(f"'{self._name}' fails its checksum")
            self._unchecked[page] = False
        self._sound = not self._unchecked.any()
