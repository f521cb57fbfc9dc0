"""A score taken apart into what each term and step gave."""

from collections.abc import Sequence

import numpy as np

from .occurrences import Occurrence
from .pipeline import Outcome
from .results import Reason
from .scoring import UNIT, Block, prior_weights

_MOST_VARIANTS = 5


def _spelt(outcome: Outcome, block: Block) -> list[str]:
    known = block.clauses.spellings() if block.clauses.spellings else {}
    keys = block.clauses.key
    if all(key in known for key in keys.tolist()):
        return [known[key] for key in keys.tolist()]
    return outcome.scorer.model.snapshot.words(block.clauses.layer, keys)


def explain(outcome: Outcome, doc: int, found: Sequence[Occurrence]) -> tuple[Reason, ...]:
    """For the outcome of a single query. It repeats the kernel's arithmetic, so the parts add up exactly."""
    written: dict[tuple[int, int], dict[str, None]] = {}
    for item in found:
        written.setdefault((item.block, item.row), {})[item.written] = None
    reasons = []
    for number, block in enumerate(outcome.blocks):
        postings, clauses = block.lists.postings, block.clauses
        for row, (slot, term) in enumerate(zip(block.slot.tolist(), _spelt(outcome, block), strict=True)):
            first, last = postings.offsets[slot : slot + 2]
            at = first + postings.docs[first:last].searchsorted(doc)
            if at < last and postings.docs[at] == doc:
                score = int(block.factor[row] * float(block.impacts[at])) / UNIT
                matched = tuple(written.get((number, row), ()))[:_MOST_VARIANTS]
                counts = round(float(postings.tfs[at]), 3), round(float(block.lists.df[slot]), 3)
                reasons.append(Reason(clauses.layer, score, term, clauses.source, matched, *counts))
    reasons.sort(key=lambda reason: -reason.score)
    if reasons and len(prior := outcome.scorer.model.prior()):
        reasons.append(Reason("length", int(max(prior_weights(outcome.blocks, 1)[0], 0) * float(prior[doc])) / UNIT))
    for step, bonus in outcome.bonuses.items():
        reasons += [
            Reason(step, int(points) / UNIT) for points in bonus.scores[np.flatnonzero(bonus.docs == doc)] if points
        ]
    return tuple(reasons)
