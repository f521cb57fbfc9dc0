"""More to learn from: sentences made up from patterns, and texts with other names or without their capitals."""

import re
from collections import defaultdict
from functools import lru_cache
from random import Random

from ..language import Language
from ..lexicon import Lexicon
from ..vocabulary import fold
from .build import shipped_entries
from .corpora import MAYBE_MISC, UNKNOWN, Example, Name
from .gazetteer import LABELS

_UNCAPITALISED = 0.05
_SLOT = re.compile(r"\{([\w-]+)\}")
_PIECE = re.compile(r"\[[A-Z]+|\]|[^\s\]]+")


class Inventor:
    """Expands the language's `name_patterns.txt`, whose slots are its rules, the gazetteer's kinds and `common`."""

    def __init__(self, language: Language, random: Random, texts: list[list[Example]]) -> None:
        self._random = random
        self._choices: dict[str, list[str]] = defaultdict(list)
        for entry in shipped_entries(language):
            self._choices[entry.kind].append(entry.name)
        lexicon = Lexicon(language)
        seen = {word for text in texts for example in text for word in example.words if word.islower() and word[3:]}
        common = [word for word in sorted(seen) if word.isalpha() and lexicon.readings(word)[0].upos in ("NOUN", "ADJ")]
        self._choices["common"] = [word.title() for word in common] or self._choices["feature"]
        self._titles = {word.lower() for word in self._choices["title"]}
        self._not_names = {word.lower() for word in self._choices["demonym"] + self._choices["calendar"]}
        self._not_names -= {word.lower() for word in self._choices["given"]}
        for _, line in Language(language.code).lines("name_patterns.txt"):
            rule, _, choices = line.partition("=")
            self._choices[rule.strip()] += [choice.strip() for choice in choices.split("|")]

    def _expand(self, rule: str) -> str:
        return _SLOT.sub(lambda slot: self._expand(slot[1]), self._random.choice(self._choices[rule]))

    def text(self) -> list[Example]:
        """A sentence and, if it names a company in full, another that calls it by its first word."""
        first = self._sentence(self._expand("sentence"))
        firms = [
            first.words[a] for a, b, _ in first.names if first.words[b - 1].rstrip(".") in self._choices["company"]
        ]
        if firms and firms[0] not in self._choices["plain"] + self._choices["LOC"] + self._choices["trade"]:
            return [first, self._sentence(self._expand("follow-up").replace("@", firms[0]))]
        return [first]

    @staticmethod
    def _sentence(marked: str) -> Example:
        words, names, opened = [], [], (0, "")
        for piece in _PIECE.findall(marked):
            if piece[0] == "[" and piece[1:] in LABELS:
                opened = len(words), piece[1:]
            elif piece == "]":
                names.append(Name(opened[0], len(words), opened[1]))
            else:
                words.append(piece if words else piece[0].upper() + piece[1:])
        return Example(words, names)

    def harmonised(self, example: Example) -> Example:
        """Corpora differ over whether a title is part of a name, and whether `Japanese` or `Monday` is one."""
        words, names = [word.lower().rstrip(".") for word in example.words] if example.names else [], []
        for start, end, label in example.names:
            while label == "PER" and start < end - 1 and words[start] in self._titles:
                start += 1
            open_title = label in (UNKNOWN, MAYBE_MISC) and words[start] in self._titles
            if end - start > 1 or not (open_title or words[start] in self._not_names):
                names.append(Name(start, end, label))
        return example._replace(names=names)

    def renamed(self, text: list[Example], share: float) -> list[Example]:
        """With some names changed for others, so that the model learns their contexts instead of the names."""
        changes: dict[tuple[str, ...], list[str]] = {}
        examples = []
        for words, names, fused in text:
            changed, moved, at, places = [], [], 0, {}
            for start, end, label in sorted(names):
                places |= {old: len(changed) + old - at for old in range(at, start)}
                changed += words[at:start]
                key, at = (label, *words[start:end]), end
                if key not in changes:
                    rule = {"PER": "person" if end - start > 1 else "short-person", "LOC": "place"}.get(label)
                    rule = "business" if label == "ORG" and end - start <= 3 and words[start].istitle() else rule
                    swap = rule and self._random.random() < share
                    changes[key] = self._expand(rule).split() if rule and swap else words[start:end]
                if changes[key] == words[start:end]:
                    places |= {old: len(changed) + old - start for old in range(start, end)}
                moved.append(Name(len(changed), len(changed) + len(changes[key]), label))
                changed += changes[key]
            places |= {old: len(changed) + old - at for old in range(at, len(words))}
            kept = tuple(
                (places[a], places[b - 1] + 1, form) for a, b, form in fused if a in places and b - 1 in places
            )
            examples.append(Example(changed + words[at:], moved, kept))
        return examples


def careless(text: list[Example], random: Random) -> list[Example]:
    """As segmentation leaves informal text: a sentence without a final stop runs into the next, and some names have
    no capitals."""
    examples: list[Example] = []
    for words, names, fused in text:
        if names and random.random() < _UNCAPITALISED:
            named = {at for name in names for at in range(name.start, name.end)}
            words = [word.lower() if at in named else word for at, word in enumerate(words)]
        if examples and examples[-1].words[-1][-1] not in '.?!"”)' and len(examples[-1].words) < 60:
            before = examples.pop()
            size = len(before.words)
            words = before.words + words
            names = before.names + [Name(start + size, end + size, label) for start, end, label in names]
            fused = before.fused + tuple((start + size, end + size, form) for start, end, form in fused)
        examples.append(Example(words, names, fused))
    return examples


def _headline(word: str) -> str:
    return word[0].upper() + word[1:] if len(word) > 3 else word


@lru_cache(1 << 16)
def _telex(word: str) -> str:
    return fold(word).upper() or word


def recased(text: list[Example], random: Random) -> list[Example]:
    """In capitals or in lower case, with or without accents; now and then, as headlines."""
    ways = (str.upper, _telex, str.lower, lambda word: _telex(word).lower(), _headline)
    [change] = random.choices(ways, (3, 4, 1, 1, 0.4))
    return [Example(list(map(change, words)), names, fused) for words, names, fused in text]
