"""What the readers of all the grammar notations share: a scanner that knows its place, and the common tokens."""

import re
import warnings
from functools import cache
from unicodedata import normalize

from ..errors import PesquisaError, PesquisaWarning, place
from .sentences import word_class

ARROW = r"->|→"
NAME = r"(?:[\w/$.]|\\\S)(?:[\w/^<>$.+]|-(?!>)|\\\S)*"
NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
QUOTED = r"""'[^'\n]*'|"[^"\n]*"|“[^”\n]*”|‘[^’\n]*’"""
WITHIN_LINE = r"(?:[^\S\n]+|\\[^\S\n]*\n|#[^\n]*)*"
ACROSS_LINES = r"(?:\s+|#[^\n]*)*"

_compiled = cache(re.compile)


class Scanner:
    """Always stands at a token: whatever `blank` matches is passed over."""

    def __init__(self, text: str, name: str, blank: str = WITHIN_LINE) -> None:
        self.text, self.name, self._blank = normalize("NFC", text), name, _compiled(blank)
        self.at: int = 0
        self.move(0)

    def move(self, at: int) -> None:
        blank = self._blank.match(self.text, at)
        self.at = blank.end() if blank else at

    def __bool__(self) -> bool:
        return self.at < len(self.text)

    def sees(self, pattern: str) -> bool:
        return _compiled(pattern).match(self.text, self.at) is not None

    def take(self, pattern: str) -> re.Match[str] | None:
        if found := _compiled(pattern).match(self.text, self.at):
            self.move(found.end())
        return found

    def need(self, pattern: str, what: str, remedy: str) -> re.Match[str]:
        if found := self.take(pattern):
            return found
        met = self.text[self.at : self.at + 20].partition("\n")[0].split()
        raise self.error(f"expected {what} but found {repr(met[0]) if met else 'the end of the line'}", remedy)

    def place(self, at: int | None = None) -> str:
        at = self.at if at is None else at
        return place(self.name, self.text.count("\n", 0, at) + 1, at - self.text.rfind("\n", 0, at))

    def error(self, problem: str, remedy: str, at: int | None = None) -> PesquisaError:
        return PesquisaError("bad-grammar", problem, remedy, self.place(at))

    def terminal(self) -> str | None:
        at = self.at
        if not (quoted := self.take(QUOTED)):
            if self.sees("['\"“‘]"):
                raise self.error("this quotation mark is never closed", "Close it on the same line")
            return None
        text = quoted[0][1:-1]
        if text[:1] == "<" and re.fullmatch(r"<([A-Z]{3,}|lemma=|[A-Z]\w+=).*>", text) and not word_class(text):
            remedy = "Use a tag, a kind of name, lemma=WORD or a feature, as in '<NOUN Number=Plur>'"
            if "=" in text:
                raise self.error(f"{text} is not a class of words", remedy, at)
            if self.text.index(quoted[0]) == at:  # it may be meant so, as <UNK> often is
                message = f"{self.place(at)}: {text} is not a class of words, and matches only itself."
                warnings.warn(message, PesquisaWarning, stacklevel=2)
        return text

    def marks(self) -> tuple[bool, str]:
        """Whether the next symbol is marked as the head, and its role: `@V`, `subject:NP`."""
        found = self.take(r"(@:?)?(?:([^\W\d][\w-]*):(?=[^\s<]))(@)?|(@):?")
        return (bool(found[1] or found[3] or found[4]), found[2] or "") if found else (False, "")

    def probability(self) -> float | None:
        at = self.at
        if not (found := self.take(rf"\[\s*({NUMBER})\s*\]")):
            return None
        if float(found[1]) > 1:
            raise self.error(f"{found[1]} is not a probability", "Use a number from 0 to 1", at)
        return float(found[1])


def unescaped(name: str) -> str:
    return re.sub(r"\\(.)", r"\1", name) if "\\" in name else name


def escaped(name: str) -> str:
    return re.sub(r"^[^\w/$.]|[^\w/^<>$.+-]|(?<=-)>|^ε$", lambda found: "\\" + found[0], name)
