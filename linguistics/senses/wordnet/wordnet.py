"""The wordnet of one language, by words and synset names."""

import math
from collections.abc import Iterable
from functools import cached_property

from ...errors import PesquisaError
from ...language import Language
from ...vocabulary import lower
from .inventory import BORROWED, Inventory, entry_key
from .synsets import POS, POS_OF_UPOS, RELATIONS

_UP, _DOWN = ("hypernym", "instance_hypernym"), ("hyponym", "instance_hyponym")
_DEEPEST = 19  # links from a noun up to `entity`
SIMILARITIES = ("wup", "path", "lch")


class WordNet:
    """A synset is a name such as `02958343-n`: in any language, its offset in WordNet 3.0 and its part of speech.

    A `pos` is one of `n`, `v`, `a` and `r`, or a UPOS tag. Lemmas may be in any case, with spaces or underscores.
    """

    def __init__(self, language: Language | str) -> None:
        self.language = Language(language) if isinstance(language, str) else language
        self._inventory = Inventory(self.language)
        self._classes: dict[str, frozenset[int]] = {}

    @cached_property
    def _english(self) -> Inventory:
        return self._inventory if self.language.code == "en" else Inventory(Language("en"))

    def __contains__(self, synset: str) -> bool:
        return self._inventory.number(synset) >= 0

    def synsets(self, lemma: str, pos: str | None = None) -> list[str]:
        """Nouns, verbs, adjectives and adverbs, the likeliest of each first."""
        return self._names(self._senses(lemma, pos))

    def lemmas(self, synset: str) -> list[str]:
        """As they are written. None, if the language has no word for the synset."""
        return list(self._inventory.record(self._number(synset)).words)

    def gloss(self, synset: str) -> str:
        """The definition and its examples; in English where the language has none."""
        number = self._number(synset)
        return self._inventory.record(number).gloss or self._english.record(number).gloss

    def category(self, synset: str) -> str | None:
        """The lexicographers' file, such as `noun.artifact`; None for a synset of the user's own."""
        number, synsets = self._number(synset), self._inventory.synsets
        return synsets.lexfiles[synsets.lexfile[number]] if number < len(synsets) else None

    def sense_key(self, lemma: str, synset: str) -> str | None:
        """Princeton's key, such as `car%1:06:00::`, if the synset has this English lemma."""
        words, keys, _ = self._english.record(self._number(synset))
        key = entry_key(lemma)
        tails = (tail for word, tail in zip(words, keys, strict=False) if lower(word) == key)
        return next((f"{key.replace(' ', '_')}%{tail}" for tail in tails), None)

    def synset_of_key(self, key: str) -> str | None:
        lemma = key.partition("%")[0]
        names = self._names(
            sense.synset for sense in self._english.senses(lemma) if sense.synset < len(self._english.synsets)
        )
        return next((name for name in names if self.sense_key(lemma, name) == key.lower()), None)

    def related(self, synset: str, relation: str) -> list[str]:
        """The synsets one link away, by a relation as WN-LMF names it: `hypernym`, `mero_part`, `entails`..."""
        if relation not in RELATIONS:
            raise PesquisaError("bad-option", f"'{relation}' is not a relation", f"Use any of {', '.join(RELATIONS)}")
        return self._related(synset, relation)

    def relations(self, synset: str) -> dict[str, list[str]]:
        """`related`, for each relation that the synset has."""
        return {relation: found for relation in RELATIONS if (found := self._related(synset, relation))}

    def hypernyms(self, synset: str) -> list[str]:
        return self._related(synset, *_UP)

    def hyponyms(self, synset: str) -> list[str]:
        return self._related(synset, *_DOWN)

    def meronyms(self, synset: str) -> list[str]:
        """Its parts, members and substances."""
        return self._related(synset, "mero_part", "mero_member", "mero_substance")

    def holonyms(self, synset: str) -> list[str]:
        return self._related(synset, "holo_part", "holo_member", "holo_substance")

    def synonyms(self, lemma: str, pos: str | None = None) -> list[str]:
        """Over all its senses, those of the likeliest first."""
        return self._others(lemma, (word for n in self._senses(lemma, pos) for word in self._inventory.record(n).words))

    def antonyms(self, lemma: str, pos: str | None = None) -> list[str]:
        return self._linked(lemma, pos, ("antonym",))

    def derivations(self, lemma: str, pos: str | None = None) -> list[str]:
        """Words that WordNet links to it by derivation, such as `destruction` to `destroy`."""
        return self._linked(lemma, pos, ("derivation", "pertainym", "participle"))

    def is_a(self, lemma: str, kind: str, pos: str | None = None, *, least: float = 0.0) -> bool:
        """Whether the lemma may name a `kind`, or something under it. `kind` is a synset, or a lemma in any sense.

        With `least`, the senses that do must have at least that much of the lemma's probability.
        """
        return self._is_under(lemma, self._under(kind), pos, least)

    def kinds_of(self, kind: str, *, least: float = 0.0) -> list[str]:
        """Every lemma of which `is_a` holds, in lower case and in alphabetical order."""
        under = self._under(kind)
        lemmas = {entry_key(word) for number in under for word in self._inventory.record(number).words}
        return sorted(lemma for lemma in lemmas if not least or self._is_under(lemma, under, None, least))

    def similarity(self, first: str, second: str, measure: str = "wup") -> float:
        """Of two synsets, or of the closest senses of two lemmas; 0 if they have no ancestor in common.

        `wup` is Wu and Palmer's measure, `path` is 1 / (1 + links), and `lch` is Leacock and Chodorow's.
        """
        if measure not in SIMILARITIES:
            raise PesquisaError("bad-option", f"'{measure}' is not a similarity", f"Use {', '.join(SIMILARITIES)}")
        best, others = 0.0, [self._closure([number], _UP) for number in self._meanings(second)]
        for one in (self._closure([number], _UP) for number in self._meanings(first)):
            for other in others:
                for shared in one.keys() & other.keys():
                    links = one[shared] + other[shared]
                    if measure == "wup":
                        depth = 1 + self._depth(shared, frozenset())
                        best = max(best, 2 * depth / (2 * depth + links))
                    else:
                        best = max(best, 1 / (1 + links) if measure == "path" else math.log(2 * _DEEPEST / (1 + links)))
        return best

    def _depth(self, number: int, seen: frozenset[int]) -> int:
        """The longest way up. A user's links may form a cycle."""
        parents = [parent for parent in self._inventory.related(number, *_UP) if parent not in seen]
        return max((1 + self._depth(parent, seen | {number}) for parent in parents), default=0)

    def _number(self, synset: str) -> int:
        if (number := self._inventory.number(synset)) < 0:
            remedy = "Name one like 02958343-n, as `pesquisa wordnet WORD` prints them"
            raise PesquisaError("unknown-sense", f"'{synset}' is not a synset", remedy)
        return number

    def _names(self, numbers: Iterable[int]) -> list[str]:
        return [self._inventory.name(number) for number in numbers]

    def _related(self, synset: str, *relations: str) -> list[str]:
        return self._names(self._inventory.related(self._number(synset), *relations))

    def _senses(self, lemma: str, pos: str | None) -> list[int]:
        """Those listed under another spelling count only when this one has none."""
        senses = self._inventory.senses(lemma, _pos_number(pos))
        listed = [sense for sense in senses if not sense.flags & BORROWED] or senses
        return list(dict.fromkeys(sense.synset for sense in listed))

    def _meanings(self, name: str) -> list[int]:
        number = self._inventory.number(name)
        return [number] if number >= 0 else self._senses(name, None)

    @staticmethod
    def _others(lemma: str, words: Iterable[str]) -> list[str]:
        return [word for word in dict.fromkeys(words) if entry_key(word) != entry_key(lemma)]

    def _linked(self, lemma: str, pos: str | None, relations: tuple[str, ...]) -> list[str]:
        """These links join English words. In another language they lead to every word of the other synset."""
        inventory, found = self._inventory, []
        for number in self._senses(lemma, pos):
            words = [entry_key(word) for word in inventory.record(number).words]
            pointers = list(inventory.synsets.pointers(number)) if number < len(inventory.synsets) else []
            pointers += [(relation, target, 0, 0) for relation, target in inventory.own_links.get(number, ())]
            for relation, target, source_word, target_word in pointers:
                if relation not in relations:
                    continue
                if self.language.code != "en" or not source_word:
                    found += inventory.record(target).words
                elif words[source_word - 1] == entry_key(lemma):
                    found.append(inventory.record(target).words[target_word - 1])
        return self._others(lemma, found)

    def _closure(self, starts: list[int], relations: tuple[str, ...]) -> dict[int, int]:
        """Each synset that can be reached, with the fewest links that it takes."""
        distance, queue = dict.fromkeys(starts, 0), list(starts)
        for number in queue:
            for reached in self._inventory.related(number, *relations):
                if reached not in distance:
                    distance[reached] = distance[number] + 1
                    queue.append(reached)
        return distance

    def _under(self, kind: str) -> frozenset[int]:
        if kind not in self._classes:
            if not (starts := self._meanings(kind)):
                remedy = "Name a lemma that `pesquisa wordnet` finds, or a synset like 04565375-n"
                raise PesquisaError("unknown-sense", f"'{kind}' is not in the wordnet", remedy)
            self._classes[kind] = frozenset(self._closure(starts, _DOWN))
        return self._classes[kind]

    def _is_under(self, lemma: str, under: frozenset[int], pos: str | None, least: float) -> bool:
        senses = self._inventory.senses(lemma, _pos_number(pos))
        kinds = {sense.flags & 3 for sense in senses if sense.synset in under}
        inside = sum(sense.frequency for sense in senses if sense.synset in under)
        return bool(kinds) and inside >= least * sum(sense.frequency for sense in senses if sense.flags & 3 in kinds)


def _pos_number(pos: str | None) -> int | None:
    if pos is None:
        return None
    if pos in tuple(POS):
        return POS.index(pos)
    if pos.upper() not in POS_OF_UPOS:
        raise PesquisaError("bad-option", f"'{pos}' is not a part of speech of WordNet", "Use n, v, a or r")
    return POS_OF_UPOS[pos.upper()]
