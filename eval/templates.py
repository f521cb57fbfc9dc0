"""Scores a system's templates against answer keys, after pairing them in the way that is best for the system."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..linguistics.errors import PesquisaError, PesquisaWarning
from .templates_keys import Answer, Key, Keys, keys_of
from .templates_matching import language_of, normaliser
from .templates_scores import Mistake, Tally, TemplateScores

if TYPE_CHECKING:
    from ..extraction import Template

# Pairings are ranked by their correct fills, and only then by the misses that they avoid.
_CORRECT = 1 << 20
_NOTHING = Key({})


def score_templates(
    keys: Keys,
    responses: "Keys | Iterable[Template]",
    *,
    match: str = "exact",
    slots: Sequence[str] | None = None,
    agree: Sequence[str] | None = None,
    pooled: bool = False,
    complete: bool = False,
    lang: str | None = None,
) -> TemplateScores:
    """`responses` are an extractor's templates, or a file of them from `read_keys`. `match` is "exact" or "head".

    Only `slots` count: by default, all that the keys name. Two templates are paired only if they share a fill in each
    slot of `agree`: by default `type`, where the key has one. `pooled` joins each document's templates into one
    instead. A document that the keys do not list is left out, unless `complete` says that it has no events.
    """
    given = _as_keys(responses)
    named, filled = _slots(keys), _slots(given)
    documents = _documents(keys, given, complete)
    _check_slots(named, filled, slots, agree)
    mentions = (text for found in keys.values() for key in found for text in _mentions(key))
    scorer = _Scorer(
        list(dict.fromkeys(slots or named)),
        [] if pooled else ["type"] if agree is None else agree,
        normaliser(match, lang := lang or language_of(mentions)),
        normaliser("exact", lang),
    )
    for doc in documents:
        scorer.add(doc, keys.get(doc, []), given.get(doc, []), pooled)
    return TemplateScores(scorer.slots, scorer.templates, scorer.documents, tuple(scorer.mistakes))


def _as_keys(responses: Any) -> Keys:
    if isinstance(responses, Mapping):
        return responses
    return keys_of(enumerate((template.to_json() for template in responses), 1), {}, "template")


def _mentions(key: Key) -> Iterator[str]:
    return (answer.mentions[0] for answers in key.slots.values() for answer in answers)


def _slots(keys: Keys) -> list[str]:
    return list(dict.fromkeys(slot for found in keys.values() for key in found for slot in key.slots))


def _documents(keys: Keys, responses: Keys, complete: bool) -> list[str]:
    if not keys:
        raise PesquisaError("bad-keys", "the keys are empty", "Give the file of answers first, and the system's second")
    unlisted = [doc for doc in responses if doc not in keys]
    if unlisted and not complete:
        if len(unlisted) == len(responses):
            problem = (
                f"the keys have none of the templates' documents: '{next(iter(keys))}' is not like '{unlisted[0]}'"
            )
            raise PesquisaError("no-shared-documents", problem, "Use the same ids in both")
        message = (
            f"the keys lack {len(unlisted):,} of the templates' documents, such as {unlisted[0]}; these are left out."
        )
        warnings.warn(f"{message} If they have no events, use --complete.", PesquisaWarning, stacklevel=3)
    return [*keys, *(unlisted if complete else ())]


def _check_slots(named: list[str], filled: list[str], slots: Sequence[str] | None, agree: Sequence[str] | None) -> None:
    for slot in *(slots or ()), *(agree or ()):
        if slot not in named and slot not in filled:
            raise PesquisaError("bad-option", f"there is no slot '{slot}'", f"Use any of {', '.join(named)}")
    if filled and not set(filled) & set(named):
        problem = f"the keys' slots ({', '.join(named)}) are not the templates' ({', '.join(filled)})"
        raise PesquisaError("no-shared-slots", problem, "Pair their names with --rename KEY=SLOT")
    if filled and not slots and (unfilled := [slot for slot in named if slot not in filled]):
        message = f"no template has {', '.join(unfilled)}, which count as missing. --slots chooses what is scored."
        warnings.warn(message, PesquisaWarning, stacklevel=3)


def _best_pairs(gains: list[list[int]]) -> list[tuple[int, int]]:
    """The one-to-one pairing of rows and columns with the greatest gain, without the pairs that gain nothing."""
    pairs = [(row, column) for row, line in enumerate(gains) for column, gain in enumerate(line) if gain > 0]
    if len(pairs) == len(dict(pairs)) == len({column for _, column in pairs}):
        return pairs
    from scipy.optimize import linear_sum_assignment

    rows, columns = linear_sum_assignment(np.array(gains), maximize=True)
    return [(row, column) for row, column in zip(rows.tolist(), columns.tolist(), strict=True) if gains[row][column]]


class _Scorer:
    def __init__(
        self, slots: list[str], agree: Sequence[str], compared: Callable[[str], str], exact: Callable[[str], str]
    ) -> None:
        self._agree, self._compared, self._exact = agree, compared, exact
        self.slots = dict.fromkeys(slots, Tally())
        self.templates = self.documents = Tally()
        self.mistakes: list[Mistake] = []

    def add(self, doc: str, keys: list[Key], responses: list[Key], pooled: bool) -> None:
        keys, responses = ([k for k in side if any(map(k.slots.get, self.slots))] for side in (keys, responses))
        if pooled:
            keys, responses = self._pool(keys, None), self._pool(responses, 1)
        pairs = dict(_best_pairs([[self._gain(key, response) for response in responses] for key in keys]))
        missing = [key for at, key in enumerate(keys) if at not in pairs and not key.optional]
        spurious = [response for at, response in enumerate(responses) if at not in pairs.values()]
        for key, response in pairs.items():
            self._count(doc, keys[key], responses[response], aligned=True)
        for key in missing:
            self._count(doc, key, _NOTHING, aligned=False)
        for response in spurious:
            self._count(doc, _NOTHING, response, aligned=False)
        for slot in self.slots:
            if not any(key.slots.get(slot) for key in keys):
                alarm = any(response.slots.get(slot) for response in responses)
                self.slots[slot] += Tally(false_alarms=alarm, irrelevant=1)
        self.templates += Tally(len(pairs), len(spurious), len(missing))
        if keys:
            self.documents += Tally(correct=bool(responses), missing=bool(missing and not responses))
        else:
            self.documents += Tally(spurious=bool(responses), false_alarms=bool(responses), irrelevant=1)

    def _pool(self, keys: list[Key], telling: int | None) -> list[Key]:
        """Answers whose first `telling` mentions are alike become one, which is optional only if they all are."""
        slots = {}
        for slot in self.slots:
            answers: dict[frozenset[str], Answer] = {}
            for key in keys:
                for answer in key.slots.get(slot, ()):
                    same = frozenset(map(self._exact, answer.mentions[:telling]))
                    if same not in answers or answers[same].optional:
                        answers[same] = replace(answer, optional=answer.optional or key.optional)
            slots[slot] = tuple(answers.values())
        return [Key(slots, all(key.optional for key in keys))] if keys else []

    def _matches(self, key: Key, response: Key, slot: str) -> dict[int, int]:
        wanted = [({*map(self._compared, a.mentions)}, _CORRECT + (not a.optional)) for a in key.slots.get(slot, ())]
        given = [{*map(self._compared, answer.mentions)} for answer in response.slots.get(slot, ())]
        return dict(_best_pairs([[gain * bool(texts & fill) for fill in given] for texts, gain in wanted]))

    def _gain(self, key: Key, response: Key) -> int:
        if key.template and response.template and key.template != response.template:
            return 0
        if any(key.slots.get(slot) and not self._matches(key, response, slot) for slot in self._agree):
            return 0
        gain = 0
        for slot in self.slots:
            answers = key.slots.get(slot, ())
            gain += sum(_CORRECT + (not answers[at].optional) for at in self._matches(key, response, slot))
            if key.optional:  # once it is paired, its fills are owed
                gain -= sum(not answer.optional for answer in answers)
        return max(gain, 0)

    def _count(self, doc: str, key: Key, response: Key, aligned: bool) -> None:
        for slot in self.slots:
            matches = self._matches(key, response, slot)
            missing = [a for at, a in enumerate(key.slots.get(slot, ())) if at not in matches and not a.optional]
            spurious = [a for at, a in enumerate(response.slots.get(slot, ())) if at not in matches.values()]
            self.slots[slot] += Tally(len(matches), len(spurious), len(missing))
            for kind, answers in ("missing", missing), ("spurious", spurious):
                self.mistakes += [Mistake(doc, kind, slot, a.mentions, aligned, a.rule, a.sentence) for a in answers]
