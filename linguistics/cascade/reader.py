"""Cuts a rule file into statements of tokens that know their place."""

import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from ..errors import PesquisaError, place

_TOKEN = re.compile(r'(\s*)(?:(#.*)|"((?:[^"\\]|\\.)*)"|(->|!=)|(@?\w+(?:[-\']\w+)*)|(\S))')


class Token(NamedTuple):
    text: str
    quoted: bool
    attached: bool  # no space before it
    place: str

    def error(self, problem: str, remedy: str) -> PesquisaError:
        return PesquisaError("bad-rule", problem, remedy, self.place)

    def unknown(self, what: str, known: Iterable[str], remedy: str = "") -> PesquisaError:
        from difflib import get_close_matches

        names = {name.lower(): name for name in sorted(known) if name}
        if close := get_close_matches(self.text.lower(), names, 1):
            remedy = f"Perhaps you meant '{names[close[0]]}'"
        return self.error(f"'{self.text}' is not {what}", remedy or f"Use one of: {', '.join(names.values())}")


class Statement:
    """A line that starts in the first column, and the indented lines after it."""

    def __init__(self) -> None:
        self.tokens: list[Token] = []
        self.end = ""
        self._at = 0

    def __bool__(self) -> bool:
        return self._at < len(self.tokens)

    def peek(self, ahead: int = 0) -> Token:
        at = self._at + ahead
        return self.tokens[at] if at < len(self.tokens) else Token("", False, False, self.end)

    def sees(self, *texts: str, ahead: int = 0) -> bool:
        token = self.peek(ahead)
        return not token.quoted and token.text in texts

    def next(self) -> Token:
        self._at += 1
        return self.peek(-1)

    def accept(self, text: str) -> bool:
        found = self.sees(text)
        self._at += found
        return found

    def missing(self, what: str) -> PesquisaError:
        found = f"'{self.peek().text}'" if self else "nothing"
        return self.peek().error(f"found {found} instead of {what}", "See docs/rules.md for the notation")

    def expect(self, text: str) -> None:
        if not self.accept(text):
            raise self.missing(f"'{text}'")

    def name(self, what: str) -> Token:
        if self.peek().quoted or not self.peek().text.replace("-", "_").isidentifier():
            raise self.missing(what)
        return self.next()

    def value(self) -> Token:
        token = self.peek()
        if not (token.text.strip() if token.quoted else token.text.lstrip("@").strip("_")[:1].isalnum()):
            raise self.missing("a word, or something in quotes")
        return self.next()


def statements(text: str, file: Path | str) -> list[Statement]:
    found: list[Statement] = []
    for number, line in enumerate(unicodedata.normalize("NFC", text).split("\n"), 1):
        for match in _TOKEN.finditer(line.rstrip()):
            space, comment, quoted, *bare = match.groups()
            if comment:
                break
            column = match.end(1) + 1
            word = "".join(filter(None, bare)) if quoted is None else re.sub(r"\\(.)", r"\1", quoted)
            token = Token(word, quoted is not None, not space, place(file, number, column))
            if word == '"' and not token.quoted:
                raise token.error("this quotation is not closed", 'Add a " before the end of the line')
            if column == 1 or not found:
                found.append(Statement())
            found[-1].tokens.append(token)
            found[-1].end = place(file, number, match.end() + 1)
    return found
