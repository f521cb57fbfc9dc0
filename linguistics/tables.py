"""One file of named arrays, memory-mapped and checksummed: the storage of lexicons, models and index segments.

    arrays, each aligned to 64 bytes | directory (JSON) | directory size, its CRC-32, container version, magic

The directory gives each array's type, shape, place and CRC-32. It comes last so that arrays can be streamed out.
"""

import json
import mmap
import os
import struct
import zlib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .errors import PesquisaError

_MAGIC = b"PESQUISA"
_VERSION = 1
_FOOTER = struct.Struct("<QII8s")
_ALIGNMENT = 64


class TableWriter:
    """Writes arrays one after another. The file appears under its name only when `finish` has synced it."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._partial = path.with_name(f"{path.name}.{os.getpid()}.tmp")
        self._file = self._partial.open("wb")
        self._directory: dict[str, dict[str, Any]] = {}

    def __enter__(self) -> "TableWriter":
        return self

    def __exit__(self, *_: object) -> None:
        self._partial.unlink(missing_ok=True)
        self._file.close()

    def add(self, name: str, array: NDArray[Any]) -> None:
        self.stream(name, array.dtype, [array])
        self._directory[name]["shape"] = array.shape

    def stream(self, name: str, dtype: DTypeLike, parts: Iterable[NDArray[Any]]) -> None:
        """Adds a flat array that need never be in memory as a whole."""
        stored = np.dtype(dtype).newbyteorder("<")
        self._file.write(bytes(-self._file.tell() % _ALIGNMENT))
        start, count, crc = self._file.tell(), 0, 0
        for part in parts:
            data = np.ascontiguousarray(part, stored).reshape(-1)
            self._file.write(data.data)
            count, crc = count + data.size, zlib.crc32(data.data, crc)
        self._directory[name] = {"dtype": stored.str, "shape": [count], "start": start, "crc": crc}

    def finish(self, meta: Mapping[str, Any]) -> None:
        directory = json.dumps({"meta": meta, "arrays": self._directory}, separators=(",", ":")).encode()
        self._file.write(directory + _FOOTER.pack(len(directory), zlib.crc32(directory), _VERSION, _MAGIC))
        self._file.flush()
        os.fsync(self._file.fileno())
        self._partial.replace(self._path)


def write_tables(path: Path, arrays: Mapping[str, NDArray[Any]], meta: Mapping[str, Any]) -> None:
    """Stores `arrays`, and `meta` as JSON. The same input gives the same bytes."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with TableWriter(path) as writer:
        for name, array in arrays.items():
            writer.add(name, array)
        writer.finish(meta)


class Tables:
    """A table file, opened in constant time: `tables[name]` is a read-only array, `tables.meta` the rest."""

    def __init__(self, path: Path, remedy: str = "Restore the file from a copy, or build it again") -> None:
        self.path = path
        self._remedy = remedy
        with path.open("rb") as file:
            if os.fstat(file.fileno()).st_size < _FOOTER.size:
                raise self.damaged("it is truncated")
            self._map = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        size, self.checksum, version, magic = _FOOTER.unpack(self._map[-_FOOTER.size :])
        self._end = len(self._map) - _FOOTER.size - size
        if magic != _MAGIC or version != _VERSION or self._end < 0:
            raise self.damaged("it is truncated, or is not a table file of this release")
        directory = self._map[self._end : -_FOOTER.size]
        if zlib.crc32(directory) != self.checksum:
            raise self.damaged("its directory fails its checksum")
        content = json.loads(directory)
        self.meta: dict[str, Any] = content["meta"]
        self._arrays: dict[str, dict[str, Any]] = content["arrays"]

    def __contains__(self, name: str) -> bool:
        return name in self._arrays

    def __getitem__(self, name: str) -> NDArray[Any]:
        entry = self._arrays[name]
        try:
            return np.ndarray(entry["shape"], entry["dtype"], self._map, entry["start"])
        except TypeError:
            raise self.damaged(f"'{name}' is cut short") from None

    @property
    def size(self) -> int:
        return len(self._map)

    def verify(self) -> None:
        """Reads every byte, the padding between arrays included."""
        at = 0
        for name, entry in self._arrays.items():
            array = self[name].reshape(-1)
            if any(self._map[at : entry["start"]]) or zlib.crc32(array.data) != entry["crc"]:
                raise self.damaged(f"'{name}' fails its checksum")
            at = entry["start"] + array.nbytes
        if at != self._end:
            raise self.damaged("its length is wrong")

    def release(self) -> None:
        """Gives back the pages read so far, so that a pass over a large file does not count as memory in use."""
        if hasattr(mmap, "MADV_DONTNEED"):
            self._map.madvise(mmap.MADV_DONTNEED)

    def damaged(self, how: str) -> PesquisaError:
        return PesquisaError("damaged-file", f"the file is damaged: {how}", self._remedy, str(self.path))
