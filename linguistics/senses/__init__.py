"""Word senses: the wordnets, disambiguation, and the translation of query words through shared synsets."""

from typing import TYPE_CHECKING

from ..exports import lazily

if TYPE_CHECKING:
    from .disambiguation.disambiguator import Disambiguator
    from .priors import SensePriors
    from .translation import Translator
    from .wordnet.wordnet import WordNet

__all__ = ["Disambiguator", "SensePriors", "Translator", "WordNet"]

# Imported on first use: a query needs only one of them, and its start-up time counts.
__getattr__ = lazily(
    __name__,
    {
        "disambiguation.disambiguator": "Disambiguator",
        "priors": "SensePriors",
        "translation": "Translator",
        "wordnet.wordnet": "WordNet",
    },
)
