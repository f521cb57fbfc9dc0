"""A Markdown file is one document. Its YAML front matter gives the fields, and that or its first heading the title."""

import re
from collections.abc import Iterator
from typing import TextIO

import yaml

from ..document import Document
from .records import Context, roles

_FRONT_MATTER = re.compile(r"\s*---[ \t]*\n(.{0,100000}?\n)?(?:---|\.\.\.)[ \t]*(?:\n|$)", re.DOTALL)
_HEADING = re.compile(r"\s*#[ \t]+(.+)")
_LINK_TARGET = re.compile(r"(?<=\])\([^()\s]{1,2000}\)")


class _Loader(getattr(yaml, "CBaseLoader", yaml.BaseLoader)):
    """Every value stays the text that it is: YAML would make `no` false and `007` seven."""


def read(file: TextIO, context: Context) -> Iterator[Document]:
    text, fields, title = context.whole(file), {}, ""
    if front := _FRONT_MATTER.match(text):
        source = front[1] or ""
        try:
            events = list(yaml.parse(source, _Loader))
            # Aliases can multiply a small file, and deep nesting overflows the loader.
            simple = not any(isinstance(event, yaml.AliasEvent) for event in events)
            simple = simple and sum(isinstance(event, yaml.CollectionStartEvent) for event in events) < 200
            found = yaml.load(source, _Loader) if simple else None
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
    yield Document(context.name, _LINK_TARGET.sub("", text).strip(), title, fields)
