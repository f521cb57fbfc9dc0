"""What the index needs to know of each word type: its form, whether it is a stop word, its lemmas, their families."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..linguistics.language import Language
from ..linguistics.lexicon import Lexicon
from ..linguistics.vocabulary import TypeMap, Vocabulary, fold, is_word, lower
from ._postings import keys_of
from .layers import LONGEST_TERM

MOST_LEMMAS = 3
SHARES = 10_000  # probabilities are held as whole parts of this


class WordTypes:
    """Each attribute maps a column of string numbers to a column of values."""

    def __init__(self, language: Language, vocabulary: Vocabulary) -> None:
        self.language, self.vocabulary = language, vocabulary
        self.lexicon = Lexicon(language)
        self._folded_stop_words = {fold(word) for word in self.lexicon.stop_words}
        self.key = TypeMap(vocabulary, keys_of, np.uint64)
        # As written, to lower case; the empty string for punctuation.
        self.lower = TypeMap(vocabulary, self._lower)
        self.folded = TypeMap(vocabulary, lambda words: vocabulary.numbers(map(fold, words)))
        # The rest are asked of lower-case words.
        self.content = TypeMap(vocabulary, self._content, bool)
        self._readings = TypeMap(vocabulary, self._read, width=2 * MOST_LEMMAS)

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
        return self.vocabulary.numbers(lower(w[:LONGEST_TERM]) if w[:1].isalnum() and is_word(w) else "" for w in words)

    def _content(self, words: list[str]) -> list[bool]:
        stops, folded, restore = self.lexicon.stop_words, self._folded_stop_words, self.lexicon.restore
        return [bool(w) and w not in stops and not (w in folded and restore(w) in stops) for w in words]

    def _read(self, words: list[str]) -> NDArray[np.int32]:
        """A guessed lemma loses its accents: without the lexicon, nothing else makes `Peñarol` and typing meet."""
        rows, columns, lemmas, shares = [], [], [], []
        for row, readings in enumerate(self.lexicon.lemmas(words)):
            for column, (lemma, probability, guessed) in enumerate(readings[:MOST_LEMMAS]):
                rows.append(row)
                columns.append(column)
                lemmas.append(fold(lemma) if guessed and not lemma.isascii() and lemma not in self.lexicon else lemma)
                shares.append(probability)
        table = np.zeros((2, len(words), MOST_LEMMAS), np.int32)
        table[0, rows, columns] = self.vocabulary.numbers(lemmas)
        table[1, rows, columns] = np.rint(np.array(shares) * SHARES)
        return np.hstack(list(table))
