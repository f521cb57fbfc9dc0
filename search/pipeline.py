"""The steps of a ranking, for a batch of queries against the documents of one language."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..indexes.latent import FEWEST_DOCUMENTS
from ..indexes.snapshot import Snapshot
from ..linguistics.errors import PesquisaError
from .feedback import expansion, query_mass
from .models import MODELS, Array, Model
from .ranking import Settings
from .rescoring import RESCORED, Rescorer, decisiveness
from .scoring import Block, Clauses, Ranked, Scorer, best

_STEEPNESS = 5


class Outcome(NamedTuple):
    """A ranking and what it was made of. `bonuses` holds the points that each step gave to the first documents."""

    ranked: Ranked
    scorer: Scorer
    bonuses: dict[str, Ranked]

    @property
    def blocks(self) -> list[Block]:
        return self.scorer.blocks


def _usable_steps(snapshot: Snapshot, lang: str, settings: Settings) -> dict[str, float]:
    """Unless they were asked for, statistics over the collection wait until there is enough of it."""
    weights = dict(settings.weights)
    if snapshot.manifest.languages()[lang] < FEWEST_DOCUMENTS:
        for step in {"feedback", "lsi"} - settings.asked:
            weights.pop(step, None)
    if "lsi" in weights and lang not in snapshot.manifest.latent:
        if "lsi" in settings.asked:
            problem = f"LSI has not been fitted for its '{lang}' documents"
            raise PesquisaError("no-lsi", problem, "Run `pesquisa lsi` on the index first", str(snapshot.folder))
        del weights["lsi"]
    return weights


def rank(
    snapshot: Snapshot,
    lang: str,
    settings: Settings,
    clauses: Sequence[Clauses],
    words: Clauses | None,
    count: int,
    k: int,
    allowed: Array | None = None,
    judged: Ranked | None = None,
    make_scorer: Callable[[Model, float, int, Array | None], Scorer] = Scorer,
) -> Outcome:
    """`words` are the queries' terms in the sequence layer, for the steps. In `judged` a positive score is relevant."""
    model, weights = MODELS[settings.model](snapshot, settings.parameters), _usable_steps(snapshot, lang, settings)
    scorer, mass = make_scorer(model, weights.get("anaphor", 0.0), count, allowed), query_mass(clauses, count)
    relevant, added = (None, []) if judged is None else _relevance_feedback(model, judged, mass)
    scorer.add([*clauses, *added], relevant)
    rescorer, terms = Rescorer(snapshot, lang, weights), [words, *added] if words else []
    depth = max([3 * ("feedback" in weights), *(RESCORED[step] for step in rescorer.steps)])
    wanted = settings.parameters["feedback_documents"] if "feedback" in weights else k
    ranked = scorer.top(max(wanted, depth))
    trust = 1 - decisiveness(ranked)

    def rescored(ranked: Ranked, wanted: int) -> Outcome:
        bonuses, scores = rescorer.bonuses(ranked, terms, trust), ranked.scores.copy()
        for step, bonus in bonuses.items():
            scores[ranked.rank < RESCORED[step]] += bonus.scores
        ranked = best(snapshot, count, ranked.query, ranked.docs, scores, wanted) if bonuses else ranked.head(wanted)
        return Outcome(ranked, scorer, bonuses)

    if "feedback" in weights:
        examples = rescored(ranked, wanted).ranked
        unjudged = 1 if judged is None else np.diff(judged.offsets) == 0  # real judgements leave nothing to guess
        more = expansion(
            snapshot, examples, _shares(examples), mass * trust * unjudged, settings.parameters["feedback_terms"]
        )
        more = more._replace(weight=weights["feedback"])
        scorer.add([more])
        terms += [more] * bool(terms)
        ranked = scorer.top(max(k, depth))
    return rescored(ranked, k)


def _shares(examples: Ranked) -> Array:
    """How much each of the first documents counts as relevant: it falls steeply with its score."""
    query = examples.query
    first = examples.scores[examples.offsets[query]]
    floor = np.minimum(examples.scores[examples.offsets[query + 1] - 1], 0)
    return ((examples.scores - floor + 1) / (first - floor + 1)) ** _STEEPNESS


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
