"""From Spanish or English text to its linguistic analysis."""

from .analysis import Analysis
from .analyzer import Analyzer
from .errors import PesquisaError, PesquisaWarning

__all__ = ["Analysis", "Analyzer", "PesquisaError", "PesquisaWarning"]
