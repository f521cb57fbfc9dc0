"""Terms drawn from documents: relevance feedback, pseudo-relevance feedback and more-like-this."""

from collections.abc import Sequence

import numpy as np

from ..indexes.latent import bags
from ..indexes.layers import SEQUENCE_LAYER
from ..indexes.snapshot import Snapshot
from .models import Array, relevance_weights
from .scoring import Clauses, Ranked

_TOO_COMMON = 0.25  # of the documents; in a handful of documents, though, every term is
_A_HANDFUL = 10


def query_mass(clauses: Sequence[Clauses], count: int) -> Array:
    """About how many words' weight each query has."""
    words = (part for part in clauses if part.layer in ("form", "lemma", "family"))
    return sum((part.weight * np.bincount(part.query, part.frequency, count) for part in words), np.zeros(count))


def expansion(
    snapshot: Snapshot, examples: Ranked, shares: Array, mass: Array, terms: int, offer: bool = False
) -> Clauses:
    """The best `terms` of each query's example documents, weighing `mass` together.

    A term is worth its tf-idf in Rocchio's centroid, to which each document gives its share: a negative one if it is
    not relevant. With `offer` it is worth Robertson's offer weight instead, and all that are chosen weigh alike.
    """
    layer = SEQUENCE_LAYER[snapshot.manifest.profile]
    offsets, sequence, _ = snapshot.sequences(layer, examples.docs)
    keys, columns = np.unique(sequence, return_inverse=True)
    width = max(len(keys), 1)
    rows, columns, counts = bags(offsets, columns, width)
    df = snapshot.frequencies(layer, keys)
    idf = np.log((snapshot.count + 1) / np.maximum(df, 1))
    vectors = (1 + np.log(counts)) * idf[columns]
    vectors /= np.sqrt(np.bincount(rows, vectors**2))[rows]
    cells, slots = np.unique(examples.query[rows] * width + columns, return_inverse=True)
    query, column = cells // width, cells % width
    weight = worth = np.bincount(slots, vectors * shares[rows], len(cells))
    if offer:
        found = np.bincount(slots, shares[rows] > 0, len(cells))
        relevant = np.bincount(examples.query, shares > 0)[query]
        worth, weight = found * relevance_weights(snapshot.count, df[column], relevant, found), np.ones(len(cells))
    # A term of one document only can find no other.
    useful = np.flatnonzero(
        (worth > 0) & (df[column] > 1) & (df[column] <= max(_TOO_COMMON * snapshot.count, _A_HANDFUL))
    )
    order = useful[np.lexsort((-worth[useful], query[useful]))]
    chosen = order[np.arange(len(order)) - query[order].searchsorted(query[order]) < terms]
    query, weight = query[chosen], weight[chosen]
    return Clauses(
        layer, 1.0, query, keys[column[chosen]], mass[query] * weight / np.bincount(query, weight)[query], "feedback"
    )
