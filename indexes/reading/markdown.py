"""A Markdown file is one document. Its YAML front matter gives the fields, and that or its first heading the title."""

import re
from collections.abc import Iterator
from typing import Any, TextIO

import yaml

from ..document import Document
from .records import Context, roles

_FRONT_MATTER = re.compile(r"\s*---[ \t]*\n(.{0,100000}?\n)?(?:---|\.\.\.)[ \t]*(?:\n|$)", re.DOTALL)
_HEADING = re.compile(r"\s*#[ \t]+(.+)")
_LINK_TARGET = re.compile(r"\]\([^()\s]{1,2000}\)")
_PARSER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_DEEPEST = 50


def _value(source: str) -> Any:
    """Built from the parser's events, so that every value stays text: YAML would make `no` false and `007` seven.

    None if it has aliases, which can multiply a small file, or is nested too deep.
    """
    stack: list[list[Any]] = [[]]
    for event in iter(_PARSER(source).get_event, None):
        kind = type(event)
        if kind is yaml.ScalarEvent:
            stack[-1].append(event.value)
        elif kind is yaml.AliasEvent or len(stack) > _DEEPEST:
            return None
        elif kind is yaml.MappingStartEvent or kind is yaml.SequenceStartEvent:
            stack.append([])
        elif kind is yaml.MappingEndEvent or kind is yaml.SequenceEndEvent:
            items = stack.pop()
            listed = kind is yaml.SequenceEndEvent
            stack[-1].append(items if listed else dict(zip(map(str, items[::2]), items[1::2], strict=True)))
    return stack[0][0] if stack[0] else None


def read(file: TextIO, context: Context) -> Iterator[Document]:
    text, fields, title = context.whole(file), {}, ""
    if front := _FRONT_MATTER.match(text):
        try:
            found = _value(front[1] or "")
        except yaml.YAMLError as error:
            line = getattr(getattr(error, "problem_mark", None), "line", 0) + 2
            context.bad(line, "the front matter is not YAML", "Put values that hold a colon in quotation marks")
            return
        if isinstance(found, dict):
            text, fields = text[front.end() :], found
    if (name := roles(fields)[2]) and isinstance(fields[name], str):
        title = fields.pop(name)
    if (heading := _HEADING.match(text)) and title in ("", heading[1].strip("# \t")):
        title, text = heading[1].strip("# \t"), text[heading.end() :]
    yield Document(context.name, _LINK_TARGET.sub("]", text).strip(), title, fields)
