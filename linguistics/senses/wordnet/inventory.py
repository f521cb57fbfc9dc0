"""A language's entries with their senses: the shipped ones, and the user's laid over them."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from ...language import Language
from ...tables import Tables
from ...vocabulary import lower
from .phrases import Phrases
from .records import Record, Records
from .synsets import shipped_synsets

# A sense's flags: its part of speech in the two lowest bits, and then these.
PROPER = 4  # a proper noun may have it
BORROWED = 8  # listed under another spelling: `casarse` for `casar`, `árbol` for `arbol`
PINNED = 16  # from the user's synonym list, so no context overrules it
STEPS = 12  # a stored weight is this many times the log of the sense's frequency, plus `ORIGIN`
ORIGIN = 120
OWN_FOLDER, OWN_SYNONYMS = "wordnets", "synonyms.txt"


class Sense(NamedTuple):
    synset: int
    flags: int
    frequency: float  # about how often it would occur in a corpus of SemCor's size


def entry_key(lemma: str) -> str:
    return " ".join(lower(lemma).replace("_", " ").split())


def entry_hash(key: str) -> int:
    """Entries are kept in the order of these 64 bits, which take a third of the room of their spellings."""
    data = key.encode("utf-8", "replace")
    return crc32(data) << 32 | crc32(data[::-1])


def stored_weight(frequency: float) -> int:
    return min(max(round(STEPS * math.log(frequency)) + ORIGIN, 0), 255)


class Inventory:
    """The senses of entry `e` are `first[e]:first[e + 1]`, by part of speech and then the likeliest first."""

    def __init__(self, language: Language) -> None:
        self.language, self.synsets = language, shipped_synsets()
        self._tables = tables = Tables(language.shipped("compiled/wordnet"), "Install Pesquisa again")
        self._hashes = tables["hashes"]
        self.first, self.synset, self.flags, self.weight = (tables[n] for n in ("first", "synset", "flags", "weight"))
        self.phrases = [Phrases(tables)]
        self.head_last: bool = tables.meta["head_last"]
        self._pronominal = tuple(tables.meta["pronominal_endings"])
        self.own_entries: dict[str, int] = {}
        self.own_names: list[str] = []  # of the synsets numbered after WordNet's
        self.own_numbers: dict[str, int] = {}
        self.own_records: dict[int, Record] = {}
        self.own_links: dict[int, list[tuple[str, int]]] = {}
        if language.own(OWN_FOLDER) or language.own(OWN_SYNONYMS):
            from .overlay import lay_over

            lay_over(self)

    @cached_property
    def _records(self) -> Records:
        return Records(self._tables)

    def entry(self, lemma: str) -> int:
        """-1 if there is none."""
        key = entry_key(lemma)
        if key in self.own_entries:
            return self.own_entries[key]
        wanted = np.uint64(entry_hash(key))
        at = int(self._hashes.searchsorted(wanted))
        return at if at < len(self._hashes) and self._hashes[at] == wanted else -1

    def entries(self, lemmas: Sequence[str]) -> NDArray[np.int32]:
        keys = [entry_key(lemma) for lemma in lemmas]
        wanted = np.array([entry_hash(key) for key in keys], np.uint64)
        at = self._hashes.searchsorted(wanted).clip(max=len(self._hashes) - 1)
        found = np.where(self._hashes[at] == wanted, at, -1).tolist()
        return np.array([self.own_entries.get(key, entry) for key, entry in zip(keys, found, strict=True)], np.int32)

    def lemma_hashes(self, entries: NDArray[np.int64]) -> NDArray[np.uint32]:
        """The CRC-32 of each entry's spelling; 0 for the user's own."""
        shipped = entries < len(self._hashes)
        return (self._hashes[entries * shipped] >> np.uint64(32)).astype(np.uint32) * shipped

    def senses(self, lemma: str, pos: int | None = None) -> list[Sense]:
        return self.senses_at(self.entry(lemma), pos)

    def senses_at(self, entry: int, pos: int | None = None) -> list[Sense]:
        if entry < 0:
            return []
        rows = slice(self.first.item(entry), self.first.item(entry + 1))
        found = zip(self.synset[rows].tolist(), self.flags[rows].tolist(), self.weight[rows].tolist(), strict=True)
        return [
            Sense(synset, flags, math.exp((weight - ORIGIN) / STEPS))
            for synset, flags, weight in found
            if pos is None or flags & 3 == pos
        ]

    def lemma_of(self, word: str) -> str:
        """A pronominal verb without its pronoun, as the analysis has it; any other word as it is."""
        verb, space, rest = word.partition(" ")
        pronominal = verb.endswith(self._pronominal) and self.senses(word, 1)
        return verb.removesuffix(self._tables.meta["pronoun"]) + space + rest if pronominal else word

    def name(self, synset: int) -> str:
        shipped = len(self.synsets)
        return self.synsets.name(synset) if synset < shipped else self.own_names[synset - shipped]

    def number(self, name: str) -> int:
        """-1 if no synset has that name."""
        return self.own_numbers[name] if name in self.own_numbers else self.synsets.number(name)

    def record(self, synset: int) -> Record:
        if synset in self.own_records:
            return self.own_records[synset]
        return self._records[synset] if synset < len(self.synsets) else Record([], [], "")

    def related(self, synset: int, *relations: str) -> list[int]:
        """By any relation, if none is named."""
        links = [link[:2] for link in self.synsets.pointers(synset)] if synset < len(self.synsets) else []
        links += self.own_links.get(synset, ())
        return list(dict.fromkeys(target for relation, target in links if not relations or relation in relations))
