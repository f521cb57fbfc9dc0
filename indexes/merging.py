"""Which segments to merge, and the merge itself, which streams: it holds the dictionaries and a stretch of postings."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..linguistics.tables import TableWriter
from .columns import add_counts
from .document import Document
from .layers import SEQUENCE_LAYER, WORDLESS
from .manifest import Part
from .postings import Keys, Postings
from .segment_writer import write_ids, write_layer, write_sequences
from .snapshot import Snapshot
from .store import write_store

_SMALLEST_TIER = 1 << 16  # bytes; each further tier holds segments eight times as large
_LARGE_TIER = 3  # from here on a merge takes long, and twice as many segments may wait for it
_DOCUMENTS_AT_ONCE = 4096


def due_merge(parts: list[Part], sizes: list[int]) -> list[int]:
    """The segments to merge next, if any: a full tier of like size, or one that is mostly deleted."""
    tiers = defaultdict(list)
    for number, (part, size) in enumerate(zip(parts, sizes, strict=True)):
        if 2 * part.live < size:
            return [number]
        tiers[int(math.log(max(part.bytes * part.live / size / _SMALLEST_TIER, 1), 8))].append(number)
    return next((found for tier, found in sorted(tiers.items()) if len(found) >= (8 if tier < _LARGE_TIER else 16)), [])


def merge_segments(source: Snapshot, path: Path, progress: Callable[[int], None]) -> None:
    """Writes the documents of `source` that are not deleted as one segment, without analysing them again."""
    docs = np.flatnonzero(source.live)
    renumbered = (np.cumsum(source.live) - 1).astype(np.int32)
    layers = sorted({layer for segment in source.segments for layer in segment.layers})

    def release() -> None:
        for segment in source.segments:
            segment.tables.release()

    def stretches() -> Iterator[NDArray[Any]]:
        for start in range(0, len(docs), _DOCUMENTS_AT_ONCE):
            yield docs[start : start + _DOCUMENTS_AT_ONCE]
            release()

    def stored() -> Iterator[Document]:
        for part in stretches():
            yield from source.documents(part)
            progress(len(part))

    def lists(layer: str, keys: Keys, positions: bool) -> Iterator[Postings]:
        for part in source.stretches(layer, keys):
            postings = source.postings(layer, part, positions)
            yield postings._replace(docs=renumbered.take(postings.docs))
            release()

    with TableWriter(path) as writer:
        write_store(writer, stored())
        write_ids(writer, [name for part in stretches() for name in source.ids(part)])
        for name in "length", "language", "source":
            add_counts(writer, name, source.column(name, np.uint64)[docs])
        for layer in layers:
            keys = source.keys(layer)
            words = None if layer in WORDLESS else source.words(layer, keys)
            keys = write_layer(writer, layer, keys, words, partial(lists, layer, keys))
            if layer == SEQUENCE_LAYER[source.manifest.profile]:
                _merge_sequences(writer, source, layer, keys)
            for segment in source.segments:
                segment.forget_words()
        writer.finish({"documents": len(docs), "layers": layers, "fields": source.fields})


def _merge_sequences(writer: TableWriter, source: Snapshot, layer: str, keys: Keys) -> None:
    counts = [np.diff(segment["sequence.offsets"].whole().astype(np.int64)) for segment in source.segments]

    def entries() -> Iterator[NDArray[Any]]:
        for base, segment in source.holding(layer):
            rows = keys.searchsorted(segment[f"{layer}.keys"].whole())
            docs = np.flatnonzero(source.live[base : base + segment.size])
            for start in range(0, len(docs), _DOCUMENTS_AT_ONCE):
                old = segment.sequences(docs[start : start + _DOCUMENTS_AT_ONCE])[1]
                yield 2 * rows[old >> 1] + (old & 1)
            segment.tables.release()

    write_sequences(writer, len(keys), np.concatenate(counts)[source.live], entries())
