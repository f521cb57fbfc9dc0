from pathlib import Path
from typing import Annotated

from typer import Argument, Option


def main(
    qrels: Annotated[Path, Argument(metavar="QRELS")],
    run: Annotated[Path, Argument(metavar="RUN")],
    measures: Annotated[
        list[str] | None,
        Option("-m", "--measure", help="Such as map, P.5,10, ndcg_cut.10 or all_trec. May be repeated."),
    ] = None,
    topics: Annotated[bool, Option("-q", "--query_eval_wanted", help="Print each topic's values too.")] = False,
    no_summary: Annotated[bool, Option("-n", "--nosummary", help="Print no summary.")] = False,
    complete: Annotated[bool, Option("-c", "--complete_rel_info_wanted", help="Count missing topics as zero.")] = False,
    level: Annotated[int, Option("-l", "--level_for_rel", help="The lowest grade that is relevant.")] = 1,
    depth: Annotated[
        int | None, Option("-M", "--Max_retrieved_per_topic", min=1, help="Cut each ranking here.")
    ] = None,
    judged_only: Annotated[bool, Option("-J", "--Judged_docs_only", help="Drop unjudged documents first.")] = False,
    size: Annotated[int | None, Option("-N", "--Number_docs_in_coll", min=1, help="For fallout and utility.")] = None,
) -> None:
    """Measure a run, with trec_eval's flags and layout."""
    from ...eval import evaluate, read_qrels, read_run

    evaluation = evaluate(
        read_qrels(qrels),
        read_run(run),
        measures or "official",
        complete=complete,
        level=level,
        depth=depth,
        judged_only=judged_only,
        collection_size=size,
    )
    print(evaluation.table(topics=topics, summary=not no_summary), end="")
