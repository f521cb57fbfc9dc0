from typing import Any

import numpy as np
from numpy.typing import NDArray

def spell(written: list[str], plain: list[str]) -> NDArray[np.uint32]:
    """For each word, the attributes that come from its spelling alone: those before `cluster`."""

class Batch:
    """Texts to label. `types` is indexed by `forms`; `allowed` holds each word's possible labels, as bits."""

    def __init__(
        self,
        types: NDArray[np.uint32],
        forms: NDArray[np.int32],
        sentences: NDArray[np.int32],
        documents: NDArray[np.int32],
        listed: NDArray[np.uint32],
        allowed: NDArray[np.uint32],
    ) -> None: ...

class Field:
    def __init__(
        self, templates: NDArray[np.int32], keys: NDArray[Any], weights: NDArray[Any], moves: NDArray[Any], scale: float
    ) -> None: ...
    def label(self, batch: Batch) -> NDArray[np.uint8]: ...

class Learner(Field):
    """Changes `keys`, `weights` and `moves` in place. It takes in new features only if `grow`."""

    def __init__(
        self,
        templates: NDArray[np.int32],
        keys: NDArray[np.uint32],
        weights: NDArray[np.float32],
        moves: NDArray[np.float32],
        rate: float,
        dropout: float,
        grow: bool,
    ) -> None: ...
    def learn(self, batch: Batch, order: NDArray[np.int32]) -> None:
        """One gradient step for each stretch of the texts numbered in `order`."""
