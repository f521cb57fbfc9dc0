"""The public face of an index: every method that writes is one atomic commit."""

import warnings
import zlib
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ..linguistics.errors import PesquisaError, PesquisaWarning
from ..linguistics.language import LANGUAGES, Language
from . import latent
from .builder import Recipe, SegmentBuilder, collector_paused
from .document import Document
from .ingest import Entry, Ingest
from .layers import RANKED
from .manifest import FORMAT
from .provenance import copy_resources, outdated, resource_checksums, warn_if_outdated
from .segment import REMEDY
from .snapshot import Snapshot
from .transaction import Transaction, transaction

Progress = Callable[[int], None]


@dataclass(frozen=True)
class Changes:
    """What a commit did: documents `added`, `replaced` and `deleted`, records `skipped`, files found `unchanged`."""

    added: int = 0
    replaced: int = 0
    deleted: int = 0
    skipped: int = 0
    unchanged: int = 0


def _silent(count: int) -> None:
    pass


class Index:
    """The index in the folder `path`, which the first `add` creates.

    `profile` ("full" unless given) and `resources`, a folder of the user's word lists and models, are fixed then;
    only `reindex` changes them. `workers` processes index at once, or as many tasks on `executor` if there is one,
    each with about `memory` megabytes.
    """

    def __init__(
        self,
        path: str | PathLike[str],
        *,
        profile: str | None = None,
        resources: str | PathLike[str] | None = None,
        workers: int = 1,
        memory: int = 512,
        executor: Executor | None = None,
    ) -> None:
        if profile is not None and profile not in RANKED:
            raise PesquisaError("unknown-profile", f"'{profile}' is not a profile", f"Use {' or '.join(RANKED)}")
        self.path = Path(path)
        self._profile, self._resources = profile, None if resources is None else Path(resources)
        self._workers, self._memory, self._executor = workers, memory, executor
        self._builder: SegmentBuilder | None = None
        self._latest: Snapshot | None = None

    def add(self, documents: Iterable[Document], *, lang: str = "auto", progress: Progress | None = None) -> Changes:
        """Adds documents, replacing those with the same ids. `progress` is called with each number of them done."""
        with transaction(self.path, create=True) as changes:
            self._settle(changes)
            added, replaced = self._ingest(changes, ((document, 0, "") for document in documents), lang, progress)
            self._commit(changes)
        return Changes(added, replaced)

    def add_files(
        self,
        sources: str | PathLike[str] | Iterable[str | PathLike[str]],
        *,
        lang: str = "auto",
        format: str | None = None,
        encoding: str | None = None,
        on_bad: Callable[[PesquisaError], None] | None = None,
        prune: bool = False,
        progress: Progress | None = None,
    ) -> Changes:
        """Adds the documents of files, folders and patterns, passing over a folder's unchanged files.

        A bad record stops it with the index unchanged, unless there is an `on_bad` to tell. `prune` deletes the
        documents that these sources gave before and give no longer.
        """
        from .sources import SourceFiles

        with transaction(self.path, create=True) as changes:
            self._settle(changes)
            files = SourceFiles(changes, sources)
            with collector_paused():
                added, replaced = self._ingest(changes, files.entries(lang, format, encoding, on_bad), lang, progress)
            vanished = files.vanished() if prune else np.zeros(0, np.intp)
            changes.delete(vanished)
            files.save()
            self._commit(changes)
        return Changes(added, replaced, len(vanished), files.skipped, files.unchanged)

    def delete(self, ids: str | Iterable[str]) -> int:
        """Deletes the documents with exactly these ids, and returns how many there were."""
        with transaction(self.path) as changes:
            docs = changes.snapshot.locate([ids] if isinstance(ids, str) else list(dict.fromkeys(ids)))
            docs = docs[docs >= 0]
            if len(docs):
                changes.delete(docs)
                self._commit(changes)
        return len(docs)

    def merge(self, *, progress: Progress | None = None) -> None:
        """Rewrites the index as one segment, without its deleted documents."""
        with transaction(self.path) as changes:
            parts = changes.manifest.parts
            if len(parts) > 1 or any(part.deletions for part in parts):
                changes.merge(list(range(len(parts))), progress or _silent)
                changes.commit()

    def reindex(self, *, progress: Progress | None = None) -> int:
        """Analyses the stored documents again, with this release's models, and returns their number."""
        with transaction(self.path) as changes:
            old = changes.snapshot
            asked = {lang: old.tables[name].meta["asked"] for lang, name in old.manifest.latent.items()}
            changes.change(parts=[], latent={}, profile=self._profile or old.manifest.profile)
            if self._resources:
                self._copy_resources(changes, self._resources)
            docs = np.flatnonzero(old.live)
            sources = map(int, old.column("source", np.uint64)[docs])
            self._ingest(
                changes,
                zip(old.documents(docs), sources, map(old.language, docs.tolist()), strict=True),
                "auto",
                progress,
            )
            self._commit(changes, asked)
        return len(docs)

    def fit_lsi(self, dimensions: int = latent.DIMENSIONS) -> None:
        """Fits latent semantic indexing for every language of the index. Later commits keep it up to date."""
        if dimensions < 1:
            raise PesquisaError("bad-option", "LSI needs at least one dimension", "Try 150")
        with transaction(self.path) as changes:
            self._commit(changes, dict.fromkeys(changes.manifest.languages(), dimensions))

    def check(self) -> None:
        """Reads every byte of the index, and raises an error that names the first damaged file."""
        snapshot = Snapshot.open(self.path)
        tables = {t.path.name: t for t in (*snapshot.tables.values(), *(s.tables for s in snapshot.segments))}
        for name, checksum in snapshot.manifest.checksums.items():
            path = self.path / name
            if name in tables:
                tables[name].verify()
                tables[name].release()
            elif not path.is_file() or zlib.crc32(path.read_bytes()) != checksum:
                raise PesquisaError("damaged-file", "the file is missing or has changed", REMEDY, str(path))
        warn_if_outdated(self.path, snapshot.manifest)

    def statistics(self) -> dict[str, Any]:
        snapshot = self._snapshot()
        manifest = snapshot.manifest
        return {
            "documents": snapshot.count,
            "languages": manifest.languages(),
            "content_words": snapshot.total_length,
            "terms": {layer: int(np.count_nonzero(snapshot.keys(layer))) for layer in RANKED[manifest.profile]},
            "fields": snapshot.fields,
            "deleted": snapshot.size - snapshot.count,
            "segments": len(manifest.parts),
            "bytes": sum(part.bytes for part in manifest.parts) + sum(t.size for t in snapshot.tables.values()),
            "format": FORMAT,
            "profile": manifest.profile,
            "analysis": sorted({mark for part in manifest.parts for mark in part.analysis}),
            "outdated": outdated(manifest),
            "lsi": sorted(manifest.latent),
        }

    def get(self, id: str) -> Document | None:
        snapshot = self._snapshot()
        docs = snapshot.locate([id])
        return next(snapshot.documents(docs[docs >= 0]), None)

    def __len__(self) -> int:
        return self._snapshot().count

    def __iter__(self) -> Iterator[Document]:
        snapshot = self._snapshot()
        return snapshot.documents(np.flatnonzero(snapshot.live))

    def _snapshot(self) -> Snapshot:
        snapshot = self._latest = Snapshot.open(self.path, self._latest)
        return snapshot

    def _settle(self, changes: Transaction) -> None:
        """Gives a new index its profile and resources, and refuses others for an old one."""
        manifest = changes.manifest
        if manifest.generation == 0:
            changes.change(profile=self._profile or "full")
            if self._resources:
                self._copy_resources(changes, self._resources)
            return
        remedy = "Leave the option out, or change it for all the documents with `pesquisa reindex`"
        if self._profile not in (None, manifest.profile):
            raise PesquisaError("other-analysis", f"its profile is {manifest.profile}", remedy, str(self.path))
        held = changes.snapshot.resources
        if self._resources and resource_checksums(self._resources) != (resource_checksums(held) if held else {}):
            raise PesquisaError("other-analysis", "it was built with other resources", remedy, str(self.path))
        warn_if_outdated(self.path, manifest)

    def _copy_resources(self, changes: Transaction, resources: Path) -> None:
        target = changes.new_path("res")
        changes.manifest.checksums.update(copy_resources(resources, target))
        changes.change(resources=target.name)

    def _ingest(
        self, changes: Transaction, entries: Iterable[Entry], lang: str, progress: Progress | None
    ) -> tuple[int, int]:
        if lang != "auto":
            Language(lang)
        resources = changes.snapshot.resources
        usual = next(iter(changes.manifest.languages()), LANGUAGES[0])
        recipe = Recipe(changes.manifest.profile, lang, usual, resources and resources.absolute())
        if self._builder is None or self._builder.recipe != recipe:
            self._builder = SegmentBuilder(recipe)
        ingest = Ingest(
            self._builder,
            lambda: changes.new_path("seg").absolute(),
            self._workers,
            self._memory,
            self._executor,
            progress or _silent,
        )
        before, old_segments, replaced = changes.snapshot.count, set(changes.snapshot.opened()), 0
        for path in ingest.segments(entries):
            if changes.snapshot.count:
                replaced += _make_way(changes, path, old_segments, ingest.repeated)
            changes.append(path)
        if ingest.repeated:
            problem = f"{len(ingest.repeated):,} ids came more than once, such as '{ingest.repeated[0]}'"
            warnings.warn(f"{problem}; the last document of each id was kept.", PesquisaWarning, stacklevel=3)
        return changes.snapshot.count - before, replaced

    def _commit(self, changes: Transaction, dimensions: dict[str, int] | None = None) -> None:
        for lang in LANGUAGES:
            if asked := (dimensions or {}).get(lang) or latent.is_due(changes.snapshot, lang):
                fitted = latent.fit(changes.snapshot, lang, asked) if lang in changes.manifest.languages() else None
                others = {code: name for code, name in changes.manifest.latent.items() if code != lang}
                changes.change(latent=others | ({lang: changes.write("lsi", *fitted)} if fitted else {}))
        changes.commit()


def _make_way(changes: Transaction, path: Path, old_segments: set[str], repeated: list[str]) -> int:
    """Deletes the documents that a new segment replaces. Returns how many of them were there before this commit."""
    from .segment import Segment

    segment, snapshot = Segment(path), changes.snapshot
    docs = snapshot.locate(segment.ids(np.arange(segment.size)))
    docs = docs[docs >= 0]
    old = np.array([part.file in old_segments for part in snapshot.manifest.parts])
    old = old[snapshot.bases.searchsorted(docs, "right") - 1]
    repeated += snapshot.ids(docs[~old])
    changes.delete(docs)
    return int(old.sum())
