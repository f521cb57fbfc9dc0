"""Yarowsky's bootstrapping: a decision list grows from a few tagged examples of a word to all its uses."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping

import numpy as np

from .context import OTHER, Choices, Context

_WINDOW = 10
_SMOOTHING = 0.1
_ACCEPTED = math.log(8)  # the evidence that it takes to label an example
_ROUNDS = 30

Feature = tuple[int, int]  # an offset, or 0 for anywhere in the window; and a lemma
Rules = dict[Feature, tuple[float, int]]  # the log odds of the sense that each feature points to, and that sense


def bootstrap(context: Context, seeds: Mapping[int, int], start: Choices) -> Choices:
    """`seeds` gives the synsets of some words. Other uses of their lemmas follow them; all else stays as in `start`."""
    synsets, probabilities = start[0].copy(), start[1].copy()
    types = context.lemma.astype(np.int64) * 8 + context.kind
    seeded: dict[int, dict[int, int]] = defaultdict(dict)
    for word, synset in seeds.items():
        seeded[types.item(word)][word] = synset
    for word_type, known in seeded.items():
        if len(set(known.values())) > 1:  # examples of a single sense tell nothing apart
            uses = np.flatnonzero(types == word_type).tolist()
            features = {word: _features(context, word) for word in uses}
            for word, (odds, synset) in _grow(features, known, {w: context.document.item(w) for w in uses}).items():
                synsets[word], probabilities[word] = synset, 1 / (1 + math.exp(-odds / 2))
    for word, synset in seeds.items():
        synsets[word], probabilities[word] = synset, 1
    return synsets, probabilities


def _features(context: Context, word: int) -> list[Feature]:
    found = []
    for other in range(max(word - _WINDOW, 0), min(word + _WINDOW + 1, len(context.lemma))):
        lemma = context.lemma.item(other)
        if lemma != context.lemma[word] and context.document[other] == context.document[word]:
            if abs(other - word) == 1:
                found.append((other - word, lemma))
            if context.kind[other] != OTHER:
                found.append((0, lemma))
    return list(dict.fromkeys(found))


def _grow(
    features: dict[int, list[Feature]], seeds: dict[int, int], documents: dict[int, int]
) -> dict[int, tuple[float, int]]:
    """Each round labels afresh, so that an early mistake can be undone. Uses without evidence are left out."""
    labels, decided = dict(seeds), {}
    for done in range(_ROUNDS):
        rules = _decision_list(features, labels)
        decided = {
            word: max(applying)
            for word, found in features.items()
            if (applying := [rules[feature] for feature in found if feature in rules])
        }
        grown = dict(seeds)
        for sense in set(seeds.values()):  # each sense grows at the same pace, or the commonest would take all
            sure = sorted((-odds, word) for word, (odds, to) in decided.items() if to == sense and odds >= _ACCEPTED)
            grown.update((word, sense) for _, word in sure[: int(8 * 1.5**done)] if word not in seeds)
        grown = _one_sense_per_discourse(grown, documents) | grown
        if grown == labels:
            break
        labels = grown
    agreed = _one_sense_per_discourse(labels, documents)
    return {word: (1.0, sense) for word, sense in agreed.items()} | {
        word: found for word, found in decided.items() if found[0] >= _ACCEPTED or word not in agreed
    }


def _decision_list(features: dict[int, list[Feature]], labels: dict[int, int]) -> Rules:
    counts: dict[Feature, Counter[int]] = defaultdict(Counter)
    for word, sense in labels.items():
        for feature in features[word]:
            counts[feature][sense] += 1
    rules = {}
    for feature, senses in counts.items():
        [(sense, count)] = senses.most_common(1)
        if (odds := math.log((count + _SMOOTHING) / (senses.total() - count + _SMOOTHING))) > 0:
            rules[feature] = odds, sense
    return rules


def _one_sense_per_discourse(labels: dict[int, int], documents: dict[int, int]) -> dict[int, int]:
    """For each use in a text whose labelled uses mostly agree, their sense."""
    votes: dict[int, Counter[int]] = defaultdict(Counter)
    for word, sense in labels.items():
        votes[documents[word]][sense] += 1
    winners = {text: found.most_common(1)[0] for text, found in votes.items()}
    return {
        word: winners[text][0]
        for word, text in documents.items()
        if text in winners and winners[text][1] >= 0.75 * votes[text].total()
    }
