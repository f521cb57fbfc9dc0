"""A pack's learned weights: logistic models that say which merged events are real, and what fills them.

Five kinds of model run in turn, each seeing the scores of those before: `document` (does the text report such an
event?), `sentence` (does it hold a fill?), `fill` (is this text in this slot of any event?), `event` (is it real?) and
`place` (is this text in this slot of this event?).
"""

import json
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import repeat
from math import exp, inf
from operator import mul
from pathlib import Path
from typing import Any, NamedTuple

from ..linguistics.errors import PesquisaError
from ..linguistics.textfiles import read_text
from .events import Candidate, Partial
from .evidence import Evidence, Features, Option, bucket, choices
from .merging import Draft, add
from .passage import Passage

STAGES = ("document", "sentence", "fill", "event", "place")
_FORMAT = 1
_NEIGHBOURS = 6  # events on each side that an event is compared with, or that a fill may go to
_UNLIKELY = -4.5  # a fill with a lower score is not placed
_IRRELEVANT = -3.0  # the score of a sentence that is not worth searching for fills
_UNKNOWN = 2.0  # the score where training had nothing to learn from, which leaves the rules' word standing


class Question(NamedTuple):
    model: str
    subject: Any  # a kind of event, a sentence, an option's number, a draft, or a pair of the last two
    features: Features


def probability(score: float) -> float:
    return 1 / (1 + exp(-max(score, -30)))


class Case:
    """The questions that one document raises at each stage, given the `scores` of the stages before."""

    def __init__(self, passage: Passage, partials: list[Partial], drafts: list[Draft], floor: float = -inf) -> None:
        """In a sentence that scores under `floor`, only what a rule took is considered; nor is such a fill placed."""
        self.passage, self.drafts, self._floor = passage, drafts, floor
        self._evidence = Evidence(passage, partials)
        self.options = self._evidence.options()
        self.scores: dict[Any, float] = {}
        self._taken: dict[Draft, list[int]] = defaultdict(list)
        owner = {partial: draft for draft in drafts for partial in draft.partials}
        for number, option in enumerate(self.options):
            for draft in dict.fromkeys(owner[partial] for partial in option.takers if partial in owner):
                self._taken[draft].append(number)

    def questions(self, stage: str) -> Iterator[Question]:
        return getattr(self, f"_{stage}")()

    def _document(self) -> Iterator[Question]:
        features = self._evidence.document()
        for kind in dict.fromkeys(["", *map(choices, self.drafts)]):
            yield Question(f"document {kind}".strip(), kind, features)

    def _sentence(self) -> Iterator[Question]:
        for span, features in self._evidence.sentences():
            yield Question("sentence", span, features | {"document": self.scores[""]})

    def _setting(self, words: list[int]) -> Features:
        """The scores of the document, and of the best sentence that has one of these words."""
        best = max(self.scores[self.passage.words.sentence_of(word)] for word in words)
        return {"document": self.scores[""], "sentence": best}

    def _fill(self) -> Iterator[Question]:
        for number, option in enumerate(self.options):
            setting = self._setting([mention.head for mention in option.mentions])
            if option.takers or setting["sentence"] > self._floor:
                yield Question(f"fill {option.slot}", number, self._evidence.fill(option) | setting)
            else:
                self.scores[number] = 2 * _UNLIKELY

    def _near(self, at: int, reach: int = _NEIGHBOURS) -> list[Draft]:
        return self.drafts[max(at - reach, 0) : at + reach]

    def _event(self) -> Iterator[Question]:
        for at, draft in enumerate(self.drafts):
            features = self._evidence.event(draft, self._near(at))
            features |= self._setting(draft.triggers) | {"document of its kind": self.scores[choices(draft)]}
            earlier = {number for other in self.drafts[max(at - _NEIGHBOURS, 0) : at] for number in self._taken[other]}
            for number in self._taken[draft]:
                slot, chance = self.options[number].slot, 3 * probability(self.scores[number])
                for name in (
                    f"best {slot}",
                    f"best {slot} {choices(draft)}",
                    f"best, told before: {number in earlier}",
                ):
                    features[name] = max(features.get(name, 0), chance)
            yield Question(f"event {draft.schema.name}", draft, features)

    def _place(self) -> Iterator[Question]:
        ranked: dict[str, list[int]] = defaultdict(list)
        claimed: dict[tuple[str, Draft | int], float] = defaultdict(float)  # by better fills, in an event or a sentence
        for number in sorted(range(len(self.options)), key=lambda number: -self.scores[number]):
            option, score = self.options[number], self.scores[number]
            better = ranked[option.slot]
            if score > self._floor and (score > _UNLIKELY or option.takers):
                is_repeat = any(_overlap(option, self.options[other]) for other in better[:_NEIGHBOURS])
                shared = {"fill": score, "chance": 3 * probability(score), f"rank={bucket(len(better))}": 1.0}
                shared |= {"behind": self.scores[better[0]] - score if better else 0, f"repeat={is_repeat}": 1.0}
                sentence = self.passage.words.sentence[option.mentions[0].head]
                shared |= {"document": self.scores[""], "listed": min(claimed[option.slot, sentence], 2)}
                for rank, question in enumerate(self._places(number, shared)):
                    draft = question.subject[1]
                    question.features["claimed"] = min(claimed[option.slot, draft], 2)
                    claimed[option.slot, draft] += probability(score) * (rank == 0 and not is_repeat)
                    yield question
                claimed[option.slot, sentence] += probability(score) * (not is_repeat)
                better.append(number)

    def _places(self, number: int, shared: Features) -> Iterator[Question]:
        option = self.options[number]
        starts = (bisect_right(self.drafts, m.head, key=lambda draft: draft.triggers[0]) for m in option.mentions)
        near = dict.fromkeys(draft for at in starts for draft in self._near(at, 2 * _NEIGHBOURS))
        drafts = [draft for draft in near if option.slot.startswith(f"{draft.schema.name}.")]
        gaps = {draft: min(draft.distance(mention.head) for mention in option.mentions) for draft in drafts}
        drafts = sorted(drafts, key=gaps.__getitem__)[:_NEIGHBOURS]
        is_taken = any(number in self._taken[draft] for draft in drafts)
        for rank, draft in enumerate(drafts):
            names = [f"taken={number in self._taken[draft]},{is_taken}", f"gap={bucket(gaps[draft] // 3)}"]
            names += [f"nearest={bucket(rank)}", f"kind={choices(draft)}", f"type={option.mentions[0].type}"]
            names += [f"{choices(draft)}={self.passage.words.lemma[option.mentions[0].head]}"]
            names += [f"shares={any(self._is_beside(option, word) for word in draft.triggers[:_NEIGHBOURS])}"]
            lead = self.scores[draft] - max(self.scores[other] for other in drafts)
            features = dict.fromkeys(names, 1.0) | shared | {"event": self.scores[draft], "lead": lead}
            features["both"] = 4 * probability(self.scores[draft]) * probability(self.scores[number])
            yield Question(f"place {option.slot}", (number, draft), features)

    def _is_beside(self, option: Option, word: int) -> bool:
        sentence = self.passage.words.sentence
        return any(sentence[mention.head] == sentence[word] for mention in option.mentions)

    def decided(self, thresholds: Mapping[str, float]) -> list[Draft]:
        """The likely events, each with its likely fills in place of those that the rules gave it."""
        kept: dict[Draft, Draft] = {}
        for draft in self.drafts:
            if (chance := probability(self.scores[draft])) >= thresholds["event"]:
                slots = {
                    name: [fill._replace(confidence=chance) for fill in fills]
                    for name, fills in draft.slots.items()
                    if draft.schema.slots[name].anywhere or not draft.schema.slots[name].types
                }
                kept[draft] = Draft(draft.schema, draft.modality, draft.partials, slots, draft.triggers)
        pairs = [(score, pair) for pair, score in self.scores.items() if isinstance(pair, tuple) and pair[1] in kept]
        for score, (number, draft) in sorted(pairs, key=lambda item: -item[0]):
            option, chance = self.options[number], probability(score)
            if chance >= thresholds["place"]:
                rule = next((taker.event.name for taker in option.takers if taker in draft.partials), "nearby")
                mention = min(option.mentions, key=lambda mention: draft.distance(mention.head))
                add(kept[draft], option.slot.partition(".")[2], Candidate(mention, rule, "", chance), self.passage)
        return list(kept.values())


