"""Brill's transformation-based tagger: the likeliest tag, rules for unknown words, and then contextual rules."""

import heapq
from collections.abc import Callable, Mapping
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..tags import UPOS, UPOS_NUMBER
from . import casing
from .dictionary import contains
from .model import Parameters
from .words import Batch

if TYPE_CHECKING:
    from .training import Material

# A template joins at most two columns, each of the word at some offset; `|` gives other places where they may be.
_LEXICAL = [
    "suffix1@0", "suffix2@0", "suffix3@0", "suffix4@0", "prefix2@0", "prefix3@0", "shape@0", "case@0",
    "listed1@0", "listed1@0 case@0", "capitals@0 case@0", "cluster@0", "word@-1", "word@1",
]  # fmt: skip
_CONTEXTUAL = [
    "tag@-1", "tag@1", "tag@-2", "tag@2", "tag@-1|tag@-2", "tag@1|tag@2", "tag@-1|tag@-2|tag@-3", "tag@1|tag@2|tag@3",
    "tag@-1 tag@1", "tag@-2 tag@-1", "tag@1 tag@2", "word@-1", "word@1", "word@-1|word@-2", "word@1|word@2",
    "word@0 tag@-1", "word@0 tag@1", "word@0 tag@2", "word@0 word@-1", "word@0 word@1", "word@-1 tag@1",
    "case@0", "case@0 tag@-1", "case@0 tag@1", "word@0 verbal@1", "tags@0 tag@-1",
]  # fmt: skip
_GAP = 3  # empty places between sentences, so that no offset reaches the next one
_SMALLEST_GAIN = 2
_MOST_RULES = 600  # of each kind
_SHORT_LIST = 400
_NONE = len(UPOS)


class Rule(NamedTuple):
    """Change the tag `old` to `new` where the template's columns have `value`."""

    template: str
    value: int
    old: int
    new: int


@cache
def _alternatives(template: str) -> list[list[tuple[str, int]]]:
    atoms = [[atom.split("@") for atom in option.split()] for option in template.split("|")]
    return [[(name, int(offset)) for name, offset in option] for option in atoms]


class Sheet:
    """Sentences being tagged. At first a known word has its likeliest tag; an unknown one is a name or a noun."""

    def __init__(self, batch: Batch) -> None:
        self._batch, sizes = batch, np.diff(batch.sentences)
        self.places = np.arange(len(batch.rows)) + _GAP * np.repeat(np.arange(1, len(sizes) + 1), sizes)
        self._size = len(batch.rows) + _GAP * (len(sizes) + 1)
        unknown, capital = batch.column("seen") == 1, np.isin(batch.case & casing.KIND, casing.WITH_CAPITAL)
        guess = np.where(capital, UPOS_NUMBER["PROPN"], UPOS_NUMBER["NOUN"])
        self.tags = self.spread(np.where(unknown, guess, batch.column("best")).astype(np.uint8), _NONE)
        self.unknown, self.unsettled = self.places[unknown], self.places[batch.unsettled()]
        # A known word takes only the tags that the treebank or the lexicon gives it, or that of a name.
        possible = (batch.column("seen") - 1) | batch.column("listed") >> 1 | 1 << UPOS_NUMBER["PROPN"]
        self.allowed = self.spread(np.where(unknown, np.uint32(0xFFFFFFFF), possible), 0)
        self._columns = {"tag": self.tags, "case": self.spread(batch.case, 255)}

    def spread(self, values: NDArray[Any], filler: int) -> NDArray[Any]:
        spread = np.full(self._size, filler, values.dtype)
        spread[self.places] = values
        return spread

    def values(self, atoms: list[tuple[str, int]], places: NDArray[Any]) -> NDArray[np.uint64]:
        values = np.zeros(len(places), np.uint64)
        for name, offset in atoms:
            if name not in self._columns:
                self._columns[name] = self.spread(self._batch.column(name), 0)
            values = values << np.uint64(32) | self._columns[name][places + offset]
        return values

    def matches(self, rule: Rule, among: NDArray[Any]) -> NDArray[Any]:
        """The places that the rule would change, all at once: one change does not bring about the next."""
        places = among[self.tags[among] == rule.old]
        found = np.zeros(len(places), bool)
        for atoms in _alternatives(rule.template):
            found |= self.values(atoms, places) == np.uint64(rule.value)
        places = places[found]
        return places[self.allowed[places] >> rule.new & 1 == 1]


