"""What the transducers write: a word's outputs are edits of its end, so that thousands of words share one list."""

from collections.abc import Iterable
from os.path import commonprefix
from typing import Any

import numpy as np
from numpy.typing import NDArray

Output = tuple[int, str, int, float]  # letters to drop, letters to add, a tag's number, a probability


def edit(source: str, target: str) -> tuple[int, str]:
    shared = len(target) if source.startswith(target) else len(commonprefix((source, target)))  # noqa: RUF071
    return len(source) - shared, target[shared:]


def apply(word: str, drop: int, add: str) -> str:
    return word[: len(word) - drop] + add


def pack_lists(name: str, lists: Iterable[Iterable[Output]]) -> dict[str, NDArray[Any]]:
    """Arrays that `OutputLists` reads: each distinct list once, as text, and each word's choice among them."""
    numbers: dict[tuple[Output, ...], int] = {(): 0}
    chosen = np.array([numbers.setdefault(tuple(outputs), len(numbers)) for outputs in lists])
    texts = [
        "\n".join(f"{drop} {add} {tag} {share:.3g}" for drop, add, tag, share in found).encode() for found in numbers
    ]
    return {
        name: chosen.astype(np.min_scalar_type(len(numbers))),
        f"{name}.text": np.frombuffer(b"".join(texts), np.uint8),
        f"{name}.offsets": np.cumsum([0, *map(len, texts)]).astype(np.uint32),
    }


class OutputLists(dict[int, list[Output]]):
    """`lists[lists.of[rank]]` is the outputs of a word. List 0 is empty."""

    def __init__(self, tables: Any, name: str) -> None:
        self.of: NDArray[Any] = tables[name]
        self._text, self._offsets = tables[f"{name}.text"].data, tables[f"{name}.offsets"]

    def __missing__(self, number: int) -> list[Output]:
        text = str(self._text[self._offsets.item(number) : self._offsets.item(number + 1)], "utf-8")
        rows = [line.split(" ") for line in text.splitlines()]
        found = self[number] = [(int(drop), add, int(tag), float(share)) for drop, add, tag, share in rows]
        return found
