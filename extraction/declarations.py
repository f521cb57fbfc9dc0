"""Reads the statements of a pack that are tables of lines: templates, events and examples."""

from collections.abc import Collection, Iterator
from itertools import groupby
from pathlib import Path

from ..linguistics.cascade.patterns import PatternReader
from ..linguistics.cascade.reader import Statement, Token
from ..linguistics.vocabulary import fold
from .pack import MODALITIES, Event, Example, Pack, Schema, Slot

_OPTIONS = ("one", "first", "key", "identifies", "anywhere", "vague")
_EVENT_LINES = ("verb", "noun", "set", "needs", "given", "detail")


def line_of(token: Token) -> int:
    return int(token.place.rsplit(":", 2)[1])


def statement(tokens: list[Token]) -> Statement:
    made = Statement()
    made.tokens, made.end = tokens, tokens[-1].place
    return made


def rest(source: Statement) -> Iterator[Token]:
    while source:
        yield source.next()


def finish(source: Statement) -> None:
    if source:
        raise source.peek().error(f"'{source.peek().text}' is not expected here", "See docs/extraction.md")


def _lines(source: Statement) -> Iterator[Statement]:
    for _, tokens in groupby(rest(source), line_of):
        yield (line := statement(list(tokens)))
        finish(line)


def one_of(source: Statement, what: str, known: Collection[str]) -> str:
    token = source.value()
    if token.text not in known:
        raise token.unknown(what, known, "" if known else "Declare it before using it")
    return token.text


def _some_of(source: Statement, what: str, known: Collection[str]) -> list[str]:
    found = [one_of(source, what, known)]
    while source and not source.sees(";"):
        source.accept("|")
        found.append(one_of(source, what, known))
    return found


def new_name(source: Statement, what: str, taken: Collection[str]) -> Token:
    name = source.name(f"the name of the {what}")
    if name.text in taken:
        raise name.error(f"there is already a {what} '{name.text}'", "Give this one another name")
    return name


def words(source: Statement, patterns: PatternReader) -> list[str]:
    found = list(patterns.words(source.value()))
    while source:
        found += patterns.words(source.value())
    return [" ".join(fold(entry).split()) for entry in found]


def read_template(source: Statement, pack: Pack) -> list[Token]:
    """Returns the types that it names: a template is shared by the languages, and so comes before their types."""
    schema, types = Schema(new_name(source, "template", pack.schemas).text), []
    for line in _lines(source):
        if line.sees("=", ahead=1) or not line.sees("needs", "omit", "apart"):
            slot = Slot(new_name(line, "slot", schema.slots).text)
            schema.slots[slot.name] = slot
            types += _read_slot(line, slot, pack)
        elif line.accept("needs"):
            schema.needs = _some_of(line, "a slot", schema.slots)
        elif line.accept("omit"):
            schema.omit = _some_of(line, "a modality", MODALITIES)
        else:
            line.expect("apart")
            types.append(line.name("a type"))
            schema.apart.append(types[-1].text)
    pack.schemas[schema.name] = schema
    return types


def _read_slot(line: Statement, slot: Slot, pack: Pack) -> list[Token]:
    types = []
    if line and not line.sees(";"):
        line.expect("=")
    while line and not line.sees(";"):
        token = line.value()
        line.accept("|")
        if token.quoted:
            slot.choices.append(token.text)
        elif token.text in pack.schemas:
            slot.nested = token.text
        else:
            types.append(token)
        if bool(slot.choices) + bool(slot.nested) + bool(types) > 1:
            raise token.error("a slot holds either types, or choices, or a template", "Split it into two slots")
    slot.types = [token.text for token in types]
    while line.accept(";"):
        option = one_of(line, "an option of a slot", _OPTIONS)
        setattr(slot, option, _some_of(line, "a choice", slot.choices) if option == "vague" else True)
    return types


def read_heading(source: Statement, pack: Pack) -> Event:
    name = new_name(source, "rule", pack.events)
    source.expect("->")
    event = Event(name.text, pack.schemas[one_of(source, "a template", pack.schemas)], name.place)
    pack.events[event.name] = event
    return event


def read_event(source: Statement, pack: Pack, patterns: PatternReader) -> None:
    name, event = source.peek(), read_heading(source, pack)
    for line in _lines(source):
        while True:
            if line.sees("verb", "noun"):
                entries = event.verbs if line.next().text == "verb" else event.nouns
                entries += [tuple(entry.split()) for entry in words(line, patterns)]
            elif line.sees(*_EVENT_LINES):
                read_action(line, event)
            else:
                _read_role(line, event, pack)
            if not line.accept(";"):
                break
    if not event.verbs and not event.nouns:
        raise name.error("this event has no verb and no noun", "Add a line such as: verb buy acquire")


def read_grammar(source: Statement, pack: Pack, folder: Path) -> None:
    event = read_heading(source, pack)
    source.expect("=")
    name = source.value()
    event.grammar = folder / name.text
    if not event.grammar.is_file():
        raise name.error(f"there is no file {event.grammar}", "Give the grammar's path from this file, in quotes")
    pack.files.append(event.grammar)
    while source.accept(";"):
        read_action(source, event)


def _read_role(line: Statement, event: Event, pack: Pack) -> None:
    first = line.value()
    roles = [fold(first.text)]
    while line.accept("|"):
        roles.append(fold(line.value().text))
    if line.accept("is"):
        wanted = not line.accept("not")
        event.conditions.append(("|".join(roles), wanted, _some_of(line, "a type", pack.types)))
    elif line.accept("="):
        fillable = [name for name, slot in event.schema.slots.items() if not slot.choices]
        slots = _some_of(line, "a slot that words can fill", fillable)
        for role in roles:
            event.roles.setdefault(role, []).extend(slots)
    else:
        remedy = f"Write ROLE = SLOT or ROLE is TYPE, or start with one of: {', '.join(_EVENT_LINES)}"
        raise first.unknown("a line of an event", _EVENT_LINES, remedy)


def read_action(source: Statement, event: Event) -> None:
    slots = event.schema.slots
    match one_of(source, "an action", _EVENT_LINES[2:]):
        case "set":
            slot = one_of(source, "a slot of choices", [name for name in slots if slots[name].choices])
            source.expect("=")
            event.settings[slot] = one_of(source, f"a choice of {slot}", slots[slot].choices)
        case "needs":
            event.needs.append(_some_of(source, "a slot", slots))
        case "given":
            event.given, event.detail = _some_of(source, "a slot", slots), True
        case _:
            event.detail = True


def read_example(source: Statement, pack: Pack) -> None:
    first = source.peek()
    parts = []
    while source.peek().quoted:
        parts.append(source.next().text)
    if not parts:
        raise source.missing("a text in quotes")
    example = Example(" ".join(parts), first.place)
    slots = {"modality", *(slot for schema in pack.schemas.values() for slot in schema.slots)}
    while source:
        name = one_of(source, "a slot", slots)
        while source.accept("."):
            name += "." + one_of(source, "a slot", slots)
        source.expect("=")
        fills = example.fills.setdefault(name, [])
        while source.peek().quoted:
            fills.append(source.next().text)
        source.accept(";")
    pack.examples.append(example)
