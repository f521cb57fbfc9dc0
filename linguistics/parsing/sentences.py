"""Matches a sentence's words with a grammar's terminals. A word may match several, and a terminal several words."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple
from unicodedata import normalize

from ..tags import ENTITIES, FEATURE_BIT, UPOS
from .trees import Leaf

if TYPE_CHECKING:
    from ..views import Word

ANY = "<any>"
_CLASS = re.compile(r"<([^<>]+)>")


@dataclass
class Sentence:
    """`leaves` is keyed by a terminal and two positions, which count only the `words` that are to be parsed."""

    words: list[str]
    leaves: dict[tuple[int, int, int], Leaf]

    @property
    def length(self) -> int:
        return len(self.words)

    @cached_property
    def starting(self) -> list[tuple[int, ...]]:
        """The terminals that start at each position, and none at the end."""
        found: list[list[int]] = [[] for _ in range(self.length + 1)]
        for terminal, start, _ in self.leaves:
            found[start].append(terminal)
        return [tuple(terminals) for terminals in found]

    @cached_property
    def unknown(self) -> list[str]:
        covered = {at for _, start, end in self.leaves for at in range(start, end)}
        return list(dict.fromkeys(word for at, word in enumerate(self.words) if at not in covered))


class _Class(NamedTuple):
    terminal: int
    tag: str
    entity: str
    lemmas: frozenset[str]
    features: frozenset[str]


def shapes(word: str) -> list[str]:
    """The terminals that may stand for a word outside the grammar, from the most telling to the least."""
    if any(letter.isdigit() for letter in word):
        kind = "number"
    elif not any(letter.isalpha() for letter in word):
        kind = "sign"
    else:
        kind = "capital" if word[0].isupper() else "lower"
    kind += "-joined" * ("_" in word)
    endings = [word[-size:].lower() for size in (4, 3, 2, 1) if len(word) > size and word[-size:].isalpha()]
    return [*(f"<unknown {kind} *{ending}>" for ending in endings), f"<unknown {kind}>", "<unknown>"]


def word_class(text: str, terminal: int = 0) -> _Class | None:
    """What a terminal such as `<VERB lemma=comprar|vender Number=Plur>` asks for. None if it is only a string."""
    inner = _CLASS.fullmatch(text)
    tag, entity, lemmas, features = "", "", [], []
    for test in inner[1].split() if inner else ():
        if test in UPOS and not tag:
            tag = test
        elif test in ENTITIES and not entity:
            entity = test
        elif test.startswith("lemma="):
            lemmas += test.removeprefix("lemma=").casefold().split("|")
        elif test in FEATURE_BIT:
            features.append(test)
        else:
            return None
    is_class = tag or entity or lemmas or features
    return _Class(terminal, tag, entity, frozenset(lemmas), frozenset(features)) if is_class else None


class Terminals:
    """Numbers a grammar's terminals from 0. A word that is no terminal as written may be one in another case."""

    def __init__(self, texts: Sequence[str]) -> None:
        self.numbers = {text: number for number, text in enumerate(dict.fromkeys(texts))}
        self.classes = [found for text, number in self.numbers.items() if (found := word_class(text, number))]
        self._folded: dict[str, list[int]] = defaultdict(list)
        for text, number in self.numbers.items():
            self._folded[text.casefold()].append(number)
        self._longest = max((text.count(" ") + 1 for text in self.numbers if text[:1] != "<"), default=1)

    def _literal(self, text: str) -> list[int]:
        return [self.numbers[text]] if text in self.numbers else self._folded.get(text.casefold(), [])

    def _spelt(self, forms: list[str]) -> Iterator[tuple[int, int, int]]:
        for start in range(len(forms)):
            for end in range(start + 1, min(start + self._longest, len(forms)) + 1):
                yield from ((terminal, start, end) for terminal in self._literal(" ".join(forms[start:end])))

    def _guessed(self, forms: list[str], known: set[int]) -> Iterator[tuple[int, int, int]]:
        for at, form in enumerate(forms):
            if ANY in self.numbers:
                yield self.numbers[ANY], at, at + 1
            if form not in self.numbers and at not in known:
                shape = next((shape for shape in shapes(form) if shape in self.numbers), None)
                if shape:
                    yield self.numbers[shape], at, at + 1

    def of_words(self, words: Sequence[str]) -> Sentence:
        forms = [normalize("NFC", word) for word in words]
        places = [*self._spelt(forms), *self._guessed(forms, set())]
        return Sentence(forms, {(t, i, j): Leaf(" ".join(forms[i:j]), i, j) for t, i, j in places})

    def _classed(self, words: "Sequence[Word]") -> Iterator[tuple[int, int, int]]:
        for start, word in enumerate(words):
            end = start + 1
            while end < len(words) and words[end].entity.startswith("I-"):
                end += 1
            for terminal, tag, entity, lemmas, features in self.classes:
                if tag not in ("", word.upos) or (lemmas and word.lemma.casefold() not in lemmas):
                    continue
                if features <= _features(word.feats) and (not entity or word.entity == f"B-{entity}"):
                    yield terminal, start, end if entity else start + 1

    def of_analysis(self, words: "Sequence[Word]", text: str) -> Sentence:
        """Punctuation that no terminal matches is left out, and `del` matches as one word as well as two."""
        forms = [word.form for word in words]
        places = list(self._classed(words))
        known = {at for _, start, end in places for at in range(start, end)}
        places += [*self._spelt(forms), *self._guessed(forms, known)]

        def written(start: int, end: int) -> str:
            first, last = words[start], words[end - 1]
            return first.form if first is last else normalize("NFC", " ".join(text[first.start : last.end].split()))

        cuts = [at for at in range(len(words)) if not at or words[at - 1].start != words[at].start] + [len(words)]
        for start, end in [*pairwise(cuts), *zip(cuts, cuts[2:], strict=False)]:  # as in `del` and in `doesn't`
            if end > start + 1 and " " not in (token := written(start, end)):
                places += [(terminal, start, end) for terminal in self._literal(token)]
        covered = {at for _, start, end in places for at in range(start, end)}
        kept = [at for at, word in enumerate(words) if at in covered or word.upos != "PUNCT"]
        position = {at: number for number, at in enumerate(kept)}
        leaves = {}
        for terminal, start, end in places:
            word, whole = words[start], written(start, end)
            if end == start + 1 or word.start == words[end - 1].start:
                leaf = Leaf(whole, start, end, word.lemma, word.upos, word.feats)
            else:
                is_preposition = words[end - 1].upos == "ADP"  # a través de
                leaf = Leaf(whole, start, end, word.value or whole, "ADP" * is_preposition)
            leaves[terminal, position[start], position[end - 1] + 1] = leaf
        return Sentence([forms[at] for at in kept], leaves)


def _features(feats: str) -> set[str]:
    pairs = (feature.partition("=") for feature in feats.split("|"))
    return {f"{name}={value}" for name, _, values in pairs for value in values.split(",")}
