"""From texts to their terms, layer by layer. Documents and queries both come through here.

Every term is tied to a token of the tokeniser, which is the same in every profile and language.
"""

from collections.abc import Container, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..linguistics.analysis import Analysis, Column, Tokens
from ..linguistics.analyzer import Analyzer
from ..linguistics.tags import ENTITY_NUMBER, UPOS_NUMBER
from ..linguistics.vocabulary import ragged
from ._postings import joint_keys, keys_of
from .layers import Terms
from .postings import Keys, offsets_of
from .word_types import SHARES, WordTypes

_LIKELY_SENSE = 0.2
_NOT_PAIRS = ("conjunct", "apposition")
_NOUNS = np.isin(np.arange(len(UPOS_NUMBER)), [UPOS_NUMBER["NOUN"], UPOS_NUMBER["PROPN"]])
_VERBS = np.isin(np.arange(len(UPOS_NUMBER)), [UPOS_NUMBER["VERB"], UPOS_NUMBER["AUX"]])


def anaphor_keys(layer: str, keys: Keys) -> Keys:
    """The keys under which the "anaphor" layer holds these terms of another layer."""
    return joint_keys(keys_of([layer]).repeat(len(keys)), keys)


class TermMaker:
    """Keeps what it learns of word types, so reuse it. For one thread at a time."""

    def __init__(self, lang: str, profile: str, resources: Path | None = None) -> None:
        self._analyzer = Analyzer(lang, profile, resources=resources)
        self._types: WordTypes | None = None

    def read(self, texts: Sequence[str], without: Container[str] = ()) -> "Batch":
        """`without` leaves some of the profile's stages out; without them all, the terms are the light profile's."""
        analysis = self._analyzer._run(texts, [stage for stage in self._analyzer.stages if stage not in without])
        if self._types is None or self._types.vocabulary is not analysis.vocabulary:
            self._types = WordTypes(self._analyzer.language, analysis.vocabulary)
        return Batch(analysis, self._types)


