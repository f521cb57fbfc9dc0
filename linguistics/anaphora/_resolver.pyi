import numpy as np
from numpy.typing import NDArray

from ..analysis import Analysis, Column

SHAPE: tuple[int, int]
SIZES: dict[str, int]

class Batch:
    """The columns of an analysis that has some words, with the rows of `words.Words` for its forms and lemmas."""

    def __init__(
        self,
        analysis: Analysis,
        upos: NDArray[np.uint8],
        marks: NDArray[np.uint8],
        forms: Column,
        lemmas: Column,
        head_first: bool,
        drops_subjects: bool,
    ) -> None: ...
    def resolve(self, weights: NDArray[np.float32], thresholds: NDArray[np.float32]) -> tuple[Column, Column]:
        """Each word's antecedent and chain."""

    def learn(
        self,
        weights: NDArray[np.float32],
        thresholds: NDArray[np.float32],
        squares: NDArray[np.float32],
        order: Column,
        chains: Column,
        wanted: Column,
        rate: float,
        dropout: float,
        seed: int,
    ) -> None:
        """Resolves the texts in that order, correcting the weights after each anaphor but keeping its mistakes."""
