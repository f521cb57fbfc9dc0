"""Scores the antecedents of an analysis against annotated documents."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..analysis import Analysis
from ..tags import UPOS_NUMBER
from .gold import NOTHING, Document, overlay

_KINDS = {"VERB": "zero", "AUX": "zero", "NOUN": "noun", "PROPN": "name", "DET": "possessive", "PRON": "pronoun"}


class Score(NamedTuple):
    right: int
    given: int
    wanted: int

    @property
    def precision(self) -> float:
        return 100 * self.right / max(self.given, 1)

    @property
    def recall(self) -> float:
        return 100 * self.right / max(self.wanted, 1)

    @property
    def f1(self) -> float:
        return 200 * self.right / max(self.given + self.wanted, 1)


def score_links(documents: Sequence[Document], analysis: Analysis) -> dict[str, Score]:
    """By kind of anaphor. A link is right if it reaches the head of any mention in the anaphor's chain."""
    chains, wanted, labels = overlay(documents, analysis)
    annotated = np.array([document.rest == NOTHING for document in documents])[analysis.words.owners()]
    given = annotated & (analysis.antecedent >= 0) & (wanted >= NOTHING)
    right = given & (wanted >= 0) & (chains[analysis.antecedent] == wanted)
    guesses = np.array([_KINDS.get(tag, "") for tag in UPOS_NUMBER])[analysis.upos]
    gold = np.array(labels)
    kinds = np.where(gold == "", guesses, gold)
    return {
        kind: Score(*(int((found & (kinds == kind)).sum()) for found in (right, given, annotated & (wanted >= 0))))
        for kind in ("zero", "pronoun", "possessive", "demonstrative", "noun")
        if (annotated & (gold == kind)).any()
    }


def score_gap(documents: Sequence[Document], analysis: Analysis) -> Score:
    """GAP's measure: a name is chosen if the pronoun's antecedent is one of its words."""
    words, answers = analysis.words, []
    for number, document in enumerate(documents):
        if document.choices:
            first, last = words.documents[number : number + 2]
            at = first + words.start[first:last].searchsorted(next(iter(document.wanted))[0])
            source = analysis.antecedent[at] if at < last else -1
            head = document.text[words.start[source] : words.end[source]] if source >= 0 else None
            answers += [(head in re.findall(r"\w+", name) + name.split(), true) for name, true in document.choices]
    return Score(sum(a and b for a, b in answers), sum(a for a, _ in answers), sum(b for _, b in answers))
