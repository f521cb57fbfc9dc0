"""nDCG@10 beside Lucene's, and the fit of the default weights: python benchmarks/ranking.py DATA FOLDER [--fit]

Indexes are kept in FOLDER. With --fit, each language's weights are fitted again, starting from the shipped ones, and
written to search/rankings.json; each collection is also scored with weights fitted on the others alone.
"""

import json
import sys
import warnings
from pathlib import Path

from pesquisa.eval import evaluate, read_qrels, read_topics
from pesquisa.eval.tuning import Judged, fit_weights
from pesquisa.indexes import Index
from pesquisa.search import Ranking, Searcher, ranking

TOPICS_FITTED = 2000  # of a collection, at most


def searcher(collection: Path, folder: Path, lang: str, profile: str) -> Searcher:
    path = folder / f"{collection.name}-{profile}"
    if not path.exists():
        Index(path, profile=profile).add_files(collection / "corpus.jsonl.gz", lang=lang)
    return Searcher(path)


def ndcg(collection: Path, index: Searcher, model: str | None = None, query_lang: str | None = None) -> float:
    topics = collection.with_name(f"xquad-{query_lang}") if query_lang else collection
    run = dict(index.run(read_topics(topics / "queries.jsonl"), 10, ranking=model, query_lang=query_lang))
    return evaluate(read_qrels(collection / "qrels.txt"), run, "ndcg_cut.10", complete=True).summary["ndcg_cut_10"]


def report(home: Path, folder: Path, lucene: dict[str, dict]) -> None:
    print(
        "| collection | Lucene BM25 | light BM25 | default | light ÷ Lucene | default ÷ Lucene |\n" + "|---" * 6 + "|"
    )
    for name, about in lucene.items():
        light = ndcg(home / name, searcher(home / name, folder, about["lang"], "light"), "bm25")
        full, theirs = ndcg(home / name, searcher(home / name, folder, about["lang"], "full")), about["bm25"]["ndcg@10"]
        print(f"| {name} | {theirs:.4f} | {light:.4f} | {full:.4f} | {light / theirs:.3f} | {full / theirs:.3f} |")
    for source, target in ("en", "es"), ("es", "en"):
        collection = home / f"xquad-{target}"
        score = ndcg(collection, searcher(collection, folder, target, "full"), query_lang=source)
        print(f"{source} questions on XQuAD's {target} passages: {score:.4f}")


def fit(home: Path, folder: Path, lucene: dict[str, dict]) -> None:
    shipped = ranking.defaults()
    for lang in shipped:
        names, parts = [name for name, about in lucene.items() if about["lang"] == lang], []
        for fold, name in enumerate(names):
            qrels, topics = read_qrels(home / name / "qrels.txt"), read_topics(home / name / "queries.jsonl")
            judged = [topic for topic in topics if topic in qrels]
            chosen = {topic: topics[topic] for topic in judged[:: len(judged) // TOPICS_FITTED + 1]}
            parts.append(Judged(searcher(home / name, folder, lang, "full"), chosen, qrels, fold))
        found = fit_weights(parts, Ranking(), balanced=True)
        for name, (before, after) in zip(names, found.folds, strict=True):
            print(f"{name}: {before:.4f} with the shipped weights, {after:.4f} with those fitted on the others")
        print(lang, found.ranking.weights)
        shipped[lang]["full"]["weights"] |= found.ranking.weights
    Path(ranking.__file__).with_name("rankings.json").write_text(json.dumps(shipped, indent=1) + "\n")


if __name__ == "__main__":
    warnings.filterwarnings("ignore", ".*topics")
    collections = Path(sys.argv[1]) / "ir"
    (fit if "--fit" in sys.argv else report)(
        collections, Path(sys.argv[2]), json.loads((collections / "lucene.json").read_text())
    )
