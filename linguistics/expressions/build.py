"""Lays the shipped patterns out ahead of time, since that takes longer than a search."""

import json

from ..language import Language
from .layout import COMPILED, lay_out
from .patterns import Patterns


def build(language: Language) -> None:
    language.shipped(COMPILED).parent.mkdir(exist_ok=True)
    language.shipped(COMPILED).write_text(json.dumps(lay_out(Patterns(language)), separators=(",", ":")))
