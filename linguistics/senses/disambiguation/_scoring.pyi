import numpy as np
from numpy.typing import NDArray

from ..wordnet.inventory import Inventory
from .context import Context

class Scorer:
    def __init__(self, inventory: Inventory, templates: NDArray[np.int32]) -> None: ...
    def read(self, context: Context) -> None: ...
    def choose(
        self, cells: NDArray[np.int16], dense: NDArray[np.float32], unit: float, sharpness: float
    ) -> tuple[NDArray[np.int32], NDArray[np.float32]]: ...
    def learn(
        self,
        order: NDArray[np.int32],
        gold: NDArray[np.int32],
        priors: NDArray[np.float32],
        sparse: NDArray[np.float32],
        dense: NDArray[np.float32],
        rate: float,
        dense_rate: float,
    ) -> None: ...
