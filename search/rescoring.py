"""Second looks at the first documents of a ranking. A step only adds points, so the rest stay below them."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from ..indexes.latent import Projection
from ..indexes.layers import SEQUENCE_LAYER
from ..indexes.postings import offsets_of
from ..indexes.snapshot import Snapshot
from . import _top
from .models import Array
from .scoring import Clauses, Ranked

# How many documents each step looks at. It does not depend on how many are asked for, so pages always agree.
RESCORED = {"lsi": 200, "proximity": 30}
_NEARNESS = 1 / (1 + (np.arange(40) / 9) ** 2)  # by distance in content words
_SENTENCE_GAP = 5
_STANDS_OUT = (0.5, 0.85)  # the third score over the first
_projections: "WeakKeyDictionary[Snapshot, dict[str, Projection]]" = WeakKeyDictionary()


def _scale(head: Ranked) -> Array:
    """For each document, its query's best score, counted from zero or from the lowest if that is negative."""
    query = head.query
    return head.scores[head.offsets[query]] - np.minimum(head.scores[head.offsets[query + 1] - 1], 0)


def decisiveness(ranked: Ranked) -> Array:
    """For each query: 1 if its best document stands far above the third, 0 if it does not, or has no third.

    Such a query has found what it asks for, and widening it could only draw it away.
    """
    found = np.zeros(len(ranked.offsets) - 1)
    enough = np.flatnonzero(np.diff(ranked.offsets) >= 3)
    first, third = (ranked.scores[ranked.offsets[enough] + rank] for rank in (0, 2))
    found[enough] = np.interp(np.maximum(third, 0) / np.maximum(first, 1), _STANDS_OUT, (1, 0)) * (third > 0)
    return found


class Rescorer:
    def __init__(self, snapshot: Snapshot, lang: str, weights: Mapping[str, float]) -> None:
        self._snapshot, self._lang = snapshot, lang
        self._layer = SEQUENCE_LAYER[snapshot.manifest.profile]
        self.steps = {step: weights[step] for step in RESCORED if step in weights}

    def bonuses(self, ranked: Ranked, terms: Sequence[Clauses], trust: Array) -> dict[str, Ranked]:
        """`terms` are the queries' own in the sequence layer, and then any added ones. `trust` scales LSI by query."""
        found = {}
        for step, weight in self.steps.items():
            head = ranked.head(RESCORED[step])
            if len(head.docs) and terms:
                shares = self._latent(head, terms) * trust[head.query] if step == "lsi" else self._dense(head, terms[0])
                found[step] = head._replace(scores=(weight * shares * _scale(head)).astype(np.int64))
        return found

    @cached_property
    def _projection(self) -> Projection:
        known = _projections.setdefault(self._snapshot, {})
        return known.get(self._lang) or known.setdefault(self._lang, Projection(self._snapshot, self._lang))

    def _latent(self, head: Ranked, terms: Sequence[Clauses]) -> Array:
        """The cosine with the query in the latent space, if positive."""
        projection = self._projection
        queries = np.zeros((len(head.offsets) - 1, projection.vectors.shape[1]), np.float32)
        for clauses in terms:
            rows = projection.rows(clauses.key)
            weights = clauses.weight * clauses.frequency * (rows >= 0)
            np.add.at(queries, clauses.query, projection.vectors[rows] * weights[:, None].astype(np.float32))
        queries /= np.maximum(np.linalg.norm(queries, axis=1, keepdims=True), 1e-12)
        docs, slots = np.unique(head.docs, return_inverse=True)
        offsets, keys, _ = self._snapshot.sequences(self._layer, docs)
        vectors = _top.project(offsets, projection.rows(keys), projection.vectors)
        return np.maximum(np.einsum("ij,ij->i", vectors[slots], queries[head.query]), 0)

    def _dense(self, head: Ranked, clauses: Clauses) -> Array:
        """How much of the query stands close together, as a share of the most that any of its documents has."""
        clauses, count = clauses.summed(), len(head.offsets) - 1
        df = self._snapshot.frequencies(self._layer, clauses.key)
        weights = clauses.frequency * np.log1p((self._snapshot.count - df + 0.5) / (df + 0.5))
        docs, slots = np.unique(head.docs, return_inverse=True)
        offsets, keys, opens = self._snapshot.sequences(self._layer, docs)
        starts = offsets_of(np.bincount(clauses.query, minlength=count))
        found = _top.densest(
            starts,
            clauses.key,
            weights,
            head.offsets,
            slots,
            offsets,
            keys,
            opens.view(np.uint8),
            _NEARNESS,
            _SENTENCE_GAP,
        )
        most = np.full(count, 1e-9)
        np.maximum.at(most, head.query, found)
        return found / most[head.query]
