"""XML: a list of records with ids (an export, a feed, Solr's updates) is streamed; anything else is one document."""

import re
from collections import defaultdict
from collections.abc import Iterator
from html.entities import html5
from itertools import chain
from typing import Any, TextIO

from lxml import etree  # pyright: ignore[reportAttributeAccessIssue]

from ...linguistics.errors import PesquisaError, place
from ..document import Document
from .binary import whole_document
from .records import LONGEST_DOCUMENT, Context, roles, to_document
from .webpage import Page, tidy

Element = Any
_CHUNK = 1 << 20  # characters; the first chunk shows which elements are the records
_DEEPEST_RECORD, _DEEPEST_FIELD = 4, 20
# Parts of a running text, which may well have ids without being documents.
_PROSE = {"p", "para", "s", "w", "l", "div", "sec", "section", "sect1", "chapter", "g", "li", "span", "note", "ref"}
_FEEDS = {"rss": "item", "RDF": "item", "feed": "entry"}
_FEED_TEXTS = ("encoded", "content", "description", "summary")
_ENTITY = re.compile(r"<!\[CDATA\[.*?(?:\]\]>|\Z)|&(?!(?:amp|lt|gt|quot|apos);)(\w{2,32};)", re.DOTALL)


def _name(element: Element) -> str:
    """Without its namespace. Solr and database dumps give it in an attribute."""
    tag = element.tag.rpartition("}")[2]
    return element.get("name", tag) if tag in ("field", "column") else tag


def _text(element: Element) -> str:
    """Elements among words are part of the sentence; the others are paragraphs."""
    if not len(element):
        return (element.text or "").strip()
    pieces: list[str] = []
    among_words = [False]
    for event, inner in etree.iterwalk(element, events=("start", "end")):
        if event == "end":
            among_words.pop()
        apart = not among_words[-1] or _name(inner) in ("p", "para", "br", "lb", "li", "title", "head")
        pieces.append(" " if _name(inner) == "w" else "\n\n" if apart else "")
        if event == "start":
            pieces.append(inner.text or "")
            among_words.append(not apart or _has_words(inner))
        elif inner is not element:
            pieces.append(inner.tail or "")
    return tidy("".join(pieces))


def _has_words(element: Element) -> bool:
    return any(text and not text.isspace() for text in chain([element.text], (child.tail for child in element)))


def _names(element: Element) -> list[str]:
    return [*(name.rpartition("}")[2] for name in element.attrib), *map(_name, element)]


def _record(element: Element, depth: int = 0) -> dict[str, Any]:
    """Attributes and children by name. A repeated child gives a list, and one with children of its own a record."""
    found: dict[str, list[Any]] = defaultdict(list)
    for name, value in element.items():
        found[name.rpartition("}")[2]].append(value.strip())
    running = roles(_names(element))[1:]
    for child in element:
        nested = len(child) and _name(child) not in running and depth < _DEEPEST_FIELD and not _has_words(child)
        value = _record(child, depth + 1) if nested else _text(child) or child.get("href", "")
        if value not in found[_name(child)][:1]:
            found[_name(child)].append(value)
    return {name: values[0] if len(values) == 1 else values for name, values in found.items()}


def _size(element: Element) -> int:
    return sum(len(text.strip()) for inner in element.iter() for text in (*inner.values(), inner.text or ""))


def _record_path(root: Element) -> list[str] | None:
    """The tags from the root down to the records: the outermost elements that have ids and hold most of the text."""
    if item := _FEEDS.get(_name(root)):
        found = next(root.iter(f"{{*}}{item}"), None)
        if found is not None:
            return _path(found)
    whole, level = _size(root), [root]
    for _ in range(_DEEPEST_RECORD):
        kinds: dict[tuple[str, ...], list[Element]] = defaultdict(list)
        for element in level:
            kinds[tuple(_path(element))].append(element)
        for path, elements in kinds.items():
            named = [found for element in elements if (found := roles(_names(element)))[0]]
            listed = len(named) > 1 or any(text for _, text, _ in named)
            most = 2 * len(named) >= len(elements) and 2 * sum(map(_size, elements)) >= whole
            if listed and most and _name(elements[0]) not in _PROSE:
                return list(path)
        level = [child for element in level if not _has_words(element) for child in element]
    return None


