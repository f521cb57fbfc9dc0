"""What rules may ask about a word. An *atom* is one such question; each word gets the bit set of its answers."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..analysis import Analysis, Column, Spans
from ..language import Language
from ..tags import ENTITIES, UPOS
from ..vocabulary import TypeMap, Vocabulary, fold, ragged
from ._matcher import add_atoms

# An attribute of the caller's own: given the analysis and the values that a test names, the words that pass.
Extra = Callable[[Analysis, Sequence[str]], NDArray[np.bool_]]


class Atom(NamedTuple):
    attribute: str
    values: tuple[str, ...]


class Attribute(NamedTuple):
    stage: str
    columns: tuple[str, ...]  # where its values are looked for
    values: tuple[str, ...] = ()  # all that it may take, if they are few
    is_word: bool = False  # compared without case or accents; may be several words, or start or end with *


WORD, EDGE = Atom("phrase", ("",)), Atom("phrase", ("^",))
_SHAPES = ("lower", "title", "upper", "digits", "other")
_SPANS = {"name": "names", "amount": "expressions", "fixed": "expressions", "chunk": "syntax"}
_NAMED = ENTITIES[1:5]
ATTRIBUTES = {
    "form": Attribute("segmentation", ("form",), is_word=True),
    "shape": Attribute("segmentation", ("shape",), _SHAPES),
    "lemma": Attribute("tagging", ("lemma",), is_word=True),
    "marker": Attribute("tagging", ("lemma", "form"), is_word=True),
    "contains": Attribute("tagging", ("lemma", "form"), is_word=True),
    "tag": Attribute("tagging", ("tag",), UPOS),
    "family": Attribute("families", ("family",), is_word=True),
    "entity": Attribute("names", ("name", "amount"), ENTITIES[1:]),
    "fixed": Attribute("expressions", ("fixed",), UPOS),
    "continues": Attribute("", (), tuple(_SPANS)),
    "chunk": Attribute("syntax", ("chunk",)),
    "role": Attribute("syntax", ("role",)),
    "sense": Attribute("senses", ("sense",)),
}
_INVENTORIES = {"tag": UPOS, "fixed": UPOS, "name": ENTITIES, "amount": ENTITIES}


def stage_of(attribute: str, value: str) -> str:
    if attribute == "entity" and value not in _NAMED:
        return "expressions"
    return ATTRIBUTES[attribute].stage or _SPANS[value]


def bit_rows(sets: Iterable[int], width: int) -> NDArray[np.uint64]:
    return np.frombuffer(b"".join(bits.to_bytes(8 * width, "little") for bits in sets), "<u8").reshape(-1, width)


def _shape(form: str) -> str:
    if form[:1].isdigit():
        return "digits"
    if form[:1].isupper():
        return "upper" if form.isupper() else "title"
    return "lower" if form[:1].islower() else "other"


class _Values:
    """The atoms that each value of one column satisfies."""

    def __init__(self) -> None:
        self.exact: dict[str, int] = defaultdict(int)
        self.affixes: dict[int, dict[str, int]] = defaultdict(lambda: defaultdict(int))  # by length; suffixes' < 0
        self.phrases: dict[tuple[str, ...], int] = defaultdict(int)

    def add(self, value: str, bit: int, is_word: bool) -> None:
        if is_word and " " in value:
            self.phrases[tuple(value.split())] |= bit
        elif is_word and value[1:] and value[0] == "*":
            self.affixes[1 - len(value)][value[1:]] |= bit
        elif is_word and value[1:] and value[-1] == "*":
            self.affixes[len(value) - 1][value[:-1]] |= bit
        else:
            self.exact[value] |= bit

    def of(self, strings: Sequence[str]) -> list[int]:
        found = [self.exact.get(string, 0) for string in strings]
        for size, affixes in self.affixes.items():
            part = slice(size, None) if size < 0 else slice(size)
            found = [bits | affixes.get(string[part], 0) for bits, string in zip(found, strings, strict=True)]
        return found


class WordAtoms:
    """Works out the atoms of every word of an analysis."""

    def __init__(
        self, atoms: Sequence[Atom], width: int, features: int, language: Language, extra: Mapping[str, Extra]
    ) -> None:
        self._width, self._features = width, np.uint64(features)
        self._columns: dict[str, _Values] = defaultdict(_Values)
        self._extra: list[tuple[Extra, tuple[str, ...], int]] = []
        self._continues: dict[str, int] = defaultdict(int)
        for number, (name, values) in enumerate(atoms, 64):
            if name in extra:
                self._extra.append((extra[name], values, 1 << number))
            elif name == "continues":
                for value in values:
                    self._continues[value] |= 1 << number
            elif name in ATTRIBUTES:
                values = _families(values, language) if name == "family" else values
                for column in ATTRIBUTES[name].columns:
                    for value in values:
                        self._columns[column].add(value, 1 << number, ATTRIBUTES[name].is_word)
        self._word, self.edge = bit_rows([1 << 64, 1 << 65], width)
        self._tables = {
            column: bit_rows(self._columns[column].of(names), width)
            for column, names in _INVENTORIES.items()
            if column in self._columns
        }
        self._vocabulary: Vocabulary | None = None
        self._types: dict[str, TypeMap] = {}

    def __call__(self, analysis: Analysis) -> NDArray[np.uint64]:
        if analysis.vocabulary is not self._vocabulary:
            self._vocabulary, self._types = analysis.vocabulary, {}
        atoms = np.tile(self._word, (len(analysis.words), 1))
        if self._features:
            atoms[:, 0] = analysis.feats & self._features
        for name, values in self._columns.items():
            if name == "tag":
                add_atoms(atoms, analysis.upos.astype(np.int32), self._tables[name])
            elif name in _SPANS or name == "role":
                words, labels = _labelled(analysis, name)
                found = self._tables[name][labels] if name in self._tables else self._map(analysis, name)[labels]
                np.bitwise_or.at(atoms, words, found)
            else:
                column = analysis.words.form if name in ("form", "shape") else getattr(analysis, name)
                add_atoms(atoms, np.ascontiguousarray(column, np.int32), self._map(analysis, name).table(column))
                if values.phrases:
                    self._add_phrases(atoms, analysis, name, column)
        for name, bits in self._continues.items():
            spans = _spans(analysis, name)
            atoms[ragged(spans.start + 1, spans.end - spans.start - 1)] |= bit_rows([bits], self._width)
        for test, wanted, bit in self._extra:
            atoms[test(analysis, wanted)] |= bit_rows([bit], self._width)
        return atoms

    def _map(self, analysis: Analysis, name: str) -> TypeMap:
        if name not in self._types:
            key = _shape if name == "shape" else fold if name in ("form", "lemma", "family") else str
            values, width = self._columns[name], self._width

            def rows(strings: list[str]) -> NDArray[np.uint64]:
                return bit_rows(values.of([key(string) for string in strings]), width)

            self._types[name] = TypeMap(analysis.vocabulary, rows, np.uint64, width)
        return self._types[name]

    def _add_phrases(self, atoms: NDArray[np.uint64], analysis: Analysis, name: str, column: Column) -> None:
        """An entry of several words holds of each word of its occurrences."""
        phrases, strings = self._columns[name].phrases, analysis.vocabulary.strings
        if (key := f"{name} phrases") not in self._types:
            lengths: dict[str, int] = defaultdict(int)
            for phrase in phrases:
                lengths[phrase[0]] = max(lengths[phrase[0]], len(phrase))
            self._types[key] = TypeMap(analysis.vocabulary, lambda new: [lengths.get(fold(s), 0) for s in new])
        longest = self._types[key][column]
        starts = np.flatnonzero(longest)
        ends = np.minimum(
            starts + longest[starts], analysis.sentences[analysis.sentences.searchsorted(starts, "right")]
        )
        for start, end in zip(starts.tolist(), ends.tolist(), strict=True):
            words = tuple(fold(strings[number]) for number in column[start:end].tolist())
            for size in range(2, len(words) + 1):
                if bits := phrases.get(words[:size]):
                    atoms[start : start + size] |= bit_rows([bits], self._width)


def _spans(analysis: Analysis, name: str) -> Spans:
    return getattr(analysis, name if name == "fixed" else f"{name}s")


def _labelled(analysis: Analysis, name: str) -> tuple[NDArray[Any], Column]:
    if name == "role":
        return analysis.relations.dependent, analysis.relations.label
    spans = _spans(analysis, name)
    return ragged(spans.start, spans.end - spans.start), spans.label.repeat(spans.end - spans.start)


def _families(entries: Sequence[str], language: Language) -> list[str]:
    """A rule names a family by any of its members."""
    from ..families import Families
    from ..lexicon import Lexicon

    families, lexicon = Families(language), Lexicon(language)
    return [
        entry if "*" in entry else fold(" ".join(families.of([lexicon.restore(word) for word in entry.split()])))
        for entry in entries
    ]
