"""Unpacks a file, tells its format, and hands it to that format's reader."""

import re
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from importlib import import_module
from pathlib import PurePosixPath
from types import ModuleType

from ...linguistics.errors import PesquisaError, PesquisaWarning
from ...linguistics.textfiles import Stream, open_stream
from ..document import Document
from .archives import members
from .files import SourceFile
from .records import Context
from .signatures import binary_format, declared_encoding, marked_format

# Each format's module, whose `read(file, context)` yields documents from an open text file. Those of PDF,
# office files and mail read bytes instead.
FORMATS = {
    "jsonl": "jsonl",
    "trec": "sgml",
    "smart": "smart",
    "csv": "delimited",
    "tsv": "delimited",
    "text": "plain",
    "markdown": "markdown",
    "html": "webpage",
    "xml": "xmlfile",
    "rtf": "richtext",
    "pdf": "pdf",
    "office": "office",
    "mail": "mail",
}
_SUFFIXES = {"jsonl": "jsonl", "ndjson": "jsonl", "json": "jsonl", "csv": "csv", "tsv": "tsv", "md": "markdown"}
_SUFFIXES |= {"markdown": "markdown", "trec": "trec", "sgm": "trec", "sgml": "trec"}
_OPENINGS = {
    "jsonl": r'\s*(\[\s*)?\{\s*"',
    "trec": r"(?is)\s*(<[^<>]{0,500}>\s*){0,5}?<(DOC|REUTERS)[\s>]",
    "smart": r"\s*\.I\s+\S+\s*?[\r\n]",
}
_DEEPEST = 3  # archives within archives
_OF_THE_FILE = ("not-text", "unreadable-file", "bad-header", "too-large", "missing-extra")


def _detect(suffix: str, head: str) -> str:
    if suffix in _SUFFIXES:
        return _SUFFIXES[suffix]
    if found := next((format for format, opening in _OPENINGS.items() if re.match(opening, head)), None):
        return found
    from .delimited import find_header, names_documents

    return "csv" if find_header(head.lstrip().splitlines()[:1], names_documents) else "text"


def _read(stream: Stream, context: Context, format: str | None, encoding: str | None, depth: int) -> Iterator[Document]:
    stream = stream.decompressed()
    suffix = PurePosixPath(re.sub(r"\.(gz|bz2|xz)$", "", context.name.lower())).suffix[1:]
    binary = binary_format(suffix, stream.head)
    if not binary and (inside := members(stream)) is not None:
        if depth >= _DEEPEST:
            raise PesquisaError("too-large", "archives are nested too deep", "Unpack it first", context.place)
        for name, member in inside:
            inner = replace(context, place=member.name, name=f"{context.name}/{name}")
            yield from _or_warn(_read(member, inner, format, encoding, depth + 1))
        return
    format = binary or format or (None if suffix in _SUFFIXES else marked_format(suffix, stream.head))
    if format in ("pdf", "office"):
        yield from _reader(format).read_bytes(stream, context)
    elif format == "mail":
        if depth > _DEEPEST:
            raise PesquisaError("too-large", "attachments are nested too deep", "Save them as files", context.place)
        yield from _reader(format).read_mail(
            stream, context, lambda file, inner: _or_warn(_read(file, inner, None, None, depth + 1))
        )
    else:
        with stream.text(encoding or (declared_encoding(stream.head) if format in ("html", "xml") else None)) as file:
            format = format or _detect(suffix, stream.head.decode(file.encoding, "replace"))
            yield from _reader(format).read(file, context)


def _reader(format: str) -> ModuleType:
    return import_module(f".{FORMATS[format]}", __package__)


def _or_warn(documents: Iterator[Document]) -> Iterator[Document]:
    """A file that merely lies among others, and cannot be read at all, does not stop them."""
    try:
        first = next(documents, None)
    except PesquisaError as error:
        if error.code not in _OF_THE_FILE or "unpacks to over" in error.problem:
            raise
        warnings.warn(f"{error.place} was left out: {error.problem}. {error.remedy}.", PesquisaWarning, stacklevel=2)
        return
    if first:
        yield first
        yield from documents


def read_file(
    file: SourceFile,
    *,
    format: str | None = None,
    encoding: str | None = None,
    on_bad: Callable[[PesquisaError], None] | None = None,
) -> Iterator[Document]:
    if format is not None and format not in FORMATS:
        raise PesquisaError("bad-option", f"'{format}' is not a format", f"Use one of {', '.join(FORMATS)}")

    def documents() -> Iterator[Document]:
        with open_stream(file.path or "-") as stream:
            yield from _read(stream, Context(stream.name, file.name, on_bad), format, encoding, 0)

    return _or_warn(documents()) if file.found else documents()
