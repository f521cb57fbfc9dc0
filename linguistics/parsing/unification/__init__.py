"""Grammars whose categories are feature structures or terms, and their semantics."""
