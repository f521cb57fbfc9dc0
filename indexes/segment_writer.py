"""Writes the parts of a segment file, for both the builder and the merger."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..linguistics.tables import TableWriter
from ._postings import encode_positions, encode_postings, keys_of
from .columns import add_column, add_counts, stream_column
from .layers import POSITIONAL
from .postings import Keys, Postings, offsets_of
from .store import pack


def write_ids(writer: TableWriter, ids: list[str]) -> None:
    data = np.frombuffer(("\n".join(ids) + "\n").encode(), np.uint8)
    keys = keys_of(ids)
    order = keys.argsort(kind="stable")
    add_column(writer, "id", data)
    add_counts(writer, "id.offsets", np.concatenate([[0], np.flatnonzero(data == ord("\n")) + 1]))
    add_column(writer, "id.keys", keys[order])
    add_counts(writer, "id.docs", order)


def write_layer(
    writer: TableWriter,
    layer: str,
    keys: Keys,
    words: Sequence[str] | None,
    lists: Callable[[bool], Iterable[Postings]],
) -> Keys:
    """Writes the terms that have postings, and returns their keys.

    `lists(positions)` gives the postings of the sorted `keys`, a stretch at a time.
    """
    counts: list[NDArray[Any]] = []

    def write(name: str, parts: Iterable[tuple[NDArray[np.uint8], NDArray[np.int64]]]) -> None:
        sizes = []

        def data() -> Iterator[NDArray[np.uint8]]:
            for part, size in parts:
                sizes.append(size[size > 0])
                yield part

        stream_column(writer, name, np.uint8, data())
        add_counts(writer, f"{name}.offsets", offsets_of(np.concatenate(sizes)))

    def postings() -> Iterator[tuple[NDArray[np.uint8], NDArray[np.int64]]]:
        for part in lists(False):
            counts.append(part.counts.astype(np.uint32))
            yield encode_postings(part.offsets, part.docs, part.tfs)

    write(f"{layer}.postings", postings())
    if layer in POSITIONAL:
        write(f"{layer}.positions", (encode_positions(p.offsets, p.tfs, p.positions) for p in lists(True)))
    df = np.concatenate(counts)
    kept = np.flatnonzero(df)
    add_column(writer, f"{layer}.keys", keys[kept])
    add_counts(writer, f"{layer}.df", df[kept])
    if words is not None:
        add_column(writer, f"{layer}.words", pack([words[row] for row in kept.tolist()]))
    return keys[kept]


def write_sequences(writer: TableWriter, terms: int, counts: NDArray[Any], parts: Iterable[NDArray[Any]]) -> None:
    stream_column(writer, "sequence", np.min_scalar_type(2 * terms), parts)
    add_counts(writer, "sequence.offsets", offsets_of(counts))
