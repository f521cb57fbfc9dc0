"""Finds fixed expressions and amounts: from left to right, the longest match, and of equal ones the last rule's."""

import numpy as np

from ..analysis import Analysis, Spans
from ..language import Language
from ..tags import ENTITY_NUMBER, UPOS_NUMBER
from ..vocabulary import TypeMap, Vocabulary
from ._scanner import Scanner
from .automaton import Automaton, Path
from .layout import load
from .patterns import AMOUNTS, key
from .values import normalised

_MOST_REMEMBERED = 1_000_000


class Stage:
    def __init__(self, language: Language, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self._layout = layout = load(language)
        self._automaton = automaton = Automaton(layout)
        self._is_amount = np.array([label in AMOUNTS for label in layout.labels], bool)
        labels = [(ENTITY_NUMBER if label in AMOUNTS else UPOS_NUMBER)[label] for label in layout.labels]
        self._labels = np.array(labels, np.int32)
        self._symbols = TypeMap(vocabulary, lambda forms: [automaton.symbol(form) for form in forms])
        self._paths: dict[tuple[int, tuple[int, ...]], Path] = {}

        named = [frozenset(words) for words in layout.named]
        conditions = [[(*each,) for each in own] for own in layout.conditions]  # JSON gave lists

        def is_named(number: int, form: int) -> bool:
            return key(vocabulary.strings[form]) in named[number]

        self._scanner = Scanner(automaton.move, automaton.accepted, conditions, is_named, self._value)

    def __call__(self, analysis: Analysis) -> None:
        self._scanner.forget(_MOST_REMEMBERED)
        packed = np.ascontiguousarray
        forms = packed(analysis.words.form)
        found = self._scanner.scan(
            self._symbols[forms], packed(analysis.sentences), forms, packed(analysis.upos), packed(analysis.feats)
        )
        start, end, rule, value = np.array(found, np.int32).reshape(-1, 4).T
        amount = self._is_amount[rule]
        analysis.amounts, analysis.fixed = (
            Spans(start[kept], end[kept], self._labels[rule[kept]], value[kept]) for kept in (amount, ~amount)
        )

    def _value(self, rule: int, words: list[int]) -> int:
        layout, strings = self._layout, self._vocabulary.strings
        label, forms = layout.labels[rule], [strings[word] for word in words]
        if label not in AMOUNTS:
            text = f" {' '.join(layout.spellings.get(key(form), key(form)) for form in forms)} "
            for contraction, parts in layout.contractions.items():
                text = text.replace(f" {parts} ", f" {contraction} ")
            return self._vocabulary.number(text.strip())
        shape = (rule, self._automaton.shape(forms))
        if shape not in self._paths:
            self._paths[shape] = self._automaton.path(rule, forms)
        return self._vocabulary.number(normalised(label, self._automaton.parts(self._paths[shape], forms)))
