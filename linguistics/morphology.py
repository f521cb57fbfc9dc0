"""Words out of context, in the notation of two-level morphology: `gatos` ↔ `gato+N+Masc+Pl`."""

from os import PathLike
from pathlib import Path
from unicodedata import normalize

from .errors import PesquisaError
from .families import Families
from .language import Language
from .lexicon import Lexicon
from .tags import FEATURE_BIT, UPOS

_TAGS = {name: name.capitalize() for name in UPOS} | {"NOUN": "N", "VERB": "V"}
# Most values name their feature by themselves; the rest get names of their own.
_SYMBOLS = {feature: feature.partition("=")[2] for feature in FEATURE_BIT} | {
    "Number=Sing": "Sg",
    "Number=Plur": "Pl",
    "Tense=Imp": "Impf",
    "PronType=Ind": "Indef",
    "PronType=Neg": "NegPron",
    "Definite=Ind": "Ndef",
    "Poss=Yes": "Poss",
    "Reflex=Yes": "Refl",
}


class Morphology:
    """Analyses and generates the words of a language, and tells their families."""

    def __init__(self, lang: str, *, resources: str | PathLike[str] | None = None) -> None:
        language = Language(lang, None if resources is None else Path(resources))
        self._lexicon, self._families = Lexicon(language), Families(language)

    def analyze(self, word: str) -> dict[str, float]:
        """Each reading with its probability, likeliest first. One that is guessed ends in `+Guess`."""
        found: dict[str, float] = {}
        for lemma, upos, feats, probability, guessed in self._lexicon.readings(normalize("NFC", word)):
            symbols = [symbol for feature, symbol in _SYMBOLS.items() if feats & FEATURE_BIT[feature]]
            reading = "+".join([lemma, _TAGS[upos], *symbols, *["Guess"] * guessed])
            found[reading] = found.get(reading, 0) + probability
        return found

    def generate(self, reading: str) -> list[str]:
        """The forms that have this lemma, part of speech and features. `gato+N` gives them all."""
        lemma, *symbols = normalize("NFC", reading).removesuffix("+Guess").split("+")
        upos = next((name for name, symbol in _TAGS.items() if symbols[:1] == [symbol]), None)
        bits = {symbol: FEATURE_BIT[feature] for feature, symbol in _SYMBOLS.items()}
        if not lemma or upos is None or not bits.keys() >= set(symbols[1:]):
            remedy = f"Write a lemma, one of {' '.join(_TAGS.values())}, and any of {' '.join(bits)}, joined by +"
            raise PesquisaError("bad-option", f"'{reading}' is not a reading", remedy)
        return self._lexicon.generate(lemma, upos, sum({bits[symbol] for symbol in symbols[1:]}))

    def family(self, word: str) -> list[str]:
        """The lemmas of the derivational family of the word's likeliest lemma."""
        return self._families.members(self._lexicon.lemmas([normalize("NFC", word)])[0][0][0])
