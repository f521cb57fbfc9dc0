"""The retrieval models. A term adds `query weight × term weight × impact` to a document; see docs/ranking.md."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from ..indexes.postings import Postings
from ..indexes.snapshot import Snapshot
from ..linguistics.errors import PesquisaError

Array = NDArray[Any]
_measured: "WeakKeyDictionary[Snapshot, dict[tuple[str, str], tuple[Array, Array, Array]]]" = WeakKeyDictionary()


class Lists(NamedTuple):
    """The postings of some terms of a layer; in how many documents each term counts as being, and how often in all."""

    layer: str
    postings: Postings
    df: Array
    cf: Array


def relevance_weights(count: int, df: Array, relevant: Array | int = 0, found: Array | int = 0) -> Array:
    """Robertson and Spärck Jones's weight of terms `found` in so many of the `relevant` documents."""
    odds = (found + 0.5) / (relevant - found + 0.5)
    return np.log(odds * np.maximum(count - df - relevant + found + 0.5, 0.5) / np.maximum(df - found + 0.5, 0.5))


class Model:
    takes_relevance_weights = False
    takes_totals = False

    def __init__(self, snapshot: Snapshot, parameters: Mapping[str, Any]) -> None:
        self.snapshot, self.parameters = snapshot, parameters
        self.count = snapshot.count
        self.average = max(snapshot.total_length, 1) / max(snapshot.count, 1)

    def query_weights(self, query: Array, frequency: Array, df: Array) -> Array:
        """From each distinct term's query, frequency in it and document frequency."""
        return frequency

    def term_weights(self, df: Array) -> Array:
        return np.ones(len(df))

    def impacts(self, lists: Lists) -> Array:
        raise NotImplementedError

    def prior(self) -> Array:
        """What each document gets for each unit of query weight, whichever terms it has. Never positive."""
        return np.zeros(0, np.float32)


class BinaryIndependence(Model):
    takes_relevance_weights = True

    def query_weights(self, query: Array, frequency: Array, df: Array) -> Array:
        return np.minimum(frequency, 1)

    def term_weights(self, df: Array) -> Array:
        return relevance_weights(self.count, df)

    def impacts(self, lists: Lists) -> Array:
        return np.minimum(lists.postings.tfs, 1)


class BM25(Model):
    takes_relevance_weights = True

    def term_weights(self, df: Array) -> Array:
        return np.log1p((self.count - df + 0.5) / (df + 0.5))

    def impacts(self, lists: Lists) -> Array:
        k1, b = self.parameters["k1"], self.parameters["b"]
        tfs = lists.postings.tfs.astype(np.float32)
        divisor = self.snapshot.lengths.take(lists.postings.docs)
        divisor *= k1 * b / self.average
        divisor += k1 * (1 - b)
        divisor += tfs
        tfs *= k1 + 1
        tfs /= divisor
        return tfs


class QueryLikelihood(Model):
    takes_totals = True

    def impacts(self, lists: Lists) -> Array:
        postings = lists.postings
        expected = self.parameters["mu"] * lists.cf / max(self.snapshot.total_length, 1)
        return np.log1p(postings.tfs / expected.repeat(postings.counts))

    def prior(self) -> Array:
        return -np.log1p(self.snapshot.lengths / np.float32(self.parameters["mu"]))


class DivergenceFromRandomness(Model):
    """InL2: inverse document frequency, Laplace's after-effect, and the second length normalisation."""

    def term_weights(self, df: Array) -> Array:
        return np.log2((self.count + 1) / (df + 0.5))

    def impacts(self, lists: Lists) -> Array:
        lengths = np.maximum(self.snapshot.lengths.take(lists.postings.docs), 1)
        tfs = lists.postings.tfs * np.log2(1 + self.parameters["c"] * self.average / lengths)
        return tfs / (tfs + 1)


