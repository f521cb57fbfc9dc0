from collections import Counter
from itertools import pairwise, product

import numpy as np
import pytest

from pesquisa.linguistics.tagging._kernels import forward_backward, viterbi
from pesquisa.linguistics.tagging.hmm import EDGE, TAGS, count_trigrams, deleted_interpolation, smoothed


def random_model(seed):
    random = np.random.default_rng(seed)
    transitions = random.dirichlet(np.ones(TAGS + 1), (TAGS + 1, TAGS + 1))
    sentences = np.cumsum([0, 1, 5, 2, 4, 3]).astype(np.int32)
    emissions = np.zeros((sentences[-1], TAGS), np.float32)
    for row in emissions:
        row[random.choice(TAGS, 3)] = random.random(3) + 0.01
    return transitions, emissions, sentences


def trigrams_of(tags):
    padded = (EDGE, EDGE, *tags, EDGE)
    return list(zip(padded, padded[1:], padded[2:], strict=False))


def every_path(transitions, emissions):
    return {
        tags: np.prod([transitions[t] for t in trigrams_of(tags)]) * emissions[range(len(tags)), tags].prod(dtype=float)
        for tags in product(*(np.flatnonzero(row).tolist() for row in emissions))
    }


@pytest.mark.parametrize("seed", range(5))
def test_the_trellis_agrees_with_trying_every_path(seed):
    transitions, emissions, sentences = random_model(seed)
    best = viterbi(np.log(transitions), emissions, sentences)
    likelihoods, posteriors, trigrams = forward_backward(transitions, emissions, sentences)
    expected_tags, expected_trigrams = np.zeros_like(posteriors), np.zeros_like(trigrams)
    for number, (start, end) in enumerate(pairwise(sentences)):
        paths = every_path(transitions, emissions[start:end])
        total = sum(paths.values())
        assert tuple(best[start:end]) == max(paths, key=paths.get)
        assert likelihoods[number] == pytest.approx(np.log(total))
        for tags, probability in paths.items():
            expected_tags[range(start, end), tags] += probability / total
            for trigram in trigrams_of(tags):
                expected_trigrams[trigram] += probability / total
    assert np.allclose(posteriors, expected_tags)
    assert np.allclose(trigrams, expected_trigrams)


def test_a_very_long_sentence_does_not_underflow():
    transitions, emissions, _ = random_model(0)
    long = np.tile(emissions * 1e-6, (200, 1))
    likelihoods, posteriors, _ = forward_backward(transitions, long, np.array([0, len(long)], np.int32))
    assert np.isfinite(likelihoods).all()
    assert np.allclose(posteriors.sum(axis=1), 1)


def test_deleted_interpolation_follows_its_definition():
    random = np.random.default_rng(1)
    lines = [np.cumsum(random.choice([0, 1, 1, 3], random.integers(1, 9))) % 7 for _ in range(80)]
    triples = Counter(trigram for line in lines for trigram in trigrams_of(line.tolist()))
    votes = np.ones(3)
    for trigram, count in triples.items():
        shares = []
        for start in (2, 1, 0):
            same = sum(n for other, n in triples.items() if other[start:] == trigram[start:])
            context = sum(n for other, n in triples.items() if other[start:2] == trigram[start:2])
            shares.append((same - 1) / (context - 1) if context > 1 else 0)
        votes[np.argmax(shares)] += count
    counts = count_trigrams(np.concatenate(lines), np.cumsum([0, *map(len, lines)]))
    assert {key: counts[key] for key in zip(*counts.nonzero(), strict=True)} == triples
    weights = deleted_interpolation(counts)
    assert np.allclose(weights, votes / votes.sum())
    assert np.allclose(smoothed(counts, weights).sum(axis=-1), 1)
    assert smoothed(counts, weights).min() > 0
