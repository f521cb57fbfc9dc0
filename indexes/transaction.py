"""One writer's changes to an index: all of them become visible at `commit`, or none."""

import os
import re
import shutil
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from filelock import FileLock, Timeout
from numpy.typing import NDArray

from ..linguistics.errors import PesquisaError
from ..linguistics.language import LANGUAGES
from ..linguistics.tables import Tables, write_tables
from .manifest import NAME, Manifest, Part, read_manifest, write_manifest
from .merging import due_merge, merge_segments
from .provenance import fingerprint
from .segment import REMEDY, Segment
from .snapshot import Snapshot

_LOCK = "write.lock"
# Only names of this shape are ever removed, whatever else a user keeps in the folder.
_OURS = re.compile(r"[0-9a-f]{16}\.(seg|del|lsi|src|res|job)(\.\d+\.tmp)?|manifest\.json\.tmp")


def _summary(segment: Segment, deleted: NDArray[Any]) -> tuple[dict[str, int], int]:
    counts = np.bincount(np.delete(segment["language"].whole(), deleted), minlength=len(LANGUAGES)).tolist()
    length = int(np.delete(segment["length"].whole(), deleted).sum())
    return {lang: count for lang, count in zip(LANGUAGES, counts, strict=True) if count}, length


class Transaction:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.manifest = read_manifest(folder)
        self._opened: dict[str, Segment] = {}
        self._snapshot: Snapshot | None = None

    @property
    def snapshot(self) -> Snapshot:
        """The index with the changes made so far."""
        if self._snapshot is None or self._snapshot.manifest is not self.manifest:
            self._snapshot = Snapshot(self.folder, self.manifest, self._opened)
            self._opened = self._snapshot.opened()
        return self._snapshot

    def change(self, **values: Any) -> None:
        self.manifest = replace(self.manifest, **values)

    def new_path(self, suffix: str) -> Path:
        return self.folder / f"{os.urandom(8).hex()}.{suffix}"

    def write(self, suffix: str, arrays: Mapping[str, NDArray[Any]], meta: Mapping[str, Any]) -> str:
        path = self.new_path(suffix)
        write_tables(path, arrays, meta)
        self.manifest.checksums[path.name] = Tables(path).checksum
        return path.name

    def append(self, path: Path, analysis: list[str] | None = None) -> None:
        """Takes a finished segment file into the index."""
        segment = self._opened[path.name] = Segment(path)
        documents, length = _summary(segment, np.zeros(0, np.int64))
        part = Part(path.name, documents, length, segment.tables.size, analysis or [*map(fingerprint, documents)])
        self.manifest.checksums[path.name] = segment.tables.checksum
        self.change(parts=[*self.manifest.parts, part])

    def delete(self, docs: NDArray[Any]) -> None:
        """Deletes documents by their numbers in `snapshot`. That changes the numbers if a segment empties."""
        if not len(docs):
            return
        snapshot, parts = self.snapshot, []
        for number, (part, segment) in enumerate(zip(self.manifest.parts, snapshot.segments, strict=True)):
            local = docs - snapshot.bases[number]
            local = local[(local >= 0) & (local < segment.size)]
            if len(local):
                deleted = np.union1d(snapshot.deleted(number), local)
                if len(deleted) == segment.size:
                    continue
                documents, length = _summary(segment, deleted)
                name = self.write("del", {"docs": deleted.astype(np.uint32)}, {})
                part = replace(part, documents=documents, length=length, deletions=name)
            parts.append(part)
        self.change(parts=parts)

    def merge(self, numbers: list[int], progress: Callable[[int], None] = lambda count: None) -> None:
        parts = [self.manifest.parts[number] for number in numbers]
        path = self.new_path("seg")
        merge_segments(Snapshot(self.folder, replace(self.manifest, parts=parts), self._opened), path, progress)
        self.change(parts=[part for part in self.manifest.parts if part not in parts])
        self.append(path, sorted({mark for part in parts for mark in part.analysis}))

    def commit(self) -> None:
        while numbers := due_merge(self.manifest.parts, [segment.size for segment in self.snapshot.segments]):
            self.merge(numbers)
        checksums = {name: self.manifest.checksums[name] for name in sorted(self.manifest.files())}
        self.change(generation=self.manifest.generation + 1, checksums=checksums)
        write_manifest(self.folder, self.manifest)


def _clear_debris(folder: Path) -> Manifest:
    manifest = read_manifest(folder)
    wanted = {*manifest.files(), manifest.resources}
    for path in folder.iterdir():
        if _OURS.fullmatch(path.name) and path.name not in wanted:
            with suppress(OSError):  # Windows keeps a file that a reader has open; the next write tries again
                shutil.rmtree(path) if path.is_dir() else path.unlink()
    return manifest


def _check_vacant(folder: Path) -> None:
    if folder.exists() and not folder.is_dir():
        raise PesquisaError("no-index", "this is a file, and an index is a folder", "Choose another path", str(folder))
    folder.mkdir(parents=True, exist_ok=True)
    names = {path.name for path in folder.iterdir() if not path.name.startswith(".")}
    if NAME in names:
        return
    if any(name.endswith(".seg") for name in names):
        raise PesquisaError("damaged-file", "the file is missing", REMEDY, str(folder / NAME))
    if names - {_LOCK, f"{NAME}.tmp", "lost+found"}:
        remedy = "Give the index a new or empty folder"
        raise PesquisaError("no-index", "this folder holds other files and no index", remedy, str(folder))


@contextmanager
def transaction(folder: Path, create: bool = False) -> Iterator[Transaction]:
    """Holds the writer's lock, which the system releases if the process dies. Uncommitted files are removed."""
    existed = folder.exists()
    if create:
        _check_vacant(folder)
    else:
        read_manifest(folder)
    lock = FileLock(folder / _LOCK)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        remedy = "Wait for it to finish; searching works meanwhile"
        raise PesquisaError("index-locked", "another writer is changing this index", remedy, str(folder)) from None
    try:
        if not (folder / NAME).exists():
            # Written first, so that segments without a manifest always mean damage and are never taken for debris.
            write_manifest(folder, Manifest("full"))
        _clear_debris(folder)
        try:
            yield Transaction(folder)
        finally:
            if _clear_debris(folder).generation == 0:
                (folder / NAME).unlink()
                if not existed:
                    shutil.rmtree(folder, ignore_errors=True)
    finally:
        lock.release()
