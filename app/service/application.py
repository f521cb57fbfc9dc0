"""Puts the routes, the guards and the page together."""

import mimetypes
from collections.abc import Iterable
from concurrent.futures import Executor
from os import PathLike
from pathlib import Path

from fastapi import FastAPI
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles
from fastapi_offline import FastAPIOffline

from ...indexes import Index
from ...indexes.manifest import NAME
from ...search import Ranking, Searcher
from . import routes
from .backend import Backend
from .guards import Access, Gate, host_name
from .packs import offered_packs
from .problems import report_problems

_WEB = Path(__file__).parents[1] / "web"


def create_app(
    index: str | PathLike[str],
    *,
    write: bool = False,
    token: str | None = None,
    hosts: Iterable[str] = (),
    ranking: Ranking | None = None,
    packs: Iterable[str | PathLike[str]] = (),
    executor: Executor | None = None,
    shards: int = 2,
) -> FastAPI:
    """The service of the index in that folder, for any ASGI server or to mount in another application.

    It answers to loopback's names and to `hosts`, where `*` is any. `write` lets requests add and delete documents,
    and creates the index if there is none; with other hosts it needs a `token`. `ranking` replaces the default one.
    `packs` are folders of extraction rules to offer beside the shipped ones. `executor` and `shards` are `Searcher`'s.
    """
    path = Path(index).absolute()
    access = Access(write, token, [host_name(host) for host in ([hosts] if isinstance(hosts, str) else hosts)])
    offered = offered_packs([packs] if isinstance(packs, str | PathLike) else packs)
    if write and not (path / NAME).exists():
        Index(path).add([])
    app = FastAPIOffline(
        title="Pesquisa",
        summary="Search, analysis and extraction for Spanish and English.",
        version=routes.version(),
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.access, app.state.backend = (
        access,
        Backend(Searcher(path, executor=executor, shards=shards), ranking or Ranking(), offered),
    )
    app.add_middleware(Gate, access=access)
    report_problems(app, path)
    app.include_router(routes.reads)
    app.include_router(routes.writes)

    mimetypes.add_type("text/javascript", ".js")  # Windows may say text/plain, and browsers then refuse the modules
    app.mount("/web", StaticFiles(directory=_WEB))
    app.add_api_route("/", lambda: FileResponse(_WEB / "index.html"), methods=["GET", "HEAD"], include_in_schema=False)
    return app
