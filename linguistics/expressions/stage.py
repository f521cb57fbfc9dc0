"""Finds fixed expressions and amounts: from left to right, the longest match, and of equal ones the last rule's."""

from functools import cache

import numpy as np

from ..analysis import Analysis, Column, Spans
from ..language import Language
from ..tags import ENTITY_NUMBER, UPOS_NUMBER
from ..vocabulary import TypeMap, Vocabulary
from .automaton import DEAD, START, Automaton, Path
from .patterns import AMOUNTS, Condition, Patterns, key
from .values import normalised

_MOST_REMEMBERED = 300_000


class Stage:
    def __init__(self, language: Language, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self._patterns = patterns = Patterns(language)
        self._automaton = automaton = Automaton(patterns)
        self._conditions = [rule.conditions for rule in patterns.rules]
        self._is_amount = np.array([rule.label in AMOUNTS for rule in patterns.rules], bool)
        labels = [(ENTITY_NUMBER if rule.label in AMOUNTS else UPOS_NUMBER)[rule.label] for rule in patterns.rules]
        self._labels = np.array(labels, np.int32)
        self._symbols = TypeMap(vocabulary, lambda forms: [automaton.symbol(form) for form in forms])
        self._key = cache(key)
        self._openings: dict[int, bool] = {}
        self._paths: dict[tuple[int, ...], Path] = {}
        self._values: dict[tuple[int, bytes], int] = {}

    def __call__(self, analysis: Analysis) -> None:
        if len(self._values) > _MOST_REMEMBERED:
            self._values.clear()
        symbols = self._symbols[analysis.words.form]
        found = self._matches(analysis, symbols, self._starts(symbols))
        start, end, rule, value = np.array(found, np.int32).reshape(-1, 4).T
        amount = self._is_amount[rule]
        analysis.amounts, analysis.fixed = (
            Spans(start[kept], end[kept], self._labels[rule[kept]], value[kept]) for kept in (amount, ~amount)
        )

    def _starts(self, symbols: Column) -> Column:
        """The few words that, with the next one, could open a match: the only ones that are looked at one by one."""
        known = np.flatnonzero(symbols).astype(np.int32)
        pairs = symbols[known].astype(np.int64) << 32 | np.append(symbols, 0)[known + 1]
        ordered = np.sort(pairs)
        distinct = ordered[np.diff(ordered, prepend=0) > 0]
        automaton, openings = self._automaton, self._openings
        for pair in distinct.tolist():
            if pair not in openings:
                state = automaton.move(START, pair >> 32)
                openings[pair] = bool(automaton.accepted[state]) or automaton.move(state, pair & 0xFFFFFFFF) != DEAD
        opens = np.array([openings[pair] for pair in distinct.tolist()], bool)
        return known[opens[distinct.searchsorted(pairs)]]

    def _matches(self, analysis: Analysis, column: Column, starts: Column) -> list[int]:
        """Start, end, rule and value of each match, one after another."""
        moves, accepted, move = self._automaton.moves, self._automaton.accepted, self._automaton.move
        symbols, forms = column.data, np.ascontiguousarray(analysis.words.form).data
        sentence = analysis.sentences.searchsorted(starts, "right")
        firsts, limits = analysis.sentences[sentence - 1].tolist(), analysis.sentences[sentence].tolist()
        found: list[int] = []
        done = 0
        for start, first, limit in zip(starts.tolist(), firsts, limits, strict=True):
            if start < done:
                continue
            state, end, endings = START, start, []
            while end < limit:
                following = moves[state].get(symbols[end])
                state = move(state, symbols[end]) if following is None else following
                if state == DEAD:
                    break
                end += 1
                if accepted[state]:
                    endings.append((end, accepted[state]))
            while endings and done <= start:
                end, rules = endings.pop()
                for rule in rules:
                    for condition in self._conditions[rule]:
                        word = end if condition.before else start - 1
                        if (first <= word < limit and self._is(analysis, word, condition)) != condition.wanted:
                            break
                    else:
                        match = (rule, forms[start:end].tobytes())
                        if (value := self._values.get(match)) is None:
                            value = self._values[match] = self._value(rule, forms[start:end], symbols[start:end])
                        if value:
                            found += (start, end, rule, value)
                            done = end
                            break
        return found

    def _is(self, analysis: Analysis, word: int, condition: Condition) -> bool:
        return bool(
            condition.tags >> analysis.upos.item(word) & 1
            or (condition.feats and condition.feats & analysis.feats.item(word))
            or (
                condition.words
                and self._key(self._vocabulary.strings[analysis.words.form.item(word)]) in condition.words
            )
        )

    def _value(self, rule: int, words: memoryview, symbols: memoryview) -> int:
        patterns, strings = self._patterns, self._vocabulary.strings
        label, forms = patterns.rules[rule].label, [strings[word] for word in words]
        if label not in AMOUNTS:
            text = f" {' '.join(patterns.spellings.get(key(form), key(form)) for form in forms)} "
            for contraction, parts in patterns.contractions.items():
                text = text.replace(f" {parts} ", f" {contraction} ")
            return self._vocabulary.number(text.strip())
        shape = (rule, *symbols)
        if shape not in self._paths:
            self._paths[shape] = self._automaton.path(rule, forms)
        return self._vocabulary.number(normalised(label, self._automaton.parts(self._paths[shape], forms)))
