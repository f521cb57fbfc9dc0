"""Adds the user's wordnets and synonym list to an inventory."""

import math
import tomllib
from collections.abc import Iterator, Sequence

import numpy as np

from ...language import Language
from ...lexicon import Lexicon
from ...vocabulary import Vocabulary, fold
from .formats import Additions, read_synonyms, read_wordnet
from .inventory import BORROWED, OWN_FOLDER, OWN_SYNONYMS, PINNED, PROPER, Inventory, Sense, entry_key, stored_weight
from .phrases import LONGEST_PHRASE, Phrase, Phrases, pack_phrases
from .records import Record
from .synsets import INVERSE, POS, POS_OF_UPOS, POS_UNIT


def split_entries(language: Language, entries: Sequence[tuple[str, int]]) -> Iterator[Phrase]:
    """Those of the entries that the analysis would see as several words, with those words."""
    contractions = tomllib.loads(language.shipped("senses.toml").read_text("utf-8"))["contractions"]
    entries = [entry for entry in entries if not entry[0].isalpha()]
    vocabulary = Vocabulary()
    starts, _, _, forms = (column.tolist() for column in vocabulary.tokenize([lemma for lemma, _ in entries]))
    strings = vocabulary.strings
    for (_, entry), start, end in zip(entries, starts, starts[1:], strict=False):
        words = [word for form in forms[start:end] for word in contractions.get(strings[form], [strings[form]])]
        if 1 < len(words) <= LONGEST_PHRASE:
            yield words, entry


def lay_over(inventory: Inventory) -> None:
    language, overlay = inventory.language, _Overlay(inventory)
    if folder := language.own(OWN_FOLDER):
        additions = Additions()
        for path in sorted(folder.iterdir()) if folder.is_dir() else [folder]:
            if path.is_file() and not path.name.upper().startswith((".", "README", "LICEN", "CITATION")):
                read_wordnet(path, language.code, additions)
        overlay.add_wordnets(additions)
    if path := language.own(OWN_SYNONYMS):
        overlay.add_synonyms(read_synonyms(path))
    overlay.finish()


class _Overlay:
    def __init__(self, inventory: Inventory) -> None:
        self._inventory = inventory
        self._senses: dict[str, list[Sense]] = {}

    def _number(self, name: str) -> int:
        inventory = self._inventory
        if (number := inventory.number(name)) < 0:
            number = inventory.own_numbers[name] = len(inventory.synsets) + len(inventory.own_names)
            inventory.own_names.append(name)
        return number

    def _senses_of(self, word: str) -> list[Sense]:
        key = entry_key(word)
        if key not in self._senses:
            self._senses[key] = self._inventory.senses(key)
        return self._senses[key]

    def _list(self, word: str, synset: int) -> None:
        words, keys, gloss = self._inventory.record(synset)
        if word not in words:
            self._inventory.own_records[synset] = Record([*words, word], keys, gloss)

    def add_wordnets(self, additions: Additions) -> None:
        """A new sense starts as likely as the word's likeliest: the user had a reason to add it."""
        inventory = self._inventory
        for word, name, pos in additions.senses:
            synset, senses = self._number(name), self._senses_of(word)
            known = [sense for sense in senses if sense.synset == synset]
            frequency = max((sense.frequency for sense in known or senses if sense.flags & 3 == pos), default=1.0)
            senses[:] = [sense for sense in senses if sense.synset != synset]
            senses.append(Sense(synset, pos | PROPER * (word != word.lower()), frequency))
            self._list(word, synset)
        for name, gloss in additions.glosses.items():
            synset = self._number(name)
            inventory.own_records[synset] = inventory.record(synset)._replace(gloss=gloss)
        for source, relation, target in additions.links:
            inventory.own_links.setdefault(self._number(source), []).append((relation, self._number(target)))
            if relation in INVERSE:
                inventory.own_links.setdefault(self._number(target), []).append(
                    (INVERSE[relation], self._number(source))
                )

    def add_synonyms(self, sets: list[list[str]]) -> None:
        lexicon = Lexicon(self._inventory.language)
        for written in _merged(sets):
            # The analysis looks for lemmas, and the list may have plurals.
            lemmas = [lexicon.lemmas([word])[0][0][0] for word in written if not self._senses_of(word)]
            words = [*written, *(lemma for lemma in lemmas if lemma in lexicon)]
            synset, pos = self._synset_for(words, lexicon)
            for word in words:
                senses = self._senses_of(word)
                # Only a known word is tagged reliably enough for its part of speech to rule the set out.
                kinds = [pos] if any(sense.flags & 3 == pos for sense in senses) else range(len(POS))
                frequency = max((sense.frequency for sense in senses), default=1.0)
                senses[:] = [sense for sense in senses if sense.synset != synset]
                senses += [Sense(synset, k | PINNED | PROPER | BORROWED * (k != pos), frequency) for k in kinds]
            for word in written:
                self._list(word, synset)

    def _synset_for(self, words: list[str], lexicon: Lexicon) -> tuple[int, int]:
        """The likeliest synset that the known words share, which keeps their relations; or else a new one."""
        known = [{s.synset: s.frequency for s in senses} for word in words if (senses := self._senses_of(word))]
        synsets = self._inventory.synsets
        shared = [n for n in (known[0] if known else ()) if n < len(synsets) and all(n in other for other in known)]
        if shared:
            best = max(shared, key=lambda number: math.prod(senses[number] for senses in known))
            return best, synsets.ids.item(best) // POS_UNIT
        tags = [POS_OF_UPOS.get(lexicon.readings(word)[0].upos, 0) for word in words if word in lexicon]
        pos = max(tags, key=tags.count, default=0)
        return self._number(f"{entry_key(words[0]).replace(' ', '_')}-{POS[pos]}"), pos

    def finish(self) -> None:
        """A changed entry is appended whole, and hides the shipped one."""
        inventory, changed = self._inventory, {key: senses for key, senses in self._senses.items() if senses}
        for key in list(changed):
            if fold(key) not in changed and all(sense.flags & BORROWED for sense in inventory.senses(fold(key))):
                changed[fold(key)] = [sense._replace(flags=sense.flags | BORROWED) for sense in changed[key]]
        flat, ends = [], []
        for senses in changed.values():
            flat += sorted(senses, key=lambda sense: (sense.flags & 3, not sense.flags & PINNED, -sense.frequency))
            ends.append(len(inventory.synset) + len(flat))
        inventory.own_entries = {key: at for at, key in enumerate(changed, len(inventory.first) - 1)}
        inventory.first = np.append(inventory.first, np.array(ends, np.int32))
        inventory.synset = np.append(inventory.synset, np.array([sense.synset for sense in flat], np.int32))
        inventory.flags = np.append(inventory.flags, np.array([sense.flags for sense in flat], np.uint8))
        inventory.weight = np.append(inventory.weight, np.array([stored_weight(s.frequency) for s in flat], np.uint8))
        phrases = split_entries(inventory.language, list(inventory.own_entries.items()))
        inventory.phrases.insert(0, Phrases(pack_phrases(phrases)))


def _merged(sets: list[list[str]]) -> list[list[str]]:
    """Sets that share a word become one, since a word in a text gets a single sense."""
    groups: dict[str, list[str]] = {}
    for words in sets:
        group = max((groups.get(entry_key(word), []) for word in words), key=len)
        for word in words:
            if (other := groups.get(entry_key(word), [word])) is not group:
                group += other
                groups.update(dict.fromkeys(map(entry_key, other), group))
    return list({id(group): group for group in groups.values()}.values())
