"""Joins the partial templates that report one event, and keeps those of different events apart."""

from bisect import bisect_right
from dataclasses import dataclass, field

from ..linguistics.expressions.dates import resolve_date
from .events import Candidate, Partial
from .mentions import Mention
from .pack import Schema, Slot
from .passage import Passage

_DETAIL_REACH = 120  # words from an event to a detail that shares nothing with it
_MOST_OPEN = 12  # events that a partial template is compared with


@dataclass(eq=False)
class Draft:
    """A template in the making."""

    schema: Schema
    modality: str
    partials: list[Partial] = field(default_factory=list)
    slots: dict[str, list[Candidate]] = field(default_factory=dict)
    triggers: list[int] = field(default_factory=list)  # in order

    def distance(self, word: int) -> int:
        """From its nearest trigger. Texts go on about what they have told, so one that comes later is further."""
        at = bisect_right(self.triggers, word)
        return min(word - t if t <= word else 2 * (t - word) for t in self.triggers[max(at - 1, 0) : at + 1])


def value_of(mention: Mention, passage: Passage) -> str:
    """An ISO date, an amount with its unit, or the entity's fullest name."""
    if not mention.value:
        mention.value = _value(mention, passage)
    return mention.value


def _value(mention: Mention, passage: Passage) -> str:
    words = passage.words
    if not mention.is_name and words.amount(mention.head, mention.head + 1) and mention.type:
        value = words.amount(mention.start, mention.end)
        return resolve_date(value, passage.day) if passage.day else value
    fullest = mention.fullest if mention.is_name else mention
    return words.text(fullest.start, fullest.end)


def are_same(one: Candidate, other: Candidate, passage: Passage) -> bool:
    if one.choice or other.choice:
        return one.choice == other.choice
    if one.mention.head == other.mention.head:
        return True
    first, second = value_of(one.mention, passage).casefold(), value_of(other.mention, passage).casefold()
    if first[:1].isdigit() and second[:1].isdigit():  # a day agrees with its month
        return f"{first}-".startswith(f"{second}-") or f"{second}-".startswith(f"{first}-")
    return first == second or one.mention.fullest is other.mention.fullest


def _shares(draft: Draft, partial: Partial, name: str, passage: Passage) -> bool:
    held = draft.slots.get(name, ())[-_MOST_OPEN:]
    return any(are_same(one, other, passage) for one in partial.slots.get(name, ()) for other in held)


def _refines(slot: Slot, precise: Candidate, vague: Candidate) -> bool:
    """A choice refines the vague one; in a key slot, a name refines a description such as `its steel unit`."""
    if slot.choices:
        return [vague.choice] == slot.vague[:1] and precise.choice in slot.vague[1:]
    return slot.key and precise.mention.is_name and not vague.mention.is_name


def _is_of_same_parse(one: Partial, other: Partial, passage: Passage) -> bool:
    """A grammar that finds two events in a sentence means two."""
    return one.event is other.event and passage.words.sentence[one.trigger] == passage.words.sentence[other.trigger]


def _affinity(draft: Draft, partial: Partial, passage: Passage, breaks: list[int]) -> int | None:
    """How many participants they share; None if they cannot be one event."""
    slots = draft.schema.slots
    if draft.schema is not partial.schema or (draft.modality != partial.modality and not partial.event.detail):
        return None
    if partial.event.grammar and not partial.event.detail and _is_of_same_parse(draft.partials[-1], partial, passage):
        return None
    both = [name for name in partial.slots if name in draft.slots]
    shared = [name for name in both if _shares(draft, partial, name, passage)]
    if not set(partial.event.given) <= set(shared):
        return None
    participants = [name for name in shared if not slots[name].choices and not slots[name].anywhere]
    if partial.event.detail and not participants and draft.distance(partial.trigger) > _DETAIL_REACH:
        return None
    is_identified = any(slots[name].key or slots[name].identifies for name in participants)
    for name in both:
        slot, old, new = slots[name], draft.slots[name][0], partial.slots[name][0]
        is_open = _refines(slot, old, new) or _refines(slot, new, old)
        is_excused = (is_identified or partial.event.detail) and not slot.choices
        if slot.key and name not in shared and not is_open and not is_excused:
            return None
    is_cut_off = bisect_right(breaks, draft.triggers[-1]) < bisect_right(breaks, partial.trigger)
    return None if is_cut_off and not participants and not partial.event.detail else len(participants)


def add(draft: Draft, name: str, candidate: Candidate, passage: Passage) -> None:
    """An entity is listed once, and has one role."""
    slot, held = draft.schema.slots[name], draft.slots.get(name, [])
    if held and _refines(slot, candidate, held[0]):
        held.clear()
    if held and (slot.one or slot.choices or _refines(slot, held[0], candidate)):
        return
    rivals = [other for other in draft.slots if other == name or {*draft.schema.slots[other].types} & {*slot.types}]
    if not any(are_same(candidate, fill, passage) for other in rivals for fill in draft.slots[other][-50:]):
        draft.slots.setdefault(name, held).append(candidate)


def merge(partials: list[Partial], passage: Passage) -> list[Draft]:
    """Each joins the event with which it shares most, and then the nearest. Details wait until all events are known."""
    drafts: list[Draft] = []
    breaks = {
        name: [mention.start for mention in passage.mentions if mention.type in schema.apart]
        for name, schema in passage.pack.schemas.items()
    }
    for partial in sorted(partials, key=lambda partial: (partial.event.detail, partial.trigger)):
        at = bisect_right(drafts, partial.trigger, key=lambda draft: draft.triggers[0])
        fits = [
            (affinity, -draft.distance(partial.trigger), -number, draft)
            for number, draft in enumerate(drafts[max(at - _MOST_OPEN, 0) : at + 2])
            if (affinity := _affinity(draft, partial, passage, breaks[partial.schema.name])) is not None
        ]
        if not fits and partial.event.detail:
            continue
        if not fits:
            drafts.append(Draft(partial.schema, partial.modality))
        draft = max(fits)[-1] if fits else drafts[-1]
        draft.partials.append(partial)
        if not partial.event.detail:
            draft.triggers.append(partial.trigger)
        for name, candidates in partial.slots.items():
            is_settled = name in draft.slots and draft.schema.slots[name].first
            for candidate in () if is_settled else candidates:
                add(draft, name, candidate, passage)
    return drafts
