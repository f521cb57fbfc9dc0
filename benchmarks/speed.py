"""Indexing, querying and start-up beside bm25s, tantivy and Whoosh, on one core: python benchmarks/speed.py DATA

Pesquisa is timed as a whole command, start-up and files included. The peers are timed inside this process, on texts
already in memory and with their code already compiled. Whoosh indexes every tenth passage, and its time is scaled.
"""

import json
import os
import random
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from pesquisa.indexes import read_documents

QUERIES = 20_000


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    def once() -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return min(once() for _ in range(repeats))


def passages(data: Path) -> list[str]:
    laws = read_documents(data / "text/leyes-uy.tar.gz")
    return [part for law in laws for part in law.text.split("\n\n") if len(part.split()) >= 12]


def make_queries(texts: list[str]) -> list[str]:
    """Two to six words of one passage, so that common words are as common as in real queries."""
    chance = random.Random(1)
    pools = [words for text in texts if len(words := re.findall(r"[^\W\d]{4,}", text.lower())) >= 6]
    return [" ".join(chance.sample(words, chance.randint(2, 6))) for words in chance.choices(pools, k=QUERIES)]


def time_bm25s(texts: list[str], queries: list[str]) -> tuple[float, float]:
    import bm25s
    import Stemmer

    options = {"stopwords": "es", "stemmer": Stemmer.Stemmer("spanish"), "show_progress": False}
    engine = bm25s.BM25(backend="numba")

    def answer(part: list[str]) -> None:
        engine.retrieve(bm25s.tokenize(part, return_ids=False, **options), k=10, n_threads=1, show_progress=False)

    indexing = seconds(lambda: engine.index(bm25s.tokenize(texts, **options), show_progress=False))
    answer(queries[:10])
    return indexing, seconds(lambda: answer(queries))


def time_tantivy(texts: list[str], queries: list[str], folder: str) -> tuple[float, float]:
    import tantivy

    builder = tantivy.SchemaBuilder()
    builder.add_text_field("body", stored=True, tokenizer_name="es_stem")
    index = tantivy.Index(builder.build(), path=folder)

    def fill() -> None:
        writer = index.writer(num_threads=1)
        for text in texts:
            writer.add_document(tantivy.Document(body=text))
        writer.commit()

    indexing = seconds(fill)
    index.reload()
    searcher = index.searcher()
    return indexing, seconds(
        lambda: [searcher.search(index.parse_query(q, ["body"]), 10, count=False) for q in queries]
    )


def time_whoosh(texts: list[str], folder: str) -> float:
    from whoosh.analysis import LanguageAnalyzer
    from whoosh.fields import TEXT, Schema
    from whoosh.index import create_in

    def fill() -> None:
        with create_in(folder, Schema(body=TEXT(LanguageAnalyzer("es"), stored=True))).writer(limitmb=512) as writer:
            for text in texts[::10]:
                writer.add_document(body=text)

    return 10 * seconds(fill)


def main(data: Path, folder: Path) -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    texts = passages(data)
    queries = make_queries(texts)
    for name, items in ("documents", texts), ("many", queries), ("few", queries[: QUERIES // 10]):
        lines = (json.dumps({"_id": str(number), "text": text}) + "\n" for number, text in enumerate(items))
        (folder / f"{name}.jsonl").write_text("".join(lines))

    def command(line: str, repeats: int = 1) -> float:
        words = [str(Path(sys.executable).parent / "pesquisa"), *line.split()]
        return seconds(lambda: subprocess.run(words, cwd=folder, check=True, capture_output=True), repeats)

    light, full = (
        command(f"index documents.jsonl -i {p} --lang es --profile {p} --workers 1") for p in ("light", "full")
    )
    bm25, default = (
        command("run many.jsonl -i light -o run -k 10 --model bm25"),
        10 * command("run few.jsonl -i full -o run -k 10"),
    )
    search, numpy = (
        command("search contratos -i full", 7),
        seconds(lambda: subprocess.run([sys.executable, "-c", "import numpy"]), 7),
    )
    bm25s, tantivy = time_bm25s(texts, queries), time_tantivy(texts, queries, tempfile.mkdtemp(dir=folder))
    whoosh = time_whoosh(texts, tempfile.mkdtemp(dir=folder))
    rows = [
        ("indexing, light", light, "bm25s", bm25s[0]),
        ("indexing, light", light, "tantivy", tantivy[0]),
        ("indexing, full", full, "Whoosh", whoosh),
        ("indexing, full", full, "tantivy", tantivy[0]),
        (f"{QUERIES:,} queries, BM25", bm25, "bm25s", bm25s[1]),
        (f"{QUERIES:,} queries, BM25", bm25, "tantivy", tantivy[1]),
        (f"{QUERIES:,} queries, default", default, "the faster peer", min(bm25s[1], tantivy[1])),
        ("one `search` command", search, "`import numpy`", numpy),
    ]
    print("| job | seconds | peer | its seconds | our speed over its |\n|---|---|---|---|---|")
    for job, ours, peer, theirs in rows:
        print(f"| {job} | {ours:.2f} | {peer} | {theirs:.2f} | {theirs / ours:.2f} |")
    size = sum(len(text.encode()) for text in texts)
    shares = [sum(path.stat().st_size for path in (folder / name).iterdir()) / size for name in ("light", "full")]
    print(f"\n{len(texts):,} passages, {size / 1e6:.1f} MB. Indexes: {shares[0]:.2f} and {shares[1]:.2f} times that.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]), Path(scratch))
