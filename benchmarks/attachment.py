"""Rebuilds what the attachment stage ships with, from the training sets: its settings, and then its combinations.

    python benchmarks/attachment.py DATA

The settings are a conditional logistic regression of the treebank's head on the cues. The combinations are a fixed
term in it, learned from other folds so that they are no surer than they will be on new text.
"""

import re
import sys
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
from combinations import correct
from scipy.optimize import minimize

from pesquisa.indexes import read_documents
from pesquisa.linguistics import Analyzer
from pesquisa.linguistics.anaphora import gold as coreference
from pesquisa.linguistics.language import LANGUAGES, Language
from pesquisa.linguistics.parsing import Combinations, Tree, read_trees
from pesquisa.linguistics.parsing.combinations.groups import Groups
from pesquisa.linguistics.parsing.combinations.learning import batch_of, learn_batches
from pesquisa.linguistics.parsing.combinations.stage import Stage, settings_of
from pesquisa.linguistics.parsing.combinations.table import FILE, Array, Numbering
from pesquisa.linguistics.senses.markup import read_xml
from pesquisa.linguistics.tags import UPOS_NUMBER
from pesquisa.linguistics.treebank import Sentence, gold_analysis, read_conllu

FOLDS, ROUNDS = 4, 5
TREEBANKS = {"es": ["es_ancora"], "en": ["en_ewt", "en_gum"]}
Fold = tuple[Groups, Array]  # and which of its candidates are the treebank's heads


def sentences_of(data: Path, lang: str) -> list[Sentence]:
    return [found for name in TREEBANKS[lang] for found in read_conllu(data / "treebanks" / name / "train.conllu.gz")]


def training_texts(data: Path, lang: str) -> Iterator[str]:
    yield from (sentence.text for sentence in sentences_of(data, lang))
    if lang == "en":
        yield from (text.text for text in coreference.read_documents(data / "treebanks/en_gap/train.tsv.gz", lang))
        yield from (text.text for text in read_documents(data / "extraction/muc4/train.jsonl.gz"))
        for path in sorted(data.glob("senses/semcor/*.data.xml.gz")):
            words = ("\n" if part.tag == "sentence" else part.text.strip() for part in read_xml(path, "bad-senses"))
            yield from " ".join(words).replace("_", " ").split("\n")


def english(sentences: list[Sentence]) -> Fold:
    gold = gold_analysis([replace(sentence, document=str(n)) for n, sentence in enumerate(sentences)], "en")
    groups = Groups(Analyzer("en", stages=["syntax"]).analyze(gold.texts))
    return groups, correct(groups, sentences, gold.words.documents, gold.words.start)


def spanish(trees: list[Tree]) -> Fold:
    """In AnCora a preposition is the head of its phrase, and one inside a name is part of a single word."""
    texts = [" ".join(leaf.text for leaf in tree.leaves()).replace("_", " ") for tree in trees]
    groups = Groups(Analyzer("es", stages=["syntax"]).analyze(texts))
    words, chunks = groups.analysis.words, groups.analysis.chunks
    markers, wanted = chunks.start[groups.marker], []
    for text, offset in zip(words.owners()[markers], words.start[markers], strict=True):
        links = trees[text].dependencies()
        starts = np.cumsum([0, *(len(link.dependent.text) + 1 for link in links)])
        head = links[at := starts.searchsorted(offset, "right") - 1].head
        wanted.append(starts[at] if starts[at] < offset else starts[head.start] if head else -1)
    heads, places = groups.chunk[groups.head], np.array(wanted)[groups.row]
    return groups, (words.start[chunks.start[heads]] <= places) & (places < words.end[chunks.end[heads] - 1])


def fitted(folds: list[Fold], cues: list[Array], offsets: list[Array]) -> Array:
    """A group counts if it makes a pair, and its right head is a candidate or it may be left loose."""

    def loss(weights: Array) -> tuple[float, Array]:
        total, gradient = weights @ weights, 2 * weights
        for (groups, right), values, offset in zip(folds, cues, offsets, strict=True):
            row, scores = groups.row, np.exp(np.clip(values @ weights + offset, -30, 30))
            found = np.bincount(row, right) > 0
            is_noun = np.isin(
                groups.analysis.upos[groups.word[groups.phrase]], [UPOS_NUMBER["NOUN"], UPOS_NUMBER["PROPN"]]
            )
            counted = is_noun & (found | groups.loose)
            every, good = np.bincount(row, scores) + groups.loose, np.bincount(row, scores * right) + ~found
            total += np.log(every / good)[counted].sum()
            gradient += (counted[row] * scores * (1 / every[row] - right / good[row])) @ values
        return total, gradient

    return minimize(loss, np.zeros(cues[0].shape[1]), jac=True, method="L-BFGS-B").x


def settings(folds: list[Fold], lang: str) -> dict[str, float]:
    named = [groups.cues(settings_of(lang)["genitive"]) for groups, _ in folds]
    cues = [np.column_stack(list(values.values())).astype(float) for values in named]
    weights = fitted(folds, cues, [np.zeros(len(values)) for values in cues])
    for _ in range(2):
        words, offsets = Numbering(), []
        batches = [batch_of(groups, values @ weights, words) for (groups, _), values in zip(folds, cues, strict=True)]
        for held, (groups, _) in enumerate(folds):
            table = learn_batches(batches[:held] + batches[held + 1 :], list(words), lang, ROUNDS)
            offsets.append(Stage(Language(lang), groups.analysis.vocabulary, table).weights(groups))
        weights = fitted(folds, cues, offsets)
    return dict(zip(named[0], weights.tolist(), strict=True))


def main(data: Path) -> None:
    for lang in LANGUAGES:
        if lang == "es":
            read, sentences = spanish, list(read_trees(data / "treebanks/es_ancora/xml-train.tar.gz"))
        else:
            read, sentences = english, sentences_of(data, lang)
        cuts = np.linspace(0, len(sentences), FOLDS + 1, dtype=int)
        text = (path := Language(lang).shipped("attachment.txt")).read_text("utf-8")
        for name, value in settings([read(sentences[start:end]) for start, end in pairwise(cuts)], lang).items():
            text = re.sub(rf"(?m)^{name} +\S+", f"{name}{value:{24 - len(name)}.1f}", text)
        path.write_text(text, "utf-8")
        settings_of.cache_clear()
        Combinations.learn(training_texts(data, lang), lang).save(Language(lang).shipped(FILE))
        print(f"Wrote {path} and {FILE} beside it", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1])) if len(sys.argv) == 2 else sys.exit(__doc__)
