"""The default tagger: two averaged perceptrons over hashed features.

The first sweeps each sentence from the left with a few features, guessing the tags ahead from the words alone. The
second goes back over the close calls, about a word in ten, with many features and with tags on both sides.
"""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ..tables import Tables
from ..tags import UPOS
from ._kernels import Learner
from .features import compile_templates, context, new_state, quantised
from .model import Parameters
from .words import Batch

if TYPE_CHECKING:
    from .training import Material

_QUICK = """
    word@0, seen1@0 case@0, listed1@0 seen@0, capitals@0 case@0, cluster@0, suffix3@0 shape@0, tags@0 tag@-1 tag@-2,
    tag@-1 word@0, word@0 tag@1, word@-1 tags@0, word@1 tags@0, tags@0 tags@1, tag@-1 case@0 case@1, cluster@1
"""
_THOROUGH = """
    case@0, word@0, word@0 case@0, suffix1@0, suffix2@0, suffix3@0, suffix4@0, suffix5@0, prefix2@0, prefix3@0,
    prefix4@0, shape@0 case@0, size@0 case@0 frequency@0, cluster@0, cluster@0 case@0, capitals@0 case@0, seen@0,
    seen1@0 case@0, seen2@0, listed@0 case@0, listed1@0 seen@0, listed2@0, listed1@0 capitals@0, tags@0 case@0,
    verbal@0 tags@0, verb@0, word@-1, word@1, word@-2, word@2, suffix3@-1, suffix3@1, suffix2@1, cluster@-1,
    cluster@1, cluster@2, cluster@-2, tags@1, tags@2, case@-1 case@0 case@1, case@0 case@1 capitals@1,
    case@0 capitals@-1 capitals@0, case@0 capitals@0 capitals@1, shape@0 shape@1, shape@-1 shape@0, word@-1 word@0,
    word@0 word@1, word@-2 word@-1, word@1 word@2, word@-1 word@1, word@0 cluster@1, word@0 cluster@-1,
    word@-1 tags@0, word@1 tags@0, word@-1 suffix2@0, tag@-1, tag@-2 tag@-1, tag@-1 tag@1, tag@1 tag@2, tag@-1 word@0,
    word@0 tag@1, tag@-1 tags@0, tags@0 tags@1, tag@-1 tags@0 tag@1, tag@-2 tag@-1 tags@0, tag@-1 case@0 case@-1,
    tag@-1 cluster@0, cluster@0 tag@1, word@0 tag@1 tag@2, tag@-2 tag@-1 word@0, tag@-1 word@0 tag@1, tag@-2 word@-1,
    tag@-1 nominal@-1 nominal@0 verbal@0, nominal@0 nominal@1 tag@1 best@0, word@0 verbal@1 tag@1,
    word@0 verbal@>solid tag@>solid, verb@0 verbal@>solid tag@>solid, verb@<solid tag@<solid verbal@0,
    word@0 verb@<verb, word@0 tag@<head, tags@0 tag@<head tag@-1, word@0 tag@>head, tags@0 word@<link verbal@<verb,
    tag@-2 tag@-1 tag@1 tag@2, tag@1 tag@2 tag@3, tag@-3 tag@-2 tag@-1, tags@0 tag@1 tag@2, word@1 tag@2,
    word@0 verbal@>verb tag@>head, verbal@0 verbal@<verb verbal@>verb, word@0 word@<head, word@0 word@>head,
    word@0 word@-2, word@0 word@2, word@0 word@<link, tag@1 case@0 case@1 tag@-1, word@-1 tag@-2 tags@0,
    word@1 tag@2 tags@0, suffix2@0 tag@-1 tag@1, word@-1 word@0 tag@1, tag@-1 word@0 word@1, verb@0 word@-1,
    nominal@<head nominal@0 tag@<head tags@0, verbal@0 tag@<head nominal@<head word@-1, verb@0 tag@1 tag@2
"""
_EPOCHS = 6
_UNIT = 0.4  # of a stored weight
_CLOSE = 90  # in those units
_WEIGHTS_PER_WORD = 40
_QUICK_LEARNER = (700_000, 24.0, 0.1)  # most weights, margin, dropout
_THOROUGH_LEARNER = (3_600_000, 70.0, 0.2)


class Perceptron:
    STEPS = 4 * _EPOCHS

    def __init__(self, arrays: Tables | Mapping[str, NDArray[Any]], meta: Mapping[str, Any]) -> None:
        self._sweeps = [(arrays[f"{name}.templates"], arrays[f"{name}.weights"]) for name in ("first", "second")]
        self._close = meta["close"]

    def tag(self, batch: Batch) -> NDArray[np.uint8]:
        state = new_state(batch, batch.column("best"))
        scores, margins = np.zeros((len(state), len(UPOS)), np.int16), np.zeros(len(state), np.int16)
        open_ = batch.unsettled().view(np.uint8)
        for backwards, (templates, weights) in enumerate(self._sweeps):
            context(batch, state, templates).tag(weights, open_, scores, margins, bool(backwards))
            open_ &= margins < self._close
        return (state[:, 1] - 1).astype(np.uint8)

    @staticmethod
    def train(material: "Material", advance: Callable[[int], None]) -> Parameters:
        """The second sweep learns from each half of the sentences as a model of the other half tags it."""
        batch, gold, halves = material.batch, material.gold, material.halves
        first, second = compile_templates(_QUICK), compile_templates(_THOROUGH)
        start, open_ = new_state(batch, batch.column("best")), batch.unsettled().view(np.uint8)
        random = np.random.RandomState(0)

        def learn(templates: NDArray[np.int32], begun: NDArray[np.uint32], chosen: Any) -> NDArray[np.int8]:
            size, *settings = _QUICK_LEARNER if templates is first else _THOROUGH_LEARNER
            learner, state = Learner(min(_WEIGHTS_PER_WORD * len(gold), size), *settings), begun.copy()
            sweep = context(batch, state, templates)
            for _ in range(_EPOCHS):
                state[:] = begun
                order = random.permutation(np.flatnonzero(chosen)).astype(np.int64)
                sweep.learn_tags(learner, order, open_, gold, templates is second)
                advance(1)
            return quantised(learner, _UNIT)

        tagged, everything = start.copy(), np.ones(len(halves), bool)
        scores, margins = np.zeros((len(gold), len(UPOS)), np.int16), np.zeros(len(gold), np.int16)
        for half in (halves, ~halves):
            unseen = open_ & np.repeat(~half, np.diff(batch.sentences))
            context(batch, tagged, first).tag(learn(first, start, half), unseen, scores, margins, False)
        arrays = {"first.templates": first, "first.weights": learn(first, start, everything)}
        arrays |= {"second.templates": second, "second.weights": learn(second, tagged, everything)}
        return arrays, {"close": _CLOSE}
