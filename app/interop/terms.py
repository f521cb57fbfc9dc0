"""The terms of texts as plain strings, for libraries that keep their own index or matrix."""

import threading
from collections.abc import Sequence
from functools import lru_cache
from os import PathLike
from pathlib import Path

from ...indexes.layers import RANKED
from ...indexes.terms import TermMaker
from ...linguistics.errors import PesquisaError
from ...linguistics.language import Language


class _Makers(threading.local):
    """Kept here, and not in the analysers and transformers, because their libraries pickle and copy those."""

    def __init__(self) -> None:
        self.get = lru_cache(8)(TermMaker)


_makers = _Makers()


def term_maker(lang: str, profile: str, resources: str | PathLike[str] | None) -> TermMaker:
    return _makers.get(lang, profile, None if resources is None else Path(resources))


def checked_layers(lang: str, layers: Sequence[str], known: Sequence[str] = RANKED["full"]) -> tuple[str, ...]:
    Language(lang)
    layers = (layers,) if isinstance(layers, str) else tuple(dict.fromkeys(layers))
    if (unknown := [layer for layer in layers if layer not in known]) or not layers:
        problem = f"'{unknown[0]}' is not a layer that can be used here" if unknown else "there is no layer"
        raise PesquisaError("bad-option", problem, f"Use any of {', '.join(known)}")
    return layers
