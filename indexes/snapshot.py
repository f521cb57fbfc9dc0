"""An index as it stood at one commit. Later commits neither change nor disturb it."""

from collections.abc import Iterator, Sequence
from copy import copy
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..linguistics.errors import PesquisaError
from ..linguistics.language import LANGUAGES
from ..linguistics.tables import Tables
from ..linguistics.vocabulary import ragged
from ._postings import decode_positions, decode_postings, keys_of
from .document import Document
from .manifest import Manifest, read_manifest
from .postings import Keys, Postings, offsets_of
from .segment import REMEDY, Segment


class Snapshot:
    """Documents are numbered through all the segments. Deleted ones keep a number, but no list or count has them."""

    def __init__(self, folder: Path, manifest: Manifest, opened: dict[str, Segment] | None = None) -> None:
        self.folder, self.manifest = folder, manifest
        opened = opened or {}
        self.segments = [opened.get(part.file) or Segment(folder / part.file) for part in manifest.parts]
        others = [*manifest.latent.values(), manifest.sources, *(part.deletions for part in manifest.parts)]
        self.tables = {name: Tables(folder / name, REMEDY) for name in others if name}
        for tables in (*self.tables.values(), *(segment.tables for segment in self.segments)):
            if tables.checksum != manifest.checksums[tables.path.name]:
                raise tables.damaged("it is not the file that the manifest names")
        self.bases = offsets_of([segment.size for segment in self.segments])
        self._held: Sequence[int] = range(len(self.segments))
        self.size = int(self.bases[-1])
        self.count = sum(part.live for part in manifest.parts)
        self.total_length = sum(part.length for part in manifest.parts)
        self.resources = folder / manifest.resources if manifest.resources else None

    @classmethod
    def open(cls, folder: Path, previous: "Snapshot | None" = None) -> "Snapshot":
        """The latest commit: `previous` itself if nothing has changed since."""
        manifest = read_manifest(folder)
        while not (previous and previous.manifest == manifest):
            try:
                return cls(folder, manifest, previous and previous.opened())
            except FileNotFoundError as error:
                stale, manifest = manifest, read_manifest(folder)  # a commit may have removed it meanwhile
                if manifest == stale:
                    raise PesquisaError("damaged-file", "the file is missing", REMEDY, error.filename) from None
        return previous

    def opened(self) -> dict[str, Segment]:
        return {segment.tables.path.name: segment for segment in self.segments}

    def verified(self, name: str) -> Tables:
        self.tables[name].verify()
        return self.tables[name]

    def deleted(self, number: int) -> NDArray[np.int64]:
        """The deleted documents of a segment, in its own numbering."""
        name = self.manifest.parts[number].deletions
        return self.verified(name)["docs"].astype(np.int64) if name else np.zeros(0, np.int64)

    @cached_property
    def live(self) -> NDArray[np.bool_]:
        live = np.ones(self.size, bool)
        for number, base in enumerate(self.bases[:-1]):
            live[base + self.deleted(number)] = False
        return live

    def column(self, name: str, dtype: Any) -> NDArray[Any]:
        return np.concatenate([np.zeros(0, dtype), *(segment[name].whole() for segment in self.segments)], dtype=dtype)

    @cached_property
    def lengths(self) -> NDArray[np.float32]:
        return self.column("length", np.float32)

    @cached_property
    def languages(self) -> NDArray[np.uint8]:
        return self.column("language", np.uint8)

    def language(self, doc: int) -> str:
        return LANGUAGES[self.languages[doc]]

    @cached_property
    def fields(self) -> list[str]:
        return sorted({name for segment in self.segments for name in segment.tables.meta["fields"]})

    def shard(self, number: int, shards: int) -> "Snapshot":
        """The same index with the postings of only some segments, which are dealt out by size."""
        view, loads, held = copy(self), [0] * shards, set()
        for part in sorted(self.manifest.parts, key=lambda part: (-part.bytes, part.file)):
            loads[lightest := loads.index(min(loads))] += part.bytes
            held |= {part.file} if lightest == number else set()
        view._held = [at for at, part in enumerate(self.manifest.parts) if part.file in held]
        return view

    def holding(self, layer: str) -> Iterator[tuple[int, Segment]]:
        """The segments that have the layer, each after the number of its first document."""
        return ((int(self.bases[at]), self.segments[at]) for at in self._held if layer in self.segments[at].layers)

    def postings(self, layer: str, keys: Keys, positions: bool = False) -> Postings:
        """A list for each key, empty if no document has the term."""
        found = []
        counts = np.zeros(len(keys), np.int64)
        for base, segment in self.holding(layer):
            which, rows = segment[f"{layer}.keys"].find(keys)
            if len(rows):
                df = segment[f"{layer}.df"].take(rows).astype(np.int64)
                found.append((base, segment, which, rows, df, counts[which]))
                counts[which] += df
        offsets = offsets_of(counts)
        docs, tfs, places = np.empty(offsets[-1], np.int32), np.empty(offsets[-1], np.int32), np.zeros(0, np.int32)
        for base, segment, which, rows, df, before in found:
            starts, ends = segment[f"{layer}.postings.offsets"].bounds(rows)
            data = segment[f"{layer}.postings"].covering(starts, ends)
            decode_postings(data, starts, df, offsets[which] + before, base, docs, tfs)
        if positions:
            firsts = offsets_of(tfs)
            places = np.empty(firsts[-1], np.int32)
            for _, segment, which, rows, df, before in found:
                starts, ends = segment[f"{layer}.positions.offsets"].bounds(rows)
                data = segment[f"{layer}.positions"].covering(starts, ends)
                decode_positions(data, starts, df, offsets[which] + before, firsts, places)
        postings = Postings(offsets, docs, tfs, places)
        return postings if self.count == self.size else postings.keep(self.live.take(docs))

    def frequencies(self, layer: str, keys: Keys) -> NDArray[np.int64]:
        """In how many documents each term is."""
        if self.count < self.size:
            return self.postings(layer, keys).counts
        return self._stored_frequencies(layer, keys)

    def _stored_frequencies(self, layer: str, keys: Keys) -> NDArray[np.int64]:
        counts = np.zeros(len(keys), np.int64)
        for _, segment in self.holding(layer):
            which, rows = segment[f"{layer}.keys"].find(keys)
            counts[which] += segment[f"{layer}.df"].take(rows).astype(np.int64)
        return counts

    def keys(self, layer: str) -> Keys:
        """Every term of the layer, in order; some may be in deleted documents only."""
        parts = [segment[f"{layer}.keys"].whole() for _, segment in self.holding(layer)]
        if len(parts) == 1:
            return parts[0]
        keys = np.concatenate([np.zeros(0, np.uint64), *parts])
        keys.sort(kind="stable")
        return keys[np.concatenate([keys[1:] != keys[:-1], [True]])[: len(keys)]]

    def stretches(self, layer: str, keys: Keys, postings: int = 2_000_000) -> list[Keys]:
        """`keys` cut into runs whose lists fit in memory together."""
        filled = np.cumsum(self._stored_frequencies(layer, keys)) // postings
        return np.split(keys, np.flatnonzero(np.diff(filled)) + 1)

    def words(self, layer: str, keys: Keys) -> list[str]:
        """How each term is spelt; the empty string if the layer does not have it."""
        words = [""] * len(keys)
        for _, segment in self.holding(layer):
            which, rows = segment[f"{layer}.keys"].find(keys)
            spelt = segment.words(layer)
            for at, row in zip(which.tolist(), rows.tolist(), strict=True):
                words[at] = spelt[row]
        return words

    def _by_segment(self, docs: NDArray[Any]) -> Iterator[tuple[Segment, NDArray[np.intp], NDArray[np.int64]]]:
        owners = self.bases.searchsorted(docs, "right") - 1
        for number in np.flatnonzero(np.bincount(owners)).tolist():
            which = np.flatnonzero(owners == number)
            yield self.segments[number], which, docs[which] - self.bases[number]

    def ids(self, docs: NDArray[Any]) -> list[str]:
        ids = np.empty(len(docs), object)
        for segment, which, local in self._by_segment(docs):
            ids[which] = segment.ids(local)
        return ids.tolist()

    def locate(self, ids: Sequence[str]) -> NDArray[np.int64]:
        """The number of each id's document, or -1."""
        ids = list(ids)
        keys, numbers = keys_of(ids), np.full(len(ids), -1, np.int64)
        for base, segment in zip(self.bases, self.segments, strict=False):
            which, docs = segment.locate(ids, keys)
            alive = self.live[base + docs]
            numbers[which[alive]] = base + docs[alive]
        return numbers

    def documents(self, docs: NDArray[Any]) -> Iterator[Document]:
        for start in range(0, len(docs), 1024):
            part = docs[start : start + 1024]
            owners = (self.bases.searchsorted(part, "right") - 1).tolist()
            for doc, owner, name in zip(part.tolist(), owners, self.ids(part), strict=True):
                yield self.segments[owner].store.read(doc - int(self.bases[owner]), name)

    def sequences(self, layer: str, docs: NDArray[Any]) -> tuple[NDArray[np.int64], Keys, NDArray[np.bool_]]:
        """The documents' content terms in text order: offsets, keys, and which of them open a sentence."""
        parts = [(segment, which, *segment.sequences(local)) for segment, which, local in self._by_segment(docs)]
        counts = np.zeros(len(docs), np.int64)
        for _, which, sizes, _ in parts:
            counts[which] = sizes
        offsets = offsets_of(counts)
        keys, opens = np.empty(offsets[-1], np.uint64), np.empty(offsets[-1], bool)
        for segment, which, sizes, entries in parts:
            targets = ragged(offsets[which], sizes) if len(parts) > 1 else slice(None)
            keys[targets], opens[targets] = segment[f"{layer}.keys"].take(entries >> 1), entries & 1
        return offsets, keys, opens
