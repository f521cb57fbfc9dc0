"""What segmentation needs to know of each kind of token, as bit flags."""

import re
from enum import IntFlag, auto

from ..errors import PesquisaError
from ..language import Language
from ..lexicon import Lexicon
from ..vocabulary import lower

_USUALLY_LOWER = 50  # percent of capitalised uses below which a capital points to the start of a sentence
_OPENERS, _CLOSERS = "¿¡([{«“‘", ")]}»”’"


class Shape(IntFlag):
    WORD = auto()
    NUMBER = auto()
    CAPITAL = auto()
    LOWER = auto()
    STARTER = auto()  # a capitalised word that is usually not
    FUNCTION = auto()  # a stop word or a comma: no heading ends in one
    STOP = auto()  # a lone full stop
    TERMINAL = auto()  # . ? ! and their runs
    ELLIPSIS = auto()
    OPENER = auto()
    CLOSER = auto()
    QUOTE = auto()  # opens or closes
    PAUSE = auto()  # , ; :
    DASH = auto()
    HYPHEN = auto()
    TITLE = auto()  # an abbreviation that never ends a sentence
    FINAL = auto()  # one that may
    NUMBERED = auto()
    INITIAL = auto()
    DOTTED = auto()  # an acronym that has its last stop already
    PREFIX = auto()  # a hyphen joins it to what follows
    SUFFIX = auto()
    EXPANDS = auto()  # into several words


_SIGNS = {
    ".": Shape.STOP | Shape.TERMINAL,
    "-": Shape.HYPHEN | Shape.DASH,
    "…": Shape.ELLIPSIS,
    **dict.fromkeys(_OPENERS, Shape.OPENER),
    **dict.fromkeys(_CLOSERS, Shape.CLOSER),
    **dict.fromkeys("\"'`", Shape.QUOTE),
    **dict.fromkeys(",;:", Shape.PAUSE | Shape.FUNCTION),
    **dict.fromkeys(("–", "—", "--", "*", "•"), Shape.DASH),
}
_WORD, _NUMBER, _CAPITAL, _LOWER, _STARTER = (int(Shape(1 << bit)) for bit in range(5))
_INITIAL, _DOTTED, _PREFIX, _EXPANDS = map(int, (Shape.INITIAL, Shape.DOTTED, Shape.PREFIX, Shape.EXPANDS))


class Shapes:
    def __init__(self, language: Language) -> None:
        self._lexicon = Lexicon(language)
        self._settings: dict[str, list[str]] = {}
        for _, line in language.lines("segmentation.txt"):
            key, _, values = line.partition(":")
            self._settings.setdefault(key, []).extend(values.split())
        self._listed = dict.fromkeys(self._lexicon.stop_words, int(Shape.FUNCTION))
        for word in self._settings.get("hyphenated", ()):
            self._listed[word] = self._listed.get(word, 0) | _PREFIX
        for where, line in language.lines("abbreviations.txt"):
            kind, _, words = line.rpartition(":")
            if kind not in ("", "final", "numbered"):
                remedy = "Start the line with final:, numbered: or nothing"
                raise PesquisaError("bad-resources", f"'{kind}' is not a kind of abbreviation", remedy, where)
            for word in lower(words).split():
                word = word if word.count(".") > 1 and word.endswith(".") and len(word) < 5 else word.removesuffix(".")
                self._listed[word] = self._listed.get(word, 0) | int(Shape[kind.upper() or "TITLE"])
        self._any_word = _WORD | _PREFIX * ("*" in self._settings.get("hyphenated", ()))
        self._words = {
            w: parts.split("+") for w, _, parts in (x.partition("=") for x in self._settings.get("words", ()))
        }
        self._endings, self._units = tuple(self._settings.get("endings", ())), self._settings.get("units", ())
        self.expansions: dict[str, list[str]] = {}

    def of(self, tokens: list[str]) -> list[int]:
        capitalised = [token for token in tokens if token[:1].isupper()]
        rows = self._lexicon.profiles(capitalised)
        usual = ((rows[:, 2] > 0) & (rows[:, 3] < _USUALLY_LOWER)).tolist()
        starters = {token for token, is_usual in zip(capitalised, usual, strict=True) if is_usual}
        return [self._word(token, token in starters) if token[:1].isalnum() else self._sign(token) for token in tokens]

    def _sign(self, token: str) -> int:
        if token in self._settings.get("suffixes", ()):
            return Shape.SUFFIX
        if token[:1] in ("?", "!"):
            return Shape.TERMINAL
        return Shape.ELLIPSIS if token.startswith("..") else _SIGNS.get(token, 0)

    def _word(self, token: str, starter: bool) -> int:
        word, first = lower(token), token[0]
        shape = self._any_word | self._listed.get(word, 0) | _STARTER * starter
        shape |= _NUMBER if first.isdigit() else _CAPITAL if first.isupper() else _LOWER
        if shape & _CAPITAL and len(token) == 1:
            shape |= _INITIAL
        elif token[-1] == ".":
            shape |= _DOTTED
        elif parts := self._parts(token, word):
            self.expansions[token] = parts
            shape |= _EXPANDS
        return shape

    def _parts(self, token: str, word: str) -> list[str] | None:
        """The words of a token that has several, in the token's own case."""
        if word in self._words:
            parts = self._words[word]
        elif word.endswith(self._endings) and word not in self._endings:
            size = len(next(ending for ending in self._endings if word.endswith(ending)))
            return [token[:-size], token[-size:]]
        elif word[0].isdigit():
            found = re.fullmatch(r"([\d.,:]+)([a-z]+)", word)
            return [found[1], token[found.end(1) :]] if found and found[2] in self._units else None
        elif split := self._lexicon.enclitics(word):
            parts = [split[0], *split[1]]
        else:
            return None
        if token.isupper():
            return [part.upper() for part in parts]
        return [parts[0].capitalize() if token[0].isupper() else parts[0], *parts[1:]]
