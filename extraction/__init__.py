"""Template extraction: packs of rules that turn texts into filled templates."""

from .extractor import Extractor
from .filters import Filters
from .jobs import Extracted, run_extraction
from .suggestion import Suggestion, as_rules, suggest_patterns
from .scaffolding import new_pack
from .templates import Fill, Template

__all__ = [
    "Extracted",
    "Extractor",
    "Fill",
    "Filters",
    "Suggestion",
    "Template",
    "new_pack",
    "as_rules",
    "run_extraction",
    "suggest_patterns",
]
