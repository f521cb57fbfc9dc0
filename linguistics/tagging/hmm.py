"""A trigram hidden Markov model: deleted interpolation, a suffix model for rare words, Viterbi and Baum-Welch."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ..analysis import Column
from ..tags import UPOS
from ._kernels import forward_backward, viterbi
from .dictionary import find
from .model import Parameters
from .words import COLUMN, Batch

if TYPE_CHECKING:
    from .training import Material

TAGS = len(UPOS)
EDGE = TAGS  # the state before and after a sentence
ITERATIONS = 3  # of Baum-Welch
_LEVELS = [COLUMN[name] for name in ("shape", "suffix1", "suffix2", "suffix3", "suffix4", "suffix5")]
_RARE = 10
_FEWEST_WITH_SUFFIX = 3
_PRIOR = 0.5  # the weight of the suffix and the lexicon, in uses of the word
_BEAM = 1e-4  # a tag this much less likely than a word's best is not tried
_UNTAGGED = 0.3  # the weight of an untagged word against a tagged one
_CASES = 32


def count_trigrams(tags: NDArray[Any], sentences: Column) -> NDArray[np.float64]:
    """Each sentence has two edges before it and one after."""
    number = len(sentences) - 1
    padded = np.full(len(tags) + 3 * number, EDGE)
    padded[np.arange(len(tags)) + 3 * np.repeat(np.arange(number), np.diff(sentences)) + 2] = tags
    counts = np.zeros((TAGS + 1,) * 3)
    np.add.at(counts, (padded[:-2], padded[1:-1], padded[2:]), 1)
    counts[:, EDGE, EDGE] = 0
    return counts


def deleted_interpolation(trigrams: NDArray[np.float64]) -> NDArray[np.float64]:
    """The weights of unigrams, bigrams and trigrams: each trigram votes for what predicts it best, once left out."""
    orders = (trigrams.sum(axis=(0, 1)), trigrams.sum(axis=0), trigrams)
    held_out = [(counts - 1) / np.maximum(counts.sum(axis=-1, keepdims=True) - 1, 1) for counts in orders]
    votes = np.bincount(np.argmax(np.broadcast_arrays(*held_out), axis=0).ravel(), trigrams.ravel(), 3)
    return (votes + 1) / (votes + 1).sum()


def smoothed(trigrams: NDArray[np.float64], weights: NDArray[np.float64]) -> NDArray[np.float64]:
    """P(third | first, second). A context that was never seen passes its weight on, and nothing is impossible."""
    orders = (trigrams.sum(axis=(0, 1)) + 0.1, trigrams.sum(axis=0), trigrams)
    mixed = sum(w * n / np.maximum(n.sum(axis=-1, keepdims=True), 1e-12) for w, n in zip(weights, orders, strict=True))
    return mixed / np.sum(mixed, axis=-1, keepdims=True)


class MarkovModel:
    STEPS = 1

    def __init__(self, arrays: Any, meta: Mapping[str, Any]) -> None:
        self._trigrams, self._weights = arrays["trigrams"], np.array(meta["interpolation"])
        self._suffixes, self._suffix_counts = arrays["suffixes"], arrays["suffix_counts"]
        self._cases = arrays["cases"]  # P(case | tag)
        self._expected_words, self._expected_counts = arrays["expected_words"], arrays["expected_counts"]
        self._transitions = smoothed(self._trigrams, self._weights)

    def tag(self, batch: Batch) -> NDArray[np.uint8]:
        return viterbi(np.log(self._transitions), self._emissions(batch), batch.sentences)

    def log_likelihoods(self, batch: Batch) -> NDArray[np.float64]:
        """Of each sentence, over all its taggings: the forward algorithm."""
        return forward_backward(self._transitions, self._emissions(batch), batch.sentences)[0]

    def _emissions(self, batch: Batch) -> NDArray[np.float32]:
        """P(word | tag) for each word: its count with the tag, smoothed by its suffix, over the count of the tag."""
        rows, places = np.unique(batch.rows, return_inverse=True)
        types, (seen, listed) = batch.types[rows], batch.priors[rows].transpose(1, 0, 2)
        totals = self._trigrams.sum(axis=(0, 1))[:TAGS] + 0.1
        guess = self._by_suffix(types, totals / totals.sum())
        counts = seen + _PRIOR * (0.5 * guess + 0.5 * listed)
        owners, found = find(self._expected_words, types[:, COLUMN["word"]])
        counts[owners] += self._expected_counts[found]
        joint = counts.astype(np.float32)[places] * self._cases[batch.case]
        joint[joint < _BEAM * joint.max(axis=1, keepdims=True)] = 0
        return joint / np.maximum(totals, 1).astype(np.float32)

    def _by_suffix(self, types: NDArray[np.uint32], prior: NDArray[Any]) -> NDArray[Any]:
        """P(tag | ending) by successive abstraction: each longer ending is smoothed with the one before."""
        theta, shares = prior.std(ddof=1), np.tile(prior, (len(types), 1))
        for level in _LEVELS:
            owners, found = find(self._suffixes, types[:, level])
            counts = self._suffix_counts[found]
            shares[owners] = (counts / counts.sum(axis=1, keepdims=True) + theta * shares[owners]) / (1 + theta)
        return shares

    @staticmethod
    def train(material: "Material", advance: Callable[[int], None]) -> Parameters:
        batch, known = material.batch, material.gold < TAGS
        sizes = np.diff(batch.sentences)
        original = np.repeat(material.original, sizes)
        trigrams = count_trigrams(material.upos[original], np.cumsum([0, *sizes[material.original]]))
        cases = np.full((_CASES, TAGS), 0.1, np.float32)
        np.add.at(cases, (batch.case[known], material.gold[known]), 1)
        rare = original & known & (batch.priors[:, 0].sum(axis=1) <= _RARE)[batch.rows]
        suffixes, places = np.unique(batch.types[batch.rows[rare]][:, _LEVELS], return_inverse=True)
        counts = np.zeros((len(suffixes), TAGS), np.float32)
        np.add.at(counts, (places.reshape(-1, len(_LEVELS)), material.gold[rare, None]), 1)
        kept = counts.sum(axis=1) >= _FEWEST_WITH_SUFFIX
        arrays = {"trigrams": trigrams, "suffixes": suffixes[kept], "suffix_counts": counts[kept]}
        arrays |= {"cases": cases / cases.sum(axis=0), "expected_words": suffixes[:0], "expected_counts": counts[:0]}
        advance(1)
        return arrays, {"interpolation": deleted_interpolation(trigrams).tolist()}


def baum_welch(model: Parameters, untagged: Batch, advance: Callable[[int], None]) -> Parameters:
    """The model re-estimated on untagged text.

    The counts that it expects there are added to the treebank's. Put in their place, they would fit the text better
    and tag it worse: the states drift away from the parts of speech.
    """
    arrays, meta = model
    words, places = np.unique(untagged.column("word"), return_inverse=True)
    weight = _UNTAGGED * min(1.0, arrays["trigrams"].sum() / len(places))
    current = arrays
    for _ in range(ITERATIONS):
        hmm = MarkovModel(current, meta)
        _, posteriors, trigrams = forward_backward(hmm._transitions, hmm._emissions(untagged), untagged.sentences)
        counts = np.column_stack([np.bincount(places, column) for column in posteriors.T])
        current = arrays | {"trigrams": arrays["trigrams"] + weight * trigrams, "expected_words": words}
        current["expected_counts"] = (weight * counts).astype(np.float32)
        advance(1)
    return current, meta
