"""Fits a ranking's weights to relevance judgements, and says by cross-validation whether that helps.

A score is a sum over layers and steps, so their weights are those of a logistic regression on the differences between
better and worse documents. Pairs count by what swapping them does to nDCG, and the fit is drawn towards the weights
that it starts from.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..linguistics.errors import PesquisaError
from ..search import Ranking, Searcher
from ..search.contributions import contributions
from ..search.ranking import STEPS, settle
from .evaluation import evaluate
from .judgements import Qrels
from .significance import p_value

MEASURE = "ndcg_cut_10"
_DEPTH = 40
_WORDS = ("form", "lemma", "family")  # the sum of their weights stays as it was
# Anaphors go into term frequencies, which is not linear. Feedback favours the very documents that it was drawn from,
# which makes it look worse in a regression than it is in a run.
_NOT_FITTED = ("anaphor", "feedback")
_LEAST_WEIGHT = 0.01  # a layer that does not help the ranking still finds documents that no other does
_TRUST_IN_START = 20  # how much more freely the whole score is weighed than any of its parts
_REGULARISATION = 0.5


class Judged(NamedTuple):
    """Topics of one index. Those of a `fold` are left out of the fit together."""

    searcher: Searcher
    topics: Mapping[str, str]
    qrels: Qrels
    fold: int


@dataclass(frozen=True)
class Tuning:
    """The `ranking` fitted on all topics; mean nDCG@10 `before`, and `after` on topics left out of the fit."""

    ranking: Ranking
    before: float
    after: float
    p_value: float
    topics: int
    folds: list[tuple[float, float]]  # before and after, for each


class _Pairs(NamedTuple):
    differences: NDArray[Any]  # a row a pair: the whole score, and then each part
    weights: NDArray[Any]


def _pairs(part: Judged, ranking: Ranking, start: Mapping[str, float]) -> _Pairs:
    rows, weights = [np.zeros((0, len(start) + 1))], [np.zeros(0)]
    for topic, ids, scores, parts in contributions(part.searcher, part.topics, ranking, _DEPTH):
        grades = np.array([max(part.qrels[topic].get(name, 0), 0) for name in ids])
        better, worse = np.nonzero(grades[:, None] > grades)
        discounts = 1 / np.log2(np.arange(len(ids)) + 2)
        swaps = (grades[better] - grades[worse]) * np.abs(discounts[better] - discounts[worse])
        if len(swaps):
            columns = [parts.get(name, 0 * scores) / weight for name, weight in start.items()]
            table = np.column_stack([_TRUST_IN_START * scores, *columns])
            rows.append((table[better] - table[worse]) / max(np.abs(scores).max(), 1e-6))
            weights.append(swaps / swaps.sum())
    return _Pairs(np.concatenate(rows), np.concatenate(weights))


def _fit(found: Sequence[_Pairs], start: Mapping[str, float], balanced: bool) -> dict[str, float]:
    from sklearn.linear_model import LogisticRegression

    found = [pairs for pairs in found if len(pairs.weights)]
    if not found:
        return dict(start)
    mean = np.mean([pairs.weights.sum() for pairs in found])
    weights = np.concatenate([p.weights * (mean / p.weights.sum() if balanced else 1) for p in found])
    rows = np.concatenate([pairs.differences for pairs in found])
    model = LogisticRegression(C=_REGULARISATION, fit_intercept=False, max_iter=1000)
    rows, labels, weights = np.concatenate([rows, -rows]), np.repeat([1, 0], len(rows)), np.tile(weights, 2)
    whole, *parts = model.fit(rows, labels, sample_weight=weights).coef_[0]
    if whole <= 0:  # the judgements contradict the starting weights, so those are no guide
        whole, parts = 0, model.fit(rows[:, 1:], labels, sample_weight=weights).coef_[0]
    fitted = {
        name: max(_TRUST_IN_START * whole * start[name] + part, 0) for name, part in zip(start, parts, strict=True)
    }
    words = [name for name in start if name in _WORDS] or list(start)
    growth = sum(fitted[name] for name in words) / sum(start[name] for name in words)
    if growth <= 0:
        return dict(start)
    return {name: round(float(min(max(fitted[name] / growth, _LEAST_WEIGHT), 100)), 3) for name in start}


def _scores(part: Judged, ranking: Ranking) -> list[float]:
    run = dict(part.searcher.run(part.topics, 10, ranking=ranking))
    answered = {topic: part.qrels[topic] for topic, scores in run.items() if scores}
    found = evaluate(answered, run, MEASURE).topics if answered else {}
    return [found[topic][MEASURE] if topic in found else 0.0 for topic in part.topics]


def fit_weights(
    parts: Sequence[Judged], ranking: Ranking, balanced: bool = False, progress: Callable[[int], None] | None = None
) -> Tuning:
    """With `balanced` every part counts alike, however many topics it has."""
    manifest = parts[0].searcher._snapshot.manifest
    if ranking.model == "boolean" or not manifest.languages():
        raise PesquisaError("bad-option", "there is nothing to tune", "Use a ranked model, and an index with documents")
    used = settle(ranking, next(iter(manifest.languages())), manifest.profile).weights
    start = {name: weight for name, weight in used.items() if name not in _NOT_FITTED}
    found = [_pairs(part, ranking, start) for part in parts]
    seen = np.any([np.any(pairs.differences[:, 1:], axis=0) for pairs in found], axis=0)

    def fitted(chosen: Sequence[_Pairs]) -> Ranking:
        weights = _fit(chosen, start, balanced)
        kept = {name: weights[name] for name, did in zip(start, seen, strict=True) if did or name not in STEPS}
        return replace(ranking, weights={**ranking.weights, **kept})

    folds = []
    for fold in sorted({part.fold for part in parts}):
        tuned = fitted([pairs for pairs, part in zip(found, parts, strict=True) if part.fold != fold])
        held = [part for part in parts if part.fold == fold]
        folds.append(np.array([[score for part in held for score in _scores(part, r)] for r in (ranking, tuned)]))
        if progress:
            progress(1)
    before, after = np.hstack(folds)
    means = [(float(fold[0].mean()), float(fold[1].mean())) for fold in folds]
    return Tuning(
        fitted(found), float(before.mean()), float(after.mean()), p_value(after - before, "t"), len(before), means
    )


def tune(
    searcher: Searcher,
    topics: Mapping[str, str],
    qrels: Qrels,
    *,
    ranking: Ranking | None = None,
    folds: int = 5,
    progress: Callable[[int], None] | None = None,
) -> Tuning:
    """Refits the weights of the `ranking`'s layers and steps. `progress` is told of each fold done."""
    judged = [topic for topic in sorted(topics) if any(grade > 0 for grade in qrels.get(topic, {}).values())]
    if not 2 <= folds <= len(judged):
        problem = f"{len(judged)} topics have a relevant document, which cannot make {folds} folds"
        raise PesquisaError(
            "bad-option", problem, "Check that topics and qrels share their ids, and use 2 folds or more"
        )
    judged = [judged[at] for at in np.random.default_rng(0).permutation(len(judged))]
    parts = [
        Judged(searcher, {name: topics[name] for name in judged[fold::folds]}, qrels, fold) for fold in range(folds)
    ]
    return fit_weights(parts, ranking or Ranking(), progress=progress)
