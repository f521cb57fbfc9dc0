"""From what the user names to the files that it stands for."""

import glob
import os
import warnings
from collections.abc import Iterable, Iterator
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from ...linguistics.errors import PesquisaError, PesquisaWarning


class SourceFile(NamedTuple):
    path: Path | None  # None is standard input
    name: str  # the id of its document, if it is a single one
    found: bool  # in a folder or by a pattern, rather than named


def _walk(folder: Path) -> Iterator[Path]:
    def report(error: OSError) -> None:
        warnings.warn(f"{error.filename} was left out: {error.strerror}.", PesquisaWarning, stacklevel=2)

    for home, folders, names in os.walk(folder, onerror=report):
        if "manifest.json" in names and any(name == "write.lock" or name.endswith(".seg") for name in names):
            folders.clear()  # an index
            continue
        folders[:] = sorted(name for name in folders if not name.startswith(".") and name != "__MACOSX")
        yield from (Path(home, name) for name in sorted(names) if not name.startswith((".", "~$")))


def _files(source: str) -> Iterator[tuple[Path, bool]]:
    if os.path.isdir(source):
        paths = [Path(source)]
    elif os.path.lexists(source):
        yield Path(source), False
        return
    elif not (paths := sorted(map(Path, glob.glob(source, recursive=True)))):
        raise PesquisaError("unreadable-file", "there is no such file or folder", "Check the path", source)
    for path in paths:
        yield from ((file, True) for file in (_walk(path) if path.is_dir() else [path]) if file.is_file())


def _name(path: Path) -> str:
    """The path from the working folder if the file is under it, so that `docs` and `./docs/a.txt` agree."""
    whole = Path(os.path.abspath(path))
    name = (whole.relative_to(Path.cwd()) if whole.is_relative_to(Path.cwd()) else whole).as_posix()
    return os.fsencode(name).decode(errors="pesquisa.windows").replace("\n", " ")


def find_files(sources: str | PathLike[str] | Iterable[str | PathLike[str]]) -> Iterator[SourceFile]:
    """Each file once, in the order given and then by name. Every source is checked before the first is read."""
    files: dict[str, SourceFile] = {}
    for source in [os.fspath(item) for item in ([sources] if isinstance(sources, str | PathLike) else sources)]:
        if source == "-":
            files["-"] = SourceFile(None, "stdin", False)
            continue
        found = [SourceFile(path, _name(path), walked) for path, walked in _files(source)]
        if not found:
            warnings.warn(f"{source} holds no files.", PesquisaWarning, stacklevel=2)
        files.update((file.name, file) for file in found)
    return iter(files.values())
