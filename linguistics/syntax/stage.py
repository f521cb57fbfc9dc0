"""Runs the language's grammar, and keeps its basic groups and its links."""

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
        analysis.relations = Relations.ordered(head, dependent, self._links[label])
        if self._parse:
            self._parse(analysis)
