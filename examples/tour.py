"""Index, search and evaluate the sample from Python."""

import tempfile
from pathlib import Path

from pesquisa.eval import evaluate, read_qrels, read_topics
from pesquisa.indexes import Index
from pesquisa.search import Searcher

HERE = Path(__file__).parent

with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
    Index(folder).add_files(HERE / "documents.jsonl")
    searcher = Searcher(folder)
    for hit in searcher.search("negociaciones entre ministros", k=2).hits:
        print(f"{hit.id}  {hit.score:.2f}  {hit.snippet}")
    run = dict(searcher.run(read_topics(HERE / "topics.tsv")))
    print(evaluate(read_qrels(HERE / "qrels.txt"), run, ["map", "ndcg_cut.10"]).summary)
