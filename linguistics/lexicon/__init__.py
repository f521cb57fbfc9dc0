"""The words of a language: their readings, their inflection, and guesses for those it lacks."""

from .detection import detect_languages
from .lexicon import Lexicon, Reading

__all__ = ["Lexicon", "Reading", "detect_languages"]
