"""Reading collections, and keeping them in an index."""

from typing import TYPE_CHECKING

from ..linguistics.exports import lazily

if TYPE_CHECKING:
    from .document import Document
    from .index import Changes, Index
    from .reading import read_documents

__all__ = ["Changes", "Document", "Index", "read_documents"]
__getattr__ = lazily(__name__, {"document": "Document", "index": "Changes Index", "reading": "read_documents"})
