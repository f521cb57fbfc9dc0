"""Remembers which files an index was built from, so that indexing a folder again reads only what changed."""

import os
from collections.abc import Callable, Iterable, Iterator
from os import PathLike
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..linguistics.errors import PesquisaError
from ._postings import keys_of
from .ingest import Entry
from .reading import find_files, read_file
from .store import pack, unpack
from .transaction import Transaction

Sources = str | PathLike[str] | Iterable[str | PathLike[str]]


class SourceFiles:
    """One pass over some sources. A file's record is its size, time of change, options and number of documents."""

    def __init__(self, changes: Transaction, sources: Sources) -> None:
        self._changes = changes
        self._sources = [sources] if isinstance(sources, str | PathLike) else list(sources)
        snapshot, name = changes.snapshot, changes.manifest.sources
        self._records: dict[str, list[object]] = unpack(snapshot.verified(name)["files"]) if name else {}
        self._old_segments = set(snapshot.opened())
        keys, counts = np.unique(snapshot.column("source", np.uint64)[snapshot.live], return_counts=True)
        self._live = dict(zip(keys.tolist(), counts.tolist(), strict=True))
        self._met: set[str] = set()
        self._reread: set[str] = set()
        self.unchanged = 0
        self.skipped = 0

    def entries(
        self, lang: str, format: str | None, encoding: str | None, on_bad: Callable[[PesquisaError], None] | None
    ) -> Iterator[Entry]:
        def skip(error: PesquisaError) -> None:
            self.skipped += 1
            if on_bad:
                on_bad(error)

        for file in find_files(self._sources):
            name, key, state = "", 0, []
            if file.path is not None and file.path.is_file():
                name, status = _name(file.path), file.path.stat()
                key = int(keys_of([name])[0])
                state = [status.st_size, status.st_mtime_ns, f"{file.name!a} {lang} {format} {encoding}"]
                self._met.add(name)
                if file.found and self._records.get(name) == [*state, self._live.get(key, -1)]:
                    self.unchanged += 1
                    continue
            count, before = 0, self.skipped
            for document in read_file(file, format=format, encoding=encoding, on_bad=on_bad and skip):
                count += 1
                yield document, key, ""
            if name:
                self._records[name] = [*state, count]
                if count and self.skipped == before:  # what could not be read is not known to be gone
                    self._reread.add(name)

    def vanished(self) -> NDArray[np.intp]:
        """Documents whose file is gone from under the sources, or has been read again without them."""
        roots = [_root(source) for source in self._sources]
        gone = {
            name
            for name in self._records
            if name not in self._met and not os.path.exists(name) and any(Path(name).is_relative_to(r) for r in roots)
        }
        self._records = {name: record for name, record in self._records.items() if name not in gone}
        snapshot = self._changes.snapshot
        old = np.array([part.file in self._old_segments for part in snapshot.manifest.parts], bool)
        stale = np.isin(snapshot.column("source", np.uint64), keys_of([*gone, *self._reread]))
        return np.flatnonzero(stale & old.repeat(np.diff(snapshot.bases)) & snapshot.live)

    def save(self) -> None:
        if self._records or self._changes.manifest.sources:
            self._changes.change(sources=self._changes.write("src", {"files": pack(self._records)}, {}))


def _name(path: Path) -> str:
    return os.fsencode(os.path.abspath(path)).decode(errors="backslashreplace")


def _root(source: str | PathLike[str]) -> Path:
    """The folder that a source covers: for a pattern, the part before its first wildcard."""
    path = Path(_name(Path(source)))
    while not path.exists() and any(mark in str(path) for mark in "*?["):
        path = path.parent
    return path
