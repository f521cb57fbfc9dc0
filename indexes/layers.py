"""The layers of an index, and the shape in which a batch of texts hands in its terms for one of them."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .postings import Keys

# What a ranking can weigh. "anaphor" holds the terms that pronouns and dropped subjects add to the other layers.
RANKED = {
    "light": ("form", "lemma"),
    "full": ("form", "lemma", "family", "pair", "name", "sense", "anaphor"),
}
# The layer whose terms are also kept in text order, for feedback, LSI and proximity.
SEQUENCE_LAYER = {"light": "lemma", "full": "family"}
POSITIONAL = ("form", "field_form")
# These have so many terms that only their keys are stored.
WORDLESS = ("pair", "anaphor", "field_lemma")

LONGEST_TERM = 200


class Terms(NamedTuple):
    """Occurrences of terms, ordered by text. A term is spelt `first`, or `first second`: string numbers."""

    token: NDArray[Any]  # the token that gave it, numbered through the batch
    key: Keys
    first: NDArray[np.int32]
    second: NDArray[np.int32] | None = None
    partner: NDArray[Any] | None = None  # a pair's modifier, a name's last token, an anaphor's antecedent

    def select(self, rows: NDArray[Any]) -> "Terms":
        return Terms(*(column if column is None else column[rows] for column in self))  # pyright: ignore

    def spell(self, rows: NDArray[Any], strings: list[str]) -> list[str]:
        words = [strings[number] for number in self.first[rows].tolist()]
        if self.second is None:
            return words
        return [f"{a} {strings[b]}" if b else a for a, b in zip(words, self.second[rows].tolist(), strict=True)]
