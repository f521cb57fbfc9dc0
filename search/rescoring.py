"""Second looks at the first documents of a ranking. A step only adds points, so the rest stay below them."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from ..indexes.latent import Projection
from ..indexes.layers import SEQUENCE_LAYER
from ..indexes.snapshot import Snapshot
from . import _top
from .models import Array
from .scoring import Block, Ranked

# How many documents each step looks at. It does not depend on how many are asked for, so pages always agree.
RESCORED = {"lsi": 200, "proximity": 30}
_projections: "WeakKeyDictionary[Snapshot, dict[str, Projection]]" = WeakKeyDictionary()


class Rescorer:
    def __init__(
        self, snapshot: Snapshot, lang: str, weights: Mapping[str, float], blocks: Sequence[Block], count: int
    ) -> None:
        self._snapshot, self._lang, self._count = snapshot, lang, count
        self._layer = SEQUENCE_LAYER[snapshot.manifest.profile]
        self._blocks = [block for block in blocks if block.clauses.layer == self._layer]
        self.steps = {step: weights[step] for step in RESCORED if step in weights and self._blocks}

    def bonuses(self, ranked: Ranked) -> dict[str, Ranked]:
        found = {}
        for step, weight in self.steps.items():
            head = ranked.head(RESCORED[step])
            points = getattr(self, f"_{step}")(head) if len(head.docs) else np.zeros(0)
            found[step] = head._replace(scores=(weight * points).astype(np.int64))
        return found

    @cached_property
    def _projection(self) -> Projection:
        known = _projections.setdefault(self._snapshot, {})
        return known.get(self._lang) or known.setdefault(self._lang, Projection(self._snapshot, self._lang))

    def _lsi(self, head: Ranked) -> Array:
        """The cosine with the query in the latent space, on the scale of the best score."""
        projection = self._projection
        queries = np.zeros((self._count, projection.vectors.shape[1]), np.float32)
        for block in self._blocks:
            clauses = block.clauses
            rows = projection.rows(clauses.key)
            weights = clauses.weight * clauses.frequency * (rows >= 0)
            np.add.at(queries, clauses.query, projection.vectors[rows] * weights[:, None].astype(np.float32))
        queries /= np.maximum(np.linalg.norm(queries, axis=1, keepdims=True), 1e-12)
        docs, slots = np.unique(head.docs, return_inverse=True)
        offsets, keys, _ = self._snapshot.sequences(self._layer, docs)
        vectors = _top.project(offsets, projection.rows(keys), projection.vectors)
        query = head.query
        cosines = np.einsum("ij,ij->i", vectors[slots], queries[query])
        first, last = head.scores[head.offsets[query]], head.scores[head.offsets[query + 1] - 1]
        return np.maximum(cosines, 0) * (first - np.minimum(last, 0))
