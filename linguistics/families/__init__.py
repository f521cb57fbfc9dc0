"""Morphological families: the words that derive from one another."""

from .families import Families

__all__ = ["Families"]
