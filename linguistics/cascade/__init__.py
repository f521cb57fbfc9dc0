"""Finite-state cascades: rules over words and earlier phrases, for the grammars and for extraction."""

from .engine import Cascade
from .matches import Match, Matches

__all__ = ["Cascade", "Match", "Matches"]
