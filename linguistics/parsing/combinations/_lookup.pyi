import numpy as np
from numpy.typing import NDArray

class Places:
    def __init__(self, keys: NDArray[np.int64]) -> None: ...
    def values(self, wanted: NDArray[np.int64], values: NDArray[np.float32]) -> NDArray[np.float64]:
        """The entry of `values` at the place of each wanted key, or 0. `values` must be as long as the keys."""
