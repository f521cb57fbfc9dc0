"""From Spanish or English text to its linguistic analysis."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .analysis import Analysis
from .analyzer import Analyzer
from .errors import PesquisaError, PesquisaWarning

if TYPE_CHECKING:
    from .lexicon import detect_languages
    from .morphology import Morphology
    from .views import Word

__all__ = ["Analysis", "Analyzer", "Morphology", "PesquisaError", "PesquisaWarning", "Word", "detect_languages"]
_HOMES = {"Morphology": ".morphology", "Word": ".views", "detect_languages": ".lexicon"}


def __getattr__(name: str) -> Any:
    """A search needs none of these, so it does not wait for them to load."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)
