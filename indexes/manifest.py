"""The one small file that says what an index consists of. Replacing it is the commit."""

import json
import os
import zlib
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from ..linguistics.errors import PesquisaError
from .segment import REMEDY

FORMAT = 1
NAME = "manifest.json"


@dataclass
class Part:
    """A segment, and what is known of it without reading it."""

    file: str
    documents: dict[str, int]  # those not deleted, by language
    length: int  # their content words
    bytes: int
    analysis: list[str]  # the fingerprints of the language data that built it
    deletions: str | None = None

    @property
    def live(self) -> int:
        return sum(self.documents.values())


@dataclass
class Manifest:
    profile: str
    generation: int = 0
    parts: list[Part] = field(default_factory=list)
    checksums: dict[str, int] = field(default_factory=dict)  # of every file in use
    resources: str | None = None  # the folder with the copy of the user's word lists and models
    sources: str | None = None  # the file that records which files were indexed
    latent: dict[str, str] = field(default_factory=dict)  # the LSI file of each language that has one

    def languages(self) -> dict[str, int]:
        """The number of documents in each language that has any, largest first."""
        counts: dict[str, int] = {}
        for part in self.parts:
            for lang, count in part.documents.items():
                counts[lang] = counts.get(lang, 0) + count
        return {lang: count for lang, count in sorted(counts.items(), key=lambda item: (-item[1], item[0])) if count}

    def files(self) -> set[str]:
        names = [self.sources, *self.latent.values(), *(name for p in self.parts for name in (p.file, p.deletions))]
        inside = [name for name in self.checksums if self.resources and name.startswith(f"{self.resources}/")]
        return {name for name in (*names, *inside) if name}


def _sealed(content: dict[str, Any]) -> bytes:
    checksum = zlib.crc32(json.dumps(content).encode())
    return json.dumps({**content, "checksum": checksum}, indent=1).encode() + b"\n"


def read_manifest(folder: Path) -> Manifest:
    path = folder / NAME
    try:
        data = path.read_bytes()
    except (FileNotFoundError, NotADirectoryError):
        remedy = "Check the path, or build one there with `pesquisa index`"
        raise PesquisaError("no-index", "there is no index here", remedy, str(folder)) from None
    try:
        content = json.loads(data)
        del content["checksum"]
        sound = _sealed(content) == data.replace(b"\r\n", b"\n")
    except (ValueError, KeyError, TypeError):
        content, sound = {}, False
    if not sound:
        raise PesquisaError("damaged-file", "the file is damaged: it fails its checksum", REMEDY, str(path))
    if (version := content.pop("format")) != FORMAT:
        problem = f"the index has format {version}, and this release reads up to {FORMAT}"
        raise PesquisaError("newer-format", problem, "Upgrade Pesquisa", str(folder))
    return Manifest(**{**content, "parts": [Part(**part) for part in content["parts"]]})


def sync_folder(folder: Path) -> None:
    if os.name == "posix":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def write_synced(path: Path, data: bytes) -> None:
    with path.open("wb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def write_manifest(folder: Path, manifest: Manifest) -> None:
    """The files that it names must be synced already."""
    partial = folder / f"{NAME}.tmp"
    write_synced(partial, _sealed({"format": FORMAT, **asdict(manifest)}))
    sync_folder(folder)
    partial.replace(folder / NAME)
    sync_folder(folder)
