"""Reading collections, and keeping them in an index."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .document import Document

if TYPE_CHECKING:
    from .index import Changes, Index
    from .reading import read_documents

__all__ = ["Changes", "Document", "Index", "read_documents"]
_HOMES = {"Changes": ".index", "Index": ".index", "read_documents": ".reading"}


def __getattr__(name: str) -> Any:
    """Searching needs neither the writer nor the readers, so it does not wait for them to load."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)
