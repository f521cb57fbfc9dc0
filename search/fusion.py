"""Merging several rankings of the same topics into one."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from ..linguistics.errors import PesquisaError

Run = Mapping[str, Mapping[str, float]]
METHODS = ("rrf", "sum", "mnz")
_RRF_CONSTANT = 60


def _ordered(scores: Mapping[str, float]) -> list[tuple[str, float]]:
    return sorted(scores.items(), key=lambda item: (item[1], item[0]), reverse=True)


def fuse(
    runs: Sequence[Run], method: str = "rrf", *, weights: Sequence[float] | None = None, k: int = 1000
) -> dict[str, dict[str, float]]:
    """Reciprocal rank fusion, or CombSUM or CombMNZ of each topic's scores scaled from 0 to 1."""
    if method not in METHODS:
        raise PesquisaError("bad-option", f"'{method}' is not a fusion method", f"Use one of {', '.join(METHODS)}")
    if weights is not None and len(weights) != len(runs):
        raise PesquisaError("bad-option", f"there are {len(runs)} runs and {len(weights)} weights", "Give one for each")
    fused = {}
    for topic in dict.fromkeys(topic for run in runs for topic in run):
        totals: dict[str, float] = defaultdict(float)
        votes: dict[str, int] = defaultdict(int)
        for run, weight in zip(runs, weights or [1.0] * len(runs), strict=True):
            ranked = _ordered(run.get(topic, {}))
            for rank, (doc, score) in enumerate(ranked, 1):
                low, high = ranked[-1][1], ranked[0][1]
                scaled = (score - low) / (high - low) if high > low else 1.0
                # Scaled by the constant, so that neighbouring ranks still differ in a run file's six decimals.
                totals[doc] += weight * (_RRF_CONSTANT / (_RRF_CONSTANT + rank) if method == "rrf" else scaled)
                votes[doc] += 1
        scores = {doc: round(total * (votes[doc] if method == "mnz" else 1), 6) for doc, total in totals.items()}
        fused[topic] = dict(_ordered(scores)[:k])
    return fused
