"""The public face of the weights."""

from collections.abc import Callable, Iterable, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ...analyzer import Analyzer
from ...errors import PesquisaError
from ...language import Language
from .table import FILE, KINDS, Numbering, Table, packed, unpacked

if TYPE_CHECKING:
    from ..grammar import Grammar
    from .variants import Variant

Place = str | PathLike[str]
LONGEST_TEXT = 10_000


def _at_least_one(name: str, value: int) -> int:
    if value < 1:
        raise PesquisaError("bad-option", f"{name} is {value}", "Make it 1 or more")
    return value


class Combinations:
    """How strongly each head goes with a preposition and its noun. docs/combinations.md has the method."""

    def __init__(self, table: Table) -> None:
        self._table = table

    @classmethod
    def load(cls, path: Place) -> "Combinations":
        return cls(Table.read(Path(path)))

    @classmethod
    def of(cls, lang: str, *, resources: Place | None = None) -> "Combinations":
        """Those that an analysis would use: the ones in `resources`, or else the shipped ones."""
        path = Language(lang, None if resources is None else Path(resources)).file(FILE)
        return cls(Table.read(path).check(lang, str(path)))

    def save(self, path: Place) -> None:
        """An analysis uses them if `path` is `RESOURCES/<lang>/models/combinations`."""
        self._table.write(Path(path))

    @classmethod
    def learn(
        cls,
        texts: Iterable[str],
        lang: str,
        *,
        grammar: "Grammar | None" = None,
        resources: Place | None = None,
        rounds: int = 5,
        progress: Callable[[int], None] | None = None,
    ) -> "Combinations":
        """From untagged texts, which `progress` counts. With a `grammar`, the variants are its parses."""
        texts, rounds = [texts] if isinstance(texts, str) else texts, _at_least_one("rounds", rounds)
        if grammar is not None:
            from ..ranking import variants_of
            from .listed import learn_listed

            return cls(
                learn_listed(variants_of(grammar, texts, Language(lang).code, resources, progress), rounds, lang)
            )
        from .learning import learn_batches, read_batches

        words = Numbering()
        batches = list(read_batches(texts, Analyzer(lang, stages=["syntax"], resources=resources), words, progress))
        return cls(learn_batches(batches, list(words), lang, rounds))

    @classmethod
    def from_variants(
        cls, sentences: Iterable[Sequence[Sequence[tuple[str, str, str]]]], *, rounds: int = 5
    ) -> "Combinations":
        """From each sentence's variants, each of them a sequence of (head, preposition, dependent)."""
        from .listed import learn_listed

        return cls(learn_listed(sentences, _at_least_one("rounds", rounds)))

    def weight(self, head: str, preposition: str, dependent: str, *, head_tag: str | None = None) -> float:
        """The natural logarithm of the weight of three lower-case lemmas; 0 if nothing is known.

        `head_tag` is a universal part of speech. By default it is the one that the head most often had here.
        """
        table = self._table
        first, marker, last = table.numbers([head, preposition, dependent])[:, np.newaxis]
        if head_tag is None:
            counts = table.find(packed(first, np.arange(len(KINDS)), marker, 0), table.counts)
            kind = counts.argmax() if counts.any() else -1
        else:
            kind = KINDS.index(head_tag if head_tag in KINDS[1:] else "VERB" if head_tag == "AUX" else "PRON")
        return float(table.weigh(first, np.array([kind]), marker, last)[0])

    def strongest(self, k: int = 20, *, head: str | None = None) -> list[tuple[str, str, str, float, float]]:
        """The k best attested, or those of one head: each with its `weight` and p+, the occurrences credited to it.

        They are ordered by the product of the two, since a high weight alone may come from a few occurrences.
        """
        table = self._table
        first, _, marker, last = unpacked(table.keys)
        whole = (first > 0) & (last > 0) & (table.weights > 0)
        rows = np.flatnonzero(whole if head is None else whole & (first == table.numbers([head])[0]))
        rows = rows[np.argsort(-table.counts[rows] * table.weights[rows], kind="stable")[: _at_least_one("k", k)]]
        triples = [(table.words[first[row]], table.words[marker[row]], table.words[last[row]]) for row in rows]
        counts = table.counts[rows].tolist()
        return [(*triple, self.weight(*triple), count) for triple, count in zip(triples, counts, strict=True)]

    def rank(self, text: str, lang: str, k: int = 5, *, resources: Place | None = None) -> "list[Variant]":
        """The k likeliest ways to attach a sentence's prepositional groups; none if it has no such group."""
        from .groups import Groups
        from .stage import Stage
        from .variants import best_variants

        if len(text) > LONGEST_TEXT:
            problem = f"the text has {len(text):,} characters, and the limit is {LONGEST_TEXT:,}"
            raise PesquisaError("too-large", problem, "Rank one sentence at a time")
        analyzer = Analyzer(lang, stages=["syntax"], resources=resources)
        groups = Groups(analyzer.analyze(text))
        stage = Stage(analyzer.language, groups.analysis.vocabulary, self._table.check(lang))
        return best_variants(groups, stage.choices(groups), _at_least_one("k", k))
