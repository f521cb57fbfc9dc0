"""Measures names from raw text: exact spans and labels of people, organisations and places, however it is typed.

    python benchmarks/names.py DATA [RESOURCES]

RESOURCES is a folder that `pesquisa train --component names` wrote. Speed is in CPU time, on one core.
"""

import sys
import time
from pathlib import Path

from speed import passages
from tagging import BATCH, TYPING

from pesquisa.linguistics import Analyzer
from pesquisa.linguistics.names.corpora import read_texts
from pesquisa.linguistics.names.stage import Stage
from pesquisa.linguistics.tags import ENTITIES
from pesquisa.linguistics.textfiles import open_text

SETS = {"es": "es_ancora/eval.conllu.gz", "en": "en_uner_ewt/eval.iob2.gz"}
LABELS = ("PER", "ORG", "LOC")

Names = set[tuple[int, int, int, str]]  # text, start, end, label


def gold(path: Path) -> tuple[list[str], Names]:
    """The texts as they were written, from the file's `# text` lines, and their names."""
    with open_text(path) as file:
        written = iter([line.partition("=")[2].strip() for line in file if line.startswith("# text =")])
    texts, wanted = [], set()
    for number, examples in enumerate(read_texts(path)):
        text = ""
        for words, names, fused in examples:
            at, text, places = len(text), f"{text}{next(written)} ", []
            tokens = {start: (end - start, form) for start, end, form in fused}
            while len(places) < len(words):
                size, form = tokens.get(len(places), (1, words[len(places)]))
                start = max(text.find(form, at), at)
                at = start + len(form)
                places += [(start, at)] * size
            wanted |= {(number, places[a][0], places[b - 1][1], label) for a, b, label in names if label in LABELS}
        texts.append(text)
    return texts, wanted


def recognised(analyzer: Analyzer, texts: list[str]) -> Names:
    analysis = analyzer.analyze(texts)
    words, names = analysis.words, analysis.names
    columns = words.owners()[names.start], words.start[names.start], words.end[names.end - 1], names.label
    found = zip(*(column.tolist() for column in columns), strict=True)
    return {(text, start, end, ENTITIES[label]) for text, start, end, label in found if ENTITIES[label] in LABELS}


def accuracy(data: Path, resources: str | None) -> None:
    for lang, name in SETS.items():
        texts, wanted = gold(data / "treebanks" / name)
        analyzer = Analyzer(lang, stages=["names"], resources=resources)
        print(f"{name:26}{'precision':>10}{'recall':>10}{'F1':>10}")
        for label, retype in TYPING.items():
            found = recognised(analyzer, [retype(text) for text in texts])
            sizes = len(found), len(wanted), (len(found) + len(wanted)) / 2
            print(f"  {label:24}" + "".join(f"{100 * len(found & wanted) / size:10.1f}" for size in sizes))


def speed(data: Path, resources: str | None) -> None:
    texts, seconds = passages(data), 0.0
    analyzer = Analyzer("es", stages=["segmentation"], resources=resources)
    stage = Stage(analyzer.language, analyzer.analyze("").vocabulary)
    for at in range(0, len(texts), BATCH):
        analysis = analyzer.analyze(texts[at : at + BATCH])
        start = time.process_time()
        stage(analysis)
        seconds += time.process_time() - start
    print(f"names alone: {sum(len(text.split()) for text in texts) / seconds:,.0f} words/s on {len(texts):,} passages")


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    for measure in accuracy, speed:
        measure(Path(sys.argv[1]), (sys.argv[2:] or [None])[0])
