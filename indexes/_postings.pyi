import numpy as np
from numpy.typing import NDArray

_Keys = NDArray[np.uint64]
_Ints = NDArray[np.int32]
_Longs = NDArray[np.int64]
_Bytes = NDArray[np.uint8]

def keys_of(strings: list[str]) -> _Keys:
    """The 64-bit key of each string. Indexes store these, so the function can never change."""

def joint_keys(first: _Keys, second: _Keys) -> _Keys:
    """The key of each ordered pair of keys. Indexes store these too."""

class KeyNumbers:
    """Numbers keys from 0, in the order met."""

    def number(self, keys: _Keys) -> tuple[_Ints, _Ints]:
        """The number of each key, and where in `keys` the new ones first stand."""

    def keys(self) -> _Keys: ...

def invert(terms: _Ints, documents: _Longs, count: int, positional: bool) -> tuple[_Longs, _Ints, _Ints, _Ints]:
    """Offsets, documents, frequencies and positions of `count` terms, from each document's run of `terms`."""

def encode_postings(offsets: _Longs, docs: _Ints, tfs: _Ints) -> tuple[_Bytes, _Longs]:
    """The bytes, and how many of them each term takes."""

def encode_positions(offsets: _Longs, tfs: _Ints, positions: _Ints) -> tuple[_Bytes, _Longs]: ...
def decode_postings(
    data: _Bytes, starts: _Longs, counts: _Longs, targets: _Longs, base: int, docs: _Ints, tfs: _Ints
) -> None:
    """Writes the `counts[t]` postings at `data[starts[t]:]` to `targets[t]` onwards, adding `base` to documents."""

def decode_positions(
    data: _Bytes, starts: _Longs, counts: _Longs, targets: _Longs, firsts: _Longs, positions: _Ints
) -> None:
    """The same for positions; those of posting `p` go to `firsts[p]:firsts[p + 1]`."""
