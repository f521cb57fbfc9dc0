"""The iterative method on the attachments that our own analysis allows, summed without listing the variants."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ...analyzer import Analyzer, batched
from ...errors import PesquisaError
from ...vocabulary import TypeMap, each, lower
from ._frontier import shares
from .groups import Groups, choice_table
from .stage import columns, settings_of
from .table import Array, Numbering, Table, levels, packed, unpacked

NOISE = 4.0  # λ, in occurrences
# The levels count the same occurrences, so each has only a part of the say. In the order of `levels`.
POWERS = (0.6, 0.2, 0.3, 0.4)
CHANCE_POWER, CHANCE_NOISE = 0.45, 0.5
FAINTEST = 0.3  # a key is stored only if its occurrences times the square of its logarithm come to this


class Batch(NamedTuple):
    """What is kept of some texts: `Groups` explains the columns."""

    row: Array
    back: Array
    loose: Array
    steps: Array
    scores: Array
    words: Array  # a column for each candidate: head, kind, preposition, dependent
    phrases: Array  # the key of each phrase's head and kind, candidate or not


def batch_of(groups: Groups, scores: Array, numbering: Numbering) -> Batch:
    analysis = groups.analysis
    numbers = TypeMap(analysis.vocabulary, lambda words: [numbering[word] for word in each(lower, words)])
    row, back, words = groups.row.astype(np.int32), groups.back.astype(np.int8), columns(groups, numbers)
    phrases = packed(numbers[analysis.lemma[groups.word]], groups.kind, 0, 0)
    return Batch(row, back, groups.loose, groups.steps, scores.astype(np.float32), np.array(words, np.int32), phrases)


def read_batches(
    texts: Iterable[str], analyzer: Analyzer, numbering: Numbering, progress: Callable[[int], None] | None
) -> Iterator[Batch]:
    for part in batched(texts):
        analysis = analyzer.analyze(part)
        groups = Groups(analysis)
        if len(groups.row):
            yield batch_of(groups, groups.scores(settings_of(analysis.language)), numbering)
        if progress:
            progress(len(part))


def _shares(batches: list[Batch], weights: Array) -> Array:
    """For each candidate, the summed weight w of the variants that choose it."""
    found = []
    for batch, own in zip(batches, np.split(weights, np.cumsum([len(b.row) for b in batches])[:-1]), strict=True):
        table = choice_table(batch.row, batch.back, batch.loose, batch.scores + own)
        found.append(shares(np.exp(table), batch.steps)[batch.row, batch.back])
    return np.concatenate(found)


def _by_chance(batches: list[Batch], general: Array, keys: Array) -> tuple[Array, Array]:
    """For each key of a head and a preposition: the head's share of the phrases of its kind, and that kind's key."""
    heads, occurrences = np.unique(np.concatenate([batch.phrases for batch in batches]), return_counts=True)
    head, kind, preposition, _ = unpacked(keys)
    part = (
        occurrences[heads.searchsorted(packed(head, kind, 0, 0))] / np.bincount(unpacked(heads)[1], occurrences)[kind]
    )
    return part, general.searchsorted(packed(0, kind, preposition, 0))


def learn_batches(batches: list[Batch], words: list[str], lang: str, rounds: int) -> Table:
    """A key's weight is p+ / p- over the more general odds, towards which λ more occurrences pull it.

    Those odds tend to confirm the cues. So a head and its preposition also set p+ against what chance would give.
    """
    if not batches:
        raise PesquisaError("bad-training", "no sentence has a prepositional group to attach", "Give more text")
    keys, numbers = [], []
    for level in levels(*np.concatenate([batch.words for batch in batches], axis=1)):
        distinct, inverse = np.unique(level, return_inverse=True)
        keys.append(distinct)
        numbers.append(inverse.astype(np.int32))
    seen = [np.bincount(number) for number in numbers]
    part, general = _by_chance(batches, keys[0], keys[1])
    total, weights, counts = np.zeros(len(numbers[0])), [], []
    for _ in range(rounds):
        share = _shares(batches, total)
        usual = np.full(len(share), (share.sum() + 1) / (len(share) + 2))
        weights, counts = [], []
        for level, number in enumerate(numbers):
            right, prior = np.bincount(number, share), np.bincount(number, usual) / seen[level]
            rate = (right + NOISE * prior) / (seen[level] + NOISE)
            weights.append(POWERS[level] * np.log(rate / (1 - rate) * (1 - prior) / prior))
            counts.append(right)
            if level == 0:
                usual = rate[number]
        weights[1] += CHANCE_POWER * np.log((counts[1] + CHANCE_NOISE) / (part * counts[0][general] + CHANCE_NOISE))
        total = np.sum([weight[number] for weight, number in zip(weights, numbers, strict=True)], axis=0)
    key, weight, count = (np.concatenate(column) for column in (keys, weights, counts))
    kept = np.concatenate(seen) * weight**2 >= FAINTEST
    return Table.of(lang, words, key[kept], weight[kept], count[kept])
