"""The SGML of TREC, CLEF and Reuters-21578. It is seldom well formed, so it is scanned and not parsed."""

import html
import re
from collections.abc import Iterator
from typing import Any, TextIO

from ..document import Document
from .records import LONGEST_DOCUMENT, Context

_RECORD = re.compile(r"<(/?)(DOC|REUTERS)(\s[^<>]{0,2000})?>", re.IGNORECASE)
_TAG = re.compile(r"<(/?)([A-Za-z][\w.:-]{0,60})(?:\s[^<>]{0,2000})?/?>|<!--[^<>]{0,2000}-->")
_ATTRIBUTE = re.compile(r"(?<![\w-])([\w-]+)\s*=\s*[\"']?([^\"'\s>]+)")
_ENTITY = re.compile(r"&(#\d{1,7}|#x[0-9a-fA-F]{1,6}|\w{1,30});")
_TREC_ENTITIES = {"hyph": "-", "blank": " "}
_IDS = ("docno", "docid", "newid", "id")
_TITLES = {"title", "headline", "head", "hl", "ti", "ttl", "doctitle"}
_TEXTS = {"text", "body", "lp", "leadpara", "lead", "ld", "tx", "summary", "abstract", "html"}
_NEVER_TEXT = {"dateline", "author", "unknown", "dochdr", *_IDS}
_DROPPED = {"script", "style"}


def unescape(text: str) -> str:
    return _ENTITY.sub(lambda match: _TREC_ENTITIES.get(match[1]) or html.unescape(match[0]), text)


def records(file: TextIO, context: Context, marks: re.Pattern[str] = _RECORD) -> Iterator[tuple[int, str, str]]:
    """The line, attributes and content of each record."""
    start, attributes, parts, size = 0, "", [], 0
    first, marked = 0, False
    for number, line in context.lines(file):
        at, first = 0, first or number * bool(line.strip())
        for match in marks.finditer(line) if "<" in line else ():
            marked = True
            if match[1] and start:
                yield start, attributes, "".join([*parts, line[at : match.start()]])
            elif match[1]:
                context.bad(number, f"{match[0]} closes no record", "Add the opening tag")
            elif start:
                context.bad(start, "the record is never closed", f"Add </{match[2]}> before line {number}")
            start, attributes, parts, size, at = 0 if match[1] else number, match[3] or "", [], 0, match.end()
        if start:
            parts.append(line[at:])
            if (size := size + len(line)) > LONGEST_DOCUMENT:
                raise context.too_large(start)
    if start:
        context.bad(start, "the file ends inside this record", "See whether the file was cut short")
    elif first and not marked:
        context.bad(first, "the file has no records", "Put each document in <DOC>, or each topic in <top>")


def attributes_of(text: str) -> dict[str, str]:
    return {name.lower(): unescape(value) for name, value in _ATTRIBUTE.findall(text)}


def _pieces(content: str) -> Iterator[tuple[list[str], str]]:
    """Each stretch of text, after the elements that it is in. An element that is never closed holds nothing."""
    closed = {match[2].lower() for match in _TAG.finditer(content) if match[1]}
    inside: list[str] = []
    at = 0
    for match in _TAG.finditer(content):
        yield inside, content[at : match.start()]
        at, name = match.end(), (match[2] or "").lower()
        if match[1] and name in inside:
            del inside[inside.index(name) :]
        elif not match[1] and name in closed and name not in inside and len(inside) < 50:
            inside.append(name)
    yield inside, content[at:]


def read(file: TextIO, context: Context) -> Iterator[Document]:
    for line, attributes, content in records(file, context):
        title, text, loose, values = [], [], [], {}
        for inside, piece in _pieces(content):
            if not (piece := unescape(piece).strip()) or _DROPPED.intersection(inside):
                continue
            if apart := next((name for name in inside if name in _NEVER_TEXT), None):
                values.setdefault(apart, []).append(" ".join(piece.split()))
            elif _TITLES.intersection(inside):
                title.append(" ".join(piece.split()))
            elif not inside or _TEXTS.intersection(inside):
                text.append(piece)
            else:
                values.setdefault(inside[0], []).append(" ".join(piece.split()))
                loose.append(piece)
        fields: dict[str, Any] = attributes_of(attributes)
        fields |= {name: found[0] if len(found) == 1 else found for name, found in values.items()}
        name = next((fields.pop(key) for key in _IDS if key in fields), None)
        if not isinstance(name, str) or not name.strip():
            context.bad(line, f"the record has {'several ids' if name else 'no id'}", "Give it one <DOCNO>")
            continue
        # A collection with element names of its own must still be searchable.
        yield Document(name.strip(), "\n".join(text or ([] if title else loose)), " ".join(title), fields)
