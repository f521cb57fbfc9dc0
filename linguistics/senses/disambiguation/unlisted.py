"""A second try for the instances that the wordnet does not list with their lemma and part of speech."""

from functools import cache

from ...language import Language
from ...lexicon import Lexicon
from ..cognates import Cognates
from ..wordnet.inventory import Inventory
from .allwords import Corpus
from .context import OTHER, Choices

_DOUBT = 0.6


def choose_unlisted(corpus: Corpus, inventory: Inventory, choices: Choices) -> None:
    """Takes the likeliest sense of another lemma of the word, or else of its English cognate."""
    language, (synsets, confidence) = inventory.language, choices
    lexicon, english = Lexicon(language), Inventory(Language("en"))
    cognates = Cognates(language, english.language)

    @cache
    def guess(lemma: str, form: str, kind: int) -> tuple[int, float]:
        pos = None if kind == OTHER else kind & 3
        lemmas = [lemma, form, *(reading.lemma for word in (lemma, form) for reading in lexicon.readings(word))]
        tries = [(inventory, word) for word in lemmas]
        if language.code != "en":
            spellings = cognates.spellings(lemma)
            tries += [(english, word) for word in sorted(spellings, key=spellings.__getitem__)]
        for where, word in tries:
            if senses := where.senses(word, pos):
                best = max(senses, key=lambda sense: sense.frequency)
                return best.synset, _DOUBT * best.frequency / sum(sense.frequency for sense in senses)
        return -1, 0

    for word in corpus.instances.values():
        if synsets[word] < 0:
            synsets[word], confidence[word] = guess(corpus.lemmas[word], corpus.forms[word], corpus.kinds[word])
