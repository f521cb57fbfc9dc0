"""Scores a batch of queries, given as weighted terms, and keeps the best documents of each."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from ..indexes.postings import Keys, Postings, offsets_of
from ..indexes.snapshot import Snapshot
from ..indexes.terms import anaphor_keys
from ..linguistics.vocabulary import ragged
from . import _top
from .models import Array, Lists, Model, relevance_weights

UNIT = 1_000_000  # scores are whole numbers of this part of one
_WINDOW = 16_384  # documents whose sums are held at once
_WITH_ANAPHORS = ("lemma", "family", "name", "pair")

# Terms that stand for several, such as a word's translations: the members' keys, and how much each counts.
Groups = Mapping[int, tuple[Keys, Array]]


class Clauses(NamedTuple):
    """The terms that a batch of queries looks for in one layer. A query may have a term more than once."""

    layer: str
    weight: float  # of the layer
    query: Array
    key: Keys
    frequency: Array
    source: str = "query"  # or what added them: "feedback", "translation"...
    groups: Groups | None = None
    spellings: Callable[[], Mapping[int, str]] | None = None  # the terms by key, where the index cannot spell them

    def select(self, rows: Array) -> "Clauses":
        return self._replace(query=self.query[rows], key=self.key[rows], frequency=self.frequency[rows])

    def summed(self) -> "Clauses":
        """Each query's distinct terms, ordered by query."""
        order = np.lexsort((self.key, self.query))
        query, key = self.query[order], self.key[order]
        first = np.flatnonzero(np.concatenate([[True], (query[1:] != query[:-1]) | (key[1:] != key[:-1])])[: len(key)])
        frequency = np.add.reduceat(self.frequency[order], first) if len(first) else self.frequency
        return self._replace(query=query[first], key=key[first], frequency=frequency)


class Ranked(NamedTuple):
    """The documents of query `q` are `offsets[q]:offsets[q + 1]`, best first."""

    offsets: NDArray[np.int64]
    docs: NDArray[np.int32]
    scores: NDArray[np.int64]

    @property
    def query(self) -> Array:
        return np.arange(len(self.offsets) - 1).repeat(np.diff(self.offsets))

    @property
    def rank(self) -> Array:
        return np.arange(len(self.docs)) - self.offsets[:-1].repeat(np.diff(self.offsets))

    def head(self, k: int) -> "Ranked":
        counts = np.minimum(np.diff(self.offsets), k)
        rows = ragged(self.offsets[:-1], counts)
        return Ranked(offsets_of(counts), self.docs[rows], self.scores[rows])


_ids: "WeakKeyDictionary[Snapshot, tuple[NDArray[np.uint8], NDArray[np.int64]]]" = WeakKeyDictionary()


def _id_bytes(snapshot: Snapshot) -> tuple[NDArray[np.uint8], NDArray[np.int64]]:
    """Every id, for the kernels to break ties with."""
    if snapshot not in _ids:
        sizes = [np.diff(segment["id.offsets"].whole()) for segment in snapshot.segments]
        _ids[snapshot] = snapshot.column("id", np.uint8), offsets_of(np.concatenate(sizes))
    return _ids[snapshot]


def best(snapshot: Snapshot, count: int, query: Array, docs: Array, scores: Array, k: int) -> Ranked:
    """Ranks the scored documents of `count` queries."""
    order = query.argsort(kind="stable")
    offsets = offsets_of(np.bincount(query, minlength=count))
    if not len(docs):
        return Ranked(offsets, np.zeros(0, np.int32), np.zeros(0, np.int64))
    docs, scores = docs[order].astype(np.int32), scores[order].astype(np.int64)
    return Ranked(*_top.select(offsets, docs, scores, min(k, len(docs)), *_id_bytes(snapshot)))


class Fetched(NamedTuple):
    """Summed clauses with their lists. `counts` and `found` add up over the shards of an index."""

    clauses: Clauses
    slot: Array  # each clause's list
    postings: Postings
    counts: Array  # rows for each list: documents that count towards rarity, documents in the list, occurrences
    found: Array  # for each clause, the relevant documents that have its term


def fetch(source: Snapshot, model: Model, clauses: Clauses, anaphors: float, relevant: Ranked | None = None) -> Fetched:
    """The list of each term. A group's members, and what anaphors add to a term, are united in one list."""
    clauses = clauses.summed()
    keys, slot = np.unique(clauses.key, return_inverse=True)
    layer, groups = clauses.layer, clauses.groups
    members, shares, bounds = keys, np.ones(len(keys)), np.arange(len(keys) + 1)
    if groups and len(keys):
        each = [groups.get(key) or (keys[at : at + 1], shares[:1]) for at, key in enumerate(keys.tolist())]
        members, shares = (np.concatenate(column) for column in zip(*each, strict=True))
        bounds = offsets_of([len(group[0]) for group in each])
    postings = source.postings(layer, members)
    df, starts, stops, docs, tfs = postings.counts, postings.offsets[:-1], postings.offsets[1:], *postings[1:3]
    if anaphors and layer in _WITH_ANAPHORS:
        added = source.postings("anaphor", anaphor_keys(layer, members))
        if len(added.docs):
            starts = np.column_stack([starts, added.offsets[:-1] + len(docs)]).ravel()
            stops = np.column_stack([stops, added.offsets[1:] + len(docs)]).ravel()
            shares, bounds = np.column_stack([shares, anaphors * shares]).ravel(), 2 * bounds
            docs, tfs = np.concatenate([docs, added.docs]), np.concatenate([tfs, added.tfs])
    if groups or len(docs) > len(postings.docs):
        postings = Postings(*_top.unite(bounds, starts, stops, shares, docs, tfs), postings.positions)
    if groups:  # a group is as common as the documents that hold it, each counted up to once
        df = postings._replace(tfs=np.minimum(postings.tfs, 1)).totals()
    counts = np.array([df, postings.counts, postings.totals() if model.takes_totals else df], np.float64)
    found = np.zeros(len(slot))
    if relevant is not None:
        for row in np.flatnonzero(np.diff(relevant.offsets)[clauses.query] * postings.counts[slot]).tolist():
            docs = postings.docs[slice(*postings.offsets[slot[row] : slot[row] + 2])]
            wanted = relevant.docs[slice(*relevant.offsets[clauses.query[row] : clauses.query[row] + 2])]
            found[row] = np.count_nonzero(docs.take(docs.searchsorted(wanted), mode="clip") == wanted)
    return Fetched(clauses, slot, postings, counts, found)


