"""What a pack's learned weights look at: features of a document, of a possible fill and of a merged event."""

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain
from math import log, sqrt
from typing import NamedTuple

from .events import Partial
from .mentions import Mention
from .merging import Draft, value_of
from .passage import Passage

Features = dict[str, float]
_CONTENT = frozenset(("NOUN", "PROPN", "VERB", "ADJ", "ADV"))
_MOST_MENTIONS = 8  # of one entity that are looked at
_WINDOW = 30  # words on each side that count as a word's sentence


class Option(NamedTuple):
    """A text that might fill a slot, whether or not a rule took it."""

    slot: str  # template.slot
    mentions: list[Mention]
    takers: list[Partial]  # the matches that put its entity in this slot
    text: str
    others: list[Mention]  # of any type, with the same heads


def bucket(count: int) -> int:
    return count if count < 3 else min(count.bit_length() + 1, 7)


def _bag(prefix: str, items: Iterable[str], weight: float) -> Features:
    distinct = dict.fromkeys(items)
    return dict.fromkeys(map(prefix.__add__, distinct), weight / sqrt(len(distinct) + 5))


class Evidence:
    def __init__(self, passage: Passage, partials: list[Partial]) -> None:
        self.passage, self.partials, self._words = passage, partials, passage.words
        self._first = self._words.sentence[passage.span.start]
        lemmas, tags = self._words.lemma, self._words.tag
        self._lemmas = [lemmas[word] if tags[word] in _CONTENT else "" for word in passage.span]
        self._fired: dict[int, set[str]] = defaultdict(set)
        self._takers: dict[tuple[str, Mention], list[Partial]] = defaultdict(list)
        for partial in partials:
            self._fired[self._words.sentence[partial.trigger]].add(partial.event.name)
            for name, candidates in partial.slots.items():
                for candidate in candidates:
                    self._takers[f"{partial.schema.name}.{name}", candidate.mention.fullest].append(partial)
        self._triggers = sorted(partial.trigger for partial in partials if not partial.event.detail)
        self._roles: dict[int, list[str]] = defaultdict(list)
        for word in passage.predicates:
            for role, start, end, _ in passage.clauses.arguments(word):
                for at in range(start, min(end, start + _WINDOW)):
                    self._roles[at].append(f"{role}:{self._words.lemma[word]}")

    def _content(self, span: range) -> Iterator[str]:
        first = self.passage.span.start
        return filter(None, self._lemmas[span.start - first : span.stop - first])

    def _around(self, word: int, reach: int = _WINDOW) -> Iterator[str]:
        sentence = self._words.sentence_of(word)
        return self._content(range(max(sentence.start, word - reach), min(sentence.stop, word + reach + 1)))

    def _at(self, word: int, column: list[str]) -> str:
        return column[word] if word in self.passage.span else ""

    def document(self) -> Features:
        span = self.passage.span
        found = _bag("word=", self._content(span), 4) | _bag("lead=", self._content(span[:60]), 2)
        found |= _bag("fired=", (f"{p.event.name}:{slot}" for p in self.partials for slot in ("", *p.slots)), 2)
        found |= _bag("trigger=", (self._words.form[word] for word in self._triggers), 1.5)
        first = self._words.sentence[self._triggers[0]] - self._first if self._triggers else 99
        return found | {f"first={bucket(first)}": 0.5, "density": min(30 * len(self._triggers) / len(span), 1)}

    def sentences(self) -> Iterator[tuple[range, Features]]:
        """Those that mention something, or in which a rule fired."""
        words, kinds = self._words, defaultdict(list)
        for mention in self.passage.mentions:
            kinds[words.sentence_of(mention.head)].append(f"mention={mention.type}")
        for partial in self.partials:
            names = [f"fired={partial.event.name}:{slot}" for slot in ("", *partial.slots)]
            kinds[words.sentence_of(partial.trigger)] += [*names, f"mood={partial.modality}"]
        for span, names in kinds.items():
            number = words.sentence[span.start]
            names += [f"above={rule}" for rule in self._fired.get(number - 1, ())] + [
                f"at={bucket(number - self._first)}"
            ]
            found = dict.fromkeys(names, 0.7) | _bag("word=", self._content(span), 3)
            yield (
                span,
                found | _bag("verb=", (words.form[word] for word in span if words.tag[word] in ("VERB", "AUX")), 1.5),
            )

    def options(self) -> list[Option]:
        texts: dict[tuple[str, str], list[Mention]] = defaultdict(list)
        for mention in self.passage.mentions:
            shown = mention.fullest if mention.is_name else mention
            texts[mention.type, " ".join(self._words.form[shown.start : shown.end])].append(mention)
        found = []
        for schema in self.passage.pack.schemas.values():
            for slot in (slot for slot in schema.slots.values() if not slot.anywhere):
                name = f"{schema.name}.{slot.name}"
                for (kind, text), mentions in texts.items():
                    if kind in slot.types:
                        found.append(self._option(name, text, mentions[:_MOST_MENTIONS]))
        return found

    def _option(self, slot: str, text: str, mentions: list[Mention]) -> Option:
        overlapping = (
            m for own in mentions for m in self.passage.within(own.head, own.head + 1, self.passage.pack.types)
        )
        others = list(overlapping)
        entities = dict.fromkeys(other.fullest for other in (*mentions, *others))
        takers = [partial for entity in entities for partial in self._takers.get((slot, entity), ())[:_MOST_MENTIONS]]
        return Option(slot, mentions, takers, text, others)

    def fill(self, option: Option) -> Features:
        _, mentions, takers, text, others = option
        words, first, kind = self._words, mentions[0], mentions[0].type
        names = [f"type={kind}", f"text={text}", f"head={words.lemma[first.head]}", f"count={bucket(len(mentions))}"]
        names += [f"size={kind}{bucket(text.count(' '))}", f"taken={bucket(len(takers))}"]
        names += [f"first={bucket(words.sentence[first.head] - self._first)}", f"fullest={first.fullest in mentions}"]
        names += [f"also={kind}:{other.type}:{other.start == first.start}" for other in others]
        names += [f"has={word}" for word in text.split()[:-1] if not first.is_name]
        for partial in takers:
            names += [f"rule={partial.event.name}", f"by={words.form[partial.trigger]}", f"mood={partial.modality}"]
            names += [f"with={name}" for name in partial.slots]
        for mention in mentions:
            names += self._context(mention)
        found = dict.fromkeys(names, 1.0)
        found |= _bag("near=", chain(*(self._around(m.head, 5) for m in mentions)), 2)
        return found | _bag("sentence=", chain(*(self._around(m.head) for m in mentions)), 3)

    def _context(self, mention: Mention) -> list[str]:
        words, before, after = self._words, mention.start - 1, mention.end
        left = [self._at(before - step, words.lemma) for step in range(3)]
        right = [self._at(after + step, words.lemma) for step in range(2)]
        names = [f"left={left[0]}", f"left2={left[1]} {left[0]}", f"far={left[2]} {left[1]}", f"right={right[0]}"]
        names += [f"right2={' '.join(right)}", f"before={self._at(before, words.tag)}"]
        names += [f"after={mention.type}{self._at(after, words.tag)}"]
        names += [f"role={role}" for role in self._roles.get(mention.head, ())]
        sentence = words.sentence[mention.head]
        names += [f"here={rule}" for rule in self._fired.get(sentence, ("",))]
        names += [f"above={rule}" for rule in self._fired.get(sentence - 1, ())]
        at = bisect_left(self._triggers, mention.head)
        names += [f"follows={bucket(mention.head - word)}" for word in self._triggers[max(at - 1, 0) : at]]
        return names + [f"precedes={bucket(word - mention.head)}" for word in self._triggers[at : at + 1]]

    def event(self, draft: Draft, drafts: list[Draft]) -> Features:
        words, kind, triggers = self._words, choices(draft), draft.triggers[:_MOST_MENTIONS]
        alike = [other for other in drafts if choices(other) == kind]
        names = [f"kind={kind}", f"mood={draft.modality}", f"rank={bucket(alike.index(draft))}"]
        names += [f"order={bucket(drafts.index(draft))}", f"first={bucket(words.sentence[triggers[0]] - self._first)}"]
        names += [f"slot={name}" for name in draft.slots]
        names += [f"beside={kind}:{choices(other)}" for other in drafts if other is not draft]
        names += [f"rule={kind}:{partial.event.name}" for partial in draft.partials]
        names += self._ages(draft)
        found = dict.fromkeys(names, 1.0)
        found |= _bag("trigger=", (words.form[word] for word in triggers), 2.5)
        found |= _bag("before=", (f"{self._at(word - 1, words.form)} {words.form[word]}" for word in triggers), 2)
        found |= _bag("sentence=", (lemma for word in triggers for lemma in self._around(word)), 3)
        stated = Counter(choice for partial in draft.partials for choice in partial.event.settings.values())
        return found | {"triggers": log(len(draft.triggers)), "agreed": stated[kind] / len(draft.triggers)}

    def _ages(self, draft: Draft) -> Iterator[str]:
        """How long before the text was written its dates are."""
        day = self.passage.day
        for name, fills in draft.slots.items():
            value = value_of(fills[0].mention, self.passage)
            if day and (found := re.fullmatch(r"(\d{4})(?:-(\d\d)(?:-(\d\d))?)?", value)):
                days = 365 * (day.year - int(found[1])) + 30 * (day.month - int(found[2] or 6))
                days += day.day - int(found[3] or 15)
                yield f"age={name}:{bucket(days // 3) if days >= 0 else 'future'}"


def choices(draft: Draft) -> str:
    return " ".join(fills[0].choice for fills in draft.slots.values() if fills[0].choice)
