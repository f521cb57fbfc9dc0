"""The tokens of a batch in one row, with blanks between its texts, so that a rule can look either way from a token."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..analysis import Analysis
from .shapes import Shape

REACH = 3  # how far a rule may look
Array = NDArray[Any]


class Row:
    """Token `t` stands at `places[t]`."""

    def __init__(self, analysis: Analysis, shapes: Array) -> None:
        tokens, texts = analysis.tokens, analysis.texts
        sizes = np.diff(tokens.documents)
        self._firsts = tokens.documents + 2 * REACH * np.arange(len(texts) + 1)
        self.places = np.arange(len(tokens)) + (self._firsts - tokens.documents)[:-1].repeat(sizes)
        self.size = int(self._firsts[-1]) + 1
        bases = np.cumsum([0, *(len(text) + 1 for text in texts)])[:-1].repeat(sizes)
        start, end = tokens.start + bases, tokens.end + bases
        self._shapes, self.start, self.end = self._spread(shapes), self._spread(start), self._spread(end)
        self.attached = self._spread(np.append(False, start[1:] == end[:-1])[: len(tokens)])  # to the token before

        text = " ".join(texts)
        letters = np.frombuffer(text.encode("utf-32-le", "replace"), np.uint32)
        line_ends = letters == ord("\n")
        if "\r" in text:
            line_ends |= (letters == ord("\r")) & ~np.append(line_ends[1:], False)
        breaks = np.bincount(start.searchsorted(np.flatnonzero(line_ends)), minlength=len(tokens) + 1)[:-1]
        self.breaks = self._spread(breaks)  # line ends before the token; a text starts and ends with a blank line
        self.breaks[self._firsts] = self.breaks[self._firsts[:-1] + sizes] = 2
        capitals = np.concatenate([[0], np.cumsum(shapes & int(Shape.CAPITAL) > 0)])
        self._caseless = np.diff(capitals[tokens.documents]) == 0

    def _spread(self, values: Array) -> Array:
        spread = np.zeros(self.size, values.dtype)
        spread[self.places] = values
        return spread

    def has(self, at: Array, shape: Shape) -> Array:
        """Whether the tokens have any of the flags."""
        return self._shapes[at] & int(shape) > 0

    def all(self, shape: Shape) -> Array:
        return np.flatnonzero(self._shapes & int(shape))

    def caseless(self, at: Array) -> Array:
        """Whether the tokens are in a text without any capital."""
        return self._caseless[self._firsts.searchsorted(at, "right") - 1]
