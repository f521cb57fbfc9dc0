"""The routes. A function's docstring is its description in the OpenAPI document."""

from collections.abc import Callable
from functools import cache
from importlib import metadata
from typing import Annotated, Any

import orjson
from fastapi import APIRouter, Depends, Query, Request, Response
from fastapi.security import HTTPBearer

from ...eval import evaluate as measure
from ...extraction.pack import languages_of
from ...indexes import Changes, Document
from ...indexes.layers import RANKED
from ...linguistics.errors import PesquisaError
from ...search import Results
from . import schemas
from .backend import Lane, Served
from .guards import GuardedRoute, WritingRoute
from .packs import as_one_text, example_in
from .problems import Problem

_REFUSALS: dict[int | str, dict[str, Any]] = {
    "4XX": {"model": Problem, "description": "The request is refused."},
    503: {"model": Problem, "description": "The index is missing or damaged, or its disk has failed."},
}
# Only for the OpenAPI document: `WritingRoute` does the checking.
_TOKEN = Depends(HTTPBearer(auto_error=False, scheme_name="token", description="If the service was given one."))

reads = APIRouter(prefix="/api", route_class=GuardedRoute, responses=_REFUSALS)
writes = APIRouter(prefix="/api", route_class=WritingRoute, responses=_REFUSALS, dependencies=[_TOKEN])


@cache
def version() -> str:
    return metadata.version("pesquisa")


async def answer(lane: Lane, work: Callable[[], Any]) -> Response:
    """Encodes on the lane's thread too, so that a large answer does not hold up other requests."""
    return Response(
        await lane.run(lambda: orjson.dumps(work(), option=orjson.OPT_SERIALIZE_NUMPY)), media_type="application/json"
    )


def _missing(id: str) -> PesquisaError:
    return PesquisaError(
        "no-document", f"there is no document '{id[:200]}'", "Give its id exactly as a search shows it"
    )


@reads.get("/search", response_model=Results, tags=["Search"])
async def search(asked: Annotated[schemas.Search, Query()], backend: Served) -> Response:
    """The same JSON as `pesquisa search --json`. Snippets are plain text; `marks` count Unicode code points."""
    return await answer(
        backend.searching,
        lambda: backend.searcher().search(
            asked.q,
            asked.k,
            facets=asked.facet,
            **asked.model_dump(include={"offset", "relevant", "nonrelevant", "like", "explain"}),
            **asked.keywords(backend.ranking),
        ),
    )


@reads.post("/evaluate", response_model=schemas.Measured, tags=["Search"])
async def evaluate(asked: schemas.Judged, backend: Served) -> Response:
    """Measures a ranking of this index, or a finished run, as `pesquisa eval -c` does."""

    def work() -> dict[str, Any]:
        run, size = asked.run, None
        if run is None:
            run = dict(backend.searcher().run(asked.topics or {}, asked.k, **asked.keywords(backend.ranking)))
            size = backend.snapshot().count
        found = measure(asked.qrels, run, asked.measures, complete=True, level=asked.level, collection_size=size)
        return {
            "summary": found.summary,
            "topics": found.topics,
            "unanswered": [topic for topic in asked.qrels if not run.get(topic)],
            "unjudged": [topic for topic in run if topic not in asked.qrels],
        }

    return await answer(backend.measuring, work)


@reads.get("/documents/{id:path}", response_model=schemas.StoredDocument, tags=["Documents"])
async def get_document(id: str, backend: Served) -> Response:
    """A document as it was added."""

    def work() -> Document:
        if (document := backend.index.get(id)) is None:
            raise _missing(id)
        return document

    return await answer(backend.searching, work)


@writes.post("/documents", tags=["Documents"])
async def add_documents(asked: schemas.NewDocuments, backend: Served) -> Changes:
    """Adds all the documents or none, replacing those with the same ids. They are on disk when the answer comes."""
    documents = (Document(item.id, item.text, item.title, item.fields) for item in asked.documents)
    return await backend.writing.run(backend.index.add, documents, lang=asked.lang)


@writes.delete("/documents/{id:path}", tags=["Documents"])
async def delete_document(id: str, backend: Served) -> Changes:
    """Deletes the document with exactly this id."""
    if not await backend.writing.run(backend.index.delete, id):
        raise _missing(id)
    return Changes(deleted=1)


@reads.post("/analyze", response_model=schemas.Analysed, tags=["Texts"])
async def analyze(asked: schemas.Passage, backend: Served) -> Response:
    """A text's words, chunks, names, amounts, pairs, senses and anaphora."""
    return await answer(backend.reading, lambda: backend.reader.analyze(asked.text, asked.lang))


@reads.post("/extract", response_model=schemas.Extracted, tags=["Texts"])
async def extract(asked: schemas.Extract, backend: Served) -> Response:
    """The templates that a text fills. The place of an error in `rules` is like `rules:LINE:COLUMN`."""
    if asked.pack is not None and asked.pack not in backend.packs:
        raise PesquisaError("unknown-pack", f"'{asked.pack}' is not a pack", f"Use {', '.join(backend.packs)}")

    def work() -> dict[str, Any]:
        language, pack = backend.reader.language(asked.text, asked.lang), backend.packs.get(asked.pack or "")
        return {
            "lang": language.code,
            "templates": backend.extraction.templates(asked.text, language, pack, asked.rules),
        }

    return await answer(backend.extracting, work)


@reads.get("/packs", tags=["Texts"])
def packs(backend: Served) -> list[schemas.Pack]:
    """The packs of extraction rules, once for each of their languages."""
    found = []
    for name, folder in backend.packs.items():
        for lang in languages_of(folder):
            rules = as_one_text(folder / f"{lang}.rules")
            found.append({"name": name, "lang": lang, "rules": rules, "example": example_in(rules)})
    return [schemas.Pack(**pack) for pack in found]


@reads.get("/health", tags=["Service"])
def health(request: Request, backend: Served) -> schemas.Health:
    """What the latest commit holds. It does not queue behind searches or writes."""
    snapshot = backend.snapshot()
    return schemas.Health(
        status="ok",
        version=version(),
        documents=snapshot.count,
        commit=snapshot.manifest.generation,
        languages=snapshot.manifest.languages(),
        layers=list(RANKED[snapshot.manifest.profile]),
        fields=list(snapshot.fields),
        writable=request.app.state.access.write,
    )
