import numpy as np
from numpy.typing import NDArray

def hashes(strings: list[str]) -> NDArray[np.uint64]:
    """The same on every machine. Models store them."""

def spellings(words: list[str]) -> NDArray[np.uint32]:
    """A row for each word: hashes of its last 1 to 5 letters, of its first 2 to 4 and of its shape; a size class."""

class Learner:
    def __init__(self, size: int, margin: float, dropout: float) -> None: ...
    def averaged(self) -> NDArray[np.float64]: ...

class Context:
    def __init__(
        self,
        types: NDArray[np.uint32],
        rows: NDArray[np.int32],
        sentences: NDArray[np.int32],
        state: NDArray[np.uint32],
        templates: NDArray[np.int32],
        sought: NDArray[np.int32],
    ) -> None: ...
    def tag(
        self,
        weights: NDArray[np.int8],
        open_: NDArray[np.uint8],
        scores: NDArray[np.int16],
        margins: NDArray[np.int16],
        backwards: bool,
    ) -> None: ...
    def learn_tags(
        self,
        learner: Learner,
        order: NDArray[np.int64],
        open_: NDArray[np.uint8],
        gold: NDArray[np.uint8],
        backwards: bool,
    ) -> None: ...
    def choose(
        self, weights: NDArray[np.int8], candidates: NDArray[np.uint32], ranges: NDArray[np.int32]
    ) -> NDArray[np.int32]: ...
    def learn_choices(
        self,
        learner: Learner,
        order: NDArray[np.int64],
        candidates: NDArray[np.uint32],
        ranges: NDArray[np.int32],
        gold: NDArray[np.int32],
    ) -> None: ...

def viterbi(
    log_transitions: NDArray[np.float64], emissions: NDArray[np.float32], sentences: NDArray[np.int32]
) -> NDArray[np.uint8]:
    """The likeliest tags under a trigram model, whose last state is the edge. Each word needs an emission."""

def forward_backward(
    transitions: NDArray[np.float64], emissions: NDArray[np.float32], sentences: NDArray[np.int32]
) -> tuple[NDArray[np.float64], NDArray[np.float64], NDArray[np.float64]]:
    """Each sentence's log likelihood, each word's tag probabilities, and the expected count of each trigram."""
