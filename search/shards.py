"""Searching on other processes or machines that see the index's folder. The executor schedules and retries.

A shard is a share of the segments. A query takes two rounds: each shard counts its terms, and then ranks its own
documents by the sums of those counts. Tasks keep no state, so any worker can do any of them, twice if need be.
"""

from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, Future
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..indexes.manifest import Manifest
from ..indexes.postings import Postings, offsets_of
from ..indexes.snapshot import Snapshot
from ..linguistics.errors import PesquisaError
from .batches import run_topics
from .engine import Engine, Judgements, Readers, Request
from .models import Array, Model
from .scoring import Block, Clauses, Ranked, Scorer, best, fetch, holders, top, weigh

_TOPICS_A_TASK = 2000
_opened: dict[Path, Snapshot] = {}  # in a worker: the commit last asked for, of each index
_readers = Readers()


class _Commit(NamedTuple):
    folder: Path
    manifest: Manifest

    def open(self) -> Snapshot:
        known = _opened.get(self.folder)
        if known is None or known.manifest != self.manifest:
            try:
                known = _opened[self.folder] = Snapshot(self.folder, self.manifest, known and known.opened())
            except FileNotFoundError as error:
                remedy = "See that every worker has the index at the same path; if it was just changed, ask again"
                raise PesquisaError("missing-shard", "a worker cannot find this file", remedy, error.filename) from None
        return known


class _Job(NamedTuple):
    commit: _Commit
    shards: int
    model: type[Model]
    parameters: Mapping[str, Any]
    anaphors: float
    parts: list[tuple[Clauses, Ranked | None]]


def _count(job: _Job, shard: int) -> list[tuple[Array, Array]]:
    model = job.model(job.commit.open(), job.parameters)
    source = model.snapshot.shard(shard, job.shards)
    return [fetch(source, model, clauses, job.anaphors, relevant)[3:] for clauses, relevant in job.parts]


def _rank(
    job: _Job, shard: int, sums: list[tuple[Array, Array]], count: int, k: int, packed: Array | None
) -> tuple[Ranked, list[Block], Array]:
    """The shard's best documents, its blocks with only their postings, and which documents match at all."""
    model = job.model(job.commit.open(), job.parameters)
    source, blocks = model.snapshot.shard(shard, job.shards), []
    for (clauses, relevant), (counts, found) in zip(job.parts, sums, strict=True):
        fetched = fetch(source, model, clauses, job.anaphors)._replace(counts=counts, found=found)
        blocks.append(weigh(model, fetched, relevant))
    ranked = top(model, blocks, count, k, None if packed is None else np.unpackbits(packed, count=source.size))
    chosen = np.zeros(source.size, bool)
    chosen[ranked.docs] = True
    trimmed = []
    for block in blocks:
        kept = chosen[block.lists.postings.docs]
        lists = block.lists._replace(postings=block.lists.postings.keep(kept))
        trimmed.append(block._replace(lists=lists, impacts=block.impacts[kept]))
    return ranked, trimmed, np.packbits(holders(source, blocks))


def _joined(blocks: Sequence[Block], clauses: Clauses) -> Block:
    """One block from those of the shards, which differ only in their postings."""
    parts = [block.lists.postings for block in blocks]
    slots = np.concatenate([np.arange(len(part.counts)).repeat(part.counts) for part in parts])
    docs, tfs = np.concatenate([part.docs for part in parts]), np.concatenate([part.tfs for part in parts])
    order = np.lexsort((docs, slots))
    postings = Postings(
        offsets_of(np.sum([part.counts for part in parts], 0)), docs[order], tfs[order], parts[0].positions
    )
    return blocks[0]._replace(
        clauses=blocks[0].clauses._replace(spellings=clauses.spellings),
        lists=blocks[0].lists._replace(postings=postings),
        impacts=np.concatenate([block.impacts for block in blocks])[order],
    )


