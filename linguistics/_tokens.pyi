from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

class Vocabulary:
    """Numbers strings in order of arrival. Number 0 is the empty string."""

    @property
    def strings(self) -> list[str]: ...
    def __len__(self) -> int: ...
    def number(self, string: str) -> int: ...
    def numbers(self, strings: Iterable[str]) -> NDArray[np.int32]: ...
    def tokenize(
        self, texts: Sequence[str]
    ) -> tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.int32], NDArray[np.int32]]:
        """Where each text's tokens begin (and the last one's end); then each token's start, end and NFC form."""

def unmarked(marks: NDArray[np.uint8], numbers: NDArray[np.int32]) -> list[int]:
    """The distinct numbers that had no mark, in order. They have one afterwards."""

def gather(table: NDArray[np.uint8], size: int, rows: NDArray[np.int32], out: NDArray[np.uint8]) -> None:
    """`take` for rows of `size` bytes, without NumPy's copy of the indexes to 64 bits. They are not checked."""
