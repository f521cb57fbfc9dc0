"""A Word, PowerPoint or OpenDocument file is one document, read as if its tracked changes were accepted."""

import io
import zipfile
from collections.abc import Iterator
from typing import Any

from lxml import etree  # pyright: ignore[reportAttributeAccessIssue]

from ...linguistics.errors import PesquisaError
from ...linguistics.textfiles import Stream
from ..document import Document
from .binary import content, library, locked, package, parsing, whole_document
from .records import Context
from .webpage import tidy

_BREAKS: dict[str, str] = {"p": "\n\n", "h": "\n\n", "br": "\n", "cr": "\n", "line-break": "\n", "noBreakHyphen": "-"}
_BREAKS |= dict.fromkeys(("tab", "ptab", "s"), " ")
# Deleted text, the second copy of a text box, slide numbers, note numbers, comments and embedded pictures.
_UNREAD = {"del", "moveFrom", "Fallback", "fld", "tracked-changes", "note-citation", "annotation", "binary-data"}
_ASIDES = {"txbxContent", "note-body", "text-box"}  # anchored in the middle of a sentence, so read after the rest
_BESIDE = ("footnotes", "endnotes", "header", "footer", "notesSlide")


def _parse(data: bytes) -> Any:
    return etree.fromstring(data, etree.XMLParser(resolve_entities=False, huge_tree=True, remove_comments=True))


def _text(root: Any, everywhere: bool) -> str:
    """Microsoft's formats keep their text in `t` elements; OpenDocument has it `everywhere`."""
    pieces: list[str] = []
    parts = [root]
    for part in parts:
        walk = etree.iterwalk(part, events=("start", "end"), tag="*")
        for event, element in walk:
            name = element.tag.rpartition("}")[2]
            if event == "end":
                pieces.append(_BREAKS.get(name, ""))
                if everywhere and element is not part:
                    pieces.append((element.tail or "").replace("\n", " "))
            elif name in _UNREAD or (name in _ASIDES and element is not part):
                parts += [element] * (name in _ASIDES)
                walk.skip_subtree()
            elif everywhere or name == "t":
                pieces.append((element.text or "").replace("\n", " "))
    return tidy("".join(pieces))


def _properties(data: bytes | None) -> tuple[str, dict[str, str]]:
    elements = _parse(data).iter("*") if data else ()
    found = {element.tag.rpartition("}")[2]: (element.text or "").strip() for element in elements}
    return found.get("title", ""), {
        "author": found.get("initial-creator") or found.get("creator", ""),
        "subject": found.get("subject", ""),
        "keywords": found.get("keywords") or found.get("keyword", ""),
        "date": (found.get("created") or found.get("creation-date", ""))[:10],
    }


def _related(source: Any, *kinds: str) -> list[Any]:
    links = [link for link in source.rels.values() if not link.is_external]
    return [link.target_part for kind in kinds for link in links if link.reltype.endswith(f"/{kind}")]


def _microsoft(data: bytes, context: Context) -> Document:
    """python-docx opens the package. Its own paragraphs would leave out insertions, notes and text boxes."""
    opened = library("docx.package", "python-docx", context).Package.open(io.BytesIO(data))
    main = _related(opened, "officeDocument")[0]
    slides = [
        main.rels[value].target_part
        for slide in _parse(main.blob).iterfind("{*}sldIdLst/{*}sldId")
        for name, value in slide.items()
        if name.endswith("}id")
    ]
    parts = [part for page in slides or [main] for part in (page, *_related(page, *_BESIDE))]
    texts = dict.fromkeys(_text(_parse(part.blob), False) for part in parts)  # each section repeats the header
    about = next((part.blob for part in _related(opened, "core-properties")), None)
    return whole_document(context, "\n\n".join(filter(None, texts)), *_properties(about))


def _open_document(archive: zipfile.ZipFile, context: Context) -> Document:
    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise locked(context)
    about = archive.read("meta.xml") if "meta.xml" in archive.namelist() else None
    return whole_document(
        context, _text(_parse(archive.read("content.xml")).find("{*}body"), True), *_properties(about)
    )


def read_bytes(stream: Stream, context: Context) -> Iterator[Document]:
    """Goes by the content, since these files are often renamed."""
    data = content(stream, context)
    if not data.startswith(b"PK") and "Workbook".encode("utf-16-le") not in data:
        problem = "it is in an old Office format, or is an Outlook message, or is damaged"
        raise PesquisaError("not-text", problem, "Save it as DOCX, PPTX or EML", context.place)
    with parsing("an office document", context):
        archive = package(data, context) if data.startswith(b"PK") else None
        names = archive.namelist() if archive else []
        kind = archive.read("mimetype") if archive and "mimetype" in names else b""
        if archive is None or b"spreadsheet" in kind or any(name.startswith("xl/") for name in names):
            document = None
        elif kind and b"opendocument" not in kind:
            raise PesquisaError("not-text", "this kind of document cannot be read", "Save it as PDF", context.place)
        else:
            document = _open_document(archive, context) if kind else _microsoft(data, context)
    if document is None:
        from .workbook import documents

        yield from documents(data, context)
    elif document.text or document.title:
        yield document
    else:
        raise PesquisaError("not-text", "the document has no text", "If it is a scan, run OCR on it", context.place)
