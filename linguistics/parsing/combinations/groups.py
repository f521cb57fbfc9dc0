"""The prepositional groups of an analysis, and the phrases that each could hang from."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from ...analysis import Analysis, Relations
from ...tags import ENTITY_NUMBER, FEATURE_BIT, UPOS_NUMBER
from ...vocabulary import ragged
from ._frontier import REACH
from .table import KINDS, Array

_NOUN, _VERB, _ADJECTIVE, _NAME, _OTHER = (KINDS.index(name) for name in ("NOUN", "VERB", "ADJ", "PROPN", "PRON"))
_KIND_OF_NOUN = np.full(len(UPOS_NUMBER), _OTHER)
_KIND_OF_NOUN[[UPOS_NUMBER["NOUN"], UPOS_NUMBER["PROPN"]]] = _NOUN, _NAME
_NAMES = "NP VP ADJP PREP CONJ REL modifier complement agent object conjunct"


def _marked(places: Array, size: int) -> Array:
    marks = np.zeros(size, bool)
    marks[places] = True
    return marks


class Groups:
    """A phrase is a noun, verb or adjective group. A group is a noun phrase after a preposition.

    For each phrase: `chunk`, `word` (its head) and `kind`. For each group: `phrase`, `marker` (the preposition's
    chunk), `loose` (the cascade did not attach it) and `steps`. For each candidate: `row` (its group), `back` (1 for
    the phrase just before the group), `head` (that phrase) and `linked` (the cascade chose it).
    """

    def __init__(self, analysis: Analysis) -> None:
        self.analysis = analysis
        self._is = dict(zip(_NAMES.split(), analysis.vocabulary.numbers(_NAMES.split()).tolist(), strict=True))
        marker = self._find_phrases()
        self._find_candidates(marker)

    def _find_phrases(self) -> Array:
        """Returns the chunk before each phrase."""
        analysis, name = self.analysis, self._is
        chunks, links = analysis.chunks, analysis.relations
        sizes = chunks.end - chunks.start
        inside, owner = ragged(chunks.start, sizes), np.arange(len(sizes)).repeat(sizes)
        heads = np.flatnonzero(analysis.lemma[inside] == chunks.value[owner])
        head, chunk = chunks.start.astype(np.int64), np.full(len(analysis.words), -2)
        head[owner[heads]] = inside[heads]
        chunk[head] = np.arange(len(head))
        # An owner is part of the phrase after it: in `of John's dog`, the group is the dog's.
        owners = chunk[links.dependent[(links.label == name["modifier"]) & (links.head > links.dependent)]]
        kept = np.flatnonzero(~_marked(owners[owners >= 0], len(head)))
        labels = chunks.label[kept]
        at = np.flatnonzero((labels == name["NP"]) | (labels == name["VP"]) | (labels == name["ADJP"]))
        self.chunk, labels = kept[at], labels[at]
        self.word = head[self.chunk]
        nominal = _KIND_OF_NOUN[analysis.upos[self.word]]
        self.kind = np.where(labels == name["NP"], nominal, np.where(labels == name["VP"], _VERB, _ADJECTIVE))
        return kept[np.maximum(at - 1, 0)]

    def _find_candidates(self, marker: Array) -> None:
        analysis, name, count = self.analysis, self._is, len(self.word)
        chunks, links = analysis.chunks, analysis.relations
        phrase = np.full(len(analysis.words), -1)
        phrase[self.word] = np.arange(count)
        head, dependent = phrase[links.head], phrase[links.dependent]
        between = np.flatnonzero((head >= 0) & (dependent >= 0))
        head, dependent, label = head[between], dependent[between], links.label[between]
        joins = label == name["conjunct"]
        self._joined = _marked(dependent[joins], count)
        self._conjuncts = head[joins], dependent[joins]

        firsts = self.word.searchsorted(analysis.sentences)
        first = firsts[:-1].repeat(np.diff(firsts))  # of the phrase's sentence
        grouped = (chunks.label[marker] == name["PREP"]) & (chunks.label[self.chunk] == name["NP"]) & ~self._joined
        grouped &= chunks.start[np.minimum(marker + 1, len(chunks.start) - 1)] - chunks.end[marker] <= 1  # a quote
        if len(analysis.parsed):
            grouped &= ~analysis.parsed[self.word]
        # The cascade has the last word on a group that it takes to a verb further on, or further back than we look.
        hangs = (head < dependent) & self._attaches(label)
        fronted = (head > dependent) & (label == name["complement"])
        grouped[dependent[fronted | hangs & (dependent - head > REACH)]] = False
        hangs &= grouped[dependent]

        # No group may hang from a phrase that one of the cascade's other links passes over.
        fixed = joins | ~hangs & ~self._joined[dependent]
        reach = np.arange(count)
        np.minimum.at(reach, np.maximum(head, dependent)[fixed], np.minimum(head, dependent)[fixed])
        groups = np.flatnonzero(grouped)
        linked = np.zeros((len(groups), REACH), bool)
        linked[groups.searchsorted(dependent[hangs]), (dependent - head)[hangs] - 1] = True
        possible, limit, lowest = linked.copy(), groups, first[groups]
        can_head = analysis.upos[self.word] != UPOS_NUMBER["AUX"]
        for back in range(1, REACH + 1):
            at = np.maximum(groups - back, 0)
            possible[:, back - 1] |= (groups - back >= lowest) & (at <= limit) & can_head[at]
            limit = np.minimum(limit, reach[at])

        some = np.flatnonzero(possible.any(axis=1))
        self.phrase, self.marker = groups[some], marker[groups[some]]
        self.row, column = np.nonzero(possible[some])
        self.back, self.linked = column + 1, linked[some[self.row], column]
        self.head = self.phrase[self.row] - self.back
        self.loose = ~_marked(self.row[self.linked], len(some))
        self.steps = np.diff(self.phrase, append=count + REACH).astype(np.int32)
        self.steps[:-1][np.diff(first[self.phrase]) > 0] = REACH

    def _attaches(self, labels: Array) -> Array:
        name = self._is
        return np.logical_or.reduce([labels == name[label] for label in ("modifier", "complement", "agent", "object")])

    @cached_property
    def preposition(self) -> Array:
        """Each group's lemma of it, or the whole of one like `a través de`."""
        chunks, fixed = self.analysis.chunks, self.analysis.fixed
        whole = fixed.around(chunks.end[self.marker] - 1, fixed.value)
        return np.where(whole != 0, whole, chunks.value[self.marker]).astype(np.int32)

    def cues(self, genitive: str) -> dict[str, Array]:
        """What speaks for or against each candidate, apart from the words. lang/*/attachment.txt explains them."""
        analysis, name, row, head = self.analysis, self._is, self.row, self.head
        chunks, labels = analysis.chunks, analysis.chunks.label
        chunk, marker, kind = self.chunk[head], self.marker[row], self.kind[head]
        start, end = chunks.end[chunk], chunks.start[marker]

        def among(marks: Array, start: Array, end: Array) -> Array:
            counts = np.zeros(len(marks) + 1, np.int32)
            np.cumsum(marks, out=counts[1:])
            return counts[end] > counts[start]

        entity = analysis.amounts.around(self.word, analysis.amounts.label)
        time = (entity == ENTITY_NUMBER["DATE"]) | (entity == ENTITY_NUMBER["TIME"])
        of = (self.preposition == analysis.vocabulary.number(genitive))[row]
        verb, nearest = kind == _VERB, self.back == 1
        return {
            "cascade": self.linked,
            "loose": self.loose[row],
            "nearest": nearest,
            "adjacent": start == end,
            "distance": np.log1p(np.maximum(end - start, 0)),
            "past_verb": among(labels == name["VP"], chunk + 1, marker),
            "past_finite": among(analysis.feats & np.uint64(FEATURE_BIT["VerbForm=Fin"]) != 0, start, end),
            "past_clause": among((labels == name["CONJ"]) | (labels == name["REL"]), chunk + 1, marker),
            "past_punctuation": among(analysis.upos == UPOS_NUMBER["PUNCT"], start, end),
            "verb": verb,
            "name": kind == _NAME,
            "determined": analysis.upos[chunks.start[chunk]] == UPOS_NUMBER["DET"],
            "conjunct": self._joined[head],
            "time": time[head],
            "time_of_noun": time[self.phrase[row]] & ~verb,
            "genitive_of_nearest": of & nearest,
        }

    def scores(self, settings: Mapping[str, str]) -> Array:
        """The cues of each candidate, weighed and summed."""
        total = np.zeros(len(self.row))
        for cue, values in self.cues(settings["genitive"]).items():
            total += float(settings[cue]) * values
        return total

    def moved(self, choices: Array) -> Relations:
        """The analysis's relations, with each group that has left the cascade's choice, and its conjuncts, relinked."""
        links = self.analysis.relations
        chosen = np.flatnonzero((choices[self.row] == self.back) & ~self.linked)
        new = np.full(len(self.word), -1)
        new[self.phrase[self.row[chosen]]] = chosen
        earlier, later = self._conjuncts
        while len(follow := np.flatnonzero((new[earlier] >= 0) & (new[later] < 0))):
            new[later[follow]] = new[earlier[follow]]
        phrases = np.flatnonzero(new >= 0)
        words, heads = self.word[phrases], self.head[new[phrases]]
        opening = np.full(len(self.analysis.words), -1, np.int32)
        opening[words] = self.analysis.chunks.start[self.marker[self.row[new[phrases]]]]
        kept = ~((links.head < opening[links.dependent]) & self._attaches(links.label))
        verbal = (self.kind[heads] == _VERB) | (self.kind[heads] == _ADJECTIVE)
        head = np.concatenate([links.head[kept], self.word[heads]])
        dependent = np.concatenate([links.dependent[kept], words])
        label = np.concatenate([links.label[kept], np.where(verbal, self._is["complement"], self._is["modifier"])])
        return Relations.ordered(head, dependent, label)


def choice_table(row: Array, back: Array, loose: Array, scores: Array) -> Array:
    """The kernel's table. Only a group that the cascade left loose may stay so: no pair is lost, only moved."""
    table = np.full((len(loose), REACH + 1), -np.inf)
    table[:, 0] = np.where(loose, 0, -50)  # finite, for the cascade's own links may cross
    table[row, back] = scores
    return table
