"""Training sentences as other people would have typed them: without case, without accents, as headlines, as queries."""

from collections.abc import Iterator, Sequence
from random import Random
from typing import NamedTuple

from ..tags import UPOS_NUMBER
from ..vocabulary import fold, is_word

_CONTENT = {UPOS_NUMBER[name] for name in ("NOUN", "PROPN", "ADJ", "VERB", "NUM")}
_NOMINAL = {UPOS_NUMBER[name] for name in ("NOUN", "PROPN", "ADJ")}
_NOUNS = {UPOS_NUMBER[name] for name in ("NOUN", "PROPN")}


class Example(NamedTuple):
    form: str
    upos: int
    feats: int
    lemma: str
    reliable: bool


Line = Sequence[Example]


def unaccented(form: str) -> str:
    if form.isascii():
        return form
    return "".join(fold(letter).upper() if letter.isupper() else fold(letter) for letter in form)


def retyped(line: Line, *, lowered: bool = False, bare: bool = False, titled: int = 0) -> Line:
    """`titled` gives a capital to the first word, and to every other of so many letters or more."""
    forms = [word.form for word in line]
    if lowered:
        forms = [form.lower() for form in forms]
    if titled:
        forms = [form[0].upper() + form[1:] if len(form) >= titled or not at else form for at, form in enumerate(forms)]
    if bare:
        forms = [unaccented(form) for form in forms]
    return [word if form == word.form else Example(form, *word[1:]) for form, word in zip(forms, line, strict=True)]


def phrases(line: Line, size: int) -> list[Line]:
    """The runs of `size` words that could be a query: no punctuation, content words at the ends, and a noun."""
    runs = (line[start : start + size] for start in range(len(line) - size + 1) if line[start].upos in _CONTENT)
    return [
        run
        for run in runs
        if run[-1].upos in _NOMINAL
        and any(word.upos in _NOUNS for word in run)
        and all(is_word(word.form) for word in run)
    ]


def variations(line: Line, random: Random) -> Iterator[Line]:
    """The line itself and some variants. Capitals throughout look the same to a tagger as none, so need no variant."""
    yield line
    if random.random() < 0.6:
        yield retyped(line, lowered=True, bare=random.random() < 0.7)
    elif random.random() < 0.25:
        yield retyped(line, bare=True)
    if found := phrases(line, random.choice((1, 2, 2, 3, 3, 4, 5))):
        phrase, style = random.choice(found), random.random()
        yield retyped(
            phrase, lowered=style < 0.5, titled=random.choice((1, 4)) * (style > 0.7), bare=random.random() < 0.3
        )
    if random.random() < 0.15:
        yield retyped(line[: random.randint(4, 12)], titled=random.choice((1, 4)))
