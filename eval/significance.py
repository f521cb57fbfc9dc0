"""Paired tests over topics, and the correction for making several."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

TESTS = ("t", "wilcoxon", "randomisation")
CORRECTIONS = ("holm", "bonferroni", "none")
_SHUFFLES = 20_000


def p_value(differences: NDArray[Any], test: str) -> float:
    """Two-sided, for the hypothesis that the topics' differences are centred on zero."""
    from scipy import stats

    differences = differences.round(12)  # 0.3 - 0.2 and 0.1 - 0 must tie, and noise is no difference
    if len(differences) < 2 or not differences.any():
        return 1.0
    if test == "wilcoxon":
        return float(stats.wilcoxon(differences).pvalue)  # pyright: ignore[reportAttributeAccessIssue]
    if test == "t":
        spread = differences.std(ddof=1) / np.sqrt(len(differences))
        return float(2 * stats.t.sf(abs(differences.mean()) / spread, len(differences) - 1)) if spread else 0.0
    chance, observed = np.random.default_rng(0), abs(differences.sum()) - 1e-9
    signs = (chance.choice((-1.0, 1.0), (500, len(differences))) for _ in range(_SHUFFLES // 500))
    return (1 + sum(int((np.abs(part @ differences) >= observed).sum()) for part in signs)) / (1 + _SHUFFLES)


def corrected(p_values: Sequence[float], correction: str) -> list[float]:
    values = np.array(p_values)
    if correction == "bonferroni":
        values = values * len(values)
    elif correction == "holm":
        order = values.argsort()
        values[order] = np.maximum.accumulate(values[order] * np.arange(len(values), 0, -1))
    return np.minimum(values, 1).tolist()
