"""The index and the analysers behind the routes, each on threads of its own so that none waits for another."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Annotated, ParamSpec, TypeVar

from fastapi import Depends, Request

from ...indexes import Index
from ...indexes.snapshot import Snapshot
from ...search import Ranking, Searcher
from .extracting import Extraction
from .reading import TextReader

_P = ParamSpec("_P")
_T = TypeVar("_T")
_SEARCH_THREADS = 4  # each learns the words for itself, and they share one interpreter: more would only cost memory


class Lane(ThreadPoolExecutor):
    async def run(self, work: Callable[_P, _T], *arguments: _P.args, **keywords: _P.kwargs) -> _T:
        return await asyncio.wrap_future(self.submit(partial(work, *arguments, **keywords)))


class Backend:
    def __init__(self, searcher: Searcher, ranking: Ranking, packs: dict[str, Path]) -> None:
        self.ranking, self.packs = ranking, packs
        self._searcher = searcher
        self._snapshot = Snapshot.open(searcher.path)
        self.index = Index(searcher.path)
        self.reader, self.extraction = TextReader(self.snapshot), Extraction()
        self.searching = Lane(_SEARCH_THREADS, "search")
        # A single thread each: an index takes one writer at a time, and an analyser one caller.
        self.writing, self.reading = Lane(1, "write"), Lane(1, "read")
        self.extracting, self.measuring = Lane(1, "extract"), Lane(1, "measure")

    def searcher(self) -> Searcher:
        """At the latest commit, whoever made it."""
        self._searcher.refresh()
        return self._searcher

    def snapshot(self) -> Snapshot:
        snapshot = self._snapshot = Snapshot.open(self.index.path, self._snapshot)
        return snapshot


async def _backend(request: Request) -> Backend:
    return request.app.state.backend


Served = Annotated[Backend, Depends(_backend)]
