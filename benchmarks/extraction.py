"""Extraction, analysis included, beside Whoosh's indexing of the same texts: python benchmarks/extraction.py DATA

Both run in this process, on one core, on texts already in memory, and are timed in CPU seconds. Ours includes loading
the pack and the models and writing JSON Lines; Whoosh's includes stemming, storing and its commit.
"""

import os
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from itertools import islice
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from whoosh.analysis import LanguageAnalyzer
from whoosh.fields import TEXT, Schema
from whoosh.index import create_in

from pesquisa.extraction import run_extraction
from pesquisa.indexes import Document, read_documents

MOST_DOCUMENTS = 3000
JOBS = [
    ("incidents", "en", "MUC-4", "extraction/muc4/train.jsonl.gz"),
    ("acquisitions", "en", "Reuters", "text/reuters21578/*.sgm.gz"),
    ("incidents", "es", "Spanish news", "text/es-news.jsonl.gz"),
    ("acquisitions", "es", "Spanish news", "text/es-news.jsonl.gz"),
]


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def index_with_whoosh(documents: list[Document], lang: str, folder: str) -> None:
    with create_in(folder, Schema(body=TEXT(LanguageAnalyzer(lang), stored=True))).writer(limitmb=512) as writer:
        for document in documents:
            writer.add_document(body=document.text)


def main(data: Path) -> None:
    print("| pack | texts | words | our words/s | Whoosh's | ratio |\n|---|---|---|---|---|---|")
    for pack, lang, name, source in JOBS:
        documents = list(islice(read_documents(data / source), MOST_DOCUMENTS))
        words = sum(len(document.text.split()) for document in documents)
        with tempfile.TemporaryDirectory() as folder:
            ours = seconds(partial(run_extraction, documents, pack, lang, Path(folder, "found.jsonl")))
            theirs = seconds(partial(index_with_whoosh, documents, lang, folder))
        speeds = f"{round(words / ours, -3):,.0f} | {round(words / theirs, -3):,.0f} | {theirs / ours:.2f}"
        print(f"| `{pack}` | {name} | {words:,} | {speeds} |", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
