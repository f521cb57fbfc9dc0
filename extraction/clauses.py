"""Who did what to whom: the same roles for a verb in any voice or construction, and for the noun of an event."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ..linguistics.cascade import Matches
from .pack import MODALITIES
from .words import Words

_LONGEST_CHAIN = 6  # of verbs that hand their subject on: said it agreed to try to buy
_PROPERTIES = ("passive", "drops", *MODALITIES)


class Argument(NamedTuple):
    role: str  # subject, object, modifier, or a preposition
    start: int
    end: int  # the same as `start` for a dropped subject
    head: int


class Clauses:
    """Reads the links that grammar/*.rules make."""

    def __init__(self, matches: Matches, words: Words) -> None:
        self._words = words
        self._links: dict[int, list[tuple[str, int]]] = defaultdict(list)
        self._governor: dict[int, int] = {}
        self._marker: dict[int, int] = {}
        for head, dependent, number in zip(*(column.tolist() for column in matches.links[:3]), strict=True):
            label = str(matches.link_labels[number])
            if label == "controls":
                self._governor.setdefault(dependent, head)
            elif label == "marks":
                self._marker[dependent] = head
            elif label == "object" and words.tag[dependent] == "PRON":  # a clitic, inside the verb group
                self._links[head].append((label, dependent))
            elif label.startswith("has_"):
                self._links[head].append((label[4:], dependent))
        self._are = {phase: set(matches.head[matches.nodes_of(phase)].tolist()) for phase in _PROPERTIES}
        labels = np.array([rule.label for rule in matches.rules] + [""])[matches.rule]
        nodes = np.flatnonzero(np.isin(labels, ("NP", "PREP")))
        self._start, self._end = np.arange(len(words.form)), np.arange(1, len(words.form) + 1)
        np.minimum.at(self._start, matches.head[nodes], matches.start[nodes])
        np.maximum.at(self._end, matches.head[nodes], matches.end[nodes])
        self.predicates = sorted({*self._links, *self._governor, *self._are["drops"]})
        self._known: dict[int, list[Argument]] = {}

    def _argument(self, label: str, head: int) -> Argument:
        if label == "complement" and (marker := self._marker.get(head)) is not None:
            label = " ".join(self._words.form[self._start[marker] : self._end[marker]])
        return Argument(label, int(self._start[head]), int(self._end[head]), head)

    def _stated(self, word: int) -> list[Argument]:
        links = dict.fromkeys(self._links.get(word, ()))
        found = [self._argument(label, head) for label, head in links]
        first = int(self._start[word])
        if self._words.has(first, "Poss=Yes") and not any(argument.role == "subject" for argument in found):
            found.append(Argument("subject", first, first + 1, first))  # its bid
        if first < word and self._words.tag[word] == "NOUN" and self._words.tag[word - 1] in ("NOUN", "PROPN", "ADJ"):
            found.append(Argument("modifier", first, word, word - 1))  # a guerrilla attack
        is_alone = word in self._are["drops"] and word not in self._governor
        if is_alone and not any(argument.role == "subject" for argument in found):
            found.append(Argument("subject", word, word, word))
        return found

    def _chain(self, word: int) -> list[int]:
        chain = [word]
        while chain[-1] in self._governor and len(chain) < _LONGEST_CHAIN:
            chain.append(self._governor[chain[-1]])
        return chain

    def arguments(self, word: int) -> list[Argument]:
        """A passive's subject is its `object`, and its agent its `subject`. An infinitive borrows its subject."""
        if word not in self._known:
            found = self._stated(word)
            borrowed = "object" if word in self._are["passive"] else "subject"
            for governor in self._chain(word)[1:]:
                if any(argument.role == borrowed for argument in found):
                    break
                stated = self._stated(governor)
                surface = "object" if governor in self._are["passive"] else "subject"
                found += [argument._replace(role=borrowed) for argument in stated if argument.role == surface]
            self._known[word] = found
        return self._known[word]

    def modality(self, word: int) -> str:
        """What is said of a verb is said of the infinitives under it, but not of a verb conjoined to it."""
        for governor in self._chain(word):
            for modality in MODALITIES:
                if governor in self._are[modality]:
                    return modality
            if self._words.has(governor, "VerbForm=Fin"):
                break
        return "asserted"
