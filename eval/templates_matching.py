"""When a fill and a mention in a key count as the same."""

import re
import tomllib
import unicodedata
from collections.abc import Callable, Iterable
from functools import cache
from itertools import islice, takewhile
from pathlib import Path
from typing import Any

from ..linguistics.errors import PesquisaError

_ASIDE = re.compile(r"[(\[]|,\s")


@cache
def conventions() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("templates.toml").read_text("utf-8"))


def _words(text: str) -> list[str]:
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ñ", "ŋ").replace("n\u0303", "ŋ"))
    return "".join(letter for letter in letters if letter.isalnum() or letter.isspace()).split()


def language_of(mentions: Iterable[str]) -> str:
    from ..linguistics import detect_languages

    return detect_languages([" . ".join(islice(mentions, 2000)).lower()])[0] or "en"


def normaliser(match: str, lang: str) -> Callable[[str], str]:
    """Reduces a phrase to what is compared: all its words, or its head, without case, accents or punctuation."""
    if match not in ("exact", "head"):
        raise PesquisaError("bad-option", f"'{match}' is not a way of matching", "Use exact or head")
    if lang == "names" or lang not in conventions():
        raise PesquisaError("unknown-language", f"'{lang}' is not a language", "Use es or en")
    rules = conventions()[lang]
    articles, breaks, never = (frozenset(rules[name].split()) for name in ("articles", "breaks", "never"))

    def exact(text: str) -> str:
        words = _words(text)
        return " ".join([word for word in words if word not in articles] or words) or text.strip()

    def head(text: str) -> str:
        words = exact(_ASIDE.split(text.lstrip("([ "))[0]).split()
        core = words[:1] + list(takewhile(lambda word: word not in breaks, words[1:]))
        core = [word for word in core if word not in never and not word.isdigit()] or core
        return core[0 if rules["head"] == "first" else -1] if core else exact(text)

    return cache(exact if match == "exact" else head)
