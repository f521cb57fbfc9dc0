"""Translates the words of a query, through the synsets that the languages share and through cognates."""

import math
from collections import defaultdict
from collections.abc import Container, Sequence
from functools import lru_cache
from typing import NamedTuple

from ..language import Language
from ..lexicon import Lexicon
from ..vocabulary import fold, lower
from .cognates import Cognates
from .priors import sense_probabilities
from .wordnet.inventory import Inventory, entry_key
from .wordnet.phrases import LONGEST_PHRASE
from .wordnet.synsets import POS_OF_UPOS

Translations = list[tuple[str, float]]

_MOST, _LEAST = 8, 0.03  # translations; the least weight, beside the best
_MOST_SENSES = 12
_FLATTENING = 0.6  # the power taken of probabilities: one text's sense is often not the commonest
_NEIGHBOURS = ("derivation", "pertainym", "participle", "similar", "verb_group")
_NEIGHBOUR, _COGNATE, _CONFIRMED = 0.3, 0.6, 2.0
_SHORTEST_COGNATE = 4


class Translation(NamedTuple):
    start: int  # the words `start:end` of the query
    end: int
    translations: Translations


class Translator:
    """Cognates are looked for, without accents, in `vocabulary`, or else in the target's lexicon."""

    def __init__(
        self, source: Language | str, target: Language | str, vocabulary: Container[str] | None = None
    ) -> None:
        source, target = (Language(side) if isinstance(side, str) else side for side in (source, target))
        self._source, self._target = Inventory(source), Inventory(target)
        self._source_lexicon, self._lexicon = Lexicon(source), Lexicon(target)
        self._cognates, self._vocabulary = Cognates(source, target), vocabulary
        self._translate = lru_cache(50_000)(self._translations)

    def translate(self, lemma: str, upos: str | None = None) -> Translations:
        """Lemmas in lower case, best first, with weights up to 1. Some have several words.

        Names, numbers and unknown words are among their own translations.
        """
        return list(self._translate(entry_key(lemma), upos))

    def translate_phrases(self, forms: Sequence[str], lemmas: Sequence[str]) -> list[Translation]:
        """The multiword entries among the words of a query, stop words included, with their translations."""
        found, start = [], 0
        while start < len(forms) - 1:
            for end in range(min(start + LONGEST_PHRASE, len(forms)), start + 1, -1):
                inner = forms[start + 1 : end - 1]
                ends = [(one[start], other[end - 1]) for one in (forms, lemmas) for other in (forms, lemmas)]
                spellings = (" ".join([first, *inner, last]) for first, last in dict.fromkeys(ends))
                entry = next((spelling for spelling in spellings if self._source.entry(spelling) >= 0), None)
                if entry and (weights := self._through_synsets(entry, None)):
                    found.append(Translation(start, end, _best(weights)))
                    start = end - 1
                    break
            start += 1
        return found

    def _translations(self, lemma: str, upos: str | None) -> Translations:
        if not any(map(str.isalpha, lemma)):
            return [(lemma, 1.0)] if lemma else []
        weights = self._through_synsets(lemma, upos)
        if not weights:  # the tagger may have left a participle or a plural as it was
            for other in dict.fromkeys(reading.lemma for reading in self._source_lexicon.readings(lemma)):
                weights = weights or self._through_synsets(other, None)
        top = max(weights.values(), default=0)
        weights = {word: (weight / top) ** _FLATTENING for word, weight in weights.items()}
        for word, likeness in self._cognates_of(lemma, upos).items():
            weights[word] = weights[word] + _CONFIRMED * likeness if word in weights else _COGNATE * likeness
        if upos == "PROPN" or not top:
            weights[lemma] = max(weights.values(), default=1.0)
        elif self._is_word(lemma) and len(lemma) >= _SHORTEST_COGNATE:  # a loan, or a name without its capital
            weights.setdefault(lemma, 0.2)
        return _best(weights)

    def _through_synsets(self, lemma: str, upos: str | None) -> dict[str, float]:
        weights: dict[str, float] = defaultdict(float)
        for synset, probability in sense_probabilities(self._source, lemma, upos)[:_MOST_SENSES]:
            shares = self._words_of(synset)
            for word, share in shares.items():
                weights[word] += probability * share
            if not shares:
                near = [found for n in self._source.related(synset, *_NEIGHBOURS)[:8] if (found := self._words_of(n))]
                for word, share in (item for found in near for item in found.items()):
                    weights[word] += _NEIGHBOUR * probability * share / len(near)
        return weights

    def _words_of(self, synset: int) -> dict[str, float]:
        """The target's words for a synset of the source, with the share of its uses that each has."""
        if synset >= len(self._source.synsets) and (synset := self._target.number(self._source.name(synset))) < 0:
            return {}
        uses: dict[str, float] = defaultdict(float)
        for word in dict.fromkeys(map(lower, self._target.record(synset).words)):
            frequency = sum(sense.frequency for sense in self._target.senses(word) if sense.synset == synset)
            uses[self._target.lemma_of(word)] += frequency
        total = sum(uses.values())
        return {word: frequency / total for word, frequency in uses.items()}

    def _is_word(self, spelling: str) -> bool:
        return fold(spelling) in self._vocabulary if self._vocabulary is not None else spelling in self._lexicon

    def _cognates_of(self, lemma: str, upos: str | None) -> dict[str, float]:
        """Short words resemble each other by chance, and so do words that take many changes."""
        if len(lemma) < _SHORTEST_COGNATE:
            return {}
        found: dict[str, float] = {}
        for spelling, changes in self._cognates.spellings(lemma).items():
            if len(spelling) >= _SHORTEST_COGNATE and self._is_word(spelling):
                reading = self._lexicon.readings(spelling)[0]
                word = self._lexicon.restore(spelling) if reading.guessed else reading.lemma
                likeness = min(len(lemma) / 9, 1) ** 2 * 0.8**changes
                if upos in POS_OF_UPOS and not reading.guessed and POS_OF_UPOS.get(reading.upos) != POS_OF_UPOS[upos]:
                    likeness *= 0.4
                if self._vocabulary is None:  # the lexicon has rare and foreign words too
                    likeness *= min(math.exp((self._lexicon.log_probability(spelling) + 16) / 3), 1)
                found[word] = max(likeness, found.get(word, 0))
        return found


def _best(weights: dict[str, float]) -> Translations:
    ranked = sorted(weights.items(), key=lambda item: (-item[1], item[0]))[:_MOST]
    return [(word, weight / ranked[0][1]) for word, weight in ranked if weight >= _LEAST * ranked[0][1]]
