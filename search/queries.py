"""From free text to the weighted terms of each layer."""

from collections.abc import Mapping, Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ..indexes.layers import Terms
from ..indexes.terms import Batch, TermMaker
from ..linguistics.analyzer import STAGES
from ..linguistics.errors import PesquisaError
from ..linguistics.language import Language
from ..linguistics.tags import UPOS
from .models import Array
from .requests import Requests
from .scoring import Clauses

if TYPE_CHECKING:
    from ..linguistics.senses.priors import SensePriors

LONGEST_QUERY = 100_000  # characters
# A short query is a term, and a variant of that term says more than its words apart. In a long one a pair is a detail.
_PAIRS_BY_LENGTH = ((2, 3, 5), (4.0, 2.0, 1.0))  # content words, and the factor of a pair's weight
_TRUST_IN_TAGS = 0.5  # the share of a word's weight that goes to its lemma in context; the rest follows the lexicon


class QueryReader:
    """Reads the queries of one language. For one thread at a time."""

    def __init__(self, lang: str, profile: str, resources: Path | None) -> None:
        self.language, self.profile = Language(lang, resources), profile
        self.requests = Requests(self.language)
        self._maker = TermMaker(lang, profile, resources)

    def light(self, texts: Sequence[str]) -> Batch:
        return self._maker.read(texts, STAGES)

    def parsed(self, texts: Sequence[str]) -> Batch:
        """A query is too short for its context to tell senses apart, and has no antecedents."""
        return self._maker.read(texts, ("senses", "anaphora"))

    def as_documents(self, texts: Sequence[str]) -> Batch:
        return self._maker.read(texts)

    @cached_property
    def senses(self) -> "SensePriors":
        from ..linguistics.senses.priors import SensePriors

        return SensePriors(self.language)

    def read(self, texts: Sequence[str], boosts: Sequence[tuple[int, float]] = ()) -> "Queries":
        """`boosts` weighs the words of a single text: each is an offset, and the weight from there on."""
        for text in texts:
            if len(text) > LONGEST_QUERY:
                problem = f"a query has {len(text):,} characters, and the limit is {LONGEST_QUERY:,}"
                raise PesquisaError("too-large", problem, "Shorten it, or ask for documents like an indexed one")
        return Queries(self, self.parsed(texts), boosts)


class Queries:
    """A batch of analysed queries. `tokens` are the words that carry weight."""

    def __init__(self, reader: QueryReader, batch: Batch, boosts: Sequence[tuple[int, float]]) -> None:
        self.reader, self.batch = reader, batch
        self.count = len(batch.analysis.texts)
        self.owner = batch.tokens.owners()
        wanted = batch.is_content & ~reader.requests.asking(batch)
        wanted |= batch.is_content & self._without(wanted)  # a query that is all request means its words
        self.tokens = np.flatnonzero(wanted)
        self.weight = wanted.astype(np.float64)
        self._boost = np.ones(len(wanted))
        if boosts:
            offsets, values = map(np.array, zip(*boosts, strict=True))
            self._boost = values[offsets.searchsorted(batch.tokens.start, "right") - 1]
        self.weight *= self._boost

    def _without(self, marks: Array) -> Array:
        """Marks the tokens of the queries that have no marked token."""
        return (np.bincount(self.owner[marks], minlength=self.count) == 0)[self.owner]

    def clauses(self, weights: Mapping[str, float]) -> list[Clauses]:
        found = []
        for layer, weight in weights.items():
            if layer in ("form", "lemma", "family", "pair", "name", "sense"):
                terms, shares = getattr(self, f"_{layer}")
                found.append(self.as_clauses(layer, weight, terms, shares * self.weight[terms.token]))
        # Stop words are in the form layer only, and a query of nothing else is looked for there.
        bare = self._without(self.batch.is_content) & (self.batch.lower != 0)
        if bare.any():
            terms = self.batch.form.select(bare[self.batch.form.token])
            found.append(self.as_clauses("form", 1.0, terms, self._boost[terms.token]))
        return found

    def as_clauses(self, layer: str, weight: float, terms: Terms, frequency: Array) -> Clauses:
        kept = np.flatnonzero(frequency)
        terms = terms.select(kept)
        spellings = partial(_spellings, terms, self.batch.strings)
        return Clauses(layer, weight, self.owner[terms.token], terms.key, frequency[kept], spellings=spellings)

    def upos(self, tokens: Array) -> list[str | None]:
        if "tagging" not in self.batch.analysis.stages:
            return [None] * len(tokens)
        return [UPOS[self.batch.analysis.upos[word]] if word >= 0 else None for word in self.batch.word_of[tokens]]

    @cached_property
    def _form(self) -> tuple[Terms, float]:
        return self.batch.terms(self.tokens, self.batch.types.folded[self.batch.lower[self.tokens]]), 1.0

    @cached_property
    def _lemma(self) -> tuple[Terms, Array]:
        terms, shares = self.batch.plausible_lemmas(self.tokens)
        if "tagging" in self.batch.analysis.stages:
            chosen = terms.first == self.batch.chosen_lemma[terms.token]
            shares = (1 - _TRUST_IN_TAGS) * shares + _TRUST_IN_TAGS * chosen
        return terms, shares

    @cached_property
    def _family(self) -> tuple[Terms, Array]:
        lemmas, shares = self._lemma
        return self.batch.terms(lemmas.token, self.batch.types.family[lemmas.first]), shares

    @cached_property
    def _pair(self) -> tuple[Terms, Array]:
        pairs = self.batch.pair
        words = np.bincount(self.owner[self.tokens], minlength=self.count)[self.owner[pairs.token]]
        return pairs, (self.weight[pairs.partner] > 0) * np.interp(words, *_PAIRS_BY_LENGTH)

    @cached_property
    def _name(self) -> tuple[Terms, float]:
        names = self.batch.name
        return names._replace(token=names.partner), 1.0  # its first word may be a stop word: La Habana

    @cached_property
    def _sense(self) -> tuple[Terms, Array]:
        words = list(zip(self.batch.chosen_lemma[self.tokens].tolist(), self.upos(self.tokens), strict=True))
        distinct = list(dict.fromkeys(words))
        likely = self.reader.senses.likely([self.batch.strings[n] for n, _ in distinct], [tag for _, tag in distinct])
        senses = dict(zip(distinct, likely, strict=True))
        flat = [sense for word in words for sense in senses[word]]
        tokens = self.tokens.repeat([len(senses[word]) for word in words])
        names = self.batch.analysis.vocabulary.numbers([name for name, _ in flat])
        return self.batch.terms(tokens, names), np.array([share for _, share in flat])


def _spellings(terms: Terms, strings: list[str]) -> dict[int, str]:
    return dict(zip(terms.key.tolist(), terms.spell(np.arange(len(terms.key)), strings), strict=True))
