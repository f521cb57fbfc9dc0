"""An RTF file is one document."""

from collections.abc import Iterator
from typing import TextIO

from ..document import Document
from .binary import library, parsing, whole_document
from .records import Context
from .webpage import tidy


def read(file: TextIO, context: Context) -> Iterator[Document]:
    source = context.whole(file)
    with parsing("RTF", context):
        text = library("striprtf.striprtf", "striprtf", context).rtf_to_text(source, errors="replace")
    text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")  # RTF writes an emoji as two halves
    yield whole_document(context, tidy(text.replace("\n", "\n\n")), "", {})
