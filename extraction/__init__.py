"""Template extraction: packs of rules that turn texts into filled templates."""

from .extractor import Extractor
from .filters import Filters
from .jobs import Extracted, run_extraction
from .scaffolding import new_pack
from .suggestion import Suggestion, as_rules, suggest_patterns
from .templates import Fill, Template
from .training import train_weights

__all__ = [
    "Extracted",
    "Extractor",
    "Fill",
    "Filters",
    "Suggestion",
    "Template",
    "as_rules",
    "new_pack",
    "run_extraction",
    "suggest_patterns",
    "train_weights",
]
