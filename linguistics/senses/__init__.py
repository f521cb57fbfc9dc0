"""Word senses: the wordnets, disambiguation, and the translation of query words through shared synsets."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .disambiguation.disambiguator import Disambiguator
    from .priors import SensePriors
    from .translation import Translator
    from .wordnet.wordnet import WordNet

__all__ = ["Disambiguator", "SensePriors", "Translator", "WordNet"]

# Imported on first use: a query needs only one of them, and its start-up time counts.
_HOMES = {
    "Disambiguator": ".disambiguation.disambiguator",
    "SensePriors": ".priors",
    "Translator": ".translation",
    "WordNet": ".wordnet.wordnet",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)
