"""Extended Lesk: prefers the sense whose gloss, with those of its relatives, shares most words with the context."""

import math
import re
from collections import Counter
from functools import lru_cache

from ...language import Language
from ...lexicon import Lexicon
from ..wordnet.inventory import Inventory
from .context import Choices, Context, choose_by_scores

_WINDOW = 20  # content words on either side
_RELATIVES, _MOST_RELATIVES = 0.4, 30  # what a relative's word counts for, beside one of the sense's own
_STRENGTH = 0.6


class Lesk:
    """Few Spanish synsets have a gloss, so Spanish words are also compared through their likeliest English."""

    def __init__(self, inventory: Inventory) -> None:
        self._inventory = inventory
        self._sides = [(inventory, Lexicon(inventory.language))]
        if inventory.language.code != "en":
            self._sides.append((Inventory(Language("en")), Lexicon(Language("en"))))
        self._term = lru_cache(200_000)(self._weighted_lemma)
        self._gloss = lru_cache(50_000)(self._gloss_words)
        self._signature = lru_cache(20_000)(self._extended_gloss)

    def _weighted_lemma(self, word: str, side: int) -> tuple[str, float]:
        """A rarer word counts for more."""
        lexicon = self._sides[side][1]
        lemma = lexicon.lemmas([word])[0][0][0]
        return lemma, 0 if word in lexicon.stop_words else min(max(-lexicon.log_probability(lemma) - 6, 0), 6)

    def _gloss_words(self, synset: int) -> dict[str, float]:
        found: dict[str, float] = {}
        for side, (inventory, _) in enumerate(self._sides):
            words, _, gloss = inventory.record(synset)
            found.update(self._term(word, side) for word in re.findall(r"\w\w+", " ".join([*words, gloss]).lower()))
        return found

    def _extended_gloss(self, synset: int) -> dict[str, float]:
        found: dict[str, float] = {}
        for relative in self._inventory.related(synset)[:_MOST_RELATIVES]:
            found.update((word, _RELATIVES * weight) for word, weight in self._gloss(relative).items())
        found.update(self._gloss(synset))
        size = math.sqrt(sum(found.values()) / 30 + 1)  # or the longest gloss would always win
        return {word: weight / size for word, weight in found.items()}

    def __call__(self, context: Context) -> Choices:
        senses = context.all_senses(self._inventory)
        content = [word for word, found in enumerate(senses) if found]
        documents, bags = context.document[content].tolist(), []
        for word in content:
            bags.append({context.strings[context.lemma[word]].lower()})
            for english, _ in self._sides[1:]:
                bags[-1].update(lemma.lower() for lemma in english.record(senses[word][0].synset).words[:2])
        evidence = {}
        for place, word in enumerate(content):
            if len(senses[word]) > 1:
                near = range(max(place - _WINDOW, 0), min(place + _WINDOW + 1, len(content)))
                around = Counter(term for at in near if documents[at] == documents[place] for term in bags[at])
                terms = [term for term in around if term not in bags[place]]
                signatures = [self._signature(sense.synset) for sense in senses[word]]
                overlaps = [math.fsum(found[term] for term in terms if term in found) for found in signatures]
                evidence[word] = [(1 + overlap) ** (2 * _STRENGTH) for overlap in overlaps]
        return choose_by_scores(senses, evidence)
