"""Which derivational family a lemma belongs to."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..language import Language
from ..lexicon import Lexicon
from ..lexicon._automaton import Automaton
from ..tables import Tables
from ..vocabulary import fold, lower

if TYPE_CHECKING:
    from .rules import Rules

STEM_MARK = "~"
_STEMMERS = {"es": "spanish", "en": "english"}
_SHORTEST_STEM = 4
_ANY_TAG = 0xFF


def stemmer(language: Language) -> Any:
    import Stemmer

    return Stemmer.Stemmer(_STEMMERS[language.code], 0)


class Families:
    """A family is named after its commonest member."""

    def __init__(self, language: Language) -> None:
        self._language = language
        tables = Tables(language.shipped("compiled/families"), "Install Pesquisa again")
        self._words, self._family = Automaton(tables), tables["family"]
        self._tags, self._is_lemma = tables["tags"], tables["is_lemma"]
        # A user's line is a family of its own, named by its first word.
        lines = [lower(line).split() for _, line in language.lines("families.txt")]
        self._own = {word: words[0] for words in lines for word in words}

    def of(self, lemmas: Sequence[str]) -> list[str]:
        lemmas = [lower(lemma) for lemma in lemmas]
        ranks = self._words.indexes(lemmas)
        names = np.where(ranks >= 0, self._family[ranks], -1).tolist()
        found = [
            self._words.word(name) if name >= 0 else self._outside(w) for w, name in zip(lemmas, names, strict=True)
        ]
        return [self._own.get(lemma, name) for lemma, name in zip(lemmas, found, strict=True)] if self._own else found

    def members(self, lemma: str) -> list[str]:
        """The lemmas of the lexicon that share the lemma's family."""
        name = self.of([lemma])[0]
        ranks = np.flatnonzero((self._family == self._words.index(name)) & self._is_lemma).tolist()
        words = sorted({lower(lemma), *self._own, *map(self._words.word, ranks)})
        return [word for word, family in zip(words, self.of(words), strict=True) if family == name]

    @cached_property
    def _rules(self) -> "Rules":
        from .rules import Rules

        return Rules(self._language)

    @cached_property
    def _lexicon(self) -> Lexicon:
        return Lexicon(self._language)

    @cached_property
    def _stemmer(self) -> Any:
        return stemmer(self._language)

    def _outside(self, lemma: str) -> str:
        """A name or a function word is its own family. For a word outside the lexicon, recall matters most: the
        rules may lead to a known base, or its stem to a known word, or else all words with that stem meet."""
        if len(lemma) <= _SHORTEST_STEM or not lemma.isalpha() or lemma in self._lexicon:
            return lemma
        for base, tags, _, long_enough in self._rules.bases(fold(lemma), _ANY_TAG):
            if long_enough and (rank := self._words.index(base)) >= 0 and self._tags[rank] & tags:
                return self._words.word(self._family[rank])
        stem = fold(self._stemmer.stemWord(lemma))
        if len(stem) < _SHORTEST_STEM:
            return lemma
        rank = self._words.index(STEM_MARK + stem)
        return self._words.word(self._family[rank]) if rank >= 0 else stem
