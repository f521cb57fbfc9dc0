"""Which tokens make one word, and which start a sentence."""

import numpy as np

from .row import REACH, Array, Row
from .shapes import Shape

_LONGEST_JOIN = 9  # tokens
_HEADING = 45  # characters: a shorter line is not the result of wrapping


def joins(row: Row) -> tuple[Array, Array]:
    """Marks the tokens that belong to the word before, and lists the abbreviations' stops that end a sentence too."""
    has, attached, joined = row.has, row.attached, np.zeros(row.size, bool)
    at = row.all(Shape.HYPHEN)
    at = at[attached[at] & attached[at + 1] & has(at - 1, Shape.PREFIX) & has(at + 1, Shape.WORD)]
    joined[at] = joined[at + 1] = True
    at = row.all(Shape.SUFFIX)
    joined[at[attached[at] & has(at - 1, Shape.NUMBER)]] = True
    at = row.all(Shape.TERMINAL)
    joined[at[attached[at] & has(at - 1, Shape.TERMINAL) & ~has(at, Shape.STOP)]] = True

    at = row.all(Shape.STOP)
    at = at[attached[at]]
    inside = at[attached[at + 1] & has(at - 1, Shape.WORD) & has(at + 1, Shape.LOWER) & ~row.caseless(at)]
    inside = inside[~has(inside + 1, Shape.FUNCTION)]  # example.org, notes.txt
    joined[inside] = joined[inside + 1] = True
    kept, ending = _abbreviations(row, at)
    joined[kept] = True
    at = row.all(Shape.DOTTED)
    dotted = at[has(at + 1, Shape.STARTER) & has(at + 1, Shape.FUNCTION) & ~has(at, Shape.TITLE)]

    runs = np.flatnonzero(joined)
    joined[runs[_LONGEST_JOIN:][runs[_LONGEST_JOIN:] - runs[:-_LONGEST_JOIN] == _LONGEST_JOIN]] = False
    return joined, np.concatenate([ending, dotted])


def _abbreviations(row: Row, at: Array) -> tuple[Array, Array]:
    """Of these full stops, those that belong to the word before; and the abbreviations' that end a sentence."""
    has, last = row.has, row.breaks[at + 1] > 1
    initial = has(at - 1, Shape.INITIAL) & (~row.attached[at - 1] | has(at - 2, Shape.OPENER))
    doubtful = (initial | has(at - 1, Shape.FINAL)) & ~has(at - 1, Shape.TITLE)
    # After an initial comes a surname, which may also be a word: only a stop word shows a new sentence there.
    follows = has(at + 1, Shape.STARTER) & (~initial | has(at + 1, Shape.FUNCTION)) & ~has(at + 1, Shape.INITIAL)
    ends = doubtful & (last | follows | (has(at + 1, Shape.OPENER) & has(at + 2, Shape.STARTER)))
    sure = ~last & (has(at - 1, Shape.TITLE) | (has(at - 1, Shape.NUMBERED) & has(at + 1, Shape.NUMBER)))
    return at[sure | (doubtful & ~(ends & initial))], at[ends]


def sentence_starts(row: Row, joined: Array, abbreviated: Array) -> Array:
    has, attached, starts = row.has, row.attached, row.breaks > 1
    at = row.all(Shape.TERMINAL | Shape.ELLIPSIS)
    at = np.concatenate([at[~(joined[at] & has(at, Shape.STOP))], abbreviated])
    stop, after = has(at, Shape.STOP), at + 1
    for _ in range(REACH):  # closing marks stay with their sentence
        after = after + (has(after, Shape.CLOSER) | (has(after, Shape.QUOTE) & attached[after]))
    word = after + has(after, Shape.QUOTE | Shape.DASH | Shape.OPENER)
    ends = has(word, Shape.CAPITAL | Shape.OPENER | Shape.QUOTE) | (has(after, Shape.OPENER) & ~has(at, Shape.ELLIPSIS))
    ends |= stop & (has(word, Shape.NUMBER) | (has(after, Shape.DASH) & ~attached[after]))
    ends |= stop & has(at + 1, Shape.LOWER) & ~attached[at] & ~attached[at + 1]  # a stop between spaces
    ends |= has(at, Shape.TERMINAL) & has(word, Shape.WORD) & row.caseless(at)
    # `www.Example` runs on, and `1. Title` at the start of a line is a list's number.
    ends &= ~(attached[after] & has(after, Shape.WORD) & ~has(after, Shape.STARTER))
    ends &= ~(stop & has(at - 1, Shape.NUMBER) & (row.breaks[at - 1] > 0) & (row.end[at - 1] - row.start[at - 1] < 3))
    starts[after[ends]] = True

    lines = np.flatnonzero(row.breaks[:-1])
    previous, line = lines[:-1], lines[1:]
    heading = (row.end[line - 1] - row.start[previous] < _HEADING) & starts[previous] & has(line, Shape.STARTER)
    heading &= has(line - 1, Shape.WORD) & ~has(line - 1, Shape.FUNCTION)
    item = has(line, Shape.DASH) & ~attached[line + 1] & has(line + 1, Shape.CAPITAL)
    starts[line[heading | item]] = True
    return starts & ~joined