class Block(NamedTuple):
    """Clauses whose terms are in the index, each with its list in `lists` and the factor of that list's impacts."""

    clauses: Clauses
    lists: Lists
    impacts: NDArray[np.float32]
    slot: Array
    factor: Array


def weigh(model: Model, fetched: Fetched, relevant: Ranked | None = None) -> Block:
    """With `relevant` documents, Robertson and Spärck Jones's weights take the place of the model's term weights."""
    df, documents, cf = fetched.counts
    lists = Lists(fetched.clauses.layer, fetched.postings, np.where(df > 0, df, documents), cf)
    present = np.flatnonzero((lists.df[fetched.slot] > 0) & (fetched.clauses.frequency > 0))
    clauses, slot = fetched.clauses.select(present), fetched.slot[present]
    df = lists.df[slot]
    rarity = model.term_weights(df)
    if relevant is not None:
        known = np.diff(relevant.offsets)[clauses.query]
        rarity = np.where(known > 0, relevance_weights(model.count, df, known, fetched.found[present]), rarity)
    factor = UNIT * clauses.weight * model.query_weights(clauses.query, clauses.frequency, df) * rarity
    return Block(clauses, lists, model.impacts(lists).astype(np.float32, copy=False), slot, factor)


class Scorer:
    """Gathers the clauses of a batch of queries, and ranks by all those added so far."""

    def __init__(self, model: Model, anaphors: float, count: int, allowed: Array | None) -> None:
        self.model, self.anaphors, self.count, self.allowed = model, anaphors, count, allowed
        self.blocks: list[Block] = []

    def add(self, parts: Sequence[Clauses], relevant: Ranked | None = None) -> None:
        for clauses in parts:
            fetched = fetch(self.model.snapshot, self.model, clauses, self.anaphors, relevant)
            self.blocks.append(weigh(self.model, fetched, relevant))

    def top(self, k: int) -> Ranked:
        return top(self.model, self.blocks, self.count, k, self.allowed)

    def matching(self) -> Array:
        """Marks the documents that have any of the terms."""
        return holders(self.model.snapshot, self.blocks)


def holders(snapshot: Snapshot, blocks: Sequence[Block]) -> Array:
    marks = np.zeros(snapshot.size, bool)
    for block in blocks:
        marks[block.lists.postings.docs] = True
    return marks


def prior_weights(blocks: Sequence[Block], count: int) -> Array:
    return sum((np.bincount(block.clauses.query, block.factor, count) for block in blocks), np.zeros(count))


def top(
    model: Model, blocks: Sequence[Block], count: int, k: int, allowed: Array | None = None, prune: bool = True
) -> Ranked:
    """The best `k` of the `allowed` documents that have any term of the query, for each of `count` queries."""
    weights = np.maximum(prior_weights(blocks, count), 0)
    blocks = [block for block in blocks if len(block.slot) and len(block.impacts)]
    if not blocks:
        return Ranked(np.zeros(count + 1, np.int64), np.zeros(0, np.int32), np.zeros(0, np.int64))
    columns, base = [], 0
    for clauses, lists, impacts, slot, factor in blocks:
        offsets = lists.postings.offsets
        filled = np.flatnonzero(lists.postings.counts)
        peaks = np.zeros(len(offsets))
        peaks[filled] = np.maximum.reduceat(impacts, offsets[filled])
        extreme = (factor * peaks[slot]).astype(np.int64)  # impacts are never negative
        columns.append((clauses.query, base + offsets[slot], base + offsets[slot + 1], factor, extreme))
        base += len(impacts)
    query, starts, stops, factor, extreme = (np.concatenate(column) for column in zip(*columns, strict=True))
    order = np.lexsort((-extreme, query))
    order = order[stops[order] > starts[order]]  # a shard may have none of a term's documents
    extreme = extreme[order]

    def joined(parts: list[Array]) -> Array:
        return parts[0] if len(parts) == 1 else np.concatenate(parts)

    return Ranked(
        *_top.top(
            offsets_of(np.bincount(query[order], minlength=count)),
            starts[order],
            stops[order],
            factor[order],
            np.maximum(extreme, 0),
            np.minimum(extreme, 0),
            joined([block.lists.postings.docs for block in blocks]),
            joined([block.impacts for block in blocks]),
            model.prior(),
            weights,
            np.zeros(0, np.uint8) if allowed is None else allowed.view(np.uint8),
            min(k, model.snapshot.count),
            *_id_bytes(model.snapshot),
            prune,
            _WINDOW,
        )
    )
