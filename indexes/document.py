"""What a collection is made of."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(slots=True)
class Document:
    """A query searches `title` and `text`. `fields` holds any other JSON values, to search or filter by name."""

    id: str
    text: str
    title: str = ""
    fields: Mapping[str, Any] = field(default_factory=dict)


def searched_text(document: Document) -> str:
    return f"{document.title}\n\n{document.text}" if document.title else document.text
