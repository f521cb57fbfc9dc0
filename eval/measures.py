"""The measures of one topic's ranking, named and defined as in trec_eval 10."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
_OUTSIDE_POOL, _UNJUDGED = -1, -2


class Topic:
    """A ranking as its documents' grades. A negative grade in the qrels means pooled but not judged."""

    def __init__(
        self, judged: Mapping[str, int], ranking: Sequence[str], level: int, collection: int, judged_only: bool
    ) -> None:
        grades = np.array(
            [_UNJUDGED if (g := judged.get(d)) and g < 0 else _OUTSIDE_POOL if g is None else g for d in ranking], int
        )
        self.grades = grades[grades >= 0] if judged_only else grades
        self.pool = np.array([grade for grade in judged.values() if grade >= 0], int)
        self.collection = collection
        self.hits = (self.grades >= level) & (self.grades >= 0)
        self.misses = ~self.hits & (self.grades >= 0)
        self.retrieved, self.relevant = len(self.grades), int(np.count_nonzero(self.pool >= level))
        self.ranks = np.flatnonzero(self.hits) + 1  # of the relevant documents
        self.found = len(self.ranks)
        self.precisions = np.arange(1, self.found + 1) / self.ranks

    def within(self, cutoff: float) -> int:
        return int(self.ranks.searchsorted(cutoff, "right"))

    def gains(self, table: Mapping[int, float] | None) -> tuple[Array, Array]:
        """Of the ranking, and of the ideal one."""
        actual, ideal = (np.maximum(grades, 0).astype(float) for grades in (self.grades, self.pool))
        for grade, gain in (table or {}).items():
            actual[self.grades == grade], ideal[self.pool == grade] = gain, gain
        return actual, np.sort(ideal[ideal > 0])[::-1]

    @cached_property
    def interpolated(self) -> Array:
        return np.maximum.accumulate(self.precisions[::-1])[::-1]


def _ratio(part: float, whole: float) -> float:
    return float(part / whole) if whole else 0.0


def _dcg(gains: Array, size: int) -> Array:
    """The discounted gain after 0, 1 ... `size` documents."""
    padded = np.zeros(size)
    padded[: len(gains)] = gains[:size]
    return np.concatenate([[0], np.cumsum(padded / np.log2(np.arange(size) + 2))])


def _curves(topic: Topic, table: Mapping[int, float] | None) -> tuple[Array, Array, Array, Array]:
    actual, ideal = topic.gains(table)
    size = max(len(actual), len(ideal))
    return actual, ideal, _dcg(actual, size), _dcg(ideal, size)


def _ndcg(topic: Topic, table: Mapping[int, float] | None, cutoff: int | None = None) -> float:
    _, _, ours, best = _curves(topic, table)
    at = -1 if cutoff is None else min(cutoff, len(ours) - 1)
    return _ratio(ours[at], best[at])


def _ndcg_rel(topic: Topic, table: Mapping[int, float] | None) -> float:
    actual, ideal, ours, best = _curves(topic, table)
    if not len(ideal):
        return 0.0
    ranks = np.flatnonzero(actual > 0) + 1
    return ((ours[ranks] / best[ranks]).sum() + (len(ideal) - len(ranks)) * ours[-1] / best[-1]) / len(ideal)


def _rndcg(topic: Topic, table: Mapping[int, float] | None) -> float:
    """The mean nDCG where the ideal ranking changes grade, and at the end of a longer ranking."""
    actual, ideal, ours, best = _curves(topic, table)
    if not topic.relevant or not len(ideal):
        return 0.0
    ranks = [*(np.flatnonzero(np.diff(ideal, append=0)) + 1), *[len(actual)] * (len(actual) > len(ideal) + 1)]
    return float(np.mean(ours[ranks] / best[ranks]))


def _g(topic: Topic, table: Mapping[int, float] | None) -> float:
    actual, ideal = topic.gains(table)
    costs = np.ones(len(actual))
    costs[: len(ideal)] = np.maximum(ideal, 1)[: len(actual)]
    return _ratio((actual / np.log2(2 + np.cumsum(costs - actual))).sum(), ideal.sum())


def _iprec(topic: Topic, recall: float) -> float:
    needed = max(int(recall * topic.relevant + 0.5), 1)
    return float(topic.interpolated[needed - 1]) if needed <= topic.found else 0.0


def _bpref(topic: Topic, _: Any = None) -> float:
    above = np.minimum(np.cumsum(topic.misses)[topic.hits], topic.relevant)
    return _ratio((1 - above / max(min(len(topic.pool) - topic.relevant, topic.relevant), 1)).sum(), topic.relevant)


def _inferred_ap(topic: Topic, _: Any) -> float:
    good, bad = np.arange(topic.found), np.cumsum(topic.misses)[topic.hits]
    pooled = good + bad + np.cumsum(topic.grades == _UNJUDGED)[topic.hits]
    return _ratio(((1 + pooled * (good + 1e-5) / (good + bad + 2e-5)) / topic.ranks).sum(), topic.relevant)


def _average_precision(topic: Topic, cutoff: float | None) -> float:
    return _ratio(topic.precisions[: None if cutoff is None else topic.within(cutoff)].sum(), topic.relevant)


def _precision(topic: Topic, cutoff: int) -> float:
    return _ratio(topic.within(cutoff), cutoff)


def _f(topic: Topic, weight: float) -> float:
    return _ratio((weight + 1) * topic.found, weight * topic.relevant + topic.retrieved)


