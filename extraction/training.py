"""Learns a pack's weights from answer keys. Each stage learns from scores given by models that never saw the text."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cache
from itertools import product
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..linguistics.errors import PesquisaError
from ..linguistics.language import Language
from ..linguistics.lexicon import Lexicon
from ..linguistics.vocabulary import fold
from .events import Candidate
from .evidence import Features, choices
from .filling import fill_of
from .merging import Draft, merge
from .weights import STAGES, Case, Question, Weights

if TYPE_CHECKING:
    from .extractor import Extractor

Key = Mapping[str, Sequence[Collection[str]]]  # by slot, each entity's acceptable texts
_FOLDS = 5
_STRENGTH = {"document": 0.5, "sentence": 0.15, "fill": 0.1, "event": 0.1, "place": 0.3}  # scikit-learn's C
_LEAST_DOCUMENTS = 3  # that a feature must occur in
_LEAST_WEIGHT = 0.03
_THRESHOLDS = (0.19, 0.22, 0.26, 0.35, 0.5)


class Trained(NamedTuple):
    """F1 over the slots that the keys fill: of the rules alone, and cross-validated with the weights."""

    weights: Weights
    before: float
    after: float


@cache
def _stop_words(lang: str) -> frozenset[str]:
    return Lexicon(Language(lang)).stop_words


def _plain(text: str, lang: str) -> str:
    """Without case, accents, punctuation or an opening word such as `the`."""
    words = re.findall(r"\w+", fold(text))
    return " ".join(words[1:] if words[1:] and len(words[0]) < 4 and words[0] in _stop_words(lang) else words)


class _Lesson:
    """A document with its keys."""

    def __init__(self, case: Case, keys: Sequence[Key], fold_number: int) -> None:
        self.case, self.fold, self._lang = case, fold_number, case.passage.words.analysis.language
        self.keys = [
            {slot: [{_plain(text, self._lang) for text in entity} for entity in key[slot]] for slot in key}
            for key in keys
        ]
        self._texts = [self._text(Candidate(option.mentions[0], "")) for option in case.options]
        self._aligned = {draft: key for _, draft, key in self.aligned(case.drafts)}
        self._telling = {
            case.passage.words.sentence_of(mention.head)
            for number, option in enumerate(case.options)
            if self.answer("fill", number)
            for mention in option.mentions[:2]
        }

    def _text(self, candidate: Candidate) -> str:
        return _plain(fill_of(candidate, self.case.passage).text, self._lang)

    def aligned(self, drafts: list[Draft]) -> list[tuple[int, Draft, Key]]:
        """Pairs drafts with keys that agree on their choices, those that share most fills first."""
        pairs, found = [], []
        for draft in drafts:
            texts = {name: {self._text(fill) for fill in fills} for name, fills in draft.slots.items()}
            fixed = [name for name in texts if draft.schema.slots[name].choices]
            for number, key in enumerate(self.keys):
                right = {name: sum(bool(texts[name] & e) for e in key.get(name, ())) for name in texts}
                if all(right[name] or name not in key for name in fixed) and any(right.values()):
                    pairs.append((sum(min(right[name], len(texts[name])) for name in right), draft, number))
        for right, draft, number in sorted(pairs, key=lambda pair: (-pair[0], -len(pair[1].triggers))):
            if not any(draft is other or number == taken for _, other, taken in found):
                found.append((right, draft, number))
        return [(right, draft, self.keys[number]) for right, draft, number in found]

    def _holds(self, key: Key, number: int) -> bool:
        slot = self.case.options[number].slot.partition(".")[2]
        return any(self._texts[number] in entity for entity in key.get(slot, ()))

    def answer(self, stage: str, subject: Any) -> bool:
        if stage == "document":
            return any(choices(draft) == subject for draft in self._aligned) if subject else bool(self.keys)
        if stage == "sentence":
            return subject in self._telling
        if stage == "fill":
            return any(self._holds(key, subject) for key in self.keys)
        if stage == "event":
            return subject in self._aligned
        return self._holds(self._aligned.get(subject[1], {}), subject[0])


def _learn(name: str, rows: list[tuple[_Lesson, Question]], stage: str, weights: Weights) -> None:
    """Adds the model to `weights`, and gives each question its score from the folds that it is not in."""
    from sklearn.feature_extraction import DictVectorizer
    from sklearn.linear_model import LogisticRegression

    seen: dict[_Lesson, set[str]] = defaultdict(set)
    for lesson, question in rows:
        seen[lesson].update(question.features)
    counts = Counter(feature for features in seen.values() for feature in features)
    vectors: Any = DictVectorizer()
    vectors.fit([{feature: 1 for feature, count in counts.items() if count >= _LEAST_DOCUMENTS} | {"": 1}])
    table = vectors.transform(question.features for _, question in rows)
    table.indices, table.indptr = table.indices.astype(np.int32), table.indptr.astype(np.int32)
    answers = np.array([lesson.answer(stage, question.subject) for lesson, question in rows])
    folds = np.array([lesson.fold for lesson, _ in rows])

    def fit(chosen: Any) -> tuple[Any, float]:
        yes, no = answers[chosen].sum(), (~answers[chosen]).sum()
        if not yes or not no:
            return np.zeros(table.shape[1]), float(np.log((yes + 0.5) / (no + 0.5)))
        model: Any = LogisticRegression(C=_STRENGTH[stage], solver="liblinear", intercept_scaling=5, random_state=0)
        model.fit(table[chosen], answers[chosen])
        return np.where(abs(model.coef_[0]) >= _LEAST_WEIGHT, model.coef_[0].round(2), 0), float(model.intercept_[0])

    for number in range(_FOLDS):
        coefficients, intercept = fit(folds != number)
        scores = (table @ coefficients + intercept).tolist()
        for row in np.flatnonzero(folds == number).tolist():
            rows[row][0].case.scores[rows[row][1].subject] = scores[row]
    coefficients, intercept = fit(folds >= 0)
    learned: Features = dict(zip(vectors.feature_names_, coefficients.tolist(), strict=True))
    weights.models[name] = {feature: weight for feature, weight in learned.items() if weight} | {
        "": round(intercept, 2)
    }


def train_weights(
    extractor: "Extractor",
    documents: Sequence[Any],
    keys: Sequence[Sequence[Key]],
    progress: Callable[[int], None] = lambda _: None,
) -> Trained:
    """`keys` has each document's templates. Folds are runs of documents, since neighbours often tell one story."""
    lessons = []
    for number, (passage, partials) in enumerate(extractor.read(documents)):
        if drafts := merge(partials, passage):
            lessons.append(_Lesson(Case(passage, partials, drafts), keys[number], _FOLDS * number // len(documents)))
        progress(1)
    if sum(bool(lesson.aligned(lesson.case.drafts)) for lesson in lessons) < 2 * _FOLDS:
        problem = f"the rules find a template of the keys in fewer than {2 * _FOLDS} documents"
        raise PesquisaError("bad-training", problem, "Give more documents, and name the keys' slots as the pack does")
    weights = Weights()
    for stage in STAGES:
        rows = defaultdict(list)
        for lesson in lessons:
            for question in lesson.case.questions(stage):
                rows[question.model].append((lesson, question))
        for name in rows:
            _learn(name, rows[name], stage, weights)
    slots = {slot for own in keys for key in own for slot in key}
    wanted = sum(len(entities) for own in keys for key in own for entities in key.values())

    def f1(thresholds: Mapping[str, float] | None) -> float:
        right = given = 0
        for lesson in lessons:
            drafts = lesson.case.decided(thresholds) if thresholds else lesson.case.drafts
            right += sum(count for count, _, _ in lesson.aligned(drafts))
            given += sum(len(fills) for draft in drafts for name, fills in draft.slots.items() if name in slots)
        return 200 * right / (given + wanted)

    weights.thresholds = max(({"event": e, "place": p} for e, p in product(_THRESHOLDS, repeat=2)), key=f1)
    return Trained(weights, f1(None), f1(weights.thresholds))
