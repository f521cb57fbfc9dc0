"""Proposes events for a pack, from answer keys as AutoSlog did, or from relevant and irrelevant texts as AutoSlog-TS.

Every role of every verb and event noun in the texts is a candidate. It is ranked by Riloff's measure: the share of
its uses that were good, times the logarithm of their number.
"""

import json
import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

from ..linguistics.errors import PesquisaError
from ..linguistics.vocabulary import fold
from .clauses import Argument
from .extractor import Extractor
from .jobs_batches import Text, batches_of, texts_of
from .pack import Schema
from .passage import Passage

_EXAMPLES = 3
_WORD = re.compile(r"\w+")
_PREPOSITION = re.compile(r"\w+( \w+)*")


class _Answer(Protocol):
    @property
    def mentions(self) -> Sequence[str]: ...


class _Key(Protocol):
    @property
    def slots(self) -> Mapping[str, Sequence[_Answer]]: ...


@dataclass(frozen=True)
class Suggestion:
    """Of its `uses`, `good` held an answer for `slot` or were in a relevant text. `slot` is empty if in doubt."""

    template: str
    kind: str  # verb or noun
    lemma: str
    role: str
    slot: str
    good: int
    uses: int
    score: float
    examples: tuple[str, ...]
    settings: Mapping[str, str] = field(default_factory=dict)  # the choices that its answers usually go with


class _Pattern(NamedTuple):
    kind: str
    lemma: str
    role: str


@dataclass
class _Evidence:
    good: int = 0
    examples: dict[str, None] = field(default_factory=dict)
    choices: Counter[tuple[str, str]] = field(default_factory=Counter)

    def add(self, example: str) -> None:
        self.good += 1
        if len(self.examples) < _EXAMPLES:
            self.examples[example[:60]] = None


def suggest_patterns(
    extractor: Extractor,
    documents: Iterable[Any],
    *,
    keys: Mapping[str, Sequence[_Key]] | None = None,
    irrelevant: Iterable[Any] | None = None,
    k: int = 30,
    least: int = 3,
    known: bool = False,
    progress: Callable[[int], None] | None = None,
) -> list[Suggestion]:
    """The best `k` with `least` good uses or more. Give either the documents' `keys`, or `irrelevant` documents.

    Roles that the extractor's pack already has are left out, unless `known` is set.
    """
    if (keys is None) == (irrelevant is None):
        raise PesquisaError("bad-option", "there must be either keys or irrelevant texts", "Give one of the two")
    study = _Study(extractor, progress or (lambda _: None))
    found = study.keyed(documents, keys) if keys is not None else study.contrasted(documents, irrelevant or ())
    stated = {
        (kind, entry[0], role, slot)
        for event in (() if known else extractor.pack.events.values())
        for kind, entries in (("verb", event.verbs), ("noun", event.nouns or event.verbs))
        for entry in entries
        for role, slots in event.roles.items()
        for slot in ("", *slots)
        if len(entry) == 1
    }
    kept = [s for s in found if s.good >= least and s.score > 0 and (s.kind, s.lemma, s.role, s.slot) not in stated]
    return sorted(kept, key=lambda s: (-s.score, s.lemma, s.kind, s.role, s.slot))[:k]


def _spaced(text: str) -> str:
    return f" {' '.join(_WORD.findall(fold(text)))} "


def _candidates(passage: Passage) -> Iterator[tuple[_Pattern, Argument]]:
    """A prepositional phrase that is also an object, or its own verb's subject, is better stated as that."""
    words, arguments = passage.words, {word: passage.clauses.arguments(word) for word in passage.predicates}
    objects = {argument.head for own in arguments.values() for argument in own if argument.role == "object"}
    for word, own in arguments.items():
        if words.tag[word] == "AUX" or not words.lemma[word].isalpha():
            continue
        kind = "noun" if words.tag[word] in ("NOUN", "PROPN") else "verb"
        subjects = {argument.head for argument in own if argument.role == "subject"}
        for argument in own:
            is_preposition = argument.role != "complement" and _PREPOSITION.fullmatch(argument.role)
            is_repeated = argument.head in objects or argument.head in subjects
            if argument.role in ("subject", "object") or (is_preposition and not is_repeated):
                yield _Pattern(kind, words.lemma[word], argument.role), argument


