"""The public face of the weights."""

from collections.abc import Callable, Iterable, Sequence
from os import PathLike
from pathlib import Path

import numpy as np

from .table import Table, packed

Triple = tuple[str, str, str]
Progress = Callable[[int], None] | None


class Combinations:
    """How strongly each head goes with a preposition and its noun. Make one with `learn`, `from_variants` or `load`."""

    def __init__(self, table: Table) -> None:
        self._table = table

    @classmethod
    def load(cls, path: str | PathLike[str]) -> "Combinations":
        return cls(Table.read(Path(path)))

    def save(self, path: str | PathLike[str]) -> None:
        self._table.write(Path(path))

    @classmethod
    def from_variants(cls, sentences: Iterable[Sequence[Sequence[Triple]]], *, rounds: int = 5) -> "Combinations":
        """From each sentence's variants, each of them a sequence of (head, preposition, dependent)."""
        from .listed import learn_listed

        return cls(learn_listed(sentences, rounds))

    def weight(self, head: str, preposition: str, dependent: str) -> float:
        """The natural logarithm of the weight of three lower-case lemmas; 0 if nothing is known."""
        return float(self._table.find(packed(*self._table.numbers([head, preposition, dependent])[:, np.newaxis]))[0])
