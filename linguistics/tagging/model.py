"""A model file: a dictionary, one of the taggers, and the weights that choose features and lemmas."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from ..errors import PesquisaError
from .words import Batch

FILE = "models/tagger"
FORMAT = "tagger 1"
ALGORITHMS = {"perceptron": "Perceptron", "hmm": "MarkovModel", "brill": "Brill"}  # by module

Parameters = tuple[dict[str, NDArray[Any]], dict[str, Any]]  # arrays, and what goes into JSON


class Tagger(Protocol):
    """It is made from the `Parameters` that its class's `train` returns."""

    def __init__(self, arrays: Any, meta: Mapping[str, Any]) -> None: ...

    def tag(self, batch: Batch) -> NDArray[np.uint8]: ...


def tagger_class(algorithm: str) -> Any:
    if algorithm not in ALGORITHMS:
        raise PesquisaError("unknown-algorithm", f"'{algorithm}' is not a tagger", f"Use {', '.join(ALGORITHMS)}")
    return getattr(import_module(f".{algorithm}", __package__), ALGORITHMS[algorithm])
