"""What the index needs to know of each word type: its form, whether it is a stop word, its lemmas, their families."""

from functools import cached_property
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from ..linguistics.language import Language
from ..linguistics.lexicon import Lexicon
from ..linguistics.vocabulary import TypeMap, Vocabulary, each, fold, lower
from ._postings import keys_of
from .layers import LONGEST_TERM

MOST_LEMMAS = 3
PLAUSIBLE = 0.04  # a less probable lemma is indexed only if the context calls for it
SHARES = 10_000  # probabilities are held as whole parts of this


class WordTypes:
    """Each attribute maps a column of string numbers to a column of values."""

    def __init__(self, language: Language, vocabulary: Vocabulary) -> None:
        self.language, self.vocabulary = language, vocabulary
        self.lexicon = Lexicon(language)
        self._doubtful = {"", *self.lexicon.stop_words, *map(fold, self.lexicon.stop_words)}
        self.key = TypeMap(vocabulary, keys_of, np.uint64)
        # As written, to lower case; the empty string for punctuation.
        self.lower = TypeMap(vocabulary, self._lower)
        self.folded = TypeMap(vocabulary, lambda words: vocabulary.numbers(each(fold, words)))
        # The rest are asked of lower-case words.
        self.content = TypeMap(vocabulary, self._content, bool)
        self._readings = TypeMap(vocabulary, self._read, width=2 * MOST_LEMMAS)
        # The lemmas that the light profile indexes.
        self.plausible = TypeMap(vocabulary, self._plausible, width=MOST_LEMMAS)

    def _plausible(self, words: list[str]) -> NDArray[np.int32]:
        rows = self._readings[self.vocabulary.numbers(words)]
        return rows[:, :MOST_LEMMAS] * (rows[:, MOST_LEMMAS:] >= PLAUSIBLE * SHARES)

    def lemmas(self, words: NDArray[np.int32]) -> NDArray[np.int32]:
        """A table by string number of each word's plausible lemmas, best first, filled up with the empty string."""
        return self._readings.table(words)[:, :MOST_LEMMAS]

    def shares(self, words: NDArray[np.int32]) -> NDArray[np.int32]:
        """The like table of their probabilities."""
        return self._readings.table(words)[:, MOST_LEMMAS:]

    @cached_property
    def family(self) -> TypeMap:
        from ..linguistics.families import Families

        families = Families(self.language)
        return TypeMap(self.vocabulary, lambda lemmas: self.vocabulary.numbers(families.of(lemmas)))

    def _lower(self, words: list[str]) -> NDArray[np.int32]:
        # A possessive 's is no word, so that `the senator's aide` holds the phrase "senator aide".
        return self.vocabulary.numbers(each(lower, [w[:LONGEST_TERM] if w[:1].isalnum() else "" for w in words]))

    def _content(self, words: list[str]) -> list[bool]:
        stops, doubtful, restore = self.lexicon.stop_words, self._doubtful, self.lexicon.restore
        return [w not in doubtful or not (w == "" or w in stops or restore(w) in stops) for w in words]

    def _read(self, words: list[str]) -> NDArray[np.int32]:
        """A guessed lemma loses its accents: without the lexicon, nothing else makes `García` and `GARCIA` meet."""
        found, lexicon = self.lexicon.lemmas(words), self.lexicon
        lemmas, shares, guesses = zip(*chain.from_iterable(found), strict=True)
        lemmas = [
            fold(lemma) if guessed and not lemma.isascii() and lemma not in lexicon else lemma
            for lemma, guessed in zip(lemmas, guesses, strict=True)
        ]
        filled = np.arange(MOST_LEMMAS) < np.array([*map(len, found)])[:, None]
        table = np.zeros((len(words), 2, MOST_LEMMAS), np.int32)
        table[:, 0][filled] = self.vocabulary.numbers(lemmas)
        table[:, 1][filled] = np.rint(np.array(shares) * SHARES)
        return table.reshape(len(words), -1)
