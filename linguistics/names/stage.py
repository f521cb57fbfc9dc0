"""Fills in `analysis.names`."""

import numpy as np

from ..analysis import Analysis, Spans
from ..language import Language
from ..tables import Tables
from ..tags import ENTITY_NUMBER
from ..vocabulary import Vocabulary
from ._crf import Field
from .features import FIRST, LAST, ONLY, Describer
from .gazetteer import LABELS

MODEL = "models/names"
FORMAT = "names 1"
_ENTITIES = np.array([ENTITY_NUMBER[label] for label in LABELS], np.int32)
_MOST_WORDS, _MOST_LETTERS = 32, 300


class Stage:
    def __init__(self, language: Language, vocabulary: Vocabulary) -> None:
        model = Tables(language.file(MODEL), "Train it again with `pesquisa train --component names`")
        if model.meta.get("format") != FORMAT:
            raise model.damaged("it is not a model of names of this release")
        if language.own(MODEL):
            model.verify()
        self._field = Field(model["templates"], model["keys"], model["weights"], model["moves"], model.meta["scale"])
        self._describer = Describer(language, vocabulary)
        self._vocabulary = vocabulary
        self._values: list[dict[str, int]] = [{} for _ in LABELS]

    def __call__(self, analysis: Analysis) -> None:
        words = analysis.words
        if not len(words):
            return
        labels = self._field.label(self._describer.batch(analysis))
        inside = np.flatnonzero(labels).astype(np.int32)
        part = (labels[inside] - 1) % 4
        first, last = inside[(part == FIRST) | (part == ONLY)], inside[part >= LAST]
        start, end = words.start[first], words.end[last]
        kinds, owners = (labels[first] - 1) // 4, np.searchsorted(words.documents, first, "right") - 1
        texts, known, values = analysis.texts, self._values, []
        for kind, owner, a, b in zip(kinds.tolist(), owners.tolist(), start.tolist(), end.tolist(), strict=True):
            written = texts[int(owner)][a:b]
            values.append(known[kind].get(written) or self._value(kind, written))
        value = np.array(values, np.int32)
        kept = (value != 0) & (last - first < _MOST_WORDS)
        analysis.names = Spans(first[kept], last[kept] + 1, _ENTITIES[kinds[kept]], value[kept])

    def _value(self, kind: int, written: str) -> int:
        if len(written) > _MOST_LETTERS:
            return 0
        number = self._vocabulary.number(self._describer.gazetteer.value(LABELS[kind], written))
        self._values[kind][written] = number
        return number
