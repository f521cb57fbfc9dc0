"""One language's table: its entries, their senses, its multiword entries and its records."""

import tomllib
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ...language import Language
from ...lexicon import Lexicon
from ...tables import write_tables
from ...vocabulary import fold, lower
from ..wordnet.inventory import BORROWED, PROPER, Sense, entry_hash, stored_weight
from ..wordnet.overlay import split_entries
from ..wordnet.phrases import Phrase, pack_phrases
from ..wordnet.records import Record, pack_records
from ..wordnet.synsets import POS_UNIT
from .princeton import Princeton

_PRONOMINAL = 0.4  # the part of a pronominal verb's frequency that counts for the bare verb, which is its lemma


def write_entries(
    language: Language, wordnet: Princeton, records: list[Record], frequencies: Mapping[tuple[str, int], float]
) -> None:
    settings = tomllib.loads(language.shipped("senses.toml").read_text("utf-8"))
    entries: dict[str, dict[int, Sense]] = defaultdict(dict)
    for number, record in enumerate(records):
        pos = wordnet.synsets[number].id // POS_UNIT
        for word in record.words:
            lemma = lower(word)
            proper = PROPER * (word != lemma and lemma not in record.words)
            entries[lemma][number] = Sense(number, pos | proper, frequencies[lemma, number])
    _borrow(entries, settings)
    lemmas = sorted(entries, key=entry_hash)
    senses = [sorted(entries[lemma].values(), key=lambda s: (s.flags & 3, -s.frequency)) for lemma in lemmas]
    flat = [sense for found in senses for sense in found]
    arrays = {
        "hashes": np.array([entry_hash(lemma) for lemma in lemmas], np.uint64),
        "first": np.cumsum([0, *map(len, senses)]).astype(np.int32),
        "synset": np.array([sense.synset for sense in flat], np.int32),
        "flags": np.array([sense.flags for sense in flat], np.uint8),
        "weight": np.array([stored_weight(sense.frequency) for sense in flat], np.uint8),
        **pack_phrases(_phrases(language, lemmas, senses, settings)),
        **pack_records(records),
    }
    write_tables(language.shipped("compiled/wordnet"), arrays, settings)


def _borrow(entries: dict[str, dict[int, Sense]], settings: dict[str, Any]) -> None:
    """Lets a lemma find the senses that are listed under its pronominal form, or with accents."""
    for lemma, senses in list(entries.items()):
        verb, space, rest = lemma.partition(" ")
        if verb.endswith(tuple(settings["pronominal_endings"])):
            bare = verb.removesuffix(settings["pronoun"]) + space + rest
            for number, (_, flags, frequency) in list(senses.items()):
                if flags & 3 == 1:
                    known = entries[bare].get(number, Sense(number, flags | BORROWED, 0))
                    entries[bare][number] = known._replace(frequency=known.frequency + _PRONOMINAL * frequency)
    for lemma, senses in list(entries.items()):
        if fold(lemma) not in entries and " " not in lemma:
            entries[fold(lemma)] = {n: sense._replace(flags=sense.flags | BORROWED) for n, sense in senses.items()}


def _phrases(
    language: Language, lemmas: list[str], senses: list[list[Sense]], settings: dict[str, Any]
) -> Iterator[Phrase]:
    lexicon = Lexicon(language)
    agreeing = []
    for words, entry in split_entries(language, [(lemma, at) for at, lemma in enumerate(lemmas)]):
        # `be on` or `dar a` is more often two words that happen to meet, unless it is known to be common.
        doubtful = sum(word not in lexicon.stop_words for word in words) < 2 and not senses[entry][0].flags & PROPER
        if doubtful and sum(sense.frequency for sense in senses[entry]) < settings["common_phrase"]:
            continue
        yield words, entry
        if not settings["head_last"] and senses[entry][0].flags & (3 | PROPER) == 0:
            agreeing.append(([found[0][0] for found in lexicon.lemmas(words)], entry))
    yield from agreeing  # `bomba atómica` as `bomba atómico`, to be found in the plural
