"""Looks words up, guesses those that are not there, and generates forms."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..language import Language
from ..tables import Tables
from ..tags import FEATURE_BIT, UPOS_NUMBER
from ..vocabulary import each, fold, is_word, lower
from ._automaton import Automaton
from .outputs import OutputLists, apply

_ATTESTED = 30  # a guessed lemma that is a word is this many times likelier than one that is not
_MOST_LEMMAS = 3
_INFINITIVE, _GERUND = FEATURE_BIT["VerbForm=Inf"], FEATURE_BIT["VerbForm=Ger"]
_IMPERATIVE, _THIRD = FEATURE_BIT["Mood=Imp"], FEATURE_BIT["Person=3"]

T = TypeVar("T")
Lemmas = tuple[tuple[str, float, bool], ...]


class Reading(NamedTuple):
    lemma: str  # in lower case
    upos: str
    feats: int  # a bit set of `tags`
    probability: float
    guessed: bool  # by the word's ending: the lexicon does not have the word


class Lexicon:
    """Words may be given in any case, and without their accents."""

    def __init__(self, language: Language) -> None:
        self.language = language
        self._tables = tables = Tables(language.shipped("compiled/lexicon"), "Install Pesquisa again")
        self.words = Automaton(tables)
        self._endings = Automaton(tables, "endings.")
        self._readings, self._guesses = OutputLists(tables, "readings"), OutputLists(tables, "guesses")
        self._restored, self._forms = OutputLists(tables, "restored"), OutputLists(tables, "forms")
        self._log_counts, self._capitals, self._clusters = (tables[n] for n in ("log_counts", "capitals", "clusters"))
        self._tags: list[tuple[str, int]] = tables.meta["tags"]
        self._clitics: dict[str, int] = tables.meta["enclitics"]
        self._clitic_ends = tuple(self._clitics)
        self._lemma_lists: dict[int, list[tuple[int, str, float]]] = {}
        self._own: dict[str, list[tuple[str, Reading]]] = {}
        if language.own("words.txt"):
            self._add_own()

    @cached_property
    def stop_words(self) -> frozenset[str]:
        """A user's line that starts with `-` takes its words off the list."""
        words: set[str] = set()
        for _, line in self.language.lines("stopwords.txt"):
            found = set(lower(line.lstrip("-")).split())
            words = words - found if line.startswith("-") else words | found
        return frozenset(words)

    def __contains__(self, word: str) -> bool:
        word = lower(word)
        return word in self._own or self._list(word) != 0

    def readings(self, word: str) -> list[Reading]:
        """The likeliest first, and never none. A verb with enclitics has the verb's."""
        word = lower(word)
        found = self._listed(word) or self._unlisted(word)
        total = sum(reading.probability for reading in found)
        return [Reading(lemma, upos, feats, share / total, guessed) for lemma, upos, feats, share, guessed in found]

    def lemmas(self, words: Sequence[str]) -> list[Lemmas]:
        """For each word its likeliest lemmas, at most three: (lemma, probability, guessed), best first."""
        words = each(lower, words)
        ranks = self.words.indexes(words)
        found: list[Lemmas] = []
        for word, number in zip(words, (self._readings.of[ranks] * (ranks >= 0)).tolist(), strict=True):
            if number and word not in self._own:
                size, edits = len(word), self._lemma_lists.get(number) or self._lemma_list(number)
                found.append(tuple([(word[: size - drop] + add, share, False) for drop, add, share in edits]))
            elif not word[-1:].isalpha() and word not in self._own:
                found.append(((word, 1.0, False),))
            else:
                readings = self._listed(word) or self._unlisted(word)
                shares = _likeliest([(reading.lemma, reading.probability) for reading in readings])
                found.append(tuple([(lemma, share, readings[0].guessed) for lemma, share in shares]))
        return found

    def restore(self, word: str) -> str:
        """In lower case, with the accents that it likeliest has."""
        word = lower(word)
        if word in self._own:
            return self._own[word][0][0]
        rank = self.words.index(word)
        edits = self._restored[self._restored.of.item(rank)] if rank >= 0 else ()
        return apply(word, *edits[0][:2]) if edits else word

    def generate(self, lemma: str, upos: str, feats: int = 0) -> list[str]:
        """The lemma's forms that have these features. One that the lexicon lacks is inflected regularly."""
        lemma = lower(lemma)
        rank = self.words.index(lemma)
        listed = self._forms[self._forms.of.item(rank)] if rank >= 0 else ()
        forms = [(apply(lemma, drop, add), *self._tags[tag]) for drop, add, tag, _ in listed]
        forms += [(form, r.upos, r.feats) for found in self._own.values() for form, r in found if r.lemma == lemma]
        if not any(tag == upos for _, tag, _ in forms):
            from .paradigms import Paradigms

            forms = [(text, upos, bits) for text, bits, _ in Paradigms(self.language).inflect(lemma, upos)]
        return list(dict.fromkeys(form for form, tag, bits in forms if tag == upos and bits & feats == feats))

    def entries(self) -> Iterator[tuple[str, set[str]]]:
        """Every shipped lemma, with its parts of speech."""
        for rank in np.flatnonzero(self._forms.of).tolist():
            yield self.words.word(rank), {self._tags[tag][0] for _, _, tag, _ in self._forms[self._forms.of.item(rank)]}

    def log_probability(self, word: str) -> float:
        """Of the word in running text, whatever its case; -20 for one that was never seen."""
        rank = self.words.index(lower(word))
        return (self._log_counts.item(rank) / 10 if rank >= 0 else 0) - 20

    def cluster(self, word: str) -> int:
        """The number of the word's Brown cluster, below 1,024; 0 if it has none."""
        rank = self.words.index(lower(word))
        return self._clusters.item(rank) if rank >= 0 else 0

    def profiles(self, words: Sequence[str]) -> NDArray[np.int32]:
        """A row for each word: the number of its list of readings (0 if the lexicon lacks it), its cluster, ten times
        the log of its count, and the percentage of its uses that have a capital.

        Words with the same number have the same tags and probabilities, so `readings` need be asked of one only.
        """
        ranks = self.words.indexes(each(lower, words))
        columns = (self._readings.of, self._clusters, self._log_counts, self._capitals)
        return np.column_stack([column[ranks] for column in columns]).astype(np.int32) * (ranks >= 0)[:, None]

    def tag_set(self, word: str) -> int:
        """The parts of speech that the word may have, as bits by their numbers in `tags.UPOS`."""
        return sum({1 << UPOS_NUMBER[reading.upos] for reading in self.readings(word)})

    def enclitics(self, word: str) -> tuple[str, list[str]] | None:
        """`pedírselo` as ("pedir", ["se", "lo"]), in lower case; None if the word is not a verb with pronouns."""
        word = lower(word)
        if not word.endswith(self._clitic_ends) or word in self._own:
            return None
        own = self._listed(word)
        if any(reading.upos != "VERB" for reading in own[:1]):
            return None
        accented, host, clitics, rank = word != fold(word), word, [], 99
        while len(clitics) < 3:
            fitting = [c for c in self._clitic_ends if host.endswith(c) and self._clitics[c] < rank and host != c]
            for clitic in sorted(fitting, key=len):
                if verb := self._host(host[: -len(clitic)], clitic, accented, bool(own)):
                    return verb, [clitic, *clitics]
            if not fitting:
                return None
            clitics.insert(0, clitic := max(fitting, key=len))
            host, rank = host[: -len(clitic)], self._clitics[clitic]
        return None

    def _host(self, host: str, clitic: str, accented: bool, known: bool) -> str | None:
        """The verb as written on its own. Adding a syllable gives all but the shortest finite forms an accent."""
        for verb in dict.fromkeys((fold(host), host, fold(host) + "s" * (clitic == "nos" and host.endswith("mo")))):
            for _, upos, feats, _, _ in self._listed(verb):
                if upos not in ("VERB", "AUX"):
                    continue
                if feats & (_INFINITIVE | _GERUND) and (not known or self.log_probability(verb) > -10):
                    return self.restore(verb)
                short = len(verb) <= 3 and self.log_probability(verb) > -12 and not known
                if (feats & _IMPERATIVE and (accented or short)) or (feats & _THIRD and accented and clitic == "se"):
                    return None if known else verb
        return None

    def _list(self, word: str) -> int:
        rank = self.words.index(word)
        return self._readings.of.item(rank) if rank >= 0 else 0

    def _lemma_list(self, number: int) -> list[tuple[int, str, float]]:
        shares = _likeliest([((drop, add), share) for drop, add, _, share in self._readings[number]])
        found = self._lemma_lists[number] = [(*change, share) for change, share in shares]
        return found

    def _listed(self, word: str) -> list[Reading]:
        tags, outputs = self._tags, self._readings[self._list(word)]
        found = [Reading(apply(word, drop, add), *tags[tag], share, False) for drop, add, tag, share in outputs]
        return [reading for _, reading in self._own[word]] + found if word in self._own else found

    def _unlisted(self, word: str) -> list[Reading]:
        if not word[-1:].isalpha():
            upos = "NUM" if word[:1].isdigit() else "X" if is_word(word) else "PUNCT"
            return [Reading(word, upos, 0, 1.0, False)]
        if split := self.enclitics(word):
            verbs = [r for r in self._listed(split[0]) if r.upos in ("VERB", "AUX")]
            return [r for r in verbs if r.feats & (_INFINITIVE | _GERUND | _IMPERATIVE)] or verbs
        if not word.isascii() and (found := self._listed(fold(word))):  # an accent too many, or on the wrong letter
            return found
        head, hyphen, last = word.rpartition("-")
        if hyphen and (found := self._listed(last)):
            return [reading._replace(lemma=f"{head}-{reading.lemma}", guessed=True) for reading in found]
        return self._guess(word)

    def _guess(self, word: str) -> list[Reading]:
        found, tags, index = [], self._tags, self.words.index
        for drop, add, tag, share in self._guesses[self._guesses.of.item(self._endings.longest_ending(word))]:
            if len(word) - drop > 2 or not (drop or add):
                lemma = apply(word, drop, add)
                boost = _ATTESTED if lemma != word and index(lemma) >= 0 and self._may_be_lemma(lemma) else 1
                found.append(Reading(lemma, *tags[tag], share * boost, True))
        return sorted(found, key=lambda reading: -reading.probability) or [Reading(word, "NOUN", 0, 1.0, True)]

    def _may_be_lemma(self, lemma: str) -> bool:
        """False of a word that the lexicon knows only as an inflected form."""
        outputs = self._readings[self._list(lemma)]
        return not outputs or any(not drop and not add for drop, add, _, _ in outputs)

    def _add_own(self) -> None:
        from .entries import read_entries
        from .paradigms import Paradigms

        own, paradigms = str(self.language.own("words.txt")), None
        for entry in read_entries(row for row in self.language.lines("words.txt") if row[0].startswith(own)):
            forms = [(entry.form, 0)]
            if entry.inflects:
                paradigms = paradigms or Paradigms(self.language)
                forms = [form[:2] for form in paradigms.inflect(entry.lemma, entry.upos, None, self._is_seen)]
            for form, feats in forms:
                for word in dict.fromkeys((form, fold(form))):
                    reading = Reading(entry.lemma, entry.upos, feats | entry.feats, 2.0, False)
                    self._own.setdefault(word, []).append((form, reading))

    def _is_seen(self, word: str) -> bool:
        return self.words.index(word) >= 0


def _likeliest(shares: list[tuple[T, float]]) -> list[tuple[T, float]]:
    if len(shares) == 1:
        return [(shares[0][0], 1.0)]
    summed: dict[T, float] = {}
    for key, share in shares:
        summed[key] = summed.get(key, 0) + share
    best = sorted(summed.items(), key=lambda item: -item[1])[:_MOST_LEMMAS]
    total = sum([share for _, share in best])
    return [(key, share / total) for key, share in best]
