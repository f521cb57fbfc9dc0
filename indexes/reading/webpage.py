"""An HTML page is one document: the text that a browser shows, in paragraphs."""

import re
from collections.abc import Iterator, Mapping
from typing import TextIO

from lxml import etree  # pyright: ignore[reportAttributeAccessIssue]

from ..document import Document
from .binary import whole_document
from .records import Context

_UNSEEN = {"script", "style", "template", "title", "noembed", "noframes", "iframe", "datalist", "rp", "desc"}
_PARAGRAPH, _LINE, _SPACE = "\n\n", "\n", " "
_BLOCKS = """address article aside blockquote body caption center dd details dialog div dl dt fieldset figcaption figure
footer form h1 h2 h3 h4 h5 h6 header hr legend li main nav ol p pre section summary table tr ul"""
_BREAKS = dict.fromkeys(_BLOCKS.split(), _PARAGRAPH) | {"br": _LINE}
_BREAKS |= dict.fromkeys(("td", "th", "img", "input", "button", "option", "textarea", "label", "rt", "text"), _SPACE)
_PROPERTIES = ("author", "description", "keywords", "date")


def tidy(text: str) -> str:
    """Single spaces, no soft hyphens, and at most one blank line between paragraphs."""
    lines = (" ".join(line.split()) for line in text.replace("\xad", "").split("\n"))
    return re.sub(r"\n{3,}", "\n\n", "\n".join(lines)).strip()


class Page:
    """Listens to the parser. It builds no tree, since unclosed tags would make one too deep to hold."""

    def __init__(self, html: str) -> None:
        self.fields: dict[str, str] = {}
        self._pieces: list[str] = []
        self._title: list[str] = []
        self._unseen: list[str] = []
        self._verbatim = self._drawings = 0
        parser = etree.HTMLParser(target=self, encoding="utf-8", huge_tree=True)
        if html.strip():
            etree.fromstring(html.replace("\0", "").encode(errors="replace"), parser)
        self.text, self.title = tidy("".join(self._pieces)), " ".join("".join(self._title).split())

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        if tag in _UNSEEN:
            self._unseen.append(tag)
        elif tag == "meta" and (name := attributes.get("name", "").lower()) in _PROPERTIES:
            self.fields.setdefault(name, " ".join(attributes.get("content", "").split()))
        self._verbatim += tag == "pre"
        self._drawings += tag == "svg"
        self._pieces.append(_BREAKS.get(tag, ""))

    def end(self, tag: str) -> None:
        if self._unseen[-1:] == [tag]:
            self._unseen.pop()
        self._verbatim -= tag == "pre"
        self._drawings -= tag == "svg"
        self._pieces.append("" if tag == "br" else _BREAKS.get(tag, ""))

    def data(self, text: str) -> None:
        if not self._unseen:
            self._pieces.append(text if self._verbatim else text.replace("\n", " "))
        elif self._unseen == ["title"] and not self._drawings:
            self._title.append(text)

    def close(self) -> None:
        """The parser calls it at the end."""


def read(file: TextIO, context: Context) -> Iterator[Document]:
    page = Page(context.whole(file))
    yield whole_document(context, page.text, page.title, page.fields)