def _result(future: Future[Any]) -> Any:
    try:
        return future.result()
    except PesquisaError:
        raise
    except Exception as error:  # each executor has its own errors for a worker that is lost for good
        problem = f"a worker could not answer ({type(error).__name__}: {error})"
        raise PesquisaError("missing-shard", problem, "Check the cluster's workers, and ask again") from error


class _ShardedScorer(Scorer):
    def __init__(self, shards: "Shards", model: Model, anaphors: float, count: int, allowed: Array | None) -> None:
        super().__init__(model, anaphors, count, allowed)
        commit = _Commit(model.snapshot.folder.absolute(), model.snapshot.manifest)
        self._shards, self._job = shards, _Job(commit, shards.count, type(model), model.parameters, anaphors, [])
        self._clauses: list[Clauses] = []
        self._sums: list[tuple[Array, Array]] = []
        self._matching: list[Array] = []

    def add(self, parts: Sequence[Clauses], relevant: Ranked | None = None) -> None:
        sent = [(clauses._replace(spellings=None), relevant) for clauses in parts]
        for own in zip(*self._shards.each(_count, self._job._replace(parts=sent)), strict=True):
            self._sums.append((np.sum([counts for counts, _ in own], 0), np.sum([found for _, found in own], 0)))
        self._job = self._job._replace(parts=[*self._job.parts, *sent])
        self._clauses += parts

    def top(self, k: int) -> Ranked:
        packed = None if self.allowed is None else np.packbits(self.allowed)
        answers = self._shards.each(_rank, self._job, list(self._sums), self.count, k, packed)
        self.blocks = [_joined([blocks[at] for _, blocks, _ in answers], own) for at, own in enumerate(self._clauses)]
        self._matching = [matching for _, _, matching in answers]
        columns = zip(*((ranked.query, ranked.docs, ranked.scores) for ranked, _, _ in answers), strict=True)
        query, docs, scores = map(np.concatenate, columns)
        return best(self.model.snapshot, self.count, query, docs, scores, k)

    def matching(self) -> Array:
        return np.unpackbits(np.bitwise_or.reduce(self._matching), count=self.model.snapshot.size).view(bool)


def _answer(
    commit: _Commit, request: Request, topics: Mapping[str, str], feedback: Mapping[str, Judgements] | None
) -> list[tuple[str, dict[str, float]]]:
    return list(run_topics(Engine(commit.open(), _readers, request), topics, feedback, None))


class Shards:
    def __init__(self, executor: Executor, count: int) -> None:
        if count < 1:
            raise PesquisaError("bad-option", f"there cannot be {count} shards", "Give one or more")
        self._executor, self.count = executor, count

    def each(self, task: Callable[..., Any], job: _Job, *arguments: Any) -> list[Any]:
        """Every shard's answer, or an error: never some of them."""
        return list(map(_result, [self._executor.submit(task, job, shard, *arguments) for shard in range(self.count)]))

    def scorer(self, model: Model, anaphors: float, count: int, allowed: Array | None) -> Scorer:
        return _ShardedScorer(self, model, anaphors, count, allowed)

    def run(
        self,
        engine: Engine,
        topics: Mapping[str, str],
        feedback: Mapping[str, Judgements] | None,
        progress: Callable[[int], None] | None,
    ) -> Iterator[tuple[str, dict[str, float]]]:
        commit, names = _Commit(engine.snapshot.folder.absolute(), engine.snapshot.manifest), list(topics)
        size = min(-(-len(names) // self.count), _TOPICS_A_TASK) or 1
        running: deque[Future[Any]] = deque()
        for start in range(0, len(names), size):
            part = {name: topics[name] for name in names[start : start + size]}
            judged = feedback and {name: feedback[name] for name in part if name in feedback}
            running.append(self._executor.submit(_answer, commit, engine.request, part, judged))
            while len(running) > (2 * self.count if start + size < len(names) else 0):
                answers = _result(running.popleft())
                yield from answers
                if progress:
                    progress(len(answers))
