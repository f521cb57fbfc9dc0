"""Learns the preferences from annotated texts, as the rest of the pipeline analyses them.

python -m pesquisa.linguistics.anaphora.training LANG FILE... [--resources DIR]
"""

import argparse
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..analysis import Analysis, Column
from ..analyzer import STAGES, Analyzer
from ..errors import PesquisaError
from ..language import LANGUAGES, Language
from ..tables import write_tables
from ..tags import UPOS_NUMBER
from ..vocabulary import lower
from ._resolver import SHAPE, SIZES
from .gold import overlay, read_documents
from .model import FILE, FORMAT, THRESHOLDS
from .words import Words

EPOCHS, RATE, DROPOUT = 6, 0.05, 0.1
INERTIA = 6.0  # AdaGrad's starting sum: it keeps the weights of rare features small
_FUNCTION_WORDS = ("ADP", "DET", "PRON", "SCONJ", "CCONJ", "PUNCT", "PART", "AUX")


def _commonest(analysis: Analysis, column: Column, tags: Sequence[str], most: int) -> list[str]:
    counts: dict[str, int] = {}
    chosen = column[np.isin(analysis.upos, [UPOS_NUMBER[tag] for tag in tags])]
    for number, count in zip(*np.unique(chosen, return_counts=True), strict=True):
        word = lower(analysis.vocabulary.strings[number])
        counts[word] = counts.get(word, 0) + int(count)
    return sorted(counts, key=lambda word: (-counts[word], word))[:most]


def frequent_words(analysis: Analysis) -> dict[str, list[str]]:
    """The function words, verbs and nouns that are common enough for weights of their own."""
    half = SIZES["lemmas"] // 2
    verbs = _commonest(analysis, analysis.lemma, ("VERB", "AUX"), half)
    return {
        "words": _commonest(analysis, analysis.words.form, _FUNCTION_WORDS, SIZES["words"] - SIZES["tags"]),
        "lemmas": verbs + _commonest(analysis, analysis.lemma, ("NOUN",), half - 1),
    }


def fit(
    words: Words,
    analysis: Analysis,
    chains: Column,
    wanted: Column,
    texts: Column,
    progress: Callable[[int, int], None] | None = None,
) -> NDArray[np.float32]:
    """Weights learned from the texts with these numbers, averaged over the later passes."""
    random = np.random.default_rng(0)
    weights = random.normal(0, 0.02, SHAPE).astype(np.float32)
    weights[:2] = np.resize([0.3, -0.3], SHAPE[1])
    squares, total = np.full(SHAPE[0], INERTIA, np.float32), np.zeros(SHAPE, np.float32)
    batch = words.batch(analysis)
    for epoch in range(EPOCHS):
        batch.learn(weights, THRESHOLDS, squares, random.permutation(texts), chains, wanted, RATE, DROPOUT, epoch)
        if epoch >= EPOCHS // 2:
            total += weights
        if progress:
            progress(epoch + 1, EPOCHS)
    total[squares == np.float32(INERTIA)] = 0  # features that never occurred
    return total / np.float32(EPOCHS - EPOCHS // 2)


def train(
    lang: str, files: Sequence[Path], resources: Path | None = None, progress: Callable[[int, int], None] | None = None
) -> Path:
    """Writes the model into a resources folder, or over the shipped one, and gives its path."""
    documents = [document for file in files for document in read_documents(file, lang)]
    if not any(chain >= 0 for document in documents for chain in document.wanted.values()):
        remedy = "Give CoNLL-U files with Entity brackets in the last column, or .tsv files in the format of GAP"
        raise PesquisaError("bad-treebank", "no anaphor is annotated", remedy, ", ".join(map(str, files)))
    if resources:
        (resources / lang).mkdir(parents=True, exist_ok=True)
    language = Language(lang, resources)
    analysis = Analyzer(lang, stages=STAGES["anaphora"], resources=resources).analyze([d.text for d in documents])
    chains, wanted, _ = overlay(documents, analysis)
    frequent = frequent_words(analysis)
    texts = np.arange(len(documents), dtype=np.int32)
    weights = fit(Words(language, analysis.vocabulary, frequent), analysis, chains, wanted, texts, progress)
    scales = np.maximum(np.abs(weights).max(axis=1), 1e-6) / 127
    arrays = {"weights": np.rint(weights / scales[:, None]).astype(np.int8), "scales": scales}
    path = resources / lang / FILE if resources else language.shipped(FILE)
    write_tables(path, arrays, {"format": FORMAT, "language": lang, **frequent})
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description="Learns the preferences of anaphora resolution.")
    parser.add_argument("lang", choices=LANGUAGES)
    parser.add_argument("files", nargs="+", type=Path, help="CoNLL-U with Entity brackets, or GAP's .tsv")
    parser.add_argument("--resources", type=Path, help="write the model into this folder, not over the shipped one")
    options = parser.parse_args()
    try:
        print(
            train(
                options.lang,
                options.files,
                options.resources,
                lambda n, of: print(f"pass {n} of {of}", file=sys.stderr),
            )
        )
    except (PesquisaError, OSError) as error:
        parser.exit(2, f"{error}\n")


if __name__ == "__main__":
    main()