class VectorSpace(Model):
    """SMART's weightings, `documents.queries`. The letter `m`, frequency over the highest, is not SMART's own."""

    _SCHEME = re.compile(r"([nmlabL][ntp][ncu])\.([nmlabL][ntp][nc])")
    _SLOPE = 0.2

    def __init__(self, snapshot: Snapshot, parameters: Mapping[str, Any]) -> None:
        super().__init__(snapshot, parameters)
        if not (scheme := self._SCHEME.fullmatch(parameters["smart"])):
            remedy = "Write it like lnc.ltc: frequency (n m l a b L), rarity (n t p), length (n c, or u for documents)"
            raise PesquisaError("bad-option", f"'{parameters['smart']}' is not a SMART weighting", remedy)
        self._documents, self._queries = scheme.groups()

    @staticmethod
    def _frequency(letter: str, tfs: Array, highest: Array, mean: Array) -> Array:
        def damped(values: Array) -> Array:  # a fraction of an occurrence counts as that fraction
            return np.minimum(values, 1) + np.log(np.maximum(values, 1))

        if letter in "lL":
            return damped(tfs) / (damped(mean) if letter == "L" else 1)
        if letter in "ma":
            return tfs / highest if letter == "m" else 0.5 + 0.5 * tfs / highest
        return np.minimum(tfs, 1) if letter == "b" else tfs

    def _rarity(self, letter: str, df: Array) -> Array:
        df = np.maximum(df, 1e-9)
        if letter == "p":
            return np.log(np.maximum((self.count - df) / df, 1))
        return np.log(self.count / df) if letter == "t" else np.ones(len(df))

    def _weights(self, postings: Postings, df: Array, highest: Array, mean: Array) -> Array:
        weights = self._frequency(self._documents[0], postings.tfs, highest[postings.docs], mean[postings.docs])
        return weights * self._rarity(self._documents[1], df).repeat(postings.counts)

    def _measure(self, layer: str) -> tuple[Array, Array, Array]:
        """Each document's highest and mean frequency, and its norm. It takes two passes over the whole layer."""
        snapshot = self.snapshot
        keys = snapshot.keys(layer)
        stretches = snapshot.stretches(layer, keys[keys != 0])
        highest, total, distinct, squares = np.zeros((4, snapshot.size))
        for postings in (snapshot.postings(layer, part) for part in stretches):
            np.maximum.at(highest, postings.docs, postings.tfs.astype(np.float64))
            total += np.bincount(postings.docs, postings.tfs, snapshot.size)
            distinct += np.bincount(postings.docs, minlength=snapshot.size)
        highest, mean = np.maximum(highest, 1), np.maximum(total / np.maximum(distinct, 1), 1)
        norms = np.ones(snapshot.size)
        if self._documents[2] == "u":
            norms = (1 - self._SLOPE) * distinct.sum() / max(self.count, 1) + self._SLOPE * distinct
        elif self._documents[2] == "c":
            for postings in (snapshot.postings(layer, part) for part in stretches):
                weights = self._weights(postings, postings.counts, highest, mean)
                squares += np.bincount(postings.docs, weights**2, snapshot.size)
            norms = np.sqrt(squares)
        return highest, mean, np.where(norms > 0, norms, 1)

    def impacts(self, lists: Lists) -> Array:
        known = _measured.setdefault(self.snapshot, {})
        if (lists.layer, self._documents) not in known:
            known[lists.layer, self._documents] = self._measure(lists.layer)
        highest, mean, norms = known[lists.layer, self._documents]
        return self._weights(lists.postings, lists.df, highest, mean) / norms[lists.postings.docs]

    def query_weights(self, query: Array, frequency: Array, df: Array) -> Array:
        highest = np.zeros(query.max(initial=0) + 1)
        np.maximum.at(highest, query, frequency)
        mean = np.bincount(query, frequency)[query] / np.bincount(query)[query]
        weights = self._frequency(self._queries[0], frequency, highest[query], mean) * self._rarity(
            self._queries[1], df
        )
        if self._queries[2] == "c":
            weights = weights / np.maximum(np.sqrt(np.bincount(query, weights**2)), 1e-12)[query]
        return weights


MODELS: dict[str, type[Model]] = {
    "tfidf": VectorSpace,
    "bim": BinaryIndependence,
    "bm25": BM25,
    "ql": QueryLikelihood,
    "dfr": DivergenceFromRandomness,
}
