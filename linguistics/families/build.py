"""Compiles the families: each lemma is linked to one base at most, and a family is what those links connect."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ..language import Language
from ..lexicon import Lexicon
from ..lexicon._automaton import minimise
from ..tables import write_tables
from ..tags import feature_bits
from ..vocabulary import fold
from .families import STEM_MARK, stemmer
from .meanings import Meanings
from .rules import TAGS, Rules, tag_bits

_LARGEST_FAMILY = 80
_NAME = tag_bits("P")
_VERBAL = feature_bits("VerbForm=Part,Ger")


class _Linker:
    def __init__(self, language: Language, lexicon: Lexicon) -> None:
        self._lexicon, self._rules, self._meanings = lexicon, Rules(language), Meanings(language.code)
        bits = {upos: tag_bits(letter) for letter, upos in TAGS.items()}
        self.tags = {lemma: sum(bits.get(upos, 0) for upos in found) for lemma, found in lexicon.entries()}
        self.tags = {lemma: tags for lemma, tags in self.tags.items() if tags and lemma not in lexicon.stop_words}
        self.use = {lemma: lexicon.log_probability(lemma) for lemma in self.tags}
        self._spelt: dict[str, list[str]] = defaultdict(list)
        for lemma in sorted(self.tags, key=lambda lemma: -self.use[lemma]):
            self._spelt[fold(lemma)].append(lemma)

    def links(self) -> Iterator[tuple[str, str]]:
        yield from (pair for pair in self._rules.same if all(word in self.tags for word in pair))
        settled = {word for word, _ in self._rules.same} | self._rules.roots
        for lemma, tags in self.tags.items():
            if tags != _NAME and lemma not in settled and (base := self._base(lemma, tags)):
                yield lemma, base

    def _base(self, lemma: str, tags: int) -> str | None:
        """The first base that WordNet vouches for; failing that, the commonest of the first rule whose stem is too
        long to be chance."""
        meanings, trusted, first = self._meanings, None, None
        for spelling, base_tags, rule, long_enough in self._rules.bases(fold(lemma), tags):
            for base in self._spelt.get(spelling, ()):
                is_name = base_tags & _NAME and self._lexicon.profiles([base])[0, 3] > 70
                if base != lemma and (self.tags[base] & base_tags or is_name):
                    if meanings.related(lemma, base):
                        return base
                    if long_enough and not (rule.drifts and lemma in meanings) and (first := first or rule) is rule:
                        trusted = max(trusted or base, base, key=self.use.__getitem__)
        # An irregular participle, or a feminine noun, that is a lemma too: `escrito`, `broken`, `ministra`.
        for reading in () if trusted else self._lexicon.readings(lemma):
            if reading.lemma != lemma and reading.lemma in self.tags and reading.probability > 0.01:
                adjectival = reading.feats & _VERBAL and tags & tag_bits("A")
                if (
                    adjectival
                    or (reading.upos != "VERB" and lemma not in meanings)
                    or meanings.related(lemma, reading.lemma)
                ):
                    return reading.lemma
        return trusted


def build(language: Language) -> None:
    linker = _Linker(language, Lexicon(language))
    family = {lemma: [lemma] for lemma in linker.tags}
    for lemma, base in linker.links():
        ours, theirs = family[lemma], family[base]
        if ours is not theirs and len(ours) + len(theirs) <= _LARGEST_FAMILY:
            theirs += ours
            family.update(dict.fromkeys(ours, theirs))
    names = {lemma: max(members, key=lambda m: (linker.use[m], m)) for lemma, members in family.items()}
    lemmas = [lemma for lemma in sorted(names, key=linker.use.__getitem__) if linker.tags[lemma] != _NAME]
    stems = stemmer(language).stemWords(lemmas)
    # The commonest lemma comes last, and so decides for a shared stem or an unaccented spelling.
    keys = {STEM_MARK + fold(stem): lemma for stem, lemma in zip(stems, lemmas, strict=True)}
    keys |= {fold(lemma): lemma for lemma in lemmas}
    keys |= {lemma: lemma for lemma in names if linker.tags[lemma] != _NAME or len(family[lemma]) > 1}
    words = sorted(keys)
    rank = {word: number for number, word in enumerate(words)}
    arrays = {
        "family": np.array([rank[names[keys[word]]] for word in words], np.int32),
        "tags": np.array([linker.tags[keys[word]] for word in words], np.uint8),
        "is_lemma": np.array([keys[word] == word for word in words]),
    }
    write_tables(language.shipped("compiled/families"), minimise(words) | arrays, {})