class Brill:
    STEPS = 2

    def __init__(self, arrays: Any, meta: Mapping[str, Any]) -> None:
        self._lexical, self._contextual = ([Rule(*rule) for rule in meta[kind]] for kind in ("lexical", "contextual"))

    def tag(self, batch: Batch) -> NDArray[np.uint8]:
        sheet = Sheet(batch)
        for rules, among in ((self._lexical, sheet.unknown), (self._contextual, sheet.unsettled)):
            for rule in rules:
                sheet.tags[sheet.matches(rule, among)] = rule.new
        return sheet.tags[sheet.places]

    @staticmethod
    def train(material: "Material", advance: Callable[[int], None]) -> Parameters:
        sheet = Sheet(material.batch)
        gold, rules = sheet.spread(material.gold, _NONE), {}
        kinds = (("lexical", _LEXICAL, sheet.unknown), ("contextual", _CONTEXTUAL, sheet.unsettled))
        for kind, templates, among in kinds:
            rules[kind] = learn_rules(sheet, gold, among, templates)
            advance(1)
        return {}, rules


def learn_rules(sheet: Sheet, gold: NDArray[np.uint8], among: NDArray[Any], templates: list[str]) -> list[Rule]:
    """Applies and returns, one after another, the rule that mends the most errors net of those that it makes.

    Scoring every rule is the costly part, so the best go on a short list and only they are scored again after each
    change. The list is drawn up anew once its best is worth half of what it was.
    """
    rules: list[Rule] = []
    while len(rules) < _MOST_RULES:
        queue = heapq.nsmallest(_SHORT_LIST, (item for t in templates for item in _proposals(sheet, gold, among, t)))
        before, floor = len(rules), _SMALLEST_GAIN
        while queue and -queue[0][0] >= floor and len(rules) < _MOST_RULES:
            _, rule = heapq.heappop(queue)
            places = sheet.matches(rule, among)
            gain = int((gold[places] == rule.new).sum() - (gold[places] == rule.old).sum())
            if queue and gain < -queue[0][0]:
                heapq.heappush(queue, (-gain, rule))
            elif gain >= floor:
                floor = max(floor, gain // 2)
                sheet.tags[places] = rule.new
                rules.append(rule)
        if len(rules) == before:
            break
    return rules


def _proposals(sheet: Sheet, gold: NDArray[np.uint8], among: NDArray[Any], template: str) -> list[tuple[int, Rule]]:
    """The template's best rules, each after its gain negated."""
    tags, options = sheet.tags, _alternatives(template)
    right = among[tags[among] == gold[among]]
    wrong = among[(tags[among] != gold[among]) & (gold[among] < _NONE)]
    wrong = wrong[sheet.allowed[wrong] >> gold[wrong] & 1 == 1]

    def contexts(places: NDArray[Any]) -> tuple[NDArray[Any], NDArray[np.uint64], NDArray[np.uint64]]:
        """The places, the template's distinct values at each, and those values hashed with the present tag."""
        values = np.sort([sheet.values(atoms, places) for atoms in options], axis=0)
        distinct = np.vstack([np.ones((1, len(places)), bool), values[1:] != values[:-1]])
        places, values = np.broadcast_to(places, values.shape)[distinct], values[distinct]
        return places, values, (values * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(10) << np.uint64(5)) + tags[places]

    places, values, keys = contexts(wrong)
    _, firsts, mended = np.unique(keys << np.uint64(5) | gold[places], return_index=True, return_counts=True)
    firsts, mended = firsts[mended >= _SMALLEST_GAIN], mended[mended >= _SMALLEST_GAIN]
    places, values, keys = places[firsts], values[firsts], keys[firsts]
    distinct, groups = np.unique(keys, return_inverse=True)
    at_risk, _, their_keys = contexts(right)
    hit = contains(distinct, their_keys)
    their_groups, allowed = distinct.searchsorted(their_keys[hit]), sheet.allowed[at_risk[hit]]
    gains = mended.copy()
    for new in np.unique(gold[places]).tolist():
        spoiled = np.bincount(their_groups[allowed >> new & 1 == 1], minlength=len(distinct))
        gains -= spoiled[groups] * (gold[places] == new)
    best = np.argsort(-gains, kind="stable")[:_SHORT_LIST]
    found = zip(*(column[best].tolist() for column in (gains, values, tags[places], gold[places])), strict=True)
    return [(-gain, Rule(template, *rule)) for gain, *rule in found]
