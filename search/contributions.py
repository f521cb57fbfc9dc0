"""What each layer and step gave to the first documents of some queries: the features that tuning fits weights to."""

from collections.abc import Iterator, Mapping

import numpy as np

from .engine import Engine, Readers, Request
from .models import Array
from .ranking import Ranking
from .scoring import UNIT
from .searcher import Searcher

_BATCH = 64


def contributions(
    searcher: Searcher, topics: Mapping[str, str], ranking: Ranking, depth: int
) -> Iterator[tuple[str, list[str], Array, dict[str, Array]]]:
    """For each topic: its first documents' ids and scores, and the part of those scores due to each weight."""
    from scipy.sparse import csr_array

    snapshot, names = searcher._snapshot, list(topics)
    engine = Engine(snapshot, Readers(), Request(ranking, depth))
    for start in range(0, len(names), _BATCH):
        for search in engine.answer([topics[name] for name in names[start : start + _BATCH]])[1]:
            ranked, count = search.outcome.ranked, len(search.rows)
            if not len(ranked.docs):
                continue
            parts: dict[str, Array] = {}
            for clauses, lists, impacts, slot, factor in search.outcome.blocks:
                shape = len(lists.df), snapshot.size
                scores = csr_array((factor, (clauses.query, slot)), (count, shape[0])) @ csr_array(
                    (impacts, lists.postings.docs, lists.postings.offsets), shape
                )
                name = "feedback" if clauses.source == "feedback" else clauses.layer
                parts[name] = parts.get(name, 0) + scores[ranked.query, ranked.docs]
            for step, bonus in search.outcome.bonuses.items():
                points = csr_array((bonus.scores.astype(np.float64), (bonus.query, bonus.docs)), (count, snapshot.size))
                parts[step] = points[ranked.query, ranked.docs]
            ids = snapshot.ids(ranked.docs)
            for row, first, last in zip(search.rows, ranked.offsets, ranked.offsets[1:], strict=False):
                own = {name: values[first:last] / UNIT for name, values in parts.items()}
                yield names[start + row], ids[first:last], ranked.scores[first:last] / UNIT, own
