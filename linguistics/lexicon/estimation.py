"""The probability of each reading of a word, learned from untagged word counts.

A reading's expected count is that of its lemma times the share of its cell. `casaron` and `casó` tell how common
the verb is, and so how little of `casa` it can account for. Expectation-maximisation finds both.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

_ROUNDS = 12
_CONFIDENCE = 0.8
_CLUSTER_WEIGHT = 0.5


def estimate(
    word: NDArray[Any],
    lemma: NDArray[Any],
    tag: NDArray[Any],
    factor: NDArray[Any],
    upos: NDArray[Any],
    counts: NDArray[Any],
    clusters: NDArray[Any],
) -> NDArray[np.float64]:
    """The first five have a row for each reading, where `factor` is a fixed prior; the rest one for each word."""
    kinds = int(upos.max()) + 1
    kind_of_tag = np.zeros(tag.max() + 1, int)
    kind_of_tag[tag] = upos
    cell = clusters[word].astype(np.int64) * kinds + upos
    seen, clustered = counts[word], clusters[word] > 0
    share = factor / np.bincount(word, factor)[word]
    for _ in range(_ROUNDS):
        expected = share * seen
        lemmas = np.bincount(lemma, expected) + 0.3
        # Cells are shared by all lemmas, each of which counts about alike, or `es` and `dijo` would set them.
        tags = np.bincount(tag, expected / lemmas[lemma] * np.minimum(lemmas[lemma], 50)) + 1
        tags /= np.bincount(kind_of_tag, tags)[kind_of_tag]
        weight = factor * lemmas[lemma] * tags[tag]
        share = weight / np.bincount(word, weight)[word]
    # The word's Brown cluster votes too, once: fed back, it would drive every rarer reading to nothing.
    votes = np.bincount(cell, share * (seen > 0), (int(clusters.max()) + 1) * kinds).reshape(-1, kinds) + 0.5
    votes /= votes.sum(axis=1, keepdims=True)
    weight = share**_CONFIDENCE * np.sqrt(factor) * np.where(clustered, votes.ravel()[cell] ** _CLUSTER_WEIGHT, 1)
    return weight / np.bincount(word, weight)[word]
