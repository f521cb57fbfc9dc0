from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

class Scanner:
    def __init__(
        self,
        move: Callable[[int, int], int],
        accepted: list[list[int]],
        conditions: list[list[tuple[int, bool, bool, int, int]]],
        is_named: Callable[[int, int], bool],
        value: Callable[[int, list[int]], int],
    ) -> None:
        """Each rule's conditions are (number, before, wanted, tags, feats). `is_named` says whether the condition of
        that number names a form; `value` gives that of a rule's match on some forms, or 0 to reject it."""
    def forget(self, most: int) -> None:
        """Drops the remembered values if they take more than this many slots."""
    def scan(
        self,
        symbols: NDArray[np.int32],
        sentences: NDArray[np.int32],
        forms: NDArray[np.int32],
        upos: NDArray[np.uint8],
        feats: NDArray[np.uint64],
    ) -> list[int]:
        """Start, end, rule and value of each match, one after another."""
