import sys
from contextlib import suppress
from typing import Annotated

from typer import Option

from .. import options
from ..cluster import cluster


def main(
    index: options.IndexFolder,
    port: Annotated[int, Option(min=0, max=65535, help="0 takes any free one.")] = 8000,
    host: Annotated[str, Option(metavar="ADDRESS", help="Where to listen.")] = "127.0.0.1",
    write: Annotated[bool, Option("--write", help="Let requests add and delete documents.")] = False,
    token: Annotated[
        str | None, Option(envvar="PESQUISA_TOKEN", help="What writers must send. Needed beyond loopback.")
    ] = None,
    hosts: Annotated[
        list[str] | None, Option("--allow-host", metavar="NAME", help="A name to answer to, such as a proxy's.")
    ] = None,
    ranking: options.RankingFile = None,
    packs: Annotated[
        list[str] | None, Option("--rules", metavar="PATH", help="A pack of your own to offer. May be repeated.")
    ] = None,
    scheduler: options.Scheduler = None,
    log: Annotated[bool, Option("--log", help="Print a line for each request.")] = False,
) -> None:
    """Serve an index over HTTP, with a web page."""
    from ...search import Ranking
    from ..service.application import create_app
    from ..service.guards import is_loopback
    from ..service.server import address_of, listen, server_of

    if not is_loopback(host):
        hosts = [*hosts, host] if hosts else ["*"]
    usual = ranking and Ranking.load(ranking)
    with cluster(scheduler, None if scheduler else 1) as (executor, shards):
        app = create_app(
            index,
            write=write,
            token=token,
            hosts=hosts or (),
            ranking=usual,
            packs=packs or (),
            executor=executor,
            shards=shards,
        )
        with listen(host, port) as listener, suppress(KeyboardInterrupt):
            mode = "writing is on" if write else "read-only"
            print(f"Serving {index} at {address_of(listener)} ({mode}). Ctrl+C stops it.", file=sys.stderr, flush=True)
            server_of(app, log).run([listener])
