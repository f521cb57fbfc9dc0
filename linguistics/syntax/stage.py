"""Runs the language's grammar, and keeps its basic groups and its links."""

import numpy as np

from ..analysis import Analysis, Relations, Spans
from ..language import Language
from ..vocabulary import Vocabulary
from .grammar import CHUNK_PHASE, full_grammar, load_grammar


class Stage:
    """A chunk's value is the lemma of its head. docs/syntax.md lists the labels of chunks and relations."""

    def __init__(self, language: Language, vocabulary: Vocabulary) -> None:
        self._cascade = load_grammar(language)
        self._phrases = vocabulary.numbers([rule.label for rule in self._cascade.rules])
        self._links = vocabulary.numbers(self._cascade.link_labels)
        self._parse = full_grammar(language)

    def __call__(self, analysis: Analysis) -> None:
        matches = self._cascade.run(analysis)
        nodes = matches.nodes_of(CHUNK_PHASE)
        labels = self._phrases[matches.rule[nodes]]
        nodes, labels = nodes[labels != 0], labels[labels != 0]
        analysis.chunks = Spans(matches.start[nodes], matches.end[nodes], labels, analysis.lemma[matches.head[nodes]])
        head, dependent, label, _ = matches.links
        keys = head.astype(np.int64) << 32 | dependent
        order = keys.argsort(kind="stable")
        order = order[np.diff(keys[order], prepend=-1) != 0]  # of two links between the same words, the earlier
        analysis.relations = Relations(head[order], dependent[order], self._links[label[order]])
        if self._parse:
            self._parse(analysis)
