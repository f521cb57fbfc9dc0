"""Answers queries against one snapshot: decides their languages, ranks each language's documents, and merges."""

import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..indexes.layers import SEQUENCE_LAYER
from ..indexes.snapshot import Snapshot
from ..linguistics.errors import PesquisaError
from ..linguistics.language import LANGUAGES, Language
from .filters import allowed_by
from .models import Array
from .pipeline import Outcome, rank
from .queries import Queries, QueryReader
from .ranking import Ranking, settle
from .rescoring import RESCORED
from .scoring import UNIT, Clauses, Ranked, Scorer, best

if TYPE_CHECKING:
    from .shards import Shards

Judgements = Mapping[str, int]  # by document id; above zero is relevant


@dataclass(frozen=True)
class Request:
    ranking: Ranking
    k: int
    syntax: bool = False
    query_lang: str | None = None
    filters: Sequence[str] = ()

    def __post_init__(self) -> None:
        if self.k < 1:
            raise PesquisaError("bad-option", f"k cannot be {self.k}", "Ask for one document or more")
        if self.query_lang is not None:
            Language(self.query_lang)

    @property
    def parsed(self) -> bool:
        return self.syntax or self.ranking.model == "boolean"


class Search(NamedTuple):
    """Some queries, read in one language, against the documents of one language."""

    lang: str  # of the documents
    rows: Array  # which of the request's queries these are
    queries: Queries
    outcome: Outcome
    allowed: Array | None


class Readers(threading.local):
    """Each thread's query readers. They outlive a snapshot, since they remember the words they have met."""

    def __init__(self) -> None:
        self._known: dict[str, QueryReader] = {}

    def get(self, snapshot: Snapshot, lang: str) -> QueryReader:
        reader, wanted = self._known.get(lang), (snapshot.manifest.profile, snapshot.resources)
        if reader is None or (reader.profile, reader.language.resources) != wanted:
            reader = self._known[lang] = QueryReader(lang, *wanted)
        return reader


