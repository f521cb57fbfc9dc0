"""Posting lists in memory."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Keys = NDArray[np.uint64]


def offsets_of(counts: NDArray[Any] | list[int]) -> NDArray[np.int64]:
    """Where each run starts when runs of these lengths lie end to end, and then their total."""
    offsets = np.zeros(len(counts) + 1, np.int64)
    np.cumsum(counts, out=offsets[1:])
    return offsets


class Postings(NamedTuple):
    """Several lists end to end. List `t` is `offsets[t]:offsets[t + 1]`, in document order."""

    offsets: NDArray[np.int64]
    docs: NDArray[np.int32]
    tfs: NDArray[Any]
    positions: NDArray[np.int32]  # `tfs[p]` of them for each posting in turn, or none if they were not asked for

    @property
    def counts(self) -> NDArray[np.int64]:
        return self.offsets[1:] - self.offsets[:-1]

    def totals(self) -> NDArray[Any]:
        """The sum of each list's frequencies."""
        totals, filled = np.zeros(len(self.offsets) - 1), np.flatnonzero(self.counts)
        totals[filled] = np.add.reduceat(self.tfs, self.offsets[filled], dtype=np.float64)
        return totals

    def keep(self, wanted: NDArray[np.bool_]) -> "Postings":
        """Only the postings marked in `wanted`."""
        positions = self.positions[wanted.repeat(self.tfs)] if len(self.positions) else self.positions
        kept = np.flatnonzero(wanted)
        return Postings(kept.searchsorted(self.offsets).astype(np.int64), self.docs[kept], self.tfs[kept], positions)
