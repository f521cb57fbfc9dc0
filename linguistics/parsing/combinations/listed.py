"""Galicia-Haro's iterative method, on variants that are listed one by one."""

from array import array
from collections.abc import Iterable, Sequence

import numpy as np

from ...errors import PesquisaError
from .table import Numbering, Table, packed

NOISE = 1.0  # λ
LEAST = 0.01  # no weight is less, so that one combination cannot forbid a variant


def learn_listed(sentences: Iterable[Sequence[Sequence[tuple[str, str, str]]]], rounds: int, lang: str = "") -> Table:
    words, numbers, lengths, sizes = Numbering(), array("i"), array("i"), array("i")
    for variants in sentences:
        for variant in variants:
            numbers.extend(words[word] for triple in variant for word in triple)
            lengths.append(len(variant))
        if variants:
            sizes.append(len(variants))
    if not numbers:
        raise PesquisaError("bad-training", "no sentence has a prepositional group", "Give more text")
    head, preposition, dependent = np.asarray(numbers).reshape(-1, 3).T
    keys, combination = np.unique(packed(head, 0, preposition, dependent), return_inverse=True)
    variant = np.repeat(np.arange(len(lengths)), lengths)
    firsts, seen = np.cumsum([0, *sizes[:-1]], dtype=np.intp), np.bincount(combination)
    weights = right = np.zeros(len(keys))
    for _ in range(rounds):
        scores = np.bincount(variant, weights[combination], len(lengths))
        shares = np.exp(scores - np.maximum.reduceat(scores, firsts).repeat(sizes))
        shares /= np.add.reduceat(shares, firsts).repeat(sizes)
        right = np.bincount(combination, shares[variant])
        wrong = seen - right + NOISE
        weights = np.log(np.maximum(right / right.sum() / (wrong / wrong.sum()), LEAST))
    return Table.of(lang, list(words), keys, weights, right)
