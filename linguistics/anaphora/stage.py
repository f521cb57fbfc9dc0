"""The anaphora stage: each anaphor's antecedent, and a chain for each entity that is mentioned again."""

import numpy as np

from ..analysis import Analysis
from ..errors import PesquisaError
from ..language import Language
from ..tables import Tables
from ..vocabulary import Vocabulary
from ._resolver import SHAPE
from .model import FILE, FORMAT, THRESHOLDS
from .words import Words

_REMEDY = "Train it again as docs/anaphora.md says, or install Pesquisa again if it is the shipped one"


class Stage:
    def __init__(self, language: Language, vocabulary: Vocabulary) -> None:
        model = Tables(language.file(FILE), _REMEDY)
        made_for = model.meta.get("format"), model.meta.get("language")
        if made_for != (FORMAT, language.code) or model["weights"].shape != SHAPE:
            problem = f"it is not an anaphora model for '{language.code}' that this release can read"
            raise PesquisaError("bad-model", problem, _REMEDY, str(model.path))
        self._weights = model["weights"] * model["scales"].astype(np.float32)[:, None]
        self._words = Words(language, vocabulary, model.meta)

    def __call__(self, analysis: Analysis) -> None:
        if len(analysis.words):
            analysis.antecedent, analysis.chain = self._words.batch(analysis).resolve(self._weights, THRESHOLDS)
