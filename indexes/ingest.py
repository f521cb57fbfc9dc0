"""Cuts a stream of documents into chunks that fit the memory budget, and has each built into a segment."""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass, field
from itertools import chain, pairwise
from pathlib import Path
from typing import Any

import numpy as np
import orjson

from ..linguistics.errors import PesquisaError
from .builder import Recipe, SegmentBuilder
from .document import Document

Entry = tuple[Document, int, str]  # with the key of its source file, or 0, and its language if that is settled

_BYTES_PER_CHARACTER = 16  # of memory while a chunk is built, the text included
_DOCUMENT_OVERHEAD = 24  # in characters
_FIELD_OVERHEAD = 40
_WORTH_A_PROCESS = 1_500_000  # characters: below this, starting a worker takes longer than the work
_local = threading.local()


def _size_of_fields(document: Document) -> int:
    return 2 * len(document.title) + sum(len(str(value)) + _FIELD_OVERHEAD for value in document.fields.values())


def _refuse(document: Document) -> PesquisaError:
    problem = f"{document!r:.80} cannot be indexed"
    remedy = "Give a Document whose id is a one-line string, and whose title and text are strings"
    return PesquisaError("bad-document", problem, remedy)


def _rounds(entries: Iterable[Entry], limit: int) -> Iterator[tuple[list[Entry], list[int]]]:
    found: list[Entry] = []
    sizes: list[int] = []
    total = 0
    for entry in entries:
        document = entry[0]
        try:
            valid = isinstance(document.text, str) and isinstance(document.title, str)
            valid = valid and "\n" not in document.id and bool(document.id.encode())
            total += len(document.text) + _DOCUMENT_OVERHEAD
            if document.title or document.fields:
                total += _size_of_fields(document)
        except (AttributeError, TypeError, UnicodeError):
            valid = False
        if not valid:
            raise _refuse(document)
        found.append(entry)
        sizes.append(total)
        if total >= limit:
            yield found, sizes
            found, sizes, total = [], [], 0
    if found:
        yield found, sizes


def _build(builder: SegmentBuilder, path: Path, entries: list[Entry], progress: Callable[[int], None]) -> None:
    documents, sources, languages = zip(*entries, strict=True)
    builder.build(path, documents, np.array(sources, np.uint64), progress, languages if all(languages) else None)


def build_elsewhere(recipe: Recipe, path: Path, rows: list[Any] | Path) -> None:
    """A worker's task, with its documents or the file that holds them. Run twice, it writes the same file twice."""
    from ..linguistics.parallel import advance

    if getattr(_local, "builder", None) is None or _local.builder.recipe != recipe:
        _local.builder = SegmentBuilder(recipe)
    found = orjson.loads(rows.read_bytes()) if isinstance(rows, Path) else rows
    _build(_local.builder, path, [(Document(*row[:4]), row[4], row[5]) for row in found], advance)


@dataclass
class Ingest:
    """`memory` is in megabytes a worker. `repeated` collects ids that stood twice in a chunk: the later one is kept."""

    builder: SegmentBuilder
    new_path: Callable[[], Path]
    workers: int
    memory: int
    executor: Executor | None
    progress: Callable[[int], None]
    repeated: list[str] = field(default_factory=list)

    def segments(self, entries: Iterable[Entry]) -> Iterator[Path]:
        """The finished segments, in the order of their documents."""
        if self.workers < 1 or self.memory < 1:
            raise PesquisaError("bad-option", "workers and memory must be at least 1", "Raise them, or leave them out")
        chunks = self._chunks(entries)
        head = [chunk for _, chunk in zip(range(1 if self.workers == 1 else 2), chunks, strict=False)]
        alone = self.executor is None and len(head) < 2
        chunks = chain((head.pop(0) for _ in range(len(head))), chunks)  # lets go of each chunk when it is done
        if not alone:
            yield from self._in_parallel(chunks)
            return
        for chunk in chunks:
            path = self.new_path()
            _build(self.builder, path, chunk, self.progress)
            chunk.clear()
            yield path

    def _chunks(self, entries: Iterable[Entry]) -> Iterator[list[Entry]]:
        """Reads enough for all the workers and then shares it out evenly, so that they finish together."""
        for found, sizes in _rounds(entries, self.workers * (self.memory << 20) // _BYTES_PER_CHARACTER):
            shares = min(self.workers, sizes[-1] // min(_WORTH_A_PROCESS, self.memory << 16) or 1)
            cuts = [0, *np.searchsorted(sizes, np.arange(1, shares) * sizes[-1] / shares).tolist(), len(found)]
            parts = [found[start:end] for start, end in pairwise(cuts) if end > start]
            found.clear()
            while parts:
                yield self._distinct(parts.pop(0))

    def _distinct(self, entries: list[Entry]) -> list[Entry]:
        last = {entry[0].id: at for at, entry in enumerate(entries)}
        if len(last) == len(entries):
            return entries
        self.repeated += [entry[0].id for at, entry in enumerate(entries) if last[entry[0].id] != at]
        self.progress(len(entries) - len(last))
        return [entries[at] for at in sorted(last.values())]

    def _handed(self, path: Path, rows: list[Any]) -> list[Any] | Path:
        """A cluster gets its documents through the shared folder, which spares its scheduler the text."""
        if self.executor is None:
            return rows
        try:
            path.with_suffix(".job").write_bytes(orjson.dumps(rows, default=dict))
        except TypeError:
            return rows  # the worker will say which document is at fault
        return path.with_suffix(".job")

    def _in_parallel(self, chunks: Iterator[list[Entry]]) -> Iterator[Path]:
        from ..linguistics.parallel import start_workers

        with start_workers(self.workers, self.progress, self.executor) as workers:
            running: deque[tuple[Path, Any, int]] = deque()

            def finish() -> Path:
                path, future, count = running.popleft()
                workers.result(future, count)
                path.with_suffix(".job").unlink(missing_ok=True)
                return path

            for chunk in chunks:
                path = self.new_path()
                rows = [(d.id, d.text, d.title, dict(d.fields), source, lang) for d, source, lang in chunk]
                task = workers.submit(build_elsewhere, self.builder.recipe, path, self._handed(path, rows))
                running.append((path, task, len(rows)))
                if len(running) > self.workers:
                    yield finish()
            while running:
                yield finish()
