"""Trains the supervised model on English sense-tagged text, for English or, by projection, for Spanish."""

import warnings
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...analysis import Column
from ...errors import PesquisaError, PesquisaWarning
from ...language import Language
from ...lexicon import Lexicon
from ..wordnet.inventory import Inventory, entry_key
from ..wordnet.wordnet import WordNet
from ._scoring import Scorer
from .allwords import Corpus, File, read_corpus, read_keys
from .context import NAME, OTHER, Context
from .features import ENGLISH, SHARED, compile_templates
from .supervised import UNIT, Model, Supervised

PASSES = 3
_RATE, _DENSE_RATE = 0.06, 0.001
_CELL_BITS = {"en": 20, "es": 17}
_CHECK_BITS, _MOST_SENSES = 5, 24  # as in the kernel
_HELD_OUT = 8  # one text in this many


class Examples(NamedTuple):
    context: Context
    gold: Column  # each word's synset, or -1

    def held_out(self) -> NDArray[np.bool_]:
        return self.context.document % _HELD_OUT == 0


def read_examples(files: Sequence[File], language: Language) -> tuple[Corpus, Column]:
    """The keys of `x.data.xml` are in `x.gold.key.txt`, and those of `x.xml` in `x.key`; either may be gzipped."""
    paths = [p for file in map(Path, files) for p in (sorted(file.glob("*.xml*")) if file.is_dir() else [file])]
    corpus, wordnet, inventory = read_corpus(paths, Lexicon(language)), WordNet(language), Inventory(language)
    gold = np.full(len(corpus.forms), -1, np.int32)
    for path in paths:
        stem = path.name.removesuffix(".gz").removesuffix(".xml").removesuffix(".data")
        names = [
            path.with_name(stem + ending + zipped) for ending in (".gold.key.txt", ".key") for zipped in ("", ".gz")
        ]
        if not (keys := next((name for name in names if name.exists()), None)):
            raise PesquisaError("bad-senses", "it has no key file", f"Put its senses in {names[0].name}", str(path))
        found = read_keys(keys, wordnet)
        if strays := found.keys() - corpus.instances.keys():
            warnings.warn(f"{keys}: {len(strays):,} ids are of no instance, such as {min(strays)}", PesquisaWarning, 2)
        for name in found.keys() - strays:
            gold[corpus.instances[name]] = inventory.number(found[name][0])
    gold[np.array(corpus.kinds, int) == NAME] = -1
    if not (gold >= 0).any():
        raise PesquisaError("bad-senses", "there is no tagged word to learn from", "Name all-words XML files with keys")
    return corpus, gold


def project(corpus: Corpus, gold: Column, english: Inventory, target: Inventory) -> Examples:
    """Replaces each word with one of the other language's for its synset, drawn by how often each is used for it."""
    random, lemmas = np.random.default_rng(0), []
    choices: dict[int, tuple[list[str], NDArray[np.float64]]] = {}
    likeliest = [senses[0].synset if senses else -1 for senses in corpus.context(english).all_senses(english)]
    for synset, draw in zip(np.where(gold >= 0, gold, likeliest).tolist(), random.random(len(gold)), strict=True):
        if synset not in choices:
            words = [entry_key(word) for word in target.record(synset).words] if synset >= 0 else []
            uses = [sum(s.frequency for s in target.senses(word) if s.synset == synset) for word in words]
            choices[synset] = words, np.cumsum(uses)
        words, ends = choices[synset]
        lemmas.append(words[ends.searchsorted(draw * ends[-1])] if words else "")
    kinds = [kind if lemma or kind == NAME else OTHER for lemma, kind in zip(lemmas, corpus.kinds, strict=True)]
    return Examples(replace(corpus, forms=lemmas, lemmas=lemmas, kinds=kinds).context(target), gold)


