"""A PDF is one document. Its text is what PDFium finds, with the words that typesetting broke put together."""

import re
import threading
import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import closing

from ...linguistics.errors import PesquisaError, PesquisaWarning
from ...linguistics.textfiles import Stream
from ..document import Document
from .binary import content, library, parsing, whole_document
from .records import LONGEST_DOCUMENT, Context

_PDFIUM = threading.Lock()  # it is not safe in two threads, even on different files
_LIGATURES = {code: unicodedata.normalize("NFKC", chr(code)) for code in range(0xFB00, 0xFB07)}
_HYPHENS = dict.fromkeys((0x02, 0xAD, 0xFFFE))  # PDFium's marks for a word cut at the end of a line
_ACCENTS = {"´": "\u0301", "˜": "\u0303", "¨": "\u0308"}
_LOOSE_ACCENT = re.compile("(´(?=[aeiouıAEIOU])|˜(?=[nN])|¨(?=[uU]))(.)")
_OCR = "Recognise its text first, with an OCR program"


def mend(text: str) -> str:
    """TeX draws an accent and then its letter, so `canción` comes out as `canci´on`."""
    text = text.replace("\r\n", "\n").replace("\r", " ").replace("\xad\n", "").translate(_LIGATURES | _HYPHENS)
    return _LOOSE_ACCENT.sub(lambda m: unicodedata.normalize("NFC", m[2].replace("ı", "i") + _ACCENTS[m[1]]), text)


def read_bytes(stream: Stream, context: Context) -> Iterator[Document]:
    pdfium = library("pypdfium2", "pesquisa[pdf]", context)
    data = content(stream, context)
    pages: list[str] = []
    scanned = size = 0
    with _PDFIUM, parsing("a PDF", context), closing(pdfium.PdfDocument(data)) as file:
        about = file.get_metadata_dict()
        for page in file:
            with closing(page):
                pages.append(mend(page.get_textpage().get_text_range()).strip())
                scanned += not pages[-1] and any(True for _ in page.get_objects([pdfium.raw.FPDF_PAGEOBJ_IMAGE]))
            if (size := size + len(pages[-1])) > LONGEST_DOCUMENT:
                raise context.too_large()
    text = "\n\n".join(filter(None, pages))
    if not any(map(str.isalnum, text)):
        raise PesquisaError("not-text", "the PDF has no text; it may be a scan", _OCR, context.place)
    if scanned:
        message = f"{context.place} has only pictures on {scanned} of its {len(pages)} pages. {_OCR}."
        warnings.warn(message, PesquisaWarning, stacklevel=2)
    created = re.match(r"(?:D:)?(\d{4})(\d\d)(\d\d)", about.get("CreationDate", ""))
    fields = {name.lower(): about.get(name, "").strip() for name in ("Author", "Subject", "Keywords")}
    fields |= {"date": created and "-".join(created.groups()), "pages": len(pages)}
    yield whole_document(context, text, about.get("Title"), fields)
