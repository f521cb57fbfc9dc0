"""Queries, retrieval models, feedback, snippets and explanations."""

from .fusion import fuse
from .ranking import Ranking
from .results import Hit, Mark, Reason, Results
from .searcher import Searcher
from .variants import Term

__all__ = ["Hit", "Mark", "Ranking", "Reason", "Results", "Searcher", "Term", "fuse"]