def fair_priors(examples: Examples, inventory: Inventory, without: NDArray[np.bool_]) -> NDArray[np.float32]:
    """Each word's log priors as they would be had its own text, and the words marked `without`, not been counted.

    WordNet's counts were made on SemCor. A model trained on them as they stand would trust them too much.
    """
    context, gold = examples
    # An English sense has a count of its own; a Spanish one has a share of its synset's.
    by_entry = inventory.language.code == "en"
    entries = (context.entry * by_entry).tolist()
    tagged = np.flatnonzero(gold >= 0).tolist()
    documents, synsets = context.document.tolist(), gold.tolist()
    everywhere = Counter((entries[word], synsets[word]) for word in tagged)
    hidden = Counter((entries[word], synsets[word]) for word in tagged if without[word])
    own = Counter((documents[word], entries[word], synsets[word]) for word in tagged if not without[word])
    priors, all_senses = np.zeros((len(gold), _MOST_SENSES), np.float32), context.all_senses(inventory)
    for word in tagged:
        senses = all_senses[word][:_MOST_SENSES]
        for at, (synset, _, frequency) in enumerate(senses if len(senses) > 1 else ()):
            sense = entries[word], synset
            seen = hidden[sense] + own[documents[word], *sense]
            priors[word, at] = frequency * (1 - seen / (everywhere[sense] + 0.3))
    return np.log(priors, out=priors, where=priors > 0)


def fit(
    examples: Examples, inventory: Inventory, without: NDArray[np.bool_], progress: Callable[[int], None] | None = None
) -> Model:
    """Learns from the tagged words that are not marked `without`."""
    code = inventory.language.code
    templates = compile_templates(ENGLISH if code == "en" else SHARED)
    scorer = Scorer(inventory, templates)
    scorer.read(examples.context)
    priors = fair_priors(examples, inventory, without)
    sparse = np.zeros((1 << _CELL_BITS[code] + _CHECK_BITS, 2), np.float32)
    dense = np.tile(np.array([0.8, 0, 2, 2], np.float32), (4, 1))
    random, words = np.random.default_rng(0), np.flatnonzero((examples.gold >= 0) & ~without).astype(np.int32)
    for done in range(PASSES):
        scorer.learn(
            random.permutation(words), examples.gold, priors, sparse, dense, _RATE, _DENSE_RATE / (1 + done) ** 2
        )
        if progress:
            progress(1)
    return Model(templates, _cells(sparse), dense, 1.0)


def _cells(sparse: NDArray[np.float32]) -> NDArray[np.int16]:
    """Of the features that share a cell, keeps the one that did the most work."""
    weights, gradients = (column.reshape(-1, 1 << _CHECK_BITS) for column in sparse.T)
    kept = (np.abs(weights) * np.sqrt(gradients)).argmax(1)
    levels = np.round(weights[np.arange(len(kept)), kept] / UNIT).clip(-1023, 1023).astype(np.int64)
    return np.where(levels, levels << _CHECK_BITS | kept, 0).astype(np.int16)


def calibrated(model: Model, examples: Examples, inventory: Inventory, words: NDArray[np.bool_]) -> Model:
    """With the sharpness at which the confidence of these words best predicts whether they are right."""

    def loss(sharpness: float) -> float:
        synsets, confidence = Supervised(inventory, model._replace(sharpness=sharpness))(examples.context)
        return float(np.square(confidence - (synsets == examples.gold))[words].sum())

    return model._replace(sharpness=min((1.0, 0.6, 0.7, 0.8, 0.9), key=loss))


def train(
    files: Sequence[File], language: Language, output: File, progress: Callable[[int], None] | None = None
) -> None:
    """`files` are English all-words files, or folders of them. `progress` counts `2 * PASSES` steps."""
    english = Language("en", language.resources)
    corpus, gold = read_examples(files, english)
    inventory = Inventory(language)
    if language.code == "en":
        examples = Examples(corpus.context(inventory), gold)
    else:
        examples = project(corpus, gold, Inventory(english), inventory)
    held_out = examples.held_out()
    trial = calibrated(fit(examples, inventory, held_out, progress), examples, inventory, held_out & (gold >= 0))
    model = fit(examples, inventory, np.zeros(len(gold), bool), progress)
    model._replace(sharpness=trial.sharpness).save(Path(output))
