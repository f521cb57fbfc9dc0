"""How likely each sense of a word is before its context is seen: all that a query has to go on."""

from collections.abc import Sequence

from ..language import Language
from .wordnet.inventory import PINNED, PROPER, Inventory
from .wordnet.synsets import POS_OF_UPOS

_LEAST, _MOST = 0.05, 5
_OTHER_POS = 0.05  # the few words of a query are often tagged wrongly
_OTHER_CASE = 0.15  # and often typed without their capitals, or all with one


def sense_probabilities(inventory: Inventory, lemma: str, upos: str | None) -> list[tuple[int, float]]:
    """Synset numbers with probabilities that add up to 1, the likeliest first."""
    senses = inventory.senses(lemma)
    pos = POS_OF_UPOS.get(upos or "")
    weights: dict[int, float] = {}
    for synset, flags, frequency in [sense for sense in senses if sense.flags & PINNED] or senses:
        if pos is not None and flags & 3 != pos:
            frequency *= _OTHER_POS
        if upos is not None and (upos == "PROPN") != bool(flags & PROPER):
            frequency *= _OTHER_CASE
        weights[synset] = weights.get(synset, 0) + frequency
    total = sum(weights.values())
    return sorted(((synset, weight / total) for synset, weight in weights.items()), key=lambda sense: -sense[1])


class SensePriors:
    def __init__(self, language: Language) -> None:
        self._inventory = Inventory(language)

    def likely(self, lemmas: Sequence[str], upos: Sequence[str | None] | None = None) -> list[list[tuple[str, float]]]:
        """For each lemma, its likeliest synset and up to four more with a probability of 0.05, best first."""
        found = []
        for lemma, tag in zip(lemmas, upos or [None] * len(lemmas), strict=True):
            senses = sense_probabilities(self._inventory, lemma, tag)
            kept = senses[:1] + [sense for sense in senses[1:_MOST] if sense[1] >= _LEAST]
            found.append([(self._inventory.name(synset), probability) for synset, probability in kept])
        return found
