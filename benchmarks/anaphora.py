"""Measures anaphora resolution from raw text, on AnCora and GAP, and the stage's speed.

    python benchmarks/anaphora.py DATA [RESOURCES]

RESOURCES is a folder with models of your own. Speed is in CPU time, on one core.
"""

import sys
import time
from pathlib import Path

from speed import passages
from tagging import BATCH

from pesquisa.linguistics import Analyzer
from pesquisa.linguistics.analyzer import STAGES
from pesquisa.linguistics.anaphora.gold import read_documents
from pesquisa.linguistics.anaphora.scoring import score_gap, score_links
from pesquisa.linguistics.anaphora.stage import Stage


def accuracy(data: Path, resources: Path | None) -> None:
    print("| Anaphor | Cases | Precision | Recall | F1 |\n|---|--:|--:|--:|--:|")
    for lang, name in ("es", "es_ancora/eval.conllu.gz"), ("en", "en_gap/eval.tsv.gz"):
        documents = read_documents(data / "treebanks" / name, lang)
        analysis = Analyzer(lang, stages=["anaphora"], resources=resources).analyze([d.text for d in documents])
        scores = score_links(documents, analysis) if lang == "es" else {"GAP": score_gap(documents, analysis)}
        for kind, score in scores.items():
            print(f"| {lang} {kind} | {score.wanted} | {score.precision:.1f} | {score.recall:.1f} | {score.f1:.1f} |")


def speed(texts: list[str], resources: Path | None) -> None:
    analyzer = Analyzer("es", stages=STAGES["anaphora"], resources=resources)
    stage = Stage(analyzer.language, analyzer.analyze([]).vocabulary)
    words, seconds = 0, 0.0
    for first in range(0, len(texts), BATCH):
        analysis = analyzer.analyze(texts[first : first + BATCH])
        started = time.process_time()
        stage(analysis)
        words, seconds = words + len(analysis.words), seconds + time.process_time() - started
    print(f"\n{words:,} words in {seconds:.2f} CPU seconds")


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    folder, own = Path(sys.argv[1]), Path(sys.argv[2]) if sys.argv[2:] else None
    accuracy(folder, own)
    speed(list(passages(folder)), own)