class Engine:
    def __init__(self, snapshot: Snapshot, readers: Readers, request: Request, shards: "Shards | None" = None) -> None:
        self._make_scorer = shards.scorer if shards else Scorer
        self.snapshot, self.readers, self.request = snapshot, readers, request
        self.languages = list(snapshot.manifest.languages())
        self.allowed = allowed_by(snapshot, request.filters)

    def answer(
        self, texts: Sequence[str], judgements: Sequence[Judgements] | None = None
    ) -> tuple[Ranked, list[Search]]:
        """The ranking of each query, and the searches that it was merged from."""
        searches = []
        for target, source, rows in self._plan(texts):
            own: list[int] = rows.tolist()
            if self.request.parsed:
                searches += [self._parsed(target, row, texts[row], judgements) for row in own]
            else:
                queries = self.readers.get(self.snapshot, source).read([texts[row] for row in own])
                searches.append(self._search(target, rows, queries, [], self._documents_in(target), judgements))
        if len(searches) == 1:
            return searches[0].outcome.ranked, searches
        parts = [(s.rows[s.outcome.ranked.query], s.outcome.ranked.docs, s.outcome.ranked.scores) for s in searches]
        columns = [np.concatenate(column) for column in zip(*parts, strict=True)] or [np.zeros(0, int)] * 3
        return best(self.snapshot, len(texts), columns[0], columns[1], columns[2], self.request.k), searches

    def _plan(self, texts: Sequence[str]) -> list[tuple[str, str, Array]]:
        """For the documents of each language: a language to read queries in, and which queries.

        A query that could be in either language is read, for each document, in that document's.
        """
        given = [None if self.request.parsed else self.request.query_lang] * len(texts)
        if len(self.languages) > 1 and not self.request.parsed and self.request.query_lang is None:
            from ..linguistics.lexicon import detect_languages

            given = detect_languages(texts)
        elif self.request.parsed and self.request.query_lang not in (None, *self.languages) and self.languages:
            remedy = "Leave out the query's language, or search for free text"
            raise PesquisaError("bad-option", "a query with operators is not translated", remedy)
        plan = []
        for target in self.languages:
            sources = np.array([lang or target for lang in given])
            plan += [(target, lang, rows) for lang in LANGUAGES if len(rows := np.flatnonzero(sources == lang))]
        return plan

    def _documents_in(self, lang: str) -> Array | None:
        if len(self.languages) == 1:
            return self.allowed
        marks = self.snapshot.languages == LANGUAGES.index(lang)
        return marks if self.allowed is None else marks & self.allowed

    def _search(
        self,
        lang: str,
        rows: Array,
        queries: Queries,
        more: list[Clauses],
        allowed: Array | None,
        judgements: Sequence[Judgements] | None,
    ) -> Search:
        ranking = self.request.ranking
        if ranking.model == "boolean":  # its terms are weighed only for the snippets
            ranking = Ranking("bm25", layers=["form", "lemma"])
        settings = settle(ranking, lang, self.snapshot.manifest.profile)
        layer = SEQUENCE_LAYER[self.snapshot.manifest.profile]
        if queries.reader.language.code == lang:
            clauses = queries.clauses(settings.weights)
            words = queries.clauses({layer: 1.0})[0] if settings.weights.keys() & RESCORED else None
        else:
            from .translation import translated

            clauses, plain = translated(queries, self.readers.get(self.snapshot, lang), self.snapshot, settings.weights)
            words = plain[layer]
        judged = self._judged([judgements[row] for row in rows.tolist()]) if judgements else None
        outcome = rank(
            self.snapshot,
            lang,
            settings,
            clauses + more,
            words,
            len(rows),
            self.request.k,
            allowed,
            judged,
            self._make_scorer,
        )
        return Search(lang, rows, queries, outcome, allowed)

    def _judged(self, judgements: Sequence[Judgements]) -> Ranked:
        docs = self.snapshot.locate([name for judged in judgements for name in judged])
        grades = np.array([grade > 0 for judged in judgements for grade in judged.values()], np.int64)
        query = np.arange(len(judgements)).repeat([len(judged) for judged in judgements])
        known = docs >= 0
        return best(self.snapshot, len(judgements), query[known], docs[known], grades[known], len(docs))

    def _parsed(self, lang: str, row: int, text: str, judgements: Sequence[Judgements] | None) -> Search:
        """The operators decide which documents match, and the words that the query asks for rank them."""
        from .matching import Matcher
        from .syntax import parse

        reader = self.readers.get(self.snapshot, lang)
        matcher, tree = Matcher(self.snapshot, reader.light, text), parse(text)
        matching = matcher.match(tree) if tree else np.zeros(self.snapshot.size, bool)
        if (allowed := self._documents_in(lang)) is not None:
            matching = matching & allowed
        starts = np.cumsum([0, *(len(word) + 1 for word, _ in matcher.words)]).tolist()
        boosts = [(start, boost) for start, (_, boost) in zip(starts, matcher.words, strict=False)]
        queries = reader.read([" ".join(word for word, _ in matcher.words)], boosts)
        search = self._search(lang, np.array([row]), queries, matcher.clauses, matching, judgements)
        ranked, docs = search.outcome.ranked, np.flatnonzero(matching)
        if self.request.ranking.model == "boolean":
            ranked = best(self.snapshot, 1, np.zeros(len(docs), int), docs, np.full(len(docs), UNIT), self.request.k)
        elif len(ranked.docs) < min(len(docs), self.request.k):  # `NOT sol` matches documents without any term
            scores = np.full(self.snapshot.size, ranked.scores.min(initial=0))
            scores[ranked.docs] = ranked.scores
            ranked = best(self.snapshot, 1, np.zeros(len(docs), int), docs, scores[docs], self.request.k)
        return search._replace(outcome=search.outcome._replace(ranked=ranked))

    def matching(self, searches: Sequence[Search]) -> Array:
        """Marks every document that the searches of a single query would rank, were k large enough."""
        marks = np.zeros(self.snapshot.size, bool)
        for search in searches:
            found = search.outcome.scorer.matching() | self.request.parsed
            marks |= found if search.allowed is None else found & search.allowed
        return marks

    def without(self, docs: Array) -> None:
        """Leaves these documents out of every answer."""
        self.allowed = (self.snapshot.live if self.allowed is None else self.allowed).copy()
        self.allowed[docs] = False
