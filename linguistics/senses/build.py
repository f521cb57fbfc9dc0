"""Compiles the wordnets. Each language reads Princeton's files for itself, so that neither waits for the other."""

from ..language import Language
from ..tables import write_tables
from .compiling.entries import write_entries
from .compiling.princeton import Princeton
from .wordnet.records import Record


def build(language: Language) -> None:
    wordnet = Princeton()
    if language.code == "en":
        from .compiling.graph import graph_tables

        write_tables(language.shipped("compiled/synsets"), graph_tables(wordnet), {"lexfiles": wordnet.lexfiles})
        records = [
            Record(synset.words, [wordnet.listings[word.lower(), number].key for word in synset.words], synset.gloss)
            for number, synset in enumerate(wordnet.synsets)
        ]
        frequencies = {sense: listing.frequency for sense, listing in wordnet.listings.items()}
    else:
        from .compiling.spanish import estimate_frequencies, read_spanish

        records = read_spanish(wordnet)
        frequencies = estimate_frequencies(wordnet, records)
    write_entries(language, wordnet, records, frequencies)
