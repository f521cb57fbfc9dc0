"""The stored documents of a segment: compressed blocks of a few dozen, so that fetching one is quick."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import orjson
import zstandard
from numpy.typing import NDArray

from ..linguistics.errors import PesquisaError
from ..linguistics.tables import Tables, TableWriter
from .columns import Column, add_counts, stream_column
from .document import Document

_BLOCK_CHARACTERS = 48_000
_BLOCK_DOCUMENTS = 256


def pack(value: Any) -> NDArray[np.uint8]:
    return np.frombuffer(zstandard.compress(orjson.dumps(value), 1), np.uint8)


def unpack(data: NDArray[np.uint8]) -> Any:
    return orjson.loads(zstandard.decompress(data.data))


def _encode(block: list[Document]) -> bytes:
    try:
        return orjson.dumps([(doc.title, doc.text, doc.fields) for doc in block], default=dict)
    except TypeError as error:
        if len(block) > 1:
            for doc in block:
                _encode([doc])
        problem = f"document '{block[0].id}' cannot be stored ({error})"
        raise PesquisaError("bad-document", problem, "Give it valid Unicode text, and fields that are JSON") from None


def _blocks(documents: Iterable[Document]) -> Iterator[list[Document]]:
    block: list[Document] = []
    size = 0
    for document in documents:
        block.append(document)
        size += len(document.text)
        if size >= _BLOCK_CHARACTERS or len(block) == _BLOCK_DOCUMENTS:
            yield block
            block, size = [], 0
    if block:
        yield block


def write_store(writer: TableWriter, documents: Iterable[Document]) -> None:
    firsts, offsets = [0], [0]
    compressor = zstandard.ZstdCompressor(level=1)

    def compressed() -> Iterator[NDArray[np.uint8]]:
        for block in _blocks(documents):
            data = compressor.compress(_encode(block))
            firsts.append(firsts[-1] + len(block))
            offsets.append(offsets[-1] + len(data))
            yield np.frombuffer(data, np.uint8)

    stream_column(writer, "store", np.uint8, compressed())
    add_counts(writer, "store.firsts", np.array(firsts))
    add_counts(writer, "store.offsets", np.array(offsets))


class Store:
    def __init__(self, tables: Tables) -> None:
        self._data = Column(tables, "store")
        self._firsts = Column(tables, "store.firsts").whole().astype(np.int64)
        self._offsets = Column(tables, "store.offsets").whole()
        self._last: tuple[int, list[Any]] = -1, []

    def read(self, doc: int, document_id: str) -> Document:
        block = int(self._firsts.searchsorted(doc, "right")) - 1
        last = self._last  # read once: other threads may replace it
        if last[0] != block:
            last = self._last = block, unpack(self._data.span(*self._offsets[block : block + 2].tolist()))
        title, text, fields = last[1][doc - self._firsts[block]]
        return Document(document_id, text, title, dict(fields))
