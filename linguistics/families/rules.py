"""The rules of `derivation.txt`, and the bases that they propose for a word."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..errors import PesquisaError
from ..language import Language

TAGS = {"N": "NOUN", "V": "VERB", "A": "ADJ", "R": "ADV", "P": "PROPN"}
_LINE = re.compile(r"([NVARP]+) +(\w*)-(\w*) +([NVARP]+|=) +(\S+) +(\??)(\d+)")
_SHORTEST_STEM = 2


def tag_bits(letters: str) -> int:
    return sum(1 << list(TAGS).index(letter) for letter in set(letters))


class Rule(NamedTuple):
    order: int
    tags: int
    prefix: str
    suffix: str
    base_tags: int  # 0: the same as the word's
    endings: list[str]
    drifts: bool  # a word with a meaning of its own always needs proof
    safe_stem: int


class Rules:
    def __init__(self, language: Language) -> None:
        self._by_suffix: dict[str, list[Rule]] = {}
        self.same: list[tuple[str, str]] = []  # kin that no rule relates
        self.roots: set[str] = set()  # words that only look derived
        self._alternations: list[tuple[re.Pattern[str], str]] = []
        for order, (where, line) in enumerate(language.lines("derivation.txt")):
            if line.startswith("alternate:"):
                pairs = (item.split(">") for item in line.split()[1:])
                self._alternations += [(re.compile(pattern), replacement) for pattern, replacement in pairs]
            elif line.startswith("same:"):
                groups = (item.split("=") for item in line.split()[1:])
                self.same += [(word, group[0]) for group in groups for word in group[1:]]
            elif line.startswith("roots:"):
                self.roots.update(line.split()[1:])
            elif match := _LINE.fullmatch(line):
                tags, prefix, suffix, base, endings, drifts, stem = match.groups()
                endings = [ending.strip("-∅") for ending in endings.split(",")]
                base_tags = tag_bits(base.strip("="))
                rule = Rule(order, tag_bits(tags), prefix, suffix, base_tags, endings, bool(drifts), int(stem))
                self._by_suffix.setdefault(suffix, []).append(rule)
            else:
                raise PesquisaError("bad-resources", "this is not a derivation rule", "Write `N -acion V -ar 3`", where)
        self._longest = max(map(len, self._by_suffix))

    def bases(self, word: str, tags: int) -> Iterator[tuple[str, int, Rule, bool]]:
        """Each base with the tags that it must have, its rule, and whether the stem is long enough to be trusted."""
        sizes = range(min(self._longest, len(word) - 1) + 1)
        for rule in sorted(rule for size in sizes for rule in self._by_suffix.get(word[len(word) - size :], ())):
            stem = word[len(rule.prefix) : len(word) - len(rule.suffix)]
            if rule.tags & tags and word.startswith(rule.prefix) and len(stem) >= min(_SHORTEST_STEM, rule.safe_stem):
                if rule.prefix and stem.startswith("rr"):
                    stem = stem[1:]
                others = [pattern.sub(replacement, stem) for pattern, replacement in self._alternations if rule.suffix]
                for variant in dict.fromkeys([stem, *others]):
                    for ending in rule.endings:
                        yield variant + ending, rule.base_tags or tags, rule, len(variant) >= rule.safe_stem
