"""Gives each word its synset, by the supervised method."""

from ..analysis import Analysis
from ..language import Language
from ..vocabulary import Vocabulary
from .disambiguation.disambiguator import Disambiguator


class Stage:
    def __init__(self, language: Language, vocabulary: Vocabulary) -> None:
        self._disambiguator = Disambiguator(language)

    def __call__(self, analysis: Analysis) -> None:
        self._disambiguator.annotate(analysis)
