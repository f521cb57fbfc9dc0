"""The default method: a log-linear model of priors, topics and neighbouring words, learned from SemCor."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...tables import Tables, write_tables
from ..wordnet.inventory import Inventory
from ._scoring import Scorer
from .context import Choices, Context
from .features import ATTRIBUTES, CLASSES, SLOTS

MODEL = "models/senses"
UNIT = 1 / 128  # of a stored weight
_VERSION = 1


class Model(NamedTuple):
    templates: NDArray[np.int32]
    cells: NDArray[np.int16]  # hashed weights
    dense: NDArray[np.float32]  # by part of speech: the weights of the prior, of being a name, and of two topics
    sharpness: float  # scales the scores so that their probabilities are calibrated

    def save(self, path: Path) -> None:
        arrays = {"templates": self.templates, "cells": self.cells, "dense": self.dense}
        write_tables(path, arrays, {"senses": _VERSION, "sharpness": self.sharpness})

    @classmethod
    def load(cls, path: Path) -> "Model":
        tables = Tables(path, "Train it again with `pesquisa senses --train`")
        if tables.meta.get("senses") != _VERSION:
            raise tables.damaged("it is not a sense model of this release")
        model = cls(tables["templates"], tables["cells"], tables["dense"], tables.meta["sharpness"])
        limits = [len(CLASSES), *[len(SLOTS), len(ATTRIBUTES)] * 2]
        if ((model.templates < 0) | (model.templates >= limits)).any():  # the kernel does not check
            raise tables.damaged("its features are unknown")
        return model


class Supervised:
    def __init__(self, inventory: Inventory, model: Model | None = None) -> None:
        self._model = model or Model.load(inventory.language.file(MODEL))
        self._scorer = Scorer(inventory, self._model.templates)

    def __call__(self, context: Context) -> Choices:
        self._scorer.read(context)
        return self._scorer.choose(self._model.cells, self._model.dense, UNIT, self._model.sharpness)
