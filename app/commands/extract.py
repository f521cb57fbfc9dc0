import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from ...linguistics.errors import PesquisaError
from .. import options
from ..cluster import cluster
from ..options import counted
from ..progress import progress

if TYPE_CHECKING:
    from ...indexes import Document

_PANEL = "From an index"


def _hits(
    folder: Path, query: str | None, k: int | None, syntax: bool, query_lang: str | None, filters: list[str]
) -> tuple[Iterator["Document"], int]:
    """The documents, best first, and their number."""
    from ...indexes import Index
    from ...search import Searcher

    index = Index(folder)
    if query is None:
        return iter(index), len(index)
    answers = Searcher(folder).run(
        {"1": query}, k or len(index) or 1, syntax=syntax, query_lang=query_lang, filters=filters
    )
    ids = dict(answers)["1"]
    return filter(None, map(index.get, ids)), len(ids)


def main(
    rules: options.Pack,
    sources: Annotated[list[str] | None, Argument(metavar="SOURCE...", help="Files, folders, patterns, or -.")] = None,
    lang: Annotated[str, Option(help="es, en, or auto: each document's own.")] = "auto",
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help="Or - for stdout.")] = Path("-"),
    to: Annotated[str | None, Option(help="jsonl, csv, sqlite or html.", show_default="by the file's ending")] = None,
    text: Annotated[str | None, Option(help="A text to read, instead of files.")] = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    restart: Annotated[bool, Option("--restart", help="Do not resume an interrupted run.")] = False,
    learned: Annotated[Path | None, Option(metavar="FILE", help="Filters that `pesquisa learn` wrote.")] = None,
    resources: Annotated[Path | None, Option(metavar="DIR", help="Your own word lists and models.")] = None,
    format: Annotated[str | None, Option(help="The sources' format.", show_default="detected")] = None,
    encoding: Annotated[str | None, Option(help="The sources' encoding.", show_default="detected")] = None,
    skip_bad: Annotated[bool, Option("--skip-bad", help="Report and skip bad records instead of stopping.")] = False,
    index: Annotated[
        Path | None, Option("--index", "-i", metavar="DIR", help="Read this index's documents.", rich_help_panel=_PANEL)
    ] = None,
    query: Annotated[str | None, Option(help="Only the hits of this query.", rich_help_panel=_PANEL)] = None,
    k: Annotated[
        int | None, Option("-k", min=1, help="Only the best hits.", show_default="all", rich_help_panel=_PANEL)
    ] = None,
    syntax: options.Syntax = False,
    query_lang: options.QueryLang = None,
    filters: options.Filters = None,
) -> None:
    """Fill a pack's templates from documents, or from the hits of a query."""
    from ...extraction import run_extraction

    def report(error: Exception) -> None:
        print(f"skipped: {error}", file=sys.stderr)

    if bool(sources) + (text is not None) + (index is not None) != 1:
        raise PesquisaError("bad-option", "there must be one kind of input", "Give either SOURCE, --text or --index")
    if (query is not None and index is None) or (query is None and (k or syntax or query_lang or filters)):
        raise PesquisaError("bad-option", "a search needs both an index and a query", "Give --index and --query")
    if index is not None:
        documents, total = _hits(index, query, k, syntax, query_lang, filters or [])
    elif sources:
        from ...indexes.reading import find_files, read_file

        files, on_bad = list(find_files(sources)), report if skip_bad else None
        if output.is_file() and any(file.path and file.path.samefile(output) for file in files):
            raise PesquisaError("bad-option", "the output is among the sources", "Put it elsewhere", str(output))
        documents = (d for file in files for d in read_file(file, format=format, encoding=encoding, on_bad=on_bad))
        total = None
    else:
        documents, total = [text], 1
    with cluster(scheduler, workers) as (executor, count), progress("Extracting", total) as advance:
        done = run_extraction(
            documents,
            rules,
            lang,
            output,
            format=to,
            resources=resources,
            filters=learned,
            workers=count,
            executor=executor,
            restart=restart,
            progress=advance,
        )
    resumed = f" An interrupted run had done {done.resumed:,} of them." * bool(done.resumed)
    found = f"{counted(done.templates, 'template')} in {done.with_templates:,} of {counted(done.documents, 'document')}"
    print(f"Found {found}.{resumed}", file=sys.stderr)
