"""The steps of a ranking, for a batch of queries against the documents of one language."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..indexes.latent import FEWEST_DOCUMENTS
from ..indexes.snapshot import Snapshot
from ..linguistics.errors import PesquisaError
from .feedback import expansion, query_mass
from .models import MODELS, Array, Model
from .ranking import Settings
from .rescoring import RESCORED, Rescorer
from .scoring import Block, Clauses, Ranked, best, top, weigh


class Outcome(NamedTuple):
    """A ranking and what it was made of. `bonuses` holds the points that each step gave to the first documents."""

    ranked: Ranked
    model: Model
    blocks: list[Block]
    bonuses: dict[str, Ranked]


def _usable_steps(snapshot: Snapshot, lang: str, settings: Settings) -> dict[str, float]:
    """Unless they were asked for, statistics over the collection wait until there is enough of it."""
    weights = dict(settings.weights)
    if not settings.steps_asked and snapshot.manifest.languages()[lang] < FEWEST_DOCUMENTS:
        weights.pop("feedback", None)
        weights.pop("lsi", None)
    if "lsi" in weights and lang not in snapshot.manifest.latent:
        if settings.steps_asked:
            problem = f"LSI has not been fitted for its '{lang}' documents"
            raise PesquisaError("no-lsi", problem, "Run `pesquisa lsi` on the index first", str(snapshot.folder))
        del weights["lsi"]
    return weights


def rank(
    snapshot: Snapshot,
    lang: str,
    settings: Settings,
    clauses: Sequence[Clauses],
    count: int,
    k: int,
    allowed: Array | None = None,
    judged: Ranked | None = None,
) -> Outcome:
    """`judged` has a positive score for each relevant document, and zero for each that is not."""
    model, weights = MODELS[settings.model](snapshot, settings.parameters), _usable_steps(snapshot, lang, settings)
    anaphors, mass = weights.get("anaphor", 0.0), query_mass(clauses, count)
    relevant, added = None, []
    if judged is not None:
        relevant, added = _relevance_feedback(model, judged, mass)
    blocks = [weigh(model, part, anaphors, relevant) for part in (*clauses, *added)]
    rescorer = Rescorer(snapshot, lang, weights, blocks, count)

    def retrieve(wanted: int) -> Outcome:
        if not rescorer.steps:
            return Outcome(top(model, blocks, count, wanted, allowed), model, blocks, {})
        depth = max(RESCORED[step] for step in rescorer.steps)
        ranked = top(model, blocks, count, max(wanted, depth), allowed)
        bonuses, scores = rescorer.bonuses(ranked), ranked.scores.copy()
        for step, bonus in bonuses.items():
            scores[ranked.rank < RESCORED[step]] += bonus.scores
        return Outcome(best(snapshot, count, ranked.query, ranked.docs, scores, wanted), model, blocks, bonuses)

    if "feedback" in weights:
        examples = retrieve(settings.parameters["feedback_documents"]).ranked
        if judged is not None:  # real judgements leave nothing to guess
            mass = mass * (np.diff(judged.offsets) == 0)
        shares, trust = _trust(examples, mass)
        terms = settings.parameters["feedback_terms"]
        more = expansion(snapshot, examples, shares, mass * trust, terms)
        blocks = [*blocks, weigh(model, more._replace(weight=weights["feedback"]), anaphors)]
    return retrieve(k)


def _trust(examples: Ranked, mass: Array) -> tuple[Array, Array]:
    """The share of each of the first documents in the feedback, and how much expansion each query gets."""
    query = examples.query
    first = examples.scores[examples.offsets[query]]
    last = examples.scores[examples.offsets[query + 1] - 1]
    floor = np.minimum(last, 0)
    shares = ((examples.scores - floor + 1) / (first - floor + 1)) ** 4
    return shares, np.ones(len(mass))


def _relevance_feedback(model: Model, judged: Ranked, mass: Array) -> tuple[Ranked | None, list[Clauses]]:
    """The relevant documents, if the model is to reweigh terms by them, and the terms that they add."""
    parameters, query, good = model.parameters, judged.query, judged.scores > 0
    method = parameters["feedback_method"]
    rsj = method == "rsj" or (method == "auto" and model.takes_relevance_weights)
    if rsj and not model.takes_relevance_weights:
        raise PesquisaError("bad-option", "relevance weights need a probabilistic model", "Use bim or bm25, or rocchio")
    goods, bads = (np.maximum(np.bincount(query, marks, len(mass)), 1)[query] for marks in (good, ~good))
    shares = np.where(good, parameters["beta"] / goods, -parameters["gamma"] / bads)
    mass = np.maximum(mass, 1)
    added = expansion(model.snapshot, judged, shares, mass, parameters["feedback_terms"], rsj)
    relevant = best(model.snapshot, len(mass), query[good], judged.docs[good], judged.scores[good], len(good))
    return relevant if rsj else None, [added._replace(weight=parameters["beta"])]
