"""The format of the SMART collections: `.I 12` opens a record, and `.T`, `.W` and the like its parts."""

import re
from collections.abc import Iterator
from typing import TextIO

from ..document import Document
from .records import LONGEST_DOCUMENT, Context

_MARK = re.compile(r"\s?\.(?:I(?:\s+(\S+))?|([A-Z]))\s*")
_NAMES = {"A": "author", "B": "source", "K": "keywords", "C": "categories", "N": "entry", "X": "citations"}


def plain_number(name: str) -> str:
    """`001` is `1`, as the judgements have it."""
    return (name.lstrip("0") or "0") if name.isdecimal() else name


def records(file: TextIO, context: Context) -> Iterator[tuple[int, str, dict[str, str]]]:
    """The line, id and parts of each record."""
    start, name, part, size = 0, "", "W", 0
    parts: dict[str, list[str]] = {}

    def finished() -> tuple[int, str, dict[str, str]]:
        return start, name, {key: "\n".join(lines).strip() for key, lines in parts.items()}

    for number, line in context.lines(file):
        mark = _MARK.fullmatch(line) if "." in line[:2] else None
        if mark and not mark[2]:
            if name:
                yield finished()
            start, name, part, parts, size = number, plain_number(mark[1] or ""), "W", {}, 0
            if not name:
                context.bad(number, ".I has no id", "Write the record's number after it")
        elif mark:
            part = mark[2]
        elif start:
            parts.setdefault(part, []).append(line.rstrip().rstrip("\x1a"))
            if (size := size + len(line)) > LONGEST_DOCUMENT:
                raise context.too_large(start)
        elif line.strip():
            context.bad(start := number, "there is text before the first record", "Open each record with .I and its id")
    if name:
        yield finished()


def read(file: TextIO, context: Context) -> Iterator[Document]:
    for _, name, parts in records(file, context):
        text, title = parts.pop("W", ""), " ".join(parts.pop("T", "").split())
        fields = {_NAMES.get(key, key.lower()): value for key, value in parts.items() if value}
        yield Document(name, text, title, fields)