def _path(element: Element) -> list[str]:
    return [inner.tag for inner in (*reversed(list(element.iterancestors())), element)]


def _document(element: Element, in_feed: bool, context: Context) -> Document | None:
    record = _record(element)
    if in_feed:  # its text is escaped HTML, and its link may be all the id that it has
        texts = [text for name in _FEED_TEXTS if isinstance(text := record.pop(name, None), str) and text]
        link = record.get("link")
        record["id"] = record.pop("guid", None) or record.get("id") or (link[0] if isinstance(link, list) else link)
        inline = next((_text(child) for child in element if _name(child) == "content" and len(child)), None)
        record["text"] = inline or Page(texts[0] if texts else "").text
    id_name, text_name, title_name = roles(record)
    if text_name is None:  # then all that is not its id or title is its text
        for child in element:
            if _name(child) in (id_name, title_name):
                child.clear(keep_tail=True)
            elif _has_words(element) or _name(child) in _PROSE:
                record.pop(_name(child), None)
        record[text_name := "text"] = _text(element)
    return to_document(record, (id_name, text_name, title_name), context, element.sourceline)


def _spell_out(match: re.Match[str]) -> str:
    """HTML's entities, which many files use without declaring them."""
    return "".join(f"&#{ord(letter)};" for letter in html5.get(match[1] or "", "")) or match[0]


def _chunks(file: TextIO) -> Iterator[str]:
    """Never cut inside an entity or a CDATA section."""
    text = re.sub(r"\A(\s++)(<\?xml[^<>]*>)", r"\2\1", file.read(_CHUNK))  # nothing may precede the declaration
    while more := file.read(_CHUNK):
        cut = text.rfind("<![CDATA[")
        if cut < 0 or text.find("]]>", cut) >= 0:
            cut = max(text.rfind("&", -40), text.rfind("<", -40))
        if cut < 0 or len(text) > LONGEST_DOCUMENT:
            cut = len(text)
        yield _ENTITY.sub(_spell_out, text[:cut])
        text = text[cut:] + more
    yield _ENTITY.sub(_spell_out, text.rstrip("\x1a"))


def _documents(file: TextIO, context: Context) -> Iterator[Document]:
    # Entities that name other files are never followed, and libxml2 stops those that multiply.
    options = {"resolve_entities": "internal", "huge_tree": True, "remove_comments": True, "remove_pis": True}
    parser = etree.XMLPullParser(("start", "end"), encoding="utf-8", collect_ids=False, **options)
    root, path, held, depth = None, None, 0, 0
    for chunk in chain(_chunks(file), [None]):
        if chunk is not None:
            parser.feed(chunk.encode(errors="replace"))
            if (held := held + len(chunk)) > LONGEST_DOCUMENT:
                raise context.too_large()
        else:
            parser.close()
        for event, element in parser.read_events():
            if root is None:
                root, path = element, _record_path(element)
            depth += 1 if event == "start" else -1
            if event == "end" and path and depth + 1 == len(path) and _path(element) == path:
                if document := _document(element, _name(root) in _FEEDS, context):
                    yield document
                held = 0
                element.clear(keep_tail=True)
                while depth and element.getprevious() is not None:
                    del element.getparent()[0]
    if root is not None and path is None:
        named = (inner for inner in root.iter("*") if roles([_name(inner)])[2])
        yield whole_document(context, _text(root), next(map(_text, named), ""), {})


def read(file: TextIO, context: Context) -> Iterator[Document]:
    started = False
    try:
        for document in _documents(file, context):
            started = True
            yield document
    except etree.XMLSyntaxError as error:
        problem = f"the XML is not well formed ({str(error.msg).rpartition(', line ')[0].strip() or error.msg})"
        if not started:
            raise PesquisaError("unreadable-file", problem, "Mend it", place(context.place, error.lineno)) from None
        context.bad(error.lineno, f"{problem}, so the rest cannot be read", "Mend it")
