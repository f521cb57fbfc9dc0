"""A text file is one document."""

from collections.abc import Iterator
from typing import TextIO

from ..document import Document
from .records import Context


def read(file: TextIO, context: Context) -> Iterator[Document]:
    yield Document(context.name, context.whole(file))
