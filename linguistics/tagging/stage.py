"""The tagging stage: each word's part of speech, then its features and its lemma."""

import numpy as np

from ..analysis import Analysis, Column
from ..errors import PesquisaError
from ..language import Language
from ..lexicon import Lexicon
from ..tables import Tables
from ..tags import UPOS_NUMBER
from ..vocabulary import Vocabulary, lower
from .dictionary import Dictionary
from .model import FILE, FORMAT, Tagger, tagger_class
from .readings import Candidates, as_common_words, choose
from .words import Growing, WordTypes

_REMEDY = "Make it again with `pesquisa train`, or install Pesquisa again if it is the shipped one"
_PROPN = UPOS_NUMBER["PROPN"]


class Stage:
    def __init__(self, language: Language, vocabulary: Vocabulary) -> None:
        model = Tables(language.file(FILE), _REMEDY)
        if (model.meta.get("format"), model.meta.get("language")) != (FORMAT, language.code):
            problem = f"it is not a tagger for '{language.code}' that this release can read"
            raise PesquisaError("bad-model", problem, _REMEDY, str(model.path))
        self._vocabulary = vocabulary
        self._types = WordTypes(Lexicon(language), Dictionary(model, model.meta), vocabulary)
        self._tagger: Tagger = tagger_class(model.meta["algorithm"])(model, model.meta)
        self._candidates = Candidates(self._types)
        self._chooser = model["readings.templates"], model["readings.weights"]
        self._lemmas = Growing(np.int32)  # each candidate's number in the vocabulary, once it has been chosen
        self._names: dict[int, int] = {}

    def __call__(self, analysis: Analysis) -> None:
        words, candidates = analysis.words, self._candidates
        if not len(words):
            return
        batch = self._types.batch(words.form, analysis.sentences, words.documents)
        analysis.upos = self._tagger.tag(batch)
        upos = as_common_words(batch, analysis.upos)
        chosen = choose(batch, upos, candidates, *self._chooser)
        analysis.feats, analysis.guessed = candidates.feats.array[chosen], candidates.guessed.array[chosen]
        analysis.lemma = self._numbered(chosen)
        names = np.flatnonzero(upos == _PROPN)
        analysis.lemma[names] = self._capitalised(words.form[names], analysis.lemma[names])

    def _numbered(self, chosen: Column) -> Column:
        lemmas = self._candidates.lemmas
        self._lemmas.extend(np.zeros(len(lemmas) - len(self._lemmas.array), np.int32))
        numbers = self._lemmas.array
        new = np.unique(chosen[numbers[chosen] == 0])
        numbers[new] = self._vocabulary.numbers([lemmas[place] for place in new.tolist()])
        return numbers[chosen]

    def _capitalised(self, forms: Column, lemmas: Column) -> Column:
        """The lemma of a name keeps the capitals of its form."""
        pairs, places = np.unique(forms.astype(np.int64) << 32 | lemmas, return_inverse=True)
        strings, names = self._vocabulary.strings, self._names
        for pair in pairs.tolist():
            if pair not in names:
                names[pair] = self._vocabulary.number(_cased_like(strings[pair >> 32], strings[pair & 0xFFFFFFFF]))
        return np.array([names[pair] for pair in pairs.tolist()], np.int32)[places]


def _cased_like(form: str, lemma: str) -> str:
    if lower(form) == lemma:
        return form
    return lemma.upper() if form.isupper() else lemma.capitalize() if form[:1].isupper() else lemma
