import numpy as np
from numpy.typing import NDArray

REACH: int

# A row for each group and REACH + 1 columns; choice 0 must always be possible. `steps` counts the phrases from each
# group to the next, and its last is REACH or more.

def shares(weights: NDArray[np.float64], steps: NDArray[np.int32]) -> NDArray[np.float64]:
    """The share of the variants' weight that makes each choice. A variant weighs the product of its choices."""

def best(scores: NDArray[np.float64], steps: NDArray[np.int32]) -> NDArray[np.int32]:
    """The choices of the variant with the highest sum. A choice that cannot be made scores minus infinity."""
