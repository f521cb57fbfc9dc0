"""Weights of head-preposition-dependent combinations, learned from untagged text, and the attachments they choose."""

from .weights import Combinations

__all__ = ["Combinations"]
