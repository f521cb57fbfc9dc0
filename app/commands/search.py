import json
import sys
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from .. import options
from ..options import plain

if TYPE_CHECKING:
    from ...search import Hit, Results

_FEEDBACK = "Feedback"


def _marked(hit: "Hit", before: str, after: str) -> str:
    text = hit.snippet
    for mark in reversed(hit.marks):
        text = f"{text[: mark.start]}{before}{text[mark.start : mark.end]}{after}{text[mark.end :]}"
    return text


def _show(results: "Results", offset: int) -> None:
    bold = ("\x1b[1m", "\x1b[0m") if sys.stdout.isatty() else ("[", "]")
    for rank, hit in enumerate(results.hits, offset + 1):
        print(f"{rank:>2}. {plain(hit.id)}  {hit.score:.4f}  {plain(hit.title)}".rstrip())
        print(f"    {_marked(hit, *bold)}")
        for reason in hit.explanation:
            source = "" if reason.source == "query" else f" ({reason.source})"
            matched = f" ← {'; '.join(reason.matched)}" if reason.matched else ""
            print(f"    {reason.score:9.4f}  {reason.layer:9}{plain(f' {reason.term}{source}{matched}')}".rstrip())
    print(f"{options.counted(results.total, 'document')} match{'es' * (results.total == 1)}.")
    for name, counts in results.facets.items():
        print(f"{name}: " + ", ".join(f"{plain(value)} ({count:,})" for value, count in counts.items()))
    if results.suggestion:
        print(f"Did you mean: {results.suggestion}")


def main(
    index: options.IndexFolder,
    query: Annotated[str, Argument(metavar="QUERY", help="Free text. May be left out with --like.")] = "",
    k: Annotated[int, Option("-k", min=1, help="How many hits.")] = 10,
    offset: Annotated[int, Option(min=0, help="How many hits to pass over.")] = 0,
    syntax: options.Syntax = False,
    query_lang: options.QueryLang = None,
    filters: options.Filters = None,
    facets: Annotated[list[str] | None, Option("--facet", metavar="FIELD", help="Count a field's values.")] = None,
    explain: Annotated[bool, Option("--explain", help="Show what each score is made of.")] = False,
    as_json: options.AsJson = False,
    model: options.Model = None,
    parameters: options.Parameters = None,
    layers: options.Layers = None,
    steps: options.Steps = None,
    weights: options.Weights = None,
    ranking: options.RankingFile = None,
    relevant: Annotated[list[str] | None, Option(metavar="ID", help="A good hit.", rich_help_panel=_FEEDBACK)] = None,
    nonrelevant: Annotated[list[str] | None, Option(metavar="ID", help="A bad one.", rich_help_panel=_FEEDBACK)] = None,
    like: Annotated[
        list[str] | None, Option(metavar="ID", help="Find more like it.", rich_help_panel=_FEEDBACK)
    ] = None,
) -> None:
    """Search an index."""
    from ...search import Searcher

    results = Searcher(index).search(
        query,
        k,
        ranking=options.ranking_of(ranking, model, parameters, layers, steps, weights),
        syntax=syntax,
        query_lang=query_lang,
        filters=filters or (),
        facets=facets or (),
        offset=offset,
        relevant=relevant or (),
        nonrelevant=nonrelevant or (),
        like=like or (),
        explain=explain,
    )
    if as_json:
        print(json.dumps(asdict(results), ensure_ascii=False))
    else:
        _show(results, offset)
