"""Reads the pattern lists. docs/expressions.md describes their notation."""

import unicodedata
from typing import NamedTuple

from ..errors import PesquisaError
from ..language import Language
from ..tags import FEATURE_BIT, UPOS_NUMBER
from ..vocabulary import fold
from .values import NEEDS

AMOUNTS = tuple(NEEDS)
FILES = ("fixed.txt", "amounts.txt")
_DEEPEST = 20

Words = dict[str, str]  # any one of these words, each with its value


class Series(NamedTuple):
    parts: "list[Pattern]"


class Choice(NamedTuple):
    """Any of the options. `name` is that of the class which they make up, if they do."""

    options: "list[Pattern]"
    name: str = ""


Pattern = Words | Series | Choice | str  # a string names a class


class Condition(NamedTuple):
    """What the word before or after a match must be, or must not be."""

    before: bool  # the match comes before that word
    wanted: bool
    words: frozenset[str]
    tags: int  # bits, by number in UPOS
    feats: int


class Rule(NamedTuple):
    label: str
    pattern: Pattern
    conditions: tuple[Condition, ...]
    place: str


def bad_pattern(problem: str, place: str, remedy: str = "See docs/expressions.md for the notation") -> PesquisaError:
    return PesquisaError("bad-expression", problem, remedy, place)


def key(word: str) -> str:
    """How a word is compared: without case, accents or an abbreviation's full stop."""
    return fold(word).rstrip(".") or word


class Patterns:
    """A language's rules and classes, the user's after the shipped ones."""

    def __init__(self, language: Language) -> None:
        self.rules: list[Rule] = []
        self.classes: dict[str, Choice] = {}
        self.contractions: dict[str, str] = {}
        self.spellings: dict[str, str] = {}  # by key
        self.decimal_mark = "."
        self.places: dict[tuple[str, str], str] = {}  # where each word was given each value
        self._uses: dict[str, str] = {}
        for name in FILES:
            for place, line in language.lines(name):
                self._add(unicodedata.normalize("NFC", line.replace("\0", " ")), place)
        for name, place in self._uses.items():
            if name not in self.classes:
                raise bad_pattern(f"there is no class {name}", place, f"Define it, as in: {name} = one | two")

    def _add(self, line: str, place: str) -> None:
        name, _, rest = (part.strip() for part in line.partition("="))
        body, *conditions = rest.split(";")
        if not body.strip() or len(name.split()) != 1:
            raise bad_pattern("the line is not LABEL = PATTERN", place, "Write it like: ADV = sin embargo")
        if name in AMOUNTS or name in UPOS_NUMBER:
            checks = tuple(_condition(text, place) for text in conditions)
            self.rules.append(Rule(name, self._parse(body, place), checks, place))
        elif conditions:
            raise bad_pattern(f"{name} is not a label, so it takes no condition", place)
        elif name[0] == "<" and name[-1] == ">":
            options, pattern = self.classes.setdefault(name, Choice([], name[1:-1])).options, self._parse(body, place)
            if isinstance(pattern, dict) and name in ("<unit>", "<currency>") and not all(pattern.values()):
                raise bad_pattern(f"a word of {name} has no value", place, "Write it like: leguas=league")
            options.append(pattern)
        elif name == "decimal-mark" and body in (".", ","):
            self.decimal_mark = body
        elif name == "contraction" and len(body.split()) > 2:
            word, *words = body.split()
            self.contractions[key(word)] = " ".join(words)
        else:
            raise bad_pattern(
                f"'{name} = {body[:30]}' is neither a rule, a class nor a setting",
                place,
                f"Start the line with a <class>, a UPOS tag or one of {', '.join(AMOUNTS)}",
            )

    def _parse(self, text: str, place: str) -> Pattern:
        for mark in "()|?":
            text = text.replace(mark, f" {mark} ")
        groups: list[list[list[Pattern]]] = [[[]]]  # open brackets, their options, the parts of those
        for item in text.split():
            parts = groups[-1][-1]
            if item not in ("(", ")", "|", "?"):
                parts.append(self._item(item, place))
            elif item == "(":
                groups.append([[]])
                if len(groups) > _DEEPEST:
                    raise bad_pattern("the brackets are nested too deeply", place, "Give the inner part a class")
            elif not parts:
                raise bad_pattern(f"there is nothing before '{item}'", place)
            elif item == "|":
                groups[-1].append([])
            elif item == "?":
                parts[-1] = Choice([parts[-1], Series([])])
            elif len(groups) == 1:
                raise bad_pattern("a ')' closes no bracket", place)
            else:
                closed = _choice(groups.pop())
                groups[-1][-1].append(closed)
        if len(groups) > 1 or not groups[0][-1]:
            raise bad_pattern("the pattern is cut short", place, "Close its brackets, and do not end it with '|'")
        return _choice(groups[0])

    def _item(self, item: str, place: str) -> Pattern:
        if item[0] == "<" and item[-1] == ">":
            self._uses.setdefault(item, place)
            return item
        written, _, value = item.partition("=")
        word = key(written)
        if not word:
            raise bad_pattern(f"the value '{item}' belongs to no word", place, "Write word=value without spaces")
        self.spellings.setdefault(word, written)
        self.places[word, value] = place
        if word in self.contractions:
            return Choice([{word: value}, Series([{key(part): ""} for part in self.contractions[word].split()])])
        return {word: value}


def _choice(options: list[list[Pattern]]) -> Pattern:
    """Single words are gathered in one set, which keeps the automaton small."""
    words: Words = {}
    others: list[Pattern] = []
    for parts in options:
        if len(parts) == 1 and isinstance(parts[0], dict):
            words.update(parts[0])
        else:
            others.append(parts[0] if len(parts) == 1 else Series(parts))
    if words:
        others.append(words)
    return others[0] if len(others) == 1 else Choice(others)


def _condition(text: str, place: str) -> Condition:
    items = text.split()
    wanted = items[:1] != ["not"]
    items = items[not wanted :]
    if len(items) < 2 or items[0] not in ("before", "after"):
        raise bad_pattern(f"'{text.strip()}' is not a condition", place, "Write it like: not before NOUN el la")
    words, tags, feats = set(), 0, 0
    for item in items[1:]:
        if item in UPOS_NUMBER:
            tags |= 1 << UPOS_NUMBER[item]
        elif item in FEATURE_BIT:
            feats |= FEATURE_BIT[item]
        elif item != item.lower():
            raise bad_pattern(f"'{item}' is not a tag or a feature", place, "Write words in lower case")
        else:
            words.add(key(item))
    return Condition(items[0] == "before", wanted, frozenset(words), tags, feats)
