"""The public face of searching."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ..indexes.document import Document, searched_text
from ..indexes.layers import RANKED
from ..indexes.provenance import warn_if_outdated
from ..indexes.snapshot import Snapshot
from ..linguistics.errors import PesquisaError
from .batches import run_topics
from .engine import Engine, Judgements, Readers, Request, Search
from .explanations import explain
from .filters import facet
from .models import Array
from .occurrences import occurrences
from .ranking import Ranking, settle
from .results import Hit, Reason, Results
from .scoring import UNIT
from .snippets import snippet
from .spelling import suggest
from .variants import Term, multiword_terms

if TYPE_CHECKING:
    from concurrent.futures import Executor


def _ranking(given: Ranking | str | None) -> Ranking:
    return given if isinstance(given, Ranking) else Ranking(given)


def _listed(ids: str | Sequence[str]) -> list[str]:
    return [ids] if isinstance(ids, str) else list(ids)


class Searcher:
    """Searches the index in the folder `path` as it stood when opened, or when last refreshed. Threads may share it.

    `ranking` is a `Ranking` or the name of a model. A query is free text unless `syntax` is set or the model is
    "boolean". `query_lang` has it translated for documents in another language. A filter is like `year>=2010`.

    With an `executor` whose workers see the folder, such as a Dask cluster's, `search` has them score the index as
    so many `shards`, and `run` shares out the topics. The results are the same.
    """

    def __init__(self, path: str | PathLike[str], *, executor: "Executor | None" = None, shards: int = 2) -> None:
        self.path = Path(path)
        self._shards = None
        if executor is not None:
            from .shards import Shards

            self._shards = Shards(executor, shards)
        self._snapshot = Snapshot.open(self.path)
        self._readers = Readers()
        warn_if_outdated(self.path, self._snapshot.manifest)

    def refresh(self) -> bool:
        """Moves on to the latest commit, and says whether there was a newer one."""
        old = self._snapshot
        new = Snapshot.open(self.path, old)
        if self._snapshot is old or new.manifest.generation > self._snapshot.manifest.generation:
            self._snapshot = new
        return new is not old

    def search(
        self,
        query: str,
        k: int = 10,
        *,
        ranking: Ranking | str | None = None,
        syntax: bool = False,
        query_lang: str | None = None,
        filters: Sequence[str] = (),
        facets: Sequence[str] = (),
        offset: int = 0,
        relevant: Sequence[str] = (),
        nonrelevant: Sequence[str] = (),
        like: Sequence[str] = (),
        explain: bool = False,
    ) -> Results:
        """The `k` hits after the first `offset`.

        `relevant` and `nonrelevant` are ids, for feedback. So is `like`, whose documents are themselves left out:
        with an empty query it finds more like them.
        """
        if offset < 0:
            raise PesquisaError("bad-option", "the offset is negative", "The first page has offset 0")
        request = Request(_ranking(ranking), k + offset if k > 0 else k, syntax, query_lang, filters)
        engine = Engine(self._snapshot, self._readers, request, self._shards)
        judged = dict.fromkeys(_listed(nonrelevant), 0) | dict.fromkeys(_listed(relevant) + _listed(like), 1)
        _locate(engine.snapshot, list(judged))
        if like:
            engine.without(_locate(engine.snapshot, _listed(like)))
        ranked, searches = engine.answer([query], [judged] if judged else None)
        matching = engine.matching(searches)
        native = [s.queries.batch for s in searches if s.queries.reader.language.code == s.lang]
        return Results(
            query,
            int(np.count_nonzero(matching)),
            _hits(engine, searches, ranked.docs[offset:], ranked.scores[offset:], explain),
            suggest(engine.snapshot, native[0]) if native and not request.parsed else None,
            {name: facet(engine.snapshot, name, matching) for name in _listed(facets)},
        )

    def explain(
        self,
        query: str,
        id: str,
        *,
        ranking: Ranking | str | None = None,
        syntax: bool = False,
        query_lang: str | None = None,
    ) -> tuple[Reason, ...]:
        """The parts of any document's score, however low it ranks. None if it does not match."""
        engine = Engine(self._snapshot, self._readers, Request(_ranking(ranking), 1, syntax, query_lang))
        docs = _locate(engine.snapshot, [id])
        searches = engine.answer([query])[1]
        if not engine.matching(searches)[docs[0]]:
            return ()
        return _hits(engine, searches, docs, np.zeros(1, np.int64), True)[0].explanation

    def run(
        self,
        topics: Mapping[str, str],
        k: int = 1000,
        *,
        ranking: Ranking | str | None = None,
        syntax: bool = False,
        query_lang: str | None = None,
        filters: Sequence[str] = (),
        feedback: Mapping[str, Judgements] | None = None,
        progress: Callable[[int], None] | None = None,
    ) -> Iterator[tuple[str, dict[str, float]]]:
        """Each topic's id with its documents' scores, best first; `dict(...)` of it is a run.

        It gives what `search` gives, many times faster. `feedback` holds judgements by topic, as qrels do.
        """
        engine = Engine(self._snapshot, self._readers, Request(_ranking(ranking), k, syntax, query_lang, filters))
        if self._shards:
            return self._shards.run(engine, topics, feedback, progress)
        return run_topics(engine, topics, feedback, progress)

    def terms(self, k: int = 50, *, least: int = 2, progress: Callable[[int], None] | None = None) -> list[Term]:
        """The `k` multiword terms that are in most documents, and in `least` at least, with their variants."""
        return multiword_terms(self._snapshot, self._readers, k, least, progress)


def _locate(snapshot: Snapshot, ids: Sequence[str]) -> Array:
    docs = snapshot.locate(ids) if ids else np.zeros(0, np.int64)
    if (docs < 0).any():
        problem = f"there is no document '{ids[int(docs.argmin())]}'"
        raise PesquisaError("no-document", problem, "Give its id exactly as a search shows it", str(snapshot.folder))
    return docs


def _hits(engine: Engine, searches: Sequence[Search], docs: Array, scores: Array, explained: bool) -> tuple[Hit, ...]:
    snapshot, boolean = engine.snapshot, engine.request.ranking.model == "boolean"
    documents: list[Document] = list(snapshot.documents(docs))
    hits: dict[int, Hit] = {}
    for search in searches:
        if not (rows := [row for row, doc in enumerate(docs) if snapshot.language(doc) == search.lang]):
            continue
        layers, blocks = RANKED[snapshot.manifest.profile], search.outcome.blocks
        if boolean or "anaphor" not in settle(engine.request.ranking, search.lang, snapshot.manifest.profile).weights:
            layers = [layer for layer in layers if layer != "anaphor"]
        texts = [searched_text(documents[row]) for row in rows]
        reader = engine.readers.get(snapshot, search.lang)
        for row, (text, found) in zip(rows, occurrences(reader, texts, blocks, layers), strict=True):
            document, reasons = documents[row], ()
            if explained:
                reasons = (Reason("boolean", 1.0),) if boolean else explain(search.outcome, docs[row], found)
            shown = snippet(text, found, blocks, len(document.title) if text.startswith(document.title) else 0)
            score = int(scores[row]) / UNIT
            hits[row] = Hit(document.id, score, document.title, *shown, search.lang, dict(document.fields), reasons)
    return tuple(hits[row] for row in range(len(docs)))
