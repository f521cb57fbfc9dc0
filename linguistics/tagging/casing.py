"""What capitals and accents say about a word, given how the text round it uses them."""

import numpy as np
from numpy.typing import NDArray

from ..analysis import Column
from ..vocabulary import fold, lower

NO_LETTERS, LOWER, CAPITALISED, UPPER, MIXED, UNCASED = range(6)
WITH_CAPITAL = (CAPITALISED, UPPER, MIXED)
KIND = 7  # the bits of a word's case that hold one of the above
OPENING = 8  # the first word of its sentence
HEADLINE = 16  # in a sentence whose long words all have a capital
_LONG, _ACCENTED = 8, 16  # with the kind, in a word's `marks`


def marks(form: str) -> int:
    if form.islower():
        kind = LOWER
    elif form.isupper():
        kind = UPPER if len(form) > 1 else CAPITALISED
    elif form == form.lower():
        kind = NO_LETTERS
    else:
        kind = CAPITALISED if form[0].isupper() else MIXED
    return kind | _LONG * (len(form) > 3) | _ACCENTED * (not form.isascii() and fold(form) != lower(form))


def _totals(flags: NDArray[np.bool_], bounds: Column) -> NDArray[np.int32]:
    running = np.zeros(len(flags) + 1, np.int32)
    np.cumsum(flags, out=running[1:])
    return np.diff(running[bounds])


def read_marks(
    word_marks: NDArray[np.uint8], sentences: Column, documents: Column
) -> tuple[NDArray[np.uint8], NDArray[np.bool_]]:
    """Each word's case, and whether it is bare: in a text that leaves accents out, so that it may be lacking one.

    A sentence all in capitals says as little as one with none, so the words of both are UNCASED.
    """
    kind, sizes = word_marks & KIND, np.diff(sentences)
    lettered, is_lower, long = kind != NO_LETTERS, kind == LOWER, word_marks & _LONG > 0
    words, lowers, uppers = (_totals(flags, sentences) for flags in (lettered, is_lower, kind == UPPER))
    long_lowers, titled = (_totals(flags & long, sentences) for flags in (is_lower, kind == CAPITALISED))
    shouted = (uppers > 0) & (10 * (lowers + titled) <= uppers)
    uncased = shouted | (lowers == words)
    headline = ~uncased & (long_lowers == 0) & (titled > 1)

    case = np.where(lettered & np.repeat(uncased, sizes), np.uint8(UNCASED), kind)
    case[lettered & np.repeat(headline, sizes)] |= HEADLINE
    case[np.flatnonzero(lettered)[(np.cumsum(words) - words)[words > 0]]] |= OPENING

    accented = word_marks & _ACCENTED > 0
    bare = np.repeat(_totals(accented, documents) == 0, np.diff(documents))
    return case, bare | np.repeat(shouted & (_totals(accented, sentences) == 0), sizes)
