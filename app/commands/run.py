import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ...linguistics.errors import PesquisaWarning
from .. import options
from ..cluster import cluster
from ..progress import progress


def main(
    topics: Annotated[Path, Argument(metavar="TOPICS", help="TREC, CLEF, SMART, XML, TSV or JSON Lines topics.")],
    index: options.IndexFolder,
    output: Annotated[Path, Option("--output", "-o", metavar="RUN", help="The run file, or - for stdout.")],
    k: Annotated[int, Option("-k", min=1, help="Documents for each topic.")] = 1000,
    fields: options.TopicFields = "title",
    renumber: options.Renumber = False,
    tag: Annotated[str, Option(help="The run's name, in its last column.")] = "pesquisa",
    syntax: options.Syntax = False,
    query_lang: options.QueryLang = None,
    filters: options.Filters = None,
    feedback: Annotated[Path | None, Option(metavar="QRELS", help="Judgements to use as relevance feedback.")] = None,
    scheduler: options.Scheduler = None,
    model: options.Model = None,
    parameters: options.Parameters = None,
    layers: options.Layers = None,
    steps: options.Steps = None,
    weights: options.Weights = None,
    ranking: options.RankingFile = None,
) -> None:
    """Search for every topic of a file, and write a TREC run."""
    from ...eval import read_qrels, read_topics, write_run
    from ...search import Searcher

    queries = read_topics(topics, options.names(fields), renumber=renumber)
    # TREC's columns write the spaces of an id as %20.
    judged = {
        topic: {spelling: grade for doc, grade in grades.items() for spelling in (doc, doc.replace("%20", " "))}
        for topic, grades in (read_qrels(feedback) if feedback else {}).items()
    }
    unanswered: list[str] = []
    with (
        cluster(scheduler, None if scheduler else 1) as (executor, count),
        progress("Searching", len(queries)) as advance,
    ):
        answers = Searcher(index, executor=executor, shards=count).run(
            queries,
            k,
            ranking=options.ranking_of(ranking, model, parameters, layers, steps, weights),
            syntax=syntax,
            query_lang=query_lang,
            filters=filters or (),
            feedback=judged or None,
            progress=advance,
        )

        def watched() -> Iterator[tuple[str, dict[str, float]]]:
            for answer in answers:
                if not answer[1]:
                    unanswered.append(answer[0])
                yield answer

        write_run(output, watched(), tag=tag)
    if unanswered:
        message = f"no document matches {options.counted(len(unanswered), 'topic')}, such as {unanswered[0]}."
        warnings.warn(message, PesquisaWarning, stacklevel=1)
