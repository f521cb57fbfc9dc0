"""Learns from answer keys which of a pack's sentences and fills to drop."""

import random
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..extraction import Extractor, Template
from ..extraction.filters import Classifier, Filters, fill_features, sentence_features
from ..extraction.jobs_batches import Text, texts_of
from ..linguistics.errors import PesquisaError, PesquisaWarning
from .templates import score_templates
from .templates_keys import Keys
from .templates_matching import normaliser

_THRESHOLDS = (0.1, 0.2, 0.3, 0.4, 0.5)
_FEWEST_DOCUMENTS = 12
_FEWEST_EXAMPLES = 5  # of right and of wrong
_SMALLEST_WEIGHT = 0.01
STEPS = 3 + 2 * len(_THRESHOLDS)

_Example = tuple[str, dict[str, float], bool]  # its document, its features, and whether it is right


@dataclass(frozen=True)
class TrainedFilters:
    """`before` and `after` are F1 on documents that played no part in the weights or the thresholds so measured."""

    filters: Filters
    before: float
    after: float


def train_filters(
    extractor: Extractor,
    documents: Iterable[Any],
    keys: Keys,
    *,
    match: str = "exact",
    pooled: bool = False,
    progress: Callable[[int], None] | None = None,
) -> TrainedFilters:
    """Trains on half of the documents, sets the thresholds on a quarter and measures on the rest; then trains on all.

    `match` and `pooled` are those of `score_templates`. A filter that does not raise F1 is left switched off.
    """
    texts = [text for text in texts_of(documents) if text.id in keys]
    if len(texts) < _FEWEST_DOCUMENTS:
        problem = f"only {len(texts)} of the documents have keys"
        raise PesquisaError("no-shared-documents", problem, "Use the same ids in both; a few hundred are best")
    random.Random(0).shuffle(texts)
    hooks = extractor.keep_sentence, extractor.keep_fill
    try:
        return _Training(extractor, keys, match, pooled, progress or (lambda _: None)).run(texts)
    finally:
        extractor.keep_sentence, extractor.keep_fill = hooks


def _fit(examples: Sequence[_Example]) -> Classifier:
    from sklearn.feature_extraction import DictVectorizer
    from sklearn.linear_model import LogisticRegression

    labels = [right for _, _, right in examples]
    if min(sum(labels), len(labels) - sum(labels)) < _FEWEST_EXAMPLES:
        return Classifier(bias=10.0)
    seen = Counter(name for _, features, _ in examples for name in features)
    rows = (
        {name: value for name, value in features.items() if seen[name] > 1} or {"": 0.0} for _, features, _ in examples
    )
    columns = DictVectorizer()
    model: Any = LogisticRegression(C=0.3, max_iter=1000)
    model.fit(columns.fit_transform(rows), labels)
    weights = zip(columns.feature_names_, model.coef_[0].tolist(), strict=True)
    kept = {name: round(weight, 3) for name, weight in weights if abs(weight) >= _SMALLEST_WEIGHT}
    return Classifier(kept, round(float(model.intercept_[0]), 3))


class _Training:
    def __init__(
        self, extractor: Extractor, keys: Keys, match: str, pooled: bool, progress: Callable[[int], None]
    ) -> None:
        self._extractor, self._keys, self._match, self._pooled, self._progress = (
            extractor,
            keys,
            match,
            pooled,
            progress,
        )
        self._compared, self._exact = (normaliser(way, extractor.lang) for way in (match, "exact"))
        slots = [slot for schema in extractor.pack.schemas.values() for slot in schema.slots.values()]
        answered = {name for own in keys.values() for key in own for name, answers in key.slots.items() if answers}
        judged = answered & {slot.name for slot in slots if not slot.choices and not slot.nested}
        if not judged:
            problem = f"the pack has none of the keys' slots ({', '.join(sorted(answered))})"
            raise PesquisaError("no-shared-slots", problem, "Pair their names with --rename KEY=SLOT")
        self._off = Filters(extractor.pack.name, extractor.lang, tuple(sorted(judged)))

    def run(self, texts: list[Text]) -> TrainedFilters:
        self._off.attach(self._extractor)
        found = self._extractor.extract(texts)
        self._progress(1)
        examples = {"sentences": list(self._sentences(texts)), "fills": list(self._fills(found))}
        self._progress(1)
        half, most = len(texts) // 2, 3 * len(texts) // 4
        learning, tuning, testing = {text.id for text in texts[:half]}, texts[half:most], texts[most:]
        best, best_f1 = self._off, self._f1(tuning, found[half:most])
        for part in "fills", "sentences":
            classifier = _fit([example for example in examples[part] if example[0] in learning])
            for threshold in _THRESHOLDS:
                tried = replace(best, **{part: replace(classifier, threshold=threshold)})
                if (f1 := self._f1(tuning, self._filtered(tuning, tried))) > best_f1:
                    best, best_f1 = tried, f1
                self._progress(1)
        before, after = self._f1(testing, found[most:]), self._f1(testing, self._filtered(testing, best))
        for part, own in examples.items():
            if threshold := getattr(best, part).threshold:
                best = replace(best, **{part: replace(_fit(own), threshold=threshold)})
        self._progress(1)
        return TrainedFilters(best, before, after)

    def _filtered(self, texts: list[Text], filters: Filters) -> list[list[Template]]:
        filters.attach(self._extractor)
        return self._extractor.extract(texts)

    def _f1(self, texts: list[Text], found: list[list[Template]]) -> float:
        keys, templates = {text.id: self._keys[text.id] for text in texts}, [t for own in found for t in own]
        if not templates:
            return 0.0
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", PesquisaWarning)  # a sample of the documents may well lack some slot
            scores = score_templates(keys, templates, match=self._match, pooled=self._pooled, lang=self._off.lang)
        return scores.overall.f() or 0.0

    def _answers(self, doc: str, slots: Iterable[str]) -> list[str]:
        answers = (answer for slot in slots for key in self._keys[doc] for answer in key.slots.get(slot, ()))
        return [mention for answer in answers for mention in answer.mentions]

    def _sentences(self, texts: list[Text]) -> Iterator[_Example]:
        """Those in which a rule matched. One is right if it holds an answer."""
        for text, (passage, partials) in zip(texts, self._extractor.read(texts), strict=True):
            answers = {f" {self._exact(mention)} " for mention in self._answers(text.id, self._off.slots)}
            for span in dict.fromkeys(passage.words.sentence_of(partial.trigger) for partial in partials):
                sentence = passage.words.text(span.start, span.stop)
                spaced = f" {self._exact(sentence)} "
                yield text.id, sentence_features(sentence), any(answer in spaced for answer in answers)

    def _fills(self, found: list[list[Template]]) -> Iterator[_Example]:
        for template in (template for own in found for template in own):
            for slot, fill in template.fills():
                if slot in self._off.slots:
                    answers = set(map(self._compared, self._answers(template.doc, [slot])))
                    right = any(self._compared(text) in answers for text in (fill.text, fill.value) if text)
                    yield template.doc, fill_features(slot, fill), right
