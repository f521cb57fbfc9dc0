"""Learns the model of names from texts in which they are marked."""

from collections.abc import Callable, Iterable
from os import PathLike
from pathlib import Path
from random import Random
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..analysis import Analysis, Tokens
from ..errors import PesquisaError
from ..language import Language
from ..tables import write_tables
from ..vocabulary import Vocabulary
from ._crf import Batch, Learner
from .augmentation import Inventor, careless, recased
from .corpora import MAYBE_MISC, UNKNOWN, Example, read_texts
from .features import ANY_LABEL, ATTRIBUTES, FIRST, INNER, LAST, ONLY, Describer
from .gazetteer import LABELS
from .stage import FORMAT, MODEL

# A feature joins attributes with `+`. `@` names another word: by its offset, or by its place in the run of capitals.
_TEMPLATES = """
    mode+case  word  word+case  pattern  prefix+case  suffix2+case  suffix3+case  suffix4+caseless
    cluster  cluster+case  tags+case
    capitals+case+mode  capitals+frequency+caseless  cues+case  kind+run  listed+case  elsewhere+case  memory+run
    memory+case  run+mode  run+cues  word@-1  word@1  word@-2  word@2  cluster@-1  cluster@1  cues@-1+case  cues@1+case
    kind@-1+case  kind@1+case  listed@1  word@-1+word+case  word+word@1+case  case@-1+case+case@1  case+case@1+case@2
    kind@-1+kind  kind+kind@1  kind@-2+kind@-1  kind@1+kind@2  word@-1+case@-2+case  capitals@-1+capitals+caseless
    capitals+capitals@1+caseless  word@before  word@after  cluster@before  word@head  cues@head+run  cues@tail+run
    word@tail  cluster@tail  cluster@head  kind@head+kind+case@1
"""
_LEARNING_SLOTS, _KEPT_SLOTS, _WAYS = 1 << 21, 160_000, 4
_ROUNDS, _FINAL_ROUNDS = 8, 2
_RATE, _DROPOUT = 0.15, 0.3
_RENAMED = 0.3
_INVENTED = 0.1  # texts made up for each real sentence
ROUNDS = _ROUNDS + _FINAL_ROUNDS


def train(
    paths: Iterable[str | PathLike[str]],
    language: Language | str,
    output: str | PathLike[str],
    progress: Callable[[int], None] | None = None,
) -> Path:
    """Writes the model into the resources folder `output` and returns its path. `progress` counts to `ROUNDS`."""
    language = Language(language) if isinstance(language, str) else language
    texts = [text for path in paths for text in read_texts(path)]
    if not texts:
        raise PesquisaError("bad-treebank", "there is nothing to learn from", "Give a CoNLL-U or IOB file")
    path = Path(output) / language.code / MODEL
    path.parent.mkdir(parents=True, exist_ok=True)
    write_tables(path, *fit(texts, language, progress))
    return path


def fit(
    texts: list[list[Example]], language: Language, progress: Callable[[int], None] | None = None
) -> tuple[dict[str, NDArray[Any]], dict[str, Any]]:
    """Learns with every feature, keeps the strongest, and lets those make up for the rest."""
    random, vocabulary = Random(0), Vocabulary()
    inventor, describer = Inventor(language, random, texts), Describer(language, vocabulary)
    texts = [[inventor.harmonised(example) for example in text] for text in texts]
    templates, moves = _templates(), _moves()
    slots = min(_LEARNING_SLOTS, 256 * sum(len(example.words) for text in texts for example in text))
    keys, weights = np.zeros(slots, np.uint32), np.zeros((slots, 16), np.float32)
    learner = Learner(templates, keys, weights, moves, _RATE, _DROPOUT, True)
    for number in range(ROUNDS):
        if number == _ROUNDS:
            keys, weights = _strongest(keys, weights)
            learner = Learner(templates, keys, weights, moves, _RATE / 5, _DROPOUT, False)
        invented = [inventor.text() for _ in range(int(_INVENTED * sum(map(len, texts))))]
        lessons = [inventor.renamed(text, _RENAMED) if number % 2 else text for text in texts] + invented
        lessons = [careless(text, random) if random.random() < 0.5 else text for text in lessons]
        lessons += [recased(text, random) for text in lessons]
        order = np.random.default_rng(number).permutation(len(lessons)).astype(np.int32)
        learner.learn(_batch(lessons, language, vocabulary, describer), order)
        if progress:
            progress(1)
    scale = float(np.abs(weights).max()) / 127 or 1.0
    arrays = {"templates": templates, "keys": keys, "weights": np.rint(weights / scale).astype(np.int8), "moves": moves}
    return arrays, {"format": FORMAT, "scale": scale * (1 - _DROPOUT)}


