"""From Spanish or English text to its linguistic analysis."""

from typing import TYPE_CHECKING

from .exports import lazily

if TYPE_CHECKING:
    from .analysis import Analysis
    from .analyzer import Analyzer
    from .errors import PesquisaError, PesquisaWarning
    from .expressions.dates import resolve_date
    from .lexicon import detect_languages
    from .morphology import Morphology
    from .tracing import trace
    from .training import train_names, train_senses, train_tagger
    from .views import Word

__all__ = [
    "Analysis",
    "Analyzer",
    "Morphology",
    "PesquisaError",
    "PesquisaWarning",
    "Word",
    "detect_languages",
    "resolve_date",
    "trace",
    "train_names",
    "train_senses",
    "train_tagger",
]
__getattr__ = lazily(
    __name__,
    {
        "analysis": "Analysis",
        "analyzer": "Analyzer",
        "errors": "PesquisaError PesquisaWarning",
        "expressions.dates": "resolve_date",
        "lexicon": "detect_languages",
        "morphology": "Morphology",
        "tracing": "trace",
        "training": "train_names train_senses train_tagger",
        "views": "Word",
    },
)
