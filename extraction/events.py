"""Matches a pack's events and patterns against a document. Each match is a partial template."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ..linguistics.families import Families
from ..linguistics.language import Language
from ..linguistics.lexicon import Lexicon
from ..linguistics.tags import feature_bits
from ..linguistics.vocabulary import fold
from .clauses import Argument
from .mentions import Mention
from .pack import Event, Pack, Schema, Slot
from .passage import Passage

_PARTICIPLE = feature_bits("VerbForm=Part|Tense=Past")
_IDIOM_GAP = 3  # words that may come between those of `set fire` or `take over`
_NEAR = 40  # words from its trigger to what an event takes from anywhere in its sentence


def unnoted(*_: object) -> None:
    """The `Note` of those who do not ask why."""


class Candidate(NamedTuple):
    """A fill in the making. In a slot of choices it has a `choice`, and its mention is the trigger."""

    mention: Mention
    rule: str
    choice: str = ""
    confidence: float = 1.0


@dataclass(eq=False)
class Partial:
    event: Event
    trigger: int
    modality: str
    slots: dict[str, list[Candidate]] = field(default_factory=dict)

    @property
    def schema(self) -> Schema:
        return self.event.schema


class Trigger(NamedTuple):
    event: Event
    rest: tuple[str, ...]  # the words after the first
    is_derived: bool  # a noun that the pack does not list, of the family of one of its verbs


class Triggers:
    """The events that each lemma may report. A sentence without one of these lemmas is not looked at again."""

    def __init__(self, pack: Pack, language: Language) -> None:
        self.verbs: dict[str, list[Trigger]] = defaultdict(list)
        self.nouns: dict[str, list[Trigger]] = defaultdict(list)
        families, lexicon = Families(language), Lexicon(language)
        for event in pack.events.values():
            for table, entries in ((self.verbs, event.verbs), (self.nouns, event.nouns)):
                for first, *rest in entries:
                    table[first].append(Trigger(event, tuple(rest), False))
            for first, *rest in event.verbs:  # a participle tagged as an adjective is its own lemma
                for participle in sorted(
                    {*map(fold, lexicon.generate(lexicon.restore(first), "VERB", _PARTICIPLE))} - {first}
                ):
                    self.verbs[participle].append(Trigger(event, tuple(rest), False))
            verbs = [lexicon.restore(verb) for verb, *rest in event.verbs if not rest and not event.nouns]
            for noun in sorted({fold(member) for verb in verbs for member in (verb, *families.members(verb))}):
                self.nouns[noun].append(Trigger(event, (), True))


Note = Callable[[Event, int, str], None]  # is told, for a trace, why an event did not fire at a word


def match_events(passage: Passage, triggers: Triggers, note: Note) -> Iterator[Partial]:
    words = passage.words
    for word in passage.span:
        lemma = words.lemma[word]
        if lemma not in triggers.verbs and lemma not in triggers.nouns:
            continue
        is_noun = words.tag[word] in ("NOUN", "PROPN")
        for event, rest, is_derived in (triggers.nouns if is_noun else triggers.verbs).get(lemma, ()):
            arguments = _after_idiom(passage, word, rest)
            if arguments is None:
                note(event, word, f"it is not followed by '{' '.join(rest)}'")
            elif is_derived and not any(argument.role == "object" for argument in arguments):
                note(event, word, "a noun that the event does not list needs an object, and this has none")
            elif problem := _unmet(passage, event, arguments):
                note(event, word, problem)
            elif partial := completed(passage, _filled(passage, event, word, arguments), note):
                yield partial


def _after_idiom(passage: Passage, word: int, rest: tuple[str, ...]) -> list[Argument] | None:
    """The arguments of `set fire to`, whose object is what follows its last word. None if the words are not there."""
    words, arguments, last = passage.words, passage.clauses.arguments(word), word
    if not rest:
        return arguments
    for wanted in rest:
        sentence = words.sentence_of(word)
        before = range(max(word - _IDIOM_GAP, sentence.start), word)
        if any(words.form[at] == wanted and words.tag[at] == "PRON" for at in before):
            continue  # se hizo con
        following = range(last + 1, min(last + 2 + _IDIOM_GAP, sentence.stop))
        last = next((at for at in following if wanted in (words.form[at], words.lemma[at])), -1)
        if last < 0:
            return None
    found = []
    for argument in arguments:
        if argument.start <= last < argument.end - 1:
            is_marked = words.tag[last + 1] == "ADP"
            found.append(Argument("object", last + 1 + is_marked, argument.end, argument.end - 1))
        elif argument.start == last + 1:
            found.append(argument._replace(role="object"))
        elif argument.head != last:
            found.append(argument)
    return found


def _unmet(passage: Passage, event: Event, arguments: list[Argument]) -> str:
    for roles, wanted, types in event.conditions:
        stated = [argument for argument in arguments if argument.role in roles.split("|")]
        if any(_is_of(passage, argument, types, wanted) for argument in stated) != wanted:
            kinds = " or ".join(types)
            return f"its {roles} is {'not ' * wanted}of the type {kinds}" if stated else f"it has no {roles}"
    return ""


def _is_of(passage: Passage, argument: Argument, types: list[str], loosely: bool) -> bool:
    """To rule an event out, the phrase itself must be of the type: `the son of a soldier` is not a soldier."""
    found = passage.holders(argument, types)
    return any(loosely or mention.start <= argument.head for mention in found)


def _holders(passage: Passage, slot: Slot, argument: Argument) -> list[Mention]:
    if slot.types:
        return passage.holders(argument, slot.types)
    return [Mention("", argument.start, argument.end, argument.head)] if argument.end > argument.start else []


def _filled(passage: Passage, event: Event, word: int, arguments: list[Argument]) -> Partial:
    partial = Partial(event, word, passage.clauses.modality(word))
    for role, names in event.roles.items():
        for argument in (argument for argument in arguments if argument.role == role):
            for name in names:
                for mention in _holders(passage, event.schema.slots[name], argument):
                    partial.slots.setdefault(name, []).append(Candidate(mention, event.name))
    return partial


def match_pattern(
    passage: Passage, event: Event, span: range, captures: dict[str, tuple[int, int]], note: Note
) -> Partial | None:
    """Its trigger is what it captures as `head`, or else its first verb, or else its first word."""
    words = passage.words
    trigger = next((word for word in span if words.tag[word] == "VERB"), span.start)
    trigger = captures.pop("head", (trigger,))[0]
    partial = Partial(event, trigger, passage.clauses.modality(trigger))
    for name, (start, end) in captures.items():
        slot = event.schema.slots[name]
        head = next((word for word in range(start, end) if words.tag[word] in ("NOUN", "PROPN")), end - 1)
        found = _holders(passage, slot, Argument("subject", start, end, head))
        if found:
            partial.slots[name] = [Candidate(mention, event.name) for mention in found]
    return completed(passage, partial, note)


def completed(passage: Passage, partial: Partial, note: Note) -> Partial | None:
    event, word = partial.event, partial.trigger
    for names in (*event.needs, *([name] for name in event.given)):
        if not any(name in partial.slots for name in names):
            kinds = [kind for name in names for kind in event.schema.slots[name].types]
            takes = f", which takes the type {' or '.join(dict.fromkeys(kinds))}" * bool(kinds)
            note(event, word, f"nothing fills {' or '.join(names)}{takes}")
            return None
    if partial.modality in event.schema.omit:
        note(event, word, f"it is {partial.modality}, which the template omits")
        return None
    for name, choice in event.settings.items():
        partial.slots[name] = [Candidate(Mention("", word, word + 1, word), event.name, choice)]
    sentence = passage.words.sentence_of(word)
    near = max(sentence.start, word - _NEAR), min(sentence.stop, word + _NEAR)
    for slot in event.schema.slots.values():
        if slot.anywhere and slot.name not in partial.slots and (found := passage.within(*near, slot.types)):
            nearest = min(found, key=lambda mention: abs(mention.head - word))
            partial.slots[slot.name] = [Candidate(nearest, event.name)]
    return partial
