from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from .. import options
from ..progress import progress


def main(
    topics: Annotated[Path, Argument(metavar="TOPICS")],
    qrels: Annotated[Path, Argument(metavar="QRELS")],
    index: options.IndexFolder,
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help="Where to save the ranking, for --ranking.")],
    folds: Annotated[int, Option(min=2, help="Of the cross-validation.")] = 5,
    fields: options.TopicFields = "title",
    renumber: options.Renumber = False,
    model: options.Model = None,
    parameters: options.Parameters = None,
    layers: options.Layers = None,
    steps: options.Steps = None,
    weights: options.Weights = None,
    ranking: options.RankingFile = None,
) -> None:
    """Refit the weights of the layers and steps on your own judgements, with cross-validation."""
    from ...eval import read_qrels, read_topics, tune
    from ...search import Searcher

    start = options.ranking_of(ranking, model, parameters, layers, steps, weights)
    queries = read_topics(topics, options.names(fields), renumber=renumber)
    with progress("Folds", folds) as advance:
        found = tune(Searcher(index), queries, read_qrels(qrels), ranking=start, folds=folds, progress=advance)
    found.ranking.save(output)
    print(", ".join(f"{name} {weight:g}" for name, weight in found.ranking.weights.items()))
    print(
        f"nDCG@10 on {found.topics} held-out topics: {found.before:.4f} before, {found.after:.4f} after"
        f" (p {found.p_value:.3f})."
    )
    if found.after <= found.before:
        print(f"Tuning did not help here: the weights that it started from are the safer choice than {output}.")
    else:
        print(f"Use them with --ranking {output}.")
