"""Which analysis built an index: a fingerprint of the language data, and a copy of the user's own resources."""

import warnings
import zlib
from functools import cache
from pathlib import Path

from ..linguistics.errors import PesquisaWarning
from ..linguistics.language import LANGUAGES, Language
from .manifest import Manifest, sync_folder, write_synced

# Raise it when a change to the code, rather than to the language data, changes the terms of a text.
ANALYSIS_VERSION = 2
_MODEL_TAIL = 64  # a table file ends in a checksum of all it holds


@cache
def fingerprint(lang: str) -> str:
    """`compiled/` is left out: it follows from the rest, and its last digits may differ between machines."""
    home, checksum = Language(lang).shipped("").parent, 0
    for path in sorted([*(home / lang).rglob("*"), *(home / "common").rglob("*")]):
        name = path.relative_to(home).as_posix()
        if "/compiled/" not in name and path.is_file():
            with path.open("rb") as file:
                if "/models/" in name:
                    file.seek(max(path.stat().st_size - _MODEL_TAIL, 0))
                checksum = zlib.crc32(name.encode() + file.read().replace(b"\r\n", b"\n"), checksum)
    return f"{lang}-{ANALYSIS_VERSION}-{checksum:08x}"


def outdated(manifest: Manifest) -> bool:
    built = {mark for part in manifest.parts for mark in part.analysis}
    return any(mark != fingerprint(mark.partition("-")[0]) for mark in built)


def warn_if_outdated(folder: Path, manifest: Manifest) -> None:
    if outdated(manifest):
        message = f"{folder} was built with other analysis models, so some words may not match. Run `pesquisa reindex`."
        warnings.warn(message, PesquisaWarning, stacklevel=3)


def resource_checksums(resources: Path) -> dict[str, int]:
    """The checksum of each of the user's files, by its name inside the folder."""
    Language(LANGUAGES[0], resources)  # refuses a folder of the wrong layout
    paths = sorted(path for lang in LANGUAGES for path in (resources / lang).rglob("*") if path.is_file())
    return {path.relative_to(resources).as_posix(): zlib.crc32(path.read_bytes()) for path in paths}


def copy_resources(resources: Path, target: Path) -> dict[str, int]:
    """Queries must be read as the documents were, wherever the index is moved. Returns checksums for the manifest."""
    for lang in LANGUAGES:
        (target / lang).mkdir(parents=True)
    for name in resource_checksums(resources):
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        write_synced(target / name, (resources / name).read_bytes())
    for folder in target, *filter(Path.is_dir, target.rglob("*")):
        sync_folder(folder)
    return {f"{target.name}/{name}": checksum for name, checksum in resource_checksums(target).items()}