class Batch:
    """The terms of some analysed texts."""

    def __init__(self, analysis: Analysis, types: WordTypes) -> None:
        self.analysis, self.types = analysis, types
        self.tokens = analysis.tokens
        self.strings = analysis.vocabulary.strings
        self.lower: Column = types.lower[self.tokens.form]
        self._tagged = "tagging" in analysis.stages

    def layer(self, name: str) -> Terms:
        return getattr(self, name)

    def offsets(self, tokens: NDArray[Any]) -> NDArray[np.int64]:
        """Where each text starts in an ordered column of token numbers."""
        return tokens.searchsorted(self.tokens.documents).astype(np.int64)

    def terms(
        self, token: NDArray[Any], first: Column, second: Column | None = None, partner: NDArray[Any] | None = None
    ) -> Terms:
        keys = self.types.key[first]
        return Terms(
            token, keys if second is None else joint_keys(keys, self.types.key[second]), first, second, partner
        )

    @cached_property
    def is_content(self) -> NDArray[np.bool_]:
        """Not punctuation, and no stop word unless the tagger takes it for a noun: `el sobre`, `a can`."""
        content = self.types.content[self.lower]
        if self._tagged:
            content |= (self.word_of >= 0) & _NOUNS[self.analysis.upos[self.word_of]] & (self.lower != 0)
        return content

    @cached_property
    def content(self) -> NDArray[np.intp]:
        return np.flatnonzero(self.is_content)

    @cached_property
    def token_of(self) -> NDArray[np.intp]:
        """The token in which each syntactic word starts."""
        bases = offsets_of([len(text) for text in self.analysis.texts])[:-1]

        def starts(tokens: Tokens) -> NDArray[np.int64]:
            return tokens.start + bases.repeat(np.diff(tokens.documents))

        return starts(self.tokens).searchsorted(starts(self.analysis.words), "right") - 1

    @cached_property
    def word_of(self) -> NDArray[np.intp]:
        """The first syntactic word of each token, or -1 if the token is only a part of one."""
        words = np.full(len(self.tokens), -1)
        first = np.flatnonzero(np.diff(self.token_of, prepend=-1))
        first = first[self.analysis.words.end[first] <= self.tokens.end[self.token_of[first]]]
        words[self.token_of[first]] = first
        return words

    def plausible_lemmas(self, tokens: NDArray[Any]) -> tuple[Terms, NDArray[np.float64]]:
        """Every lemma that these tokens may have out of context, with its probability."""
        words = self.lower[tokens]
        lemmas = self.types.lemmas(words)[words]
        rows, columns = np.nonzero(lemmas)
        shares = self.types.shares(words)[words[rows], columns] / SHARES
        return self.terms(tokens[rows], lemmas[rows, columns]), shares

    @cached_property
    def chosen_lemma(self) -> Column:
        """One lemma per content token.

        Context only chooses among the plausible lemmas. A query looks for all of those, so that no mistake of the
        tagger, in the document or in the query, can hide a word from itself.
        """
        words = self.lower[self.content]
        table = self.types.lemmas(words)
        lemmas = table[words, 0]
        if self._tagged:
            unsure = np.flatnonzero((table[words, 1] != 0) & (self.word_of[self.content] >= 0))
            tagged = self.types.folded[self.analysis.lemma[self.word_of[self.content[unsure]]]]
            choices = table[words[unsure]]
            fits = self.types.folded[choices.ravel()].reshape(choices.shape) == tagged[:, None]
            lemmas[unsure] = choices[np.arange(len(unsure)), fits.argmax(axis=1)]
        chosen = np.zeros(len(self.tokens), np.int32)
        chosen[self.content] = lemmas
        return chosen

    @cached_property
    def form(self) -> Terms:
        words = np.flatnonzero(self.lower != 0)
        return self.terms(words, self.types.folded[self.lower[words]])

    @cached_property
    def lemma(self) -> Terms:
        if self._tagged:
            return self.terms(self.content, self.chosen_lemma[self.content])
        lemmas = self.types.plausible[self.lower[self.content]]
        present = np.flatnonzero(lemmas != 0)
        return self.terms(self.content[present // lemmas.shape[1]], lemmas.ravel()[present])

    @cached_property
    def family(self) -> Terms:
        return self.terms(self.lemma.token, self.types.family[self.lemma.first])

    @cached_property
    def pair(self) -> Terms:
        head, dependent = self._links
        return self._pairs(head, dependent)[0]

    @cached_property
    def name(self) -> Terms:
        names = self.analysis.names
        return self.terms(self.token_of[names.start], names.value, partner=self.token_of[names.end - 1])

    @cached_property
    def sense(self) -> Terms:
        likely, names = self.analysis.confidence >= _LIKELY_SENSE, self.analysis.names
        people = names.label == ENTITY_NUMBER["PER"]  # Rosa Blanco is neither a flower nor a colour
        if len(likely):
            likely[ragged(names.start[people], (names.end - names.start)[people])] = False
        words = np.flatnonzero(likely)
        words = words[self.is_content[self.token_of[words]] & (self.analysis.sense[words] != 0)]
        return self.terms(self.token_of[words], self.analysis.sense[words])

    @cached_property
    def anaphor(self) -> Terms:
        """Each resolved anaphor's antecedent as lemma, family and name, and the pairs it would form in its place."""
        antecedent = self.analysis.antecedent
        words = np.flatnonzero(antecedent >= 0)
        words = words[self.is_content[self.token_of[antecedent[words]]]]
        if not len(words):
            return self.terms(words, np.zeros(0, np.int32), np.zeros(0, np.int32), words)
        token, source = self.token_of[words], self.token_of[antecedent[words]]
        lemmas = self.chosen_lemma[source]
        other = lemmas != self.chosen_lemma[token]  # a repeated noun has counted already
        parts = {
            "lemma": self.terms(token, lemmas, partner=source).select(other),
            "family": self.terms(token, self.types.family[lemmas], partner=source).select(other),
        }
        name = self._name_around(antecedent[words])
        named = np.flatnonzero((name != 0) & (name != self._name_around(words)))  # also Aznar for José María Aznar
        parts["name"] = self.terms(token[named], name[named], partner=source[named])

        is_verb = _VERBS[self.analysis.upos[words]]  # it carries the antecedent of its dropped subject
        stands_for = np.full(len(antecedent), -1)
        stands_for[words[other & ~is_verb]] = antecedent[words[other & ~is_verb]]
        head, dependent = self._links
        replaced = stands_for[dependent] >= 0
        heads = np.concatenate([head[replaced], self._main_verbs(words[is_verb])])
        anaphors = np.concatenate([dependent[replaced], words[is_verb]])
        pairs, kept = self._pairs(heads, antecedent[anaphors])
        parts["pair"] = pairs._replace(token=self.token_of[anaphors[kept]])

        def joined(column: str) -> NDArray[Any]:
            found = [(getattr(part, column), len(part.key)) for part in parts.values()]
            return np.concatenate([np.zeros(size, np.int32) if values is None else values for values, size in found])

        keys = np.concatenate([anaphor_keys(layer, part.key) for layer, part in parts.items()])
        terms = Terms(joined("token"), keys, joined("first"), joined("second"), joined("partner"))
        return terms.select(terms.token.argsort(kind="stable"))

    def opens_sentence(self, tokens: NDArray[Any]) -> NDArray[np.bool_]:
        """Which of these ordered tokens are the first of them in a sentence."""
        opens = np.zeros(len(tokens) + 1, bool)
        if self._tagged:
            opens[tokens.searchsorted(self.token_of[self.analysis.sentences[:-1]])] = True
        return opens[:-1]

    def _name_around(self, words: NDArray[Any]) -> Column:
        """The name that each word is part of, or the empty string."""
        return self.analysis.names.around(words, self.analysis.names.value)

    def _main_verbs(self, finite: NDArray[Any]) -> NDArray[Any]:
        """The last word of each finite verb's group: `dimitido` for the `ha` of `ha dimitido`."""
        upos, main = self.analysis.upos, finite.copy()
        for _ in range(3):
            after = np.minimum(main + 1, len(upos) - 1)
            step = (upos[main] == UPOS_NUMBER["AUX"]) & (upos[after] != UPOS_NUMBER["PUNCT"])
            main[step] = after[step]
        ends = self.analysis.sentences[self.analysis.sentences.searchsorted(finite, "right")]
        return np.minimum(main, ends - 1)

    @cached_property
    def _links(self) -> tuple[Column, Column]:
        relations = self.analysis.relations
        kept = ~np.isin(relations.label, self.analysis.vocabulary.numbers(_NOT_PAIRS))
        return relations.head[kept], relations.dependent[kept]

    def _pairs(self, heads: NDArray[Any], dependents: NDArray[Any]) -> tuple[Terms, NDArray[np.intp]]:
        head, dependent = self.token_of[heads], self.token_of[dependents]
        kept = np.flatnonzero(self.is_content[head] & self.is_content[dependent] & (head != dependent))
        head, dependent = head[kept], dependent[kept]
        family, lemma = self.types.family, self.chosen_lemma
        return self.terms(head, family[lemma[head]], family[lemma[dependent]], dependent), kept
