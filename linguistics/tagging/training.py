"""Builds a tagging model from treebanks."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from os import PathLike
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..analysis import Column
from ..analyzer import Analyzer
from ..errors import PesquisaError
from ..language import Language
from ..lexicon import Lexicon
from ..tables import write_tables
from ..tags import UPOS
from ..vocabulary import Vocabulary, lower, ragged
from ._kernels import hashes
from .counting import Counts, Entry
from .dictionary import Dictionary
from .examples import read_examples
from .hmm import ITERATIONS, baum_welch
from .homographs import Homographs
from .model import FILE, FORMAT, Parameters, tagger_class
from .readings import EPOCHS, Candidates, train_choices
from .variation import Line, variations
from .words import Batch, WordTypes

_FOLDS = 8
_LONGEST_RUN = 40  # sentences that stay in one fold, so that a document's own words are as new as they will be in use
_UNKNOWN = len(UPOS)


class Material(NamedTuple):
    """Training sentences as the tagger will meet new ones: each described by a dictionary that was made without it."""

    batch: Batch
    gold: NDArray[np.uint8]  # past the last tag if the word is not to be learned from
    original: NDArray[np.bool_]  # of each sentence: it is the treebank's, not a variant
    halves: NDArray[np.bool_]  # of each sentence: which of two unrelated halves it is in
    upos: NDArray[np.uint8]
    candidates: NDArray[np.uint32]
    ranges: NDArray[np.int32]
    choices: Column


def train(
    paths: Sequence[str | PathLike[str]],
    language: Language | str,
    output: str | PathLike[str],
    progress: Callable[[int], None] | None = None,
    *,
    algorithm: str = "perceptron",
    untagged: Sequence[str] = (),
) -> Path:
    """Learns from CoNLL-U files and writes the model, whose path it returns, into the resources folder `output`.

    The `hmm` algorithm goes on to learn from the texts in `untagged`. `progress` counts up to `steps`.
    """
    language = Language(language) if isinstance(language, str) else language
    tagger, advance = tagger_class(algorithm), progress or (lambda _: None)
    if untagged and algorithm != "hmm":
        raise PesquisaError("bad-option", f"the {algorithm} tagger cannot learn from untagged text", "Use hmm")
    lines, lexicon = read_examples(paths, language), Lexicon(language)
    if not any(word.reliable for line in lines for word in line):
        remedy = "Give CoNLL-U files that have the UPOS column filled in"
        raise PesquisaError("bad-treebank", "no word has a part of speech", remedy, ", ".join(map(str, paths)))
    target = Path(output, language.code, FILE)
    target.parent.mkdir(parents=True, exist_ok=True)
    (arrays, meta), material = prepare(lines, lexicon, advance)
    learned, settings = tagger.train(material, advance)
    if untagged:
        learned, settings = baum_welch((learned, settings), _untagged(untagged, lexicon, (arrays, meta)), advance)
    arrays |= learned | train_choices(material, advance)
    write_tables(
        target, arrays, {"format": FORMAT, "language": language.code, "algorithm": algorithm} | meta | settings
    )
    return target


def steps(algorithm: str, untagged: bool = False) -> int:
    return _FOLDS + tagger_class(algorithm).STEPS + ITERATIONS * untagged + EPOCHS


def _untagged(texts: Sequence[str], lexicon: Lexicon, dictionary: Parameters) -> Batch:
    language = lexicon.language
    analysis = Analyzer(language.code, stages=["segmentation"], resources=language.resources).analyze(texts)
    if not len(words := analysis.words):
        raise PesquisaError("bad-option", "the untagged text has no words", "Give some text, or leave it out")
    types = WordTypes(lexicon, Dictionary(*dictionary), analysis.vocabulary)
    return types.batch(words.form, analysis.sentences, words.documents)


def prepare(lines: Sequence[Line], lexicon: Lexicon, advance: Callable[[int], None]) -> tuple[Parameters, Material]:
    """The dictionary of all the lines, and the material to learn weights from."""
    run = min(max(len(lines) // (4 * _FOLDS), 1), _LONGEST_RUN)
    folds = [[line for at, line in enumerate(lines) if at // run % _FOLDS == fold] for fold in range(_FOLDS)]
    found = [Counter(_entries(fold)) for fold in folds]
    entries = sorted(set().union(*found))
    counts, times = Counts(entries), np.array([[fold.get(entry, 0) for entry in entries] for fold in found])
    random, homographs, parts = Random(0), Homographs(lines, lexicon), []
    for number, fold in enumerate(folds):
        if fold:
            others = Dictionary(counts.arrays(times.sum(axis=0) - times[number]), counts.meta)
            groups = [[*variations(line, random), *homographs.examples(line, random)] for line in fold]
            parts.append(_material(groups, lexicon, others, number % 2 == 0))
        advance(1)
    return (counts.arrays(times.sum(axis=0)), counts.meta), _joined(parts)


def _entries(lines: Sequence[Line]) -> Iterator[Entry]:
    return ((lower(w.form), w.upos, w.feats, w.lemma) for line in lines for w in line if w.reliable)


def _material(groups: list[list[Line]], lexicon: Lexicon, dictionary: Dictionary, half: bool) -> Material:
    lines = [line for group in groups for line in group]
    forms, tags, feats, lemmas, reliable = zip(*(word for line in lines for word in line), strict=True)
    vocabulary = Vocabulary()
    types = WordTypes(lexicon, dictionary, vocabulary)
    sentences = np.cumsum([0, *map(len, lines)]).astype(np.int32)
    batch, upos = types.batch(vocabulary.numbers(forms), sentences, sentences), np.array(tags, np.uint8)
    candidates = Candidates(types)
    ranges = candidates.ranges(batch.rows, upos)
    choices = _nearest(candidates, ranges, np.array(feats, np.uint64), hashes(list(lemmas)))
    return Material(
        batch,
        np.where(reliable, upos, np.uint8(_UNKNOWN)),
        np.array([at == 0 for group in groups for at in range(len(group))]),
        np.full(len(lines), half),
        upos,
        candidates.table.array,
        ranges,
        np.where(reliable, choices, np.int32(-1)),
    )


def _nearest(candidates: Candidates, ranges: NDArray[np.int32], feats: NDArray[Any], lemmas: NDArray[Any]) -> Column:
    """Of each word's candidates with the right lemma, the one with the fewest wrong features; -1 if there is none."""
    places, owners = ragged(*ranges.T), np.repeat(np.arange(len(ranges)), ranges[:, 1])
    differences = candidates.feats.array[places] ^ feats[owners]
    wrong = np.unpackbits(differences.view(np.uint8)).reshape(-1, 64).sum(axis=1)
    misspelled = hashes(candidates.lemmas)[places] != lemmas[owners]
    best = np.lexsort((wrong, misspelled, owners))[np.cumsum(ranges[:, 1]) - ranges[:, 1]]
    return np.where(misspelled[best], -1, places[best]).astype(np.int32)


def _joined(parts: list[Material]) -> Material:
    types = words = candidates = 0
    batches, rest = [], []
    for part in parts:
        batch = part.batch
        batches.append(batch._replace(rows=batch.rows + types, sentences=batch.sentences[1:] + words))
        ranges = part.ranges + np.array([candidates, 0], np.int32)
        rest.append(part._replace(ranges=ranges, choices=part.choices + np.int32(candidates) * (part.choices >= 0))[1:])
        types, words, candidates = types + len(batch.types), words + len(batch.rows), candidates + len(part.candidates)
    batch = Batch(*map(np.concatenate, zip(*batches, strict=True)))
    batch = batch._replace(sentences=np.insert(batch.sentences, 0, 0))
    return Material(batch, *map(np.concatenate, zip(*rest, strict=True)))