def _utility(topic: Topic, prices: Sequence[float]) -> float:
    missed = topic.relevant - topic.found
    counts = topic.found, topic.retrieved - topic.found, missed, topic.collection - topic.retrieved - missed
    return float(np.dot(prices, counts))


def _rbp(topic: Topic, persistence: float) -> float:
    gains = np.maximum(topic.grades, 0) / max(topic.pool.max(initial=1), 1)
    return float((1 - persistence) * gains @ persistence ** np.arange(topic.retrieved))


def _rbp_residual(topic: Topic, persistence: float) -> float:
    unjudged = np.flatnonzero(topic.grades < 0)
    return persistence**topic.retrieved + (1 - persistence) * (persistence**unjudged).sum() if len(unjudged) else 0.0


def _relstring(topic: Topic, size: float) -> str:
    signs = {_OUTSIDE_POOL: "-", _UNJUDGED: "."}
    return "'" + "".join(signs.get(g, ">" if g > 9 else str(g)) for g in topic.grades[: int(size)].tolist()) + "'"


class Measure(NamedTuple):
    """`kind` says what its parameters are: cutoffs and shares give a line each; the others one line in all."""

    compute: Callable[[Topic, Any], Any]
    kind: str = "none"  # or cutoffs, shares, number, numbers, gains
    default: Any = None
    summary: str = "mean"  # or sum, geometric, none


_CUTOFFS = (5, 10, 15, 20, 30, 100, 200, 500, 1000)
_TENTHS = tuple(tenth / 10 for tenth in range(11))
# In the order in which trec_eval prints them. The last three are ours.
MEASURES: dict[str, Measure] = {
    "num_ret": Measure(lambda t, _: t.retrieved, summary="sum"),
    "num_rel": Measure(lambda t, _: t.relevant, summary="sum"),
    "num_rel_ret": Measure(lambda t, _: t.found, summary="sum"),
    "map": Measure(_average_precision),
    "gm_map": Measure(_average_precision, summary="geometric"),
    "Rprec": Measure(lambda t, _: _precision(t, t.relevant)),
    "bpref": Measure(_bpref),
    "recip_rank": Measure(lambda t, _: 1 / int(t.ranks[0]) if t.found else 0.0),
    "iprec_at_recall": Measure(_iprec, "shares", _TENTHS),
    "P": Measure(_precision, "cutoffs", _CUTOFFS),
    "relstring": Measure(_relstring, "number", 10, "none"),
    "recall": Measure(lambda t, cutoff: _ratio(t.within(cutoff), t.relevant), "cutoffs", _CUTOFFS),
    "infAP": Measure(_inferred_ap),
    "gm_bpref": Measure(_bpref, summary="geometric"),
    "Rprec_mult": Measure(
        lambda t, x: _precision(t, int(x * t.relevant + 0.9)), "shares", [2 * x for x in _TENTHS[1:]]
    ),
    "utility": Measure(_utility, "numbers", (1, -1, 0, 0)),
    "11pt_avg": Measure(lambda t, levels: float(np.mean([_iprec(t, level) for level in levels])), "numbers", _TENTHS),
    "binG": Measure(lambda t, _: _ratio((1 / np.log2(1 + t.ranks - np.arange(t.found))).sum(), t.relevant)),
    "G": Measure(_g, "gains"),
    "ndcg": Measure(_ndcg, "gains"),
    "ndcg_rel": Measure(_ndcg_rel, "gains"),
    "Rndcg": Measure(_rndcg, "gains"),
    "ndcg_cut": Measure(lambda t, cutoff: _ndcg(t, None, cutoff), "cutoffs", _CUTOFFS),
    "map_cut": Measure(_average_precision, "cutoffs", _CUTOFFS),
    "relative_P": Measure(lambda t, cutoff: _ratio(t.within(cutoff), min(cutoff, t.relevant)), "cutoffs", _CUTOFFS),
    "success": Measure(lambda t, cutoff: float(t.within(cutoff) > 0), "cutoffs", (1, 5, 10)),
    "set_P": Measure(lambda t, _: _ratio(t.found, t.retrieved)),
    "set_relative_P": Measure(lambda t, _: _ratio(t.found, min(t.retrieved, t.relevant))),
    "set_recall": Measure(lambda t, _: _ratio(t.found, t.relevant)),
    "set_map": Measure(lambda t, _: _ratio(t.found**2, t.retrieved * t.relevant)),
    "set_F": Measure(_f, "number", 1),
    "num_nonrel_judged_ret": Measure(lambda t, _: int(t.misses.sum()), summary="sum"),
    "rbp": Measure(_rbp, "number", 0.9),
    "rbp_resid": Measure(_rbp_residual, "number", 0.9),
    "unj": Measure(lambda t, cutoff: np.count_nonzero(t.grades[:cutoff] < 0) / cutoff, "cutoffs", (5, 10, 20)),
    "set_Fbeta": Measure(lambda t, beta: _f(t, beta**2), "number", 1),
    "set_fallout": Measure(lambda t, _: _ratio(t.retrieved - t.found, t.collection - t.relevant)),
    "fallout": Measure(
        lambda t, k: _ratio(min(k, t.retrieved) - t.within(k), t.collection - t.relevant), "cutoffs", _CUTOFFS
    ),
}
_NAMES = list(MEASURES)
SETS = {
    "official": ["runid", "num_q", *_NAMES[:10]],
    "all_trec": ["runid", "num_q", *_NAMES[:-3]],
    "set": ["runid", "num_q", *_NAMES[:3], "utility", "set_P", "set_recall", "set_relative_P", "set_map", "set_F"],
}