def _overlap(one: Option, other: Option) -> bool:
    first, second = one.mentions[0], other.mentions[0]
    return first.fullest is second.fullest or first.head == second.head


@dataclass
class Weights:
    models: dict[str, Features] = field(default_factory=dict)  # the intercept is the weight of ""
    thresholds: dict[str, float] = field(default_factory=dict)

    def score(self, question: Question) -> float:
        model = self.models.get(question.model)
        if model is None:
            return _UNKNOWN if question.model.startswith("event") else -_UNKNOWN
        return model[""] + sum(map(mul, map(model.get, question.features, repeat(0)), question.features.values()))

    def decide(self, passage: Passage, partials: list[Partial], drafts: list[Draft]) -> list[Draft]:
        case = Case(passage, partials, drafts, _IRRELEVANT)
        for stage in STAGES:
            case.scores |= {question.subject: self.score(question) for question in case.questions(stage)}
            if stage == "event" and all(probability(case.scores[d]) < self.thresholds["event"] for d in drafts):
                return []
        return case.decided(self.thresholds)

    def save(self, path: Path) -> None:
        record = {"format": _FORMAT, "thresholds": self.thresholds, "models": self.models}
        unfinished = path.with_name(f"{path.name}.part")
        unfinished.write_text(
            json.dumps(record, ensure_ascii=False, sort_keys=True, separators=(",", ":")) + "\n", "utf-8"
        )
        unfinished.replace(path)

    @classmethod
    def load(cls, path: Path) -> "Weights":
        try:
            record = json.loads(read_text(path))
            models = {
                name: {"": float(model[""])} | {feature: float(weight) for feature, weight in model.items()}
                for name, model in record["models"].items()
            }
            if record["format"] == _FORMAT:
                return cls(models, {name: float(record["thresholds"][name]) for name in ("event", "place")})
        except (ValueError, KeyError, TypeError, AttributeError):
            pass
        remedy = "Make them again with `pesquisa pack train`, or delete the file to use the rules alone"
        raise PesquisaError("bad-model", "these are not weights that this version can read", remedy, str(path))
