"""Streams documents out of files, folders and archives, in the formats of docs/reading.md."""

from collections.abc import Callable, Iterable, Iterator
from os import PathLike

from ...linguistics.errors import PesquisaError
from ..document import Document
from .files import SourceFile, find_files
from .formats import read_file

__all__ = ["SourceFile", "find_files", "read_documents", "read_file"]


def read_documents(
    sources: str | PathLike[str] | Iterable[str | PathLike[str]],
    *,
    format: str | None = None,
    encoding: str | None = None,
    on_bad: Callable[[PesquisaError], None] | None = None,
) -> Iterator[Document]:
    """The documents of files, folders, patterns and `-`. Format and encoding are detected unless given.

    A bad record raises an error with its file and line, unless there is an `on_bad` to take it; then it is skipped.
    """
    for file in find_files(sources):
        yield from read_file(file, format=format, encoding=encoding, on_bad=on_bad)