class _Study:
    def __init__(self, extractor: Extractor, progress: Callable[[int], None]) -> None:
        self._extractor, self._progress = extractor, progress
        self._uses: Counter[_Pattern] = Counter()
        self._slots = [
            (schema, slot)
            for schema in extractor.pack.schemas.values()
            for slot in schema.slots.values()
            if not slot.choices and not slot.nested
        ]

    def _roles(self, documents: Iterable[Any]) -> Iterator[tuple[Text, Passage, list[tuple[_Pattern, Argument]]]]:
        for batch in batches_of(documents):
            for text, (passage, _) in zip(batch, self._extractor.read(batch), strict=True):
                roles = list(_candidates(passage))
                self._uses.update(pattern for pattern, _ in roles)
                yield text, passage, roles
            self._progress(len(batch))

    def keyed(self, documents: Iterable[Any], keys: Mapping[str, Sequence[_Key]]) -> Iterator[Suggestion]:
        named = {slot for own in keys.values() for key in own for slot in key.slots}
        if not any(slot.name in named for _, slot in self._slots):
            problem = f"the pack has none of the keys' slots ({', '.join(sorted(named))})"
            raise PesquisaError("no-shared-slots", problem, "Pair their names with --rename KEY=SLOT")
        evidence: defaultdict[tuple[_Pattern, str, str], _Evidence] = defaultdict(_Evidence)
        shared = 0
        for text, passage, roles in self._roles(d for d in texts_of(documents) if d.id in keys):
            shared += 1
            for schema, slot in self._slots:
                answers = [(a, key) for key in keys[text.id] for a in key.slots.get(slot.name, ())]
                mentions = {_spaced(mention): key for answer, key in answers for mention in answer.mentions}
                for pattern, argument in roles if mentions else ():
                    if held := _held(passage, argument, slot.types, mentions):
                        found = evidence[pattern, schema.name, slot.name]
                        found.add(held.strip())
                        found.choices.update(_choices(schema, mentions[held]))
        if not shared:
            raise PesquisaError(
                "no-shared-documents", "the keys have none of the documents", "Use the same ids in both"
            )
        for (pattern, template, slot), found in evidence.items():
            usual = {name: choice for (name, choice), count in found.choices.items() if 2 * count > found.good}
            uses = self._uses[pattern]
            score = found.good / (uses + 1) * math.log2(found.good + 1)
            yield Suggestion(template, *pattern, slot, found.good, uses, score, tuple(found.examples), usual)

    def contrasted(self, relevant: Iterable[Any], irrelevant: Iterable[Any]) -> Iterator[Suggestion]:
        evidence: defaultdict[_Pattern, _Evidence] = defaultdict(_Evidence)
        fitting: defaultdict[_Pattern, Counter[tuple[str, str]]] = defaultdict(Counter)
        for _, passage, roles in self._roles(relevant):
            for pattern, argument in roles:
                has_words = argument.end > argument.start
                evidence[pattern].add(passage.words.text(argument.start, argument.end) if has_words else "")
                fits = ((schema, slot) for schema, slot in self._slots if passage.holders(argument, slot.types))
                fitting[pattern].update((schema.name, slot.name) for schema, slot in fits)
        inside = self._uses.total()
        for _ in self._roles(irrelevant):
            pass
        if not inside or self._uses.total() == inside:
            problem = f"the {'ir' * bool(inside)}relevant texts have no clauses"
            raise PesquisaError("bad-option", problem, "Give some dozens of texts of each kind, in the pack's language")
        # The two sets may differ in size, so the irrelevant uses are scaled to as much text as the relevant.
        scale = inside / (self._uses.total() - inside)
        for pattern, found in evidence.items():
            uses = self._uses[pattern]
            share = found.good / (found.good + scale * (uses - found.good + 1))
            most = max(fitting[pattern].values(), default=0)
            best = [pair for pair, count in fitting[pattern].items() if 3 * count >= 2 * most]
            is_clear = len(best) == 1 and 2 * most >= found.good
            template, slot = best[0] if is_clear else (next(iter(self._extractor.pack.schemas)), "")
            score = (2 * share - 1) * math.log2(found.good + 1)
            yield Suggestion(template, *pattern, slot, found.good, uses, score, tuple(filter(None, found.examples)))


def _held(passage: Passage, argument: Argument, types: Sequence[str], mentions: Iterable[str]) -> str:
    """The answer that the phrase is, or that it stands for: not one that it merely mentions after its head."""
    words = passage.words
    head, phrase = (
        _spaced(" ".join(words.form[start:end])) for start, end in [(argument.head, argument.head + 1), argument[1:3]]
    )
    meant = [_spaced(words.text(mention.start, mention.end)) for mention in passage.holders(argument, types)]
    return next((m for m in mentions if m.strip() and (m in meant or (head in m and (m in phrase or phrase in m)))), "")


def _choices(schema: Schema, key: _Key) -> Iterator[tuple[str, str]]:
    for slot in schema.slots.values():
        given = {fold(mention) for answer in key.slots.get(slot.name, ()) for mention in answer.mentions}
        yield from ((slot.name, choice) for choice in slot.choices if fold(choice) in given)


def as_rules(suggestions: Iterable[Suggestion], extractor: Extractor) -> str:
    """Statements to paste into the extractor's pack: an event for each verb or noun."""
    events: defaultdict[tuple[str, str, str], list[Suggestion]] = defaultdict(list)
    for suggestion in suggestions:
        events[suggestion.template, suggestion.kind, suggestion.lemma].append(suggestion)
    names, lines = set(extractor.pack.events), []
    for (template, kind, lemma), own in events.items():
        name = lemma
        while name in names:
            name += "_more"
        names.add(name)
        first = len(lines)
        lines += [f"event {name} -> {template}", f"    {kind} {lemma}"]
        for found in own:
            role = f'"{found.role}"' if " " in found.role else found.role
            line = f"{role} = {found.slot}" if found.slot else f"# {role} = ?"
            examples = re.sub(r"[\s\x00-\x1f\x7f-\x9f]+", " ", "; ".join(found.examples))
            lines.append(f"    {line:<28} # {found.good} of {found.uses}: {examples}")
        lines += [
            f"    set {slot} = {json.dumps(choice, ensure_ascii=False)}" for slot, choice in own[0].settings.items()
        ]
        if not any(found.slot for found in own):  # it would report an event with nothing in it
            lines[first:] = ["# " + line.replace("    # ", "    ", 1) for line in lines[first:]]
        lines.append("")
    return "\n".join(lines)
