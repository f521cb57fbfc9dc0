"""What a cascade found: columns for speed, views of single matches, and a trace for people."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..analysis import Analysis, Column
from ..tags import UPOS


class Rule(NamedTuple):
    name: str
    phase: str
    label: str  # of the phrase it builds; empty if it builds none
    captures: Sequence[str]
    place: str


class Links(NamedTuple):
    head: Column
    dependent: Column
    label: Column  # an index into `Matches.link_labels`
    node: Column  # the match that made it


class Matches:
    """Nodes are the words, and then the matches, phase by phase and from left to right. Iterating gives the matches.

    `start`, `end` and `head` hold each node's words; `rule` is an index into `rules`, or -1 for a word.
    """

    def __init__(
        self,
        analysis: Analysis,
        rules: Sequence[Rule],
        link_labels: Sequence[str],
        nodes: NDArray[np.int32],
        children: NDArray[np.int32],
        links: NDArray[np.int32],
    ) -> None:
        self.analysis, self.rules, self.link_labels = analysis, rules, link_labels
        self.start, self.end, self.head, self.rule, self._first_child = nodes.T[:5]
        self.links = Links(*links.T)
        self._children = children

    def __iter__(self) -> Iterator["Match"]:
        return (Match(self, node) for node in range(len(self.analysis.words), len(self.rule)))

    def nodes_of(self, phase: str) -> NDArray[np.intp]:
        """The matches of one phase."""
        return np.flatnonzero(np.array([rule.phase == phase for rule in self.rules] + [False])[self.rule])

    def of(self, phase: str) -> list["Match"]:
        return [Match(self, node) for node in self.nodes_of(phase).tolist()]

    def children(self, node: int) -> list[list[int]]:
        """The node and the capture bits of each item that a match covers."""
        if self.rule[node] < 0:
            return []
        last = self._first_child[node + 1] if node + 1 < len(self.rule) else len(self._children)
        return self._children[self._first_child[node] : last].tolist()

    def trace(self) -> Iterator[str]:
        """Lines that give each sentence, its words, and each match with its rule, captures and links."""
        analysis, made = self.analysis, {}
        for head, dependent, label, node in np.stack(self.links, axis=1).tolist():
            link = f"{Match(self, head).text} -{self.link_labels[label]}-> {Match(self, dependent).text}"
            made.setdefault(node, []).append(link)
        matches: dict[int, list[Match]] = {}
        for match in self:
            matches.setdefault(int(analysis.sentences.searchsorted(match.start, "right")) - 1, []).append(match)
        for sentence in range(len(analysis.sentences) - 1):
            words = range(analysis.sentences[sentence], analysis.sentences[sentence + 1])
            yield "# " + " ".join(Match(self, word).tagged for word in words)
            for match in matches.get(sentence, ()):
                rule = self.rules[self.rule[match.node]]
                items = " ".join(
                    "".join(f"{name}:" for name in names) + (f"[{item.label} {item.text}]" if item.label else item.text)
                    for item, names in match.items
                )
                yield f"{rule.phase}/{rule.name}{f' -> {rule.label}' * bool(rule.label)} = {items}"
                yield from (f"    {link}" for link in made.get(match.node, ()))
            yield ""


class Match:
    """A view of one node: a match, or a word inside one. `start`, `end` and `head` number words through the batch."""

    def __init__(self, matches: Matches, node: int) -> None:
        self._matches, self.node = matches, node
        self.start, self.end, self.head = int(matches.start[node]), int(matches.end[node]), int(matches.head[node])
        self.rule = matches.rules[matches.rule[node]] if matches.rule[node] >= 0 else None
        self.label = self.rule.label if self.rule else ""

    def __repr__(self) -> str:
        return f"<{self.rule.name if self.rule else 'word'}: {self.text}>"

    @property
    def document(self) -> int:
        return int(self._matches.analysis.words.documents.searchsorted(self.start, "right")) - 1

    @property
    def offsets(self) -> tuple[int, int]:
        """Python string offsets into the document."""
        words = self._matches.analysis.words
        return int(words.start[self.start]), int(words.end[self.end - 1])

    @property
    def text(self) -> str:
        """Its words with a space between them, so that `del` reads `de el`; `offsets` gives it as written."""
        analysis = self._matches.analysis
        return " ".join(analysis.vocabulary.strings[form] for form in analysis.words.form[self.start : self.end])

    @property
    def tagged(self) -> str:
        upos = self._matches.analysis.upos
        return f"{self.text}/{UPOS[upos[self.head]]}" if len(upos) else self.text

    @property
    def items(self) -> list[tuple["Match", list[str]]]:
        """The words and phrases that it covers, each with the captures that took it."""
        names = self.rule.captures if self.rule else ()
        return [
            (Match(self._matches, node), [name for bit, name in enumerate(names) if bits >> bit & 1])
            for node, bits in self._matches.children(self.node)
        ]

    def __getitem__(self, capture: str) -> list["Match"]:
        """The items that a capture took."""
        return [item for item, names in self.items if capture in names]
