from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

def add_atoms(atoms: NDArray[np.uint64], column: NDArray[np.int32], table: NDArray[np.uint64]) -> None:
    """`atoms |= table[column]`, but for the first 64 bits, which are the features."""

class Matcher:
    def __init__(self, arrays: dict[str, NDArray[Any]], policies: Sequence[int]) -> None: ...
    def run(
        self, atoms: NDArray[np.uint64], sentences: NDArray[np.int32], edge: NDArray[np.uint64]
    ) -> tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.int32]]:
        """Rows of nodes (start, end, head, rule, first child, ...), of children (node, captures) and of links
        (head, dependent, label, node). The first nodes are the words."""
