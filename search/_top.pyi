import numpy as np
from numpy.typing import NDArray

_Ints = NDArray[np.int32]
_Longs = NDArray[np.int64]
_Floats = NDArray[np.float32]
_Doubles = NDArray[np.float64]
_Bytes = NDArray[np.uint8]

def select(
    offsets: _Longs, docs: _Ints, scores: _Longs, k: int, id_data: _Bytes, id_offsets: _Longs
) -> tuple[_Longs, _Ints, _Longs]:
    """The best `k` of each query's scored documents, best first."""

def top(
    clauses: _Longs,
    starts: _Longs,
    stops: _Longs,
    weights: _Doubles,
    highs: _Longs,
    lows: _Longs,
    docs: _Ints,
    impacts: _Floats,
    prior: _Floats,
    prior_weights: _Doubles,
    allowed: _Bytes,
    k: int,
    id_data: _Bytes,
    id_offsets: _Longs,
    prune: bool,
    window: int,
) -> tuple[_Longs, _Ints, _Longs]:
    """MaxScore, a term at a time within each `window` of documents.

    Query `q` has the clauses `clauses[q]:clauses[q + 1]`, highest bound first.

    A clause adds its weight times the impact to each document of a list that is not empty: never more than its high,
    which is not negative, nor less than its low, which is not positive. `prior`, never positive, is added once to
    every matching document. `prior` and `allowed` may be empty.
    """

def unite(
    groups: _Longs, starts: _Longs, stops: _Longs, weights: _Doubles, docs: _Ints, tfs: _Ints
) -> tuple[_Longs, _Ints, _Floats]:
    """One list for each group of lists, with the weighted sum of their frequencies."""

def project(offsets: _Longs, rows: _Ints, vectors: _Floats) -> _Floats:
    """For each sequence of rows, the sum of their vectors weighted by 1 + log(count), of length one. -1 is no row."""

def densest(
    clauses: _Longs,
    keys: NDArray[np.uint64],
    weights: _Doubles,
    candidates: _Longs,
    slots: _Longs,
    offsets: _Longs,
    sequence: NDArray[np.uint64],
    opens: _Bytes,
    nearness: _Doubles,
    sentence_gap: int,
) -> _Doubles:
    """For each candidate, the most that its query's terms weigh around one of them, each by its nearest occurrence.

    A query's `keys` are sorted. Candidate `c` has the terms `offsets[slots[c]]:offsets[slots[c] + 1]` of `sequence`.
    """

def edit_distances(word: str, others: list[str], limit: int) -> _Ints:
    """Insertions, deletions, substitutions and swaps of neighbours; `limit + 1` for anything further."""