def _templates() -> NDArray[np.int32]:
    features = _TEMPLATES.split()
    table = np.full((len(features), 3, 3), -1, np.int32)
    for row, feature in zip(table, features, strict=True):
        for number, part in enumerate(feature.split("+")):
            attribute, _, where = part.partition("@")
            offset, pointer = (0, ATTRIBUTES.index(where)) if where.isalpha() else (int(where or 0), 0)
            row[number] = ATTRIBUTES.index(attribute), offset, pointer
    return table


def _moves() -> NDArray[np.float32]:
    """The score of each label after each other: 0 to begin with, or far below if it cannot follow."""
    kind, part = np.divmod(np.arange(17) - 1, 4)  # so "outside" counts as an only word
    closes, opens = np.isin(part, (LAST, ONLY)), np.isin(part, (FIRST, ONLY))
    possible = np.outer(closes, opens) | (np.outer(~closes, ~opens) & (kind[:, None] == kind))
    return np.where(possible, 0, -1e9).astype(np.float32)


def _strongest(keys: NDArray[np.uint32], weights: NDArray[np.float32]) -> tuple[NDArray[Any], NDArray[Any]]:
    """A smaller table, each of whose buckets holds the strongest of the features that fall in it."""
    used = np.flatnonzero(keys)
    slots = min(_KEPT_SLOTS, _WAYS * (len(used) + 1))
    bucket = (keys[used].astype(np.uint64) * np.uint64(slots // _WAYS) >> np.uint64(32)).astype(np.int64)
    order = np.lexsort((-np.linalg.norm(weights[used], axis=1), bucket))
    used, bucket = used[order], bucket[order]
    way = np.arange(len(used)) - np.searchsorted(bucket, bucket) + (bucket == 0)  # slot 0 stays empty
    used, slot = used[way < _WAYS], (bucket * _WAYS + way)[way < _WAYS]
    kept_keys, kept_weights = np.zeros(slots, np.uint32), np.zeros((slots, 16), np.float32)
    kept_keys[slot], kept_weights[slot] = keys[used], weights[used]
    return kept_keys, kept_weights


def _labels(example: Example) -> list[int]:
    """The labels that each word may have, as bits."""
    allowed = [1] * len(example.words)
    for start, end, label in example.names:
        if label in (UNKNOWN, MAYBE_MISC):
            allowed[start] = ANY_LABEL if label == UNKNOWN else 1 | 15 << 1 + 4 * LABELS.index("MISC")
        else:
            parts = [FIRST, *[INNER] * (end - start - 2), LAST] if end - start > 1 else [ONLY]
            allowed[start:end] = [2 << 4 * LABELS.index(label) + part for part in parts]
    return allowed


def laid_out(texts: list[list[Example]], language: Language, vocabulary: Vocabulary) -> Analysis:
    """The texts as segmented ones, with a space between tokens."""
    written, forms, lengths, sentences, documents = [], [], [], [0], [0]
    for text in texts:
        tokens = []
        for words, _, fused in text:
            spelled = list(words)
            for start, end, form in fused:
                spelled[start:end] = [form, *[""] * (end - start - 1)]
            tokens += spelled
            forms += words
            sentences.append(len(forms))
        lengths += map(len, tokens)
        written.append(" ".join(filter(None, tokens)))
        documents.append(len(forms))
    length, bounds = np.array(lengths), np.array(documents, np.int32)
    after = np.cumsum(length + (length > 0))
    end = after - 1 - np.repeat(np.append(0, after)[bounds[:-1]], np.diff(bounds))
    start = end - length[np.maximum.accumulate(np.arange(len(length)) * (length > 0))]
    words = Tokens(bounds, start.astype(np.int32), end.astype(np.int32), vocabulary.numbers(forms))
    tokens = Tokens(*vocabulary.tokenize(written))
    return Analysis(language.code, written, vocabulary, tokens, words, sentences=np.array(sentences, np.int32))


def _batch(texts: list[list[Example]], language: Language, vocabulary: Vocabulary, describer: Describer) -> Batch:
    analysis = laid_out(texts, language, vocabulary)
    allowed = np.array([bits for text in texts for example in text for bits in _labels(example)], np.uint32)
    return describer.batch(analysis, allowed)
