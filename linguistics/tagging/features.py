"""Feature templates: `word@0 tag@-1` joins a column of the word with a column of the one before it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..tags import UPOS, UPOS_NUMBER
from ._kernels import Context, Learner
from .words import COLUMN, Batch

STATE = ("case", "tag", "agrees")  # of a word in its sentence; a tag is one more than its number, since 0 is no word
CANDIDATE = ("agreement", "inflection", "feats", "lemma", "edit", "treebank", "lexicon", "ending", "attested")

# Anchors besides -3 to 3: the nearest word, in some direction, that has one of some tags.
_SOLID = set(UPOS) - {"ADV", "PART", "PRON", "INTJ"}
_SOUGHT = {
    "<verb": (-1, {"VERB", "AUX"}),
    ">verb": (1, {"VERB", "AUX"}),
    "<solid": (-1, _SOLID),
    ">solid": (1, _SOLID),
    "<head": (-1, {"NOUN", "PROPN", "PRON", "VERB", "AUX"}),
    ">head": (1, {"NOUN", "PROPN", "PRON", "VERB", "AUX", "ADP", "PUNCT", "SCONJ"}),
    "<link": (-1, {"SCONJ", "CCONJ", "PUNCT", "VERB"}),
}
_NEAR = [str(offset) for offset in range(-3, 4)]
_ANCHORS = [*_NEAR, *_SOUGHT]
_SEARCHES = np.array([(step, sum(1 << UPOS_NUMBER[tag] for tag in tags)) for step, tags in _SOUGHT.values()], np.int32)


def compile_templates(text: str) -> NDArray[np.int32]:
    """Templates separated by commas, each as four pairs of a source and a column. Models keep their own."""
    templates = [[number for atom in template.split() for number in _atom(atom)] for template in text.split(",")]
    return np.array([atoms + [0] * (8 - len(atoms)) for atoms in templates], np.int32)


def _atom(text: str) -> tuple[int, int]:
    name, _, anchor = text.partition("@")
    if not anchor:
        return 1, CANDIDATE.index(name)
    source = 2 + 2 * _ANCHORS.index(anchor)
    return (source + 1, STATE.index(name)) if name in STATE else (source, COLUMN[name])


def new_state(batch: Batch, tags: NDArray[Any]) -> NDArray[np.uint32]:
    state = np.zeros((len(tags), len(STATE)), np.uint32)
    state[:, 0], state[:, 1] = batch.case + 1, tags + 1
    return state


def context(batch: Batch, state: NDArray[np.uint32], templates: NDArray[np.int32]) -> Context:
    searches = _SEARCHES[: max(templates[:, ::2].max() // 2 - len(_NEAR), 0)]  # as far as the last one used
    return Context(batch.types, batch.rows, batch.sentences, state, templates, searches)


def quantised(learner: Learner, unit: float) -> NDArray[np.int8]:
    """The averaged weights, counted in `unit`s, in a byte each."""
    return np.clip(np.rint(learner.averaged() / unit), -127, 127).astype(np.int8)
