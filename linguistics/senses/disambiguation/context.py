"""Words as every method sees them, whether they come from an analysis or from an all-words file."""

from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from ...analysis import Column
from ...lexicon import Lexicon
from ...tags import UPOS
from ...vocabulary import TypeMap, Vocabulary
from ..wordnet.inventory import PINNED, PROPER, Inventory, Sense
from ..wordnet.phrases import word_hash
from ..wordnet.synsets import POS_OF_UPOS
from .features import ATTRIBUTES

# A word's kind is its part of speech in WordNet, or one of these.
NAME, OTHER = 4, 5
KIND_OF_UPOS = np.array(
    [NAME if tag == "PROPN" else OTHER if tag == "AUX" else POS_OF_UPOS.get(tag, OTHER) for tag in UPOS], np.uint8
)

Choices = tuple[Column, NDArray[np.float32]]  # each word's synset number, or -1, and its probability


class Context(NamedTuple):
    strings: list[str]
    lemma: Column  # a number in `strings`
    entry: Column  # in the inventory, or -1
    kind: NDArray[np.uint8]
    sentence: Column
    document: Column
    attributes: NDArray[np.uint32]  # a column for each of `ATTRIBUTES`; the kernel fills in those about senses

    def part(self, start: int, end: int) -> "Context":
        return self._make([self.strings, *(column[start:end] for column in self[1:])])

    def senses(self, inventory: Inventory, word: int) -> list[Sense]:
        """Those that the word may have here, the likeliest first."""
        kind = self.kind.item(word)
        if kind == OTHER:
            return []
        senses = inventory.senses_at(self.entry.item(word), kind & 3)
        senses = [sense for sense in senses if kind != NAME or sense.flags & PROPER]
        return senses[:1] if senses and senses[0].flags & PINNED else senses

    def all_senses(self, inventory: Inventory) -> list[list[Sense]]:
        types = self.entry.astype(np.int64) * 8 + self.kind
        _, firsts, places = np.unique(types, return_index=True, return_inverse=True)
        found = [self.senses(inventory, word) for word in firsts.tolist()]
        return [found[place] for place in places.tolist()]


class Method(Protocol):
    def __call__(self, context: Context) -> Choices: ...


class ContextMaker:
    def __init__(self, inventory: Inventory, vocabulary: Vocabulary) -> None:
        self._vocabulary, self._lexicon = vocabulary, Lexicon(inventory.language)
        self.entries = TypeMap(vocabulary, inventory.entries)
        self.hashes = TypeMap(vocabulary, lambda words: [word_hash(word) for word in words], np.uint32)
        self._shapes = TypeMap(vocabulary, self._shape, np.uint32, 2)

    def _shape(self, forms: list[str]) -> NDArray[np.int64]:
        clusters = self._lexicon.profiles(forms)[:, 1] if self._lexicon.language.code == "en" else [0] * len(forms)
        return np.column_stack([clusters, [form[:1].isupper() for form in forms]])

    def make(self, form: Column, lemma: Column, kind: NDArray[np.uint8], sentence: Column, document: Column) -> Context:
        attributes = np.zeros((len(form), len(ATTRIBUTES)), np.uint32)
        attributes[:, 0] = np.where(kind == NAME, 1, self.hashes[lemma])  # names are too many to learn one by one
        attributes[:, 1] = self.hashes[form]
        attributes[:, 2] = kind + 1
        attributes[:, 3:5] = self._shapes[form]
        return Context(self._vocabulary.strings, lemma, self.entries[lemma], kind, sentence, document, attributes)


def choose_by_scores(senses: list[list[Sense]], evidence: dict[int, list[float]]) -> Choices:
    """Multiplies each sense's prior by the evidence for it, for the words that have any."""
    synsets, probabilities = np.full(len(senses), -1, np.int32), np.zeros(len(senses), np.float32)
    for word, found in enumerate(senses):
        if found:
            scores = [sense.frequency for sense in found]
            if word in evidence:
                scores = [prior * factor for prior, factor in zip(scores, evidence[word], strict=True)]
            best = max(scores)
            synsets[word], probabilities[word] = found[scores.index(best)].synset, best / sum(scores)
    return synsets, probabilities
