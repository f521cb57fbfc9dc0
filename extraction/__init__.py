"""Template extraction: packs of rules that turn texts into filled templates."""

from .templates import Fill, Template

__all__ = ["Fill", "Template"]
