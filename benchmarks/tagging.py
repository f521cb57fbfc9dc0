"""Measures tagging: accuracy from raw text however it is typed, and speed beside Whoosh's indexing.

    python benchmarks/tagging.py accuracy DATA [RESOURCES]
    python benchmarks/tagging.py speed DATA [RESOURCES]

RESOURCES is a folder that `pesquisa train` wrote. Speed is in CPU time, on one core.
"""

import sys
import tempfile
import time
from collections.abc import Callable
from itertools import groupby, pairwise
from pathlib import Path

from speed import passages

from pesquisa.linguistics import Analysis, Analyzer
from pesquisa.linguistics.tagging.variation import unaccented
from pesquisa.linguistics.tags import UPOS
from pesquisa.linguistics.treebank import gold_analysis, read_conllu
from pesquisa.linguistics.vocabulary import is_word, lower

TREEBANKS = ("es_ancora_ud", "es_gsd", "en_ewt")
TYPING: dict[str, Callable[[str], str]] = {
    "as written": str,
    "ALL CAPS": lambda text: "".join(c.upper() if len(c.upper()) == 1 else c for c in text),
    "lower case": lambda text: "".join(c.lower()[0] for c in text),
    "no accents": lambda text: "".join(plain if len(plain := unaccented(c)) == 1 else c for c in text),
    "ALL CAPS, no accents": lambda text: TYPING["ALL CAPS"](TYPING["no accents"](text)),
}
NOMINAL = ("NOUN", "PROPN", "ADJ")
BATCH = 2_000

Words = dict[tuple[int, int, int, int], tuple[str, int, str]]  # text, start, end and rank in the token: the reading


def readings(analysis: Analysis) -> Words:
    """Treebanks give `do` and `n't` the offsets of `don't`, so words that spell their token are given their own."""
    words, strings, found = analysis.words, analysis.vocabulary.strings, {}
    columns = (words.owners(), words.start, words.end, words.form, analysis.upos, analysis.feats, analysis.lemma)
    rows = zip(*(column.tolist() for column in columns), strict=True)
    for (text, start, end), group in groupby(rows, lambda row: row[:3]):
        token = [(len(strings[form]), (UPOS[u], feats, lower(strings[lemma]))) for *_, form, u, feats, lemma in group]
        spelled = sum(size for size, _ in token) == end - start
        for rank, (size, reading) in enumerate(token):
            found[(text, start, start + size, 0) if spelled else (text, start, end, rank)] = reading
            start += size * spelled
    return found


def queries(gold: Analysis) -> tuple[list[str], Words]:
    """Every run of three whole words that begins and ends with a noun, name or adjective, in lower case."""
    words, texts, wanted = list(readings(gold).items()), [], {}
    opening = set(gold.sentences.tolist())
    for at in range(len(words) - 2):
        places, found = zip(*words[at : at + 3], strict=True)
        forms = [gold.texts[text][start:end].lower() for text, start, end, _ in places]
        whole = all(left[2] < right[1] for left, right in pairwise(places)) and all(map(is_word, forms))
        if whole and found[0][0] in NOMINAL and found[2][0] in NOMINAL and opening.isdisjoint((at + 1, at + 2)):
            start = 0
            for form, reading in zip(forms, found, strict=True):
                wanted[len(texts), start, start + len(form), 0] = reading
                start += len(form) + 1
            texts.append(" ".join(forms))
    return texts, wanted


def f1_scores(found: Words, wanted: Words) -> str:
    pairs = [(found[place], wanted[place]) for place in found.keys() & wanted.keys()]
    right = [sum(ours[column] == gold[column] for ours, gold in pairs) for column in range(3)]
    return "".join(f"{200 * count / (len(found) + len(wanted)):10.2f}" for count in right)


def accuracy(data: Path, resources: str | None) -> None:
    for name in TREEBANKS:
        gold = gold_analysis(read_conllu(data / "treebanks" / name / "eval.conllu.gz"), name[:2])
        analyzer, wanted = Analyzer(name[:2], stages=["tagging"], resources=resources), readings(gold)
        print(f"{name:24}{'UPOS':>10}{'features':>10}{'lemma':>10}")
        for label, retype in TYPING.items():
            print(f"  {label:22}{f1_scores(readings(analyzer.analyze([retype(t) for t in gold.texts])), wanted)}")
        texts, wanted = queries(gold)
        print(f"  {'three-word queries':22}{f1_scores(readings(analyzer.analyze(texts)), wanted)}")


def speed(data: Path, resources: str | None) -> None:
    from whoosh import analysis, fields, index

    texts = passages(data)
    start = time.process_time()
    analyzer = Analyzer("es", stages=["tagging"], resources=resources)
    for at in range(0, len(texts), BATCH):
        analyzer.analyze(texts[at : at + BATCH])
    ours = sum(len(text.split()) for text in texts) / (time.process_time() - start)

    sample = texts[::10]
    with tempfile.TemporaryDirectory() as folder:
        start = time.process_time()
        schema = fields.Schema(text=fields.TEXT(analysis.LanguageAnalyzer("es"), stored=True))
        with index.create_in(folder, schema).writer(limitmb=512) as writer:
            for text in sample:
                writer.add_document(text=text)
        theirs = sum(len(text.split()) for text in sample) / (time.process_time() - start)
    print(f"segmentation, tagging and lemmas  {ours:10,.0f} words/s on {len(texts):,} passages")
    print(f"Whoosh's indexing                 {theirs:10,.0f} words/s on a tenth of them")
    print(f"ratio                             {ours / theirs:10.1f}")


if __name__ == "__main__":
    if len(sys.argv) not in (3, 4) or sys.argv[1] not in ("accuracy", "speed"):
        sys.exit(__doc__)
    {"accuracy": accuracy, "speed": speed}[sys.argv[1]](Path(sys.argv[2]), (sys.argv[3:] or [None])[0])
