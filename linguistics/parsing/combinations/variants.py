"""The best variants of one text, in order."""

import heapq
from math import exp
from typing import NamedTuple

import numpy as np

from ._frontier import REACH
from .groups import Groups
from .table import Array

Choices = tuple[int, ...]


class Variant(NamedTuple):
    """One way to attach a text's groups: each one's head, preposition and noun. A loose group's head is empty."""

    probability: float
    attachments: list[tuple[str, str, str]]


def best_choices(table: Array, steps: Array, k: int) -> list[tuple[float, Choices]]:
    """The k best with their probabilities. The past matters only by the phrases that it leaves open."""
    everything = frozenset(range(1, REACH + 1))
    masses, beams = {everything: 0.0}, {everything: [(0.0, ())]}
    for scores, step in zip(table.tolist(), steps.tolist(), strict=True):
        next_masses: dict[frozenset[int], float] = {}
        next_beams: dict[frozenset[int], list[tuple[float, Choices]]] = {}
        for state, beam in beams.items():
            for choice in (0, *state):
                if (score := scores[choice]) > -np.inf:
                    after = everything & {*range(1, step + 1), *(back + step for back in state if back >= choice)}
                    next_masses[after] = np.logaddexp(next_masses.get(after, -np.inf), masses[state] + score)
                    next_beams.setdefault(after, []).extend((total + score, (*made, choice)) for total, made in beam)
        masses, beams = next_masses, {state: heapq.nlargest(k, beam) for state, beam in next_beams.items()}
    return [(exp(total - masses[everything]), made) for total, made in beams[everything]]


def best_variants(groups: Groups, table: Array, k: int) -> list[Variant]:
    analysis, strings = groups.analysis, groups.analysis.vocabulary.strings
    forms = [strings[form] for form in analysis.words.form[groups.word].tolist()]
    rows = list(zip(groups.phrase.tolist(), groups.preposition.tolist(), strict=True))
    found = best_choices(table, groups.steps, k) if rows else []
    whole = [(share, made) for share, made in found if np.all(groups.loose | (np.array(made) > 0))] or found[:1]
    return [
        Variant(
            share,
            [
                (forms[phrase - back] if back else "", strings[preposition], forms[phrase])
                for (phrase, preposition), back in zip(rows, made, strict=True)
            ],
        )
        for share, made in whole
    ]
