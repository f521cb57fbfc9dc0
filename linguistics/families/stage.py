"""Gives each word the family of its lemma."""

from ..analysis import Analysis
from ..language import Language
from ..vocabulary import TypeMap, Vocabulary
from .families import Families


class Stage:
    def __init__(self, language: Language, vocabulary: Vocabulary) -> None:
        families = Families(language)
        self._family = TypeMap(vocabulary, lambda lemmas: vocabulary.numbers(families.of(lemmas)))

    def __call__(self, analysis: Analysis) -> None:
        analysis.family = self._family[analysis.lemma]
